import { join } from 'node:path';
import { expect, test } from 'vitest';
import { dorToCrs } from '../../../mappings/dor/dor-to-crs.js';
import { crsToTop } from '../../../mappings/top/crs-to-top.js';
import { topToCrs } from '../../../mappings/top/top-to-crs.js';
import type { Mapping } from '../../../src/engine/mapping/mapping.js';
import { runMapping, openStore } from '../../../src/index.js';
import { writeDemoFiles } from '../../../src/tools/sample.js';
import { scratchFolder } from '../../support/scratch.js';

test("the demo's files tell one story: TOP offsets debts that it was sent, and nothing is over-collected", async () => {
  const folder = scratchFolder();
  const now = '2026-03-02T09:30:00';
  const state = openStore(join(folder, 'state.db'));
  const run = (mapping: Mapping) =>
    runMapping(mapping, {
      inputs: Object.fromEntries(
        writeDemoFiles(mapping, folder, { now }).map((file) => [file.input, { path: file.path }]),
      ),
      outputs: Object.fromEntries(
        Object.keys(mapping.outputs).map((name) => [name, { path: join(folder, mapping.id) }]),
      ),
      settings: mapping.demo!.settings,
      now,
      state,
    });
  const results = [await run(crsToTop), await run(topToCrs), await run(dorToCrs)];
  state.close();
  for (const { status, written } of results) expect([status, written > 5]).toEqual(['ok', true]);
  const warnings = results.flatMap(({ findings }) => findings.filter(({ severity }) => severity !== 'note'));
  expect(warnings.map(({ file }) => file)).toEqual(['worklist intercepts-not-posted']);
});
