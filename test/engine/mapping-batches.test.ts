import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { z } from 'zod';
import { digits } from '../../src/format/model/fields.js';
import type { Format } from '../../src/format/model/format.js';
import { defineMapping, filtered, rejected, used } from '../../src/engine/mapping/mapping.js';
import { createRandom } from '../../src/common/values/random.js';
import { runMapping } from '../../src/index.js';
import { BatchWriter } from '../../src/engine/fast/batch-writer.js';
import { Cursor } from '../../src/record/file/reader.js';
import { scratchFolder } from '../support/scratch.js';
import { damageFile, drawFile, takeFile } from '../support/random-file.js';

const NOW = '2026-03-02T09:30:00';
const CHANGES = [{ NAME: 'Z' }, { NAME: 'A\nB' }, { ID: '00007' }, { AMOUNT: 10n ** 15n }, { CODE: '02' }];

/** Copies its input, but filters, rejects, remarks on and spoils some records. `seen` gets all that it is shown. */
function fickleCopy(input: Format, output: Format, seed: number, seen: unknown[]) {
  const random = createRandom(seed);
  const only = random.pick([undefined, ['ID', 'NAME', 'CODE', 'AMOUNT']]);
  return defineMapping({
    ...{ id: 'copy', title: '', settings: z.strictObject({}) },
    ...{ inputs: { from: { format: input } }, outputs: { to: { format: output } } },
    run({ inputs: { from }, outputs: { to } }) {
      // These are compared when the file has been read, so a value that changed meanwhile would show.
      seen.push([...from.scan({ only })], [...from.scan({ only, unchecked: true })], [...from.controls()]);
      const settle = (values, at) => {
        seen.push([at.number, at.type, values]);
        if (random.chance(0.05)) at.remark({ severity: 'note', code: 'seen', field: 'NAME', message: '' });
        if (random.chance(0.05)) return filtered('by chance');
        if (random.chance(0.05)) return rejected('unlucky', 'ID', 'by chance');
        const change = random.chance(0.05) && random.pick(CHANGES);
        to.write({ ...values, _record: at.type, ...change });
        return used;
      };
      from.each(settle, { only });
    },
  });
}

test('a mapping sees, writes and reports the same in batches as one record at a time, of bad files too', async () => {
  const folder = scratchFolder();
  const [path, output, reportFolder] = ['records', 'output', 'reports'].map((name) => join(folder, name));
  mkdirSync(reportFolder);
  const valuesIn = vi.spyOn(Cursor.prototype, 'valuesIn');
  const addToBatch = vi.spyOn(BatchWriter.prototype, 'addToBatch');
  let written = 0;
  for (let seed = 0; seed < 40; seed++) {
    const random = createRandom(seed);
    const format = drawFile(random, path, seed === 1 || seed === 2 ? 4_000 : 80);
    if (seed !== 1) damageFile(random, path);
    const outcome = async (each: Format) => {
      const seen = [];
      const result = await runMapping(fickleCopy(each, format, seed, seen), {
        inputs: { from: { path, encoding: format.encoding, framing: format.framing } },
        outputs: { to: { path: output } },
        ...{ onError: 'skip', now: NOW, reportFolder },
      });
      const reports = readdirSync(reportFolder).map((name) => [name, takeFile(join(reportFolder, name))]);
      return {
        result,
        seen: JSON.stringify(seen, (_, value) => (typeof value === 'bigint' ? `${value}n` : value)),
        bytes: takeFile(output),
        reports,
      };
    };
    const inRuns = await outcome(format);
    // A checker must see each record in its turn.
    const checked = { ...format, checker: () => ({ record() {}, end() {} }) };
    await addToBatch.withImplementation(
      () => false,
      async () => expect(inRuns, `seed ${seed}`).toEqual(await outcome(checked)),
    );
    if (inRuns.bytes) written++;
  }
  expect(written).toBeGreaterThan(10);
  expect(valuesIn.mock.calls.length).toBeGreaterThan(500);
  expect(addToBatch.mock.results.filter(({ value }) => value).length).toBeGreaterThan(2_000);
}, 120_000);

test.each([
  { keys: [1, 2, 3, 4, 5, 6], status: 'ok' },
  { keys: [1, 2, 3, 4, 5, 1], status: 'held' },
  { keys: [1, 2, 3, 4, 4, 6], status: 'held' },
])('an output that never repeats is $status with the keys $keys', async ({ keys, status }) => {
  const folder = scratchFolder();
  const [path, output] = [join(folder, 'records'), join(folder, 'output')];
  const formatWith = (unique?: string[]): Format => ({
    ...{ id: 'f', title: '', provenance: 'provisional', encoding: 'ascii', framing: 'lf' },
    records: [{ name: 'r', role: 'detail', unique, items: [digits('ID', 1)] }],
  });
  const mapping = defineMapping({
    ...{ id: 'copy', title: '', settings: z.strictObject({}) },
    inputs: { from: { format: formatWith() } },
    outputs: { to: { format: formatWith(['ID']), neverRepeats: true } },
    run: ({ inputs, outputs }) => inputs.from.each(({ ID }) => (outputs.to.write({ ID }), used)),
  });
  const text = keys.map((key) => `${key}\n`).join('');
  writeFileSync(path, text);
  const files = { inputs: { from: { path } }, outputs: { to: { path: output } } };
  const result = await runMapping(mapping, { ...files, onError: 'skip' });
  expect(result.status).toBe(status);
  expect(result.findings.map(({ code }) => code)).toEqual(status === 'ok' ? [] : ['repeated-key']);
  expect(takeFile(output)).toBe(status === 'ok' ? text : undefined);
});
