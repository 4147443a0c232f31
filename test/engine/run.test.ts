import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { defineMapping, used } from '../../src/engine/mapping/mapping.js';
import { column } from '../../src/table/model/columns.js';
import { map, writeContent } from '../support/mappings.js';
import { scratchFolder } from '../support/scratch.js';
import { batches, lines } from '../support/batches.js';

const post = defineMapping({
  id: 'post',
  title: 'Posts each payment once',
  inputs: { payments: { columns: { id: column.identifier(3), amount: column.money() }, amount: 'amount' } },
  outputs: { file: { format: batches } },
  settings: z.strictObject({}),
  state: 'posted',
  run({ inputs, outputs, state }) {
    const posted = state.collection<bigint | null>('payments');
    inputs.payments.each(({ id, amount }) => {
      if (posted.get(id) === undefined) outputs.file.write({ _record: 'payment', ID: id, AMOUNT: amount });
      posted.set(id, amount);
      return used;
    });
  },
});

const ONE_TOO_LARGE = 'id,amount\n001,1.00\n002,1000.00\n';

test('a record that its output refuses is rejected, and the run leaves no file', async () => {
  const result = await map(post, { payments: ONE_TOO_LARGE });
  expect(result).toMatchObject({ status: 'held', skippable: true, used: 1, rejected: 1, written: 0 });
  expect(result.findings).toMatchObject([{ record: 3, field: 'AMOUNT' }]);
  expect(existsSync(result.pathOf())).toBe(false);
});

test('skipped rows are kept as a table that can be mended and run again', async () => {
  const stateFolder = scratchFolder();
  const first = await map(post, { payments: ONE_TOO_LARGE }, { onError: 'skip', stateFolder });
  const mended = readFileSync(first.inputs[0]!.rejectsPath!, 'utf8').replace('1000.00', '10.00');
  const second = await map(post, { payments: mended }, { stateFolder });
  expect(first.text()).toBe(lines('B00100100', 'P00100100', 'T001'));
  expect(second.text()).toBe(lines('B00101000', 'P00201000', 'T001'));
});

test('state lasts from a run that passes, and never from one that is held', async () => {
  const stateFolder = scratchFolder();
  await map(post, { payments: ONE_TOO_LARGE }, { stateFolder });
  const again = () => map(post, { payments: 'id,amount\n001,1.00\n' }, { stateFolder });
  expect((await again()).written).toBe(1);
  expect((await again()).written).toBe(0);
});

test('a file that must be complete cannot skip', async () => {
  const result = await map(
    { ...post, onError: 'always-hold' },
    { payments: ONE_TOO_LARGE },
    { onError: 'skip' },
  );
  expect(result).toMatchObject({ status: 'held', skippable: false });
});

test('a record that is refused halfway through its writes cannot be skipped', async () => {
  const run: typeof post.run = ({ inputs, outputs }) =>
    inputs.payments.each(({ id, amount }) => {
      outputs.file.write({ _record: 'payment', ID: `9${id.slice(1)}`, AMOUNT: 1n });
      outputs.file.write({ _record: 'payment', ID: id, AMOUNT: amount });
      return used;
    });
  expect((await map({ ...post, run }, { payments: ONE_TOO_LARGE }, { onError: 'skip' })).status).toBe('held');
});

test('of several gathered files, a broken one does not hold back the others', async () => {
  const folder = scratchFolder();
  const file = (name: string, text: string) => ({ path: writeContent(join(folder, name), text) });
  const payments = [file('a', 'id,amount\n001,1.00\n'), file('b', '<rows><row><id>002</id>')];
  const result = await map(post, {}, { inputs: { payments }, onError: 'skip' });
  expect(result).toMatchObject({ status: 'ok', read: 2, rejected: 1, written: 1, findings: [{ file: 'b' }] });
});

test('a mapping that forgets an input is a fault, not a success', async () => {
  await expect(map({ ...post, run: () => undefined }, { payments: ONE_TOO_LARGE })).rejects.toThrow(
    /did not account/,
  );
});

test('wrong inputs and settings are named', async () => {
  await expect(map(post, { payment: '' })).rejects.toThrow(
    'post has no input payment; did you mean payments?',
  );
  await expect(map(post, {})).rejects.toThrow('post needs the input payments');
  await expect(map(post, { payments: '' }, { settings: { x: '1' } })).rejects.toThrow(
    /setting x: there is no such/,
  );
});
