import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { builtIn } from '../../mappings/index.js';
import { exportFormat } from '../../src/format/export/export.js';
import { loadFormat } from '../../src/format/load/load.js';
import type { Format } from '../../src/format/model/format.js';
import { writeSample } from '../../src/tools/sample.js';
import { recordsToTable } from '../../src/tools/convert/to-table.js';
import { placeFields } from '../../src/record/layout/placement.js';
import { check, readValues } from '../support/mappings.js';
import { fileWith, folderWith } from '../table/support.js';

const COPYBOOK = `
       01 ENTITY.
          05 KIND PIC X.
          05 PERSON.
             10 AGE PIC 99.
          05 FIRM REDEFINES PERSON.
             10 SIGN-BOARD PIC XX.
`;

const fromCopybook = (copybook: string, ...select: string[]) =>
  loadFormat({ copybook: fileWith(copybook), select });
const fromYaml = (yaml: string) =>
  loadFormat({ layout: join(folderWith({ 'l.yaml': yaml, 'e.cpy': COPYBOOK }), 'l.yaml'), builtIn });
const typesIn = (format: Format, data: string) =>
  readValues(format, fileWith(data)).map((values) => values._record);
const codesIn = (format: Format, data: string) =>
  check(format, data).findings.map(({ code, field }) => `${field}: ${code}`);

describe('--select', () => {
  it.each([
    [['PERSON:KIND=P', 'firm:kind=F,G']],
    [['PERSON:1=P', 'FIRM']],
    [['PERSON:first']],
    [['FIRM:KIND=F', 'FIRM:KIND=G', 'PERSON']],
  ])('chooses views by %j', async (rules) => {
    expect(typesIn(await fromCopybook(COPYBOOK, ...rules), 'P41\nFAB\nGCD\n')).toEqual([
      'PERSON',
      'FIRM',
      'FIRM',
    ]);
  });

  it('rejects a record that no rule chooses', async () => {
    expect(codesIn(await fromCopybook(COPYBOOK, 'PERSON:KIND=P'), 'P41\nF12\n')).toEqual([
      'null: record-type',
    ]);
  });

  it('gives several 01 levels as views when there is no rule', async () => {
    const format = await fromCopybook(
      '       01 A.\n         05 X PIC XX.\n       01 B.\n         05 Y PIC 999.\n',
    );
    expect(readValues(format, fileWith('123\n'))[0]).toMatchObject({ X: '12', Y: 123n });
  });

  it.each([
    [['PRESON:KIND=P'], /did you mean PERSON/],
    [['PERSON:KINDS=P'], /did you mean KIND/],
    [['PERSON:AGE=x'], /must be digits/],
    [['PERSON', 'FIRM'], /only one may/],
    [['KIND=P'], /takes NAME:FIELD=VALUE/],
  ])('refuses %j', (rules, cause) => expect(fromCopybook(COPYBOOK, ...rules)).rejects.toThrow(cause));
});

describe('a layout in YAML', () => {
  const manual = readFileSync(new URL('../../docs/layouts.md', import.meta.url), 'utf8');
  const [, example = ''] = /```yaml\n([^]*?)```/.exec(manual)!;
  const CHECK = 'D0000123410112345601000125020260302\n';

  it("checks the rules and totals of the manual's example", async () => {
    const format = await fromYaml(example);
    expect(codesIn(format, `H20260302\n${CHECK}T00001000001250\n`)).toEqual([]);
    expect(codesIn(format, `H20260302\n${CHECK}T00002000001251\n`)).toEqual([
      'COUNT: control-total',
      'TOTAL: control-total',
    ]);
    expect(codesIn(format, `H20260302\n${CHECK.replace('601', '609')}T00001000001250\n`)).toEqual([
      expect.stringMatching(/^REASON/),
    ]);
  });

  it('adds rules to the views of a copybook, and counts some records', async () => {
    const format = await fromYaml(`
copybook: e.cpy
records:
  - { name: person, when: { field: KIND, oneOf: P }, fields: [{ name: AGE, max: 50 }] }
  - { name: firm, from: FIRM, when: { field: KIND, oneOf: [F, G] } }
  - { name: end, role: trailer, fields: [{ name: MARK, constant: E }, { name: N, picture: 99 }] }
controls:
  - { record: end, field: N, where: { field: KIND, oneOf: [G] } }`);
    expect(codesIn(format, 'P41\nFAB\nGAB\nE01\n')).toEqual([]);
    expect(codesIn(format, 'P51\nE00\n')).toEqual([expect.stringMatching(/^AGE/)]);
  });

  it.each([
    [
      'width: 8',
      'widht: 8',
      /line \d+: records\[1\].fields\[1\].widht: there is no such key; did you mean width/,
    ],
    ['9(5)V99', '9(5)Q', /line \d+: records\[1\].fields\[4\].picture: /],
    ['codes: reasons', 'codes: reason', /codes: there is no code list reason; did you mean reasons/],
    ['sum: AMOUNT', 'sum: AMONT', /controls\[1\].sum: there is no field AMONT/],
    ['length: 35', 'length: 36', /records\[1\].length: the fields add up to 35/],
    ['encoding: ascii', 'encoding: asci', /line 4: encoding: /],
    ['{yyMMdd}', '{day}', /datasetName: /],
  ])('names the key and line when %s is %s', (sound, wrong, cause) =>
    expect(fromYaml(example.replace(sound, wrong))).rejects.toThrow(cause),
  );
});

describe.each(await builtIn.formats())('the export of $id', (format) => {
  it('loads back from YAML, and reads the same', async () => {
    const loaded = await fromYaml(await exportFormat(format, 'yaml'));
    const folder = folderWith({});
    const path = join(folder, 'sample');
    writeSample(format, { path }, { records: 3 });
    const tableOf = async (each: Format) => {
      const { status } = await recordsToTable(each, { path }, join(folder, 'table'), { kind: 'jsonl' });
      return [status, readFileSync(join(folder, 'table'), 'utf8')];
    };
    expect(await tableOf(loaded)).toEqual(['ok', (await tableOf(format))[1]]);
    expect(await exportFormat(loaded, 'markdown')).toBe(await exportFormat(format, 'markdown'));
  });

  it('loads back from a copybook, with every field in its place', async () => {
    const copybook = await exportFormat(format, 'copybook');
    const records = Array.from(copybook.matchAll(/^ {7}01 {2}(\S+)\./gm), ([, name]) => name!);
    const loaded = await Promise.all(
      records.map(async (name) => (await fromCopybook(copybook, name)).records[0]!),
    );
    const places = (layouts: Format['records']) =>
      layouts.map((type) =>
        placeFields(type).map(({ item, start, length, scale }) => [item.name, start, length, scale]),
      );
    expect(places(loaded)).toEqual(places(format.records));
    expect(copybook).not.toMatch(/^.{73}/m);
  });
});
