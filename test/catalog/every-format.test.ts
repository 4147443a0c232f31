import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { builtIn } from '../../mappings/index.js';
import { checkFile } from '../../src/tools/check.js';
import { exportFormat } from '../../src/format/export/export.js';
import { writeDemoFiles, writeSample } from '../../src/tools/sample.js';
import type { Format } from '../../src/format/model/format.js';
import type { Mapping } from '../../src/engine/mapping/mapping.js';
import { resolveMapping } from '../../src/engine/mapping/run.js';
import type { Item } from '../../src/record/layout/layout.js';
import { map } from '../support/mappings.js';
import { scratchFolder } from '../support/scratch.js';
import { catalogWith } from './support.js';

const NOW = '2026-03-02T09:30:00';
const formats = await builtIn.formats();
const demos = (await builtIn.mappings()).filter(({ demo }) => demo);

async function replacing(replaced: readonly Format[], kind: 'copybook' | 'yaml') {
  const fileOf = ({ id }: Format) => `${id}.${kind === 'yaml' ? 'yaml' : 'cpy'}`;
  const files = await Promise.all(
    replaced.map(async (each) => [fileOf(each), await exportFormat(each, kind)]),
  );
  const config = `formats:\n${replaced.map((each) => `  ${each.id}: ${fileOf(each)}\n`).join('')}`;
  return catalogWith(config, Object.fromEntries(files));
}

async function runDemo(demo: Mapping, mapping: Mapping) {
  const files = writeDemoFiles(demo, scratchFolder(), { now: NOW });
  const inputs = Object.fromEntries(files.map(({ input, path }) => [input, readFileSync(path)]));
  const result = await map(mapping, inputs, { settings: demo.demo!.settings });
  const { status, read, used, filtered, rejected, codes, outputs } = result;
  return {
    status,
    read,
    used,
    filtered,
    rejected,
    codes,
    files: outputs.map(({ name, amount }) => [amount, result.text(name)]),
  };
}

describe.each(['copybook', 'yaml'] as const)('with every layout replaced by its own export as %s', (kind) => {
  test('samples have the same bytes, and pass', async () => {
    const catalog = await replacing(formats, kind);
    for (const ours of formats) {
      const theirs = await catalog.format(ours.id);
      const [expected, actual] = [ours, theirs].map(
        (format) =>
          writeSample(format, { path: join(scratchFolder(), 'file') }, { records: 12, now: NOW }).path,
      );
      expect(theirs.source, ours.id).toContain("the site's");
      expect.soft(readFileSync(actual!, 'latin1'), ours.id).toBe(readFileSync(expected!, 'latin1'));
      const [byOurs, byTheirs] = [ours, theirs].map((format) =>
        checkFile(format, { path: expected! }, { now: NOW }),
      );
      expect(byTheirs!.status, ours.id).toBe('ok');
      expect(byTheirs!.inputs[0]!.controls, ours.id).toEqual(byOurs!.inputs[0]!.controls);
    }
  });

  test('every mapping gives the same files', async () => {
    const catalog = await replacing(formats, kind);
    for (const demo of demos)
      expect
        .soft(await runDemo(demo, await catalog.mapping(demo.id)), demo.id)
        .toEqual(await runDemo(demo, demo));
  });
});

/** Keeps each `uses` honest: a mapping that read any other field would stop. */
test.each(demos.filter(({ inputs }) => Object.values(inputs).some((input) => 'uses' in input)))(
  '$id needs no field but those that it says it uses',
  async (demo) => {
    const bare = Object.values(demo.inputs).flatMap((input) => {
      if (!('format' in input) || !input.uses) return [];
      const kept = [...input.uses, input.amount ?? input.format.amount];
      const hide = (item: Item): Item =>
        kept.includes(item.name)
          ? item
          : item.items
            ? { ...item, items: item.items.map(hide) }
            : { ...item, name: `HIDDEN-${item.name.slice(-20)}` };
      return {
        ...input.format,
        records: input.format.records.map((type) => ({ ...type, items: type.items.map(hide) })),
      };
    });
    const mapping = await (await replacing(bare, 'copybook')).mapping(demo.id);
    expect(await runDemo(demo, mapping)).toEqual(await runDemo(demo, demo));
  },
);

test('a layout that one mapping cannot use stops no other', async () => {
  const catalog = await catalogWith('formats: { dor.setoff: a.cpy }', {
    'a.cpy': '       01 R. 05 SSN PIC 9(9).\n',
  });
  const mapping = await catalog.mapping('debts-to-dor');
  const under = (profile: string) => () =>
    resolveMapping(mapping, mapping.settings.parse({ profile, agencyCode: '1234' }));
  expect(under('nc-epics')).toThrow('debts-to-dor writes dor.setoff, and a.cpy does not have what it needs');
  expect(under('wi-benefit-recovery')).not.toThrow();
  expect(await catalog.mappings()).toHaveLength((await builtIn.mappings()).length);
});
