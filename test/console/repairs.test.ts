import { expect, test } from 'vitest';
import { client, EBT } from '../gateway/samples.js';
import { consoleHome, openConsole, spoiltExtract, SSN } from './rig.js';

test('an operator repairs by the API, and nobody is shown the values', async () => {
  const home = consoleHome();
  home.drop('in/Daily-CLIENTS.TXT', spoiltExtract());
  await home.once();
  const { as, json, ledger } = await openConsole(home);
  const order = { reason: 'a typo', record: 2, fields: { 'WS-CLI-NAME-1': 'ROEBUCK, RAY' } };
  const corrected = Buffer.from(client(SSN, 250));
  const status = async (...call: Parameters<typeof as>) => (await as(...call)).status;

  expect(await status('viewer', '/transfers/1/repair', order)).toBe(403);
  expect(await status('viewer', '/transfers/1/rejected.xlsx?reason=x')).toBe(403);
  expect(await status('viewer', '/transfers/1/corrected?reason=x', corrected)).toBe(403);
  expect(await status('operator', '/transfers/1/repair', { ...order, drop: true })).toBe(400);
  expect(await status('operator', '/transfers/1/repair', { ...order, record: 9 })).toBe(409);
  expect(await status('operator', '/transfers/1/corrected?reason=x', corrected)).toBe(200);
  expect(await status('operator', '/transfers/1/repair', order)).toBe(200);

  const [input] = await json('/transfers/1/repairs');
  expect(input.repairs).toEqual([{ record: 2, fields: ['WS-CLI-BAL-DUE', 'WS-CLI-NAME-1'], dropped: false }]);
  expect(JSON.stringify([await json('/transfers/1'), await json('/audit')])).not.toContain('ROEBUCK');
  const edits = await ledger.selectFrom('files').select('id').where('repairOf', '=', input.fileId).execute();
  expect(edits).toHaveLength(2);
  for (const { id } of edits) expect(await status('admin', `/files/${id}/records/1`)).toBe(404);
});

test('only an admin sees and loads state, and each is audited', async () => {
  const { as, json } = await openConsole(consoleHome({ ebt: EBT }));
  const path = '/states/efunds-to-crs/counters';
  const load = (rows: string, query = '') =>
    as('admin', `${path}/load?reason=x${query}`, Buffer.from(`key,last\n${rows}`));
  expect((await as('operator', `${path}/show`, { reason: 'x' })).status).toBe(403);
  expect(await json('/states')).toContainEqual({ mapping: 'efunds-to-crs', kind: 'counters' });

  expect((await load('benefits,21\n')).status).toBe(200);
  expect((await load('benefits,22\n')).status).toBe(400);
  expect((await load('benefits,22\nnonsense,1\n', '&replace=true')).status).toBe(400);
  expect((await load('benefits,23\n', '&replace=true')).status).toBe(200);
  const { table } = await json(`${path}/show`, { reason: 'x', key: 'benefits' });
  expect(table[1].slice(0, 2)).toEqual(['benefits', '23']);
  expect((await json('/audit')).slice(0, 3)).toMatchObject([
    { action: 'revealed' },
    { action: 'state-corrected' },
    { action: 'state-corrected' },
  ]);
});
