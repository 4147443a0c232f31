import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { builtIn } from '../../mappings/index.js';
import { loadSite } from '../../src/app/site.js';
import { exportFormat } from '../../src/format/export/export.js';
import { writeDemoFiles, writeSample } from '../../src/tools/sample.js';
import { check, map } from '../support/mappings.js';
import { scratchFolder } from '../support/scratch.js';
import { catalogWith, edited, homeWith } from './support.js';

const SETTINGS = { agencyCode: '1234', referralList: true, expires: '202612' };
const cobol = (...lines: string[]) => lines.map((line) => `       ${line}.\n`).join('');
const yamlOf = async (id: string) => exportFormat(await builtIn.format(id), 'yaml');

const CLIENTS = cobol(
  '01 CLIENT',
  '05 OWED PIC S9(7)V99 SIGN LEADING SEPARATE',
  '05 WS-CLI-SSN-NO PIC X(9)',
  '05 WS-CLI-NAME-1 PIC X(14)',
  '05 HOME',
  ...['STREET-1 PIC X(8)', 'STREET-2 PIC X(2)', 'CITY PIC X(4)', 'STATE PIC XX', 'ZIP PIC X(5)'].map(
    (field) => `10 WS-ADDR1-${field}`,
  ),
);
const CLIENT = '+000012345001010001ALDER, ROWAN J1 ELM ST  APEXNC27502\n';
const SETOFF = cobol(
  '01 DEBTOR',
  "05 UPDATE-CODE PIC X VALUE 'N'",
  '05 AMOUNT PIC 9(7)V99',
  '05 SSN PIC 9(9)',
  '05 LAST-NAME PIC X(6)',
  '05 FIRST-NAME PIC X(6)',
  '05 MIDDLE-INITIAL PIC X',
  '05 AGENCY-CODE PIC 9(6)',
  '05 EXPIRATION-DATE PIC 9(6)',
);
const CONFIG = `formats:
  crs.clients: { copybook: clients.cpy, names: { WS-CLI-BAL-DUE: OWED } }
  dor.setoff:
    copybook: setoff.cpy
    encoding: ascii
    framing: lf
    without: [STREET-ADDRESS, CITY, STATE, ZIP-CODE]
`;

async function crsToDor({ config = CONFIG, clients = CLIENTS, setoff = SETOFF, input = CLIENT, files = {} }) {
  const catalog = await catalogWith(config, { 'clients.cpy': clients, 'setoff.cpy': setoff, ...files });
  return map(await catalog.mapping('crs-to-dor'), { clients: input }, { settings: SETTINGS });
}

describe('a mapping between two copybooks of the site', () => {
  test('finds each field by name, wherever it stands', async () => {
    const result = await crsToDor({});
    expect(result.text()).toBe('N000012345001010001ALDER ROWAN J001234202612\n');
    expect(result.inputs[0]!.amounts!.used).toBe('123.45');
    expect(result.outputs[0]).toMatchObject({
      amount: '123.45',
      replacesList: true,
      datasetName: 'SETOFF.D{yyMMdd}.T{HHmm}',
    });
  });

  test('rejects a value that is too long for the narrower field', async () => {
    const { status, findings } = await crsToDor({
      input: CLIENT.replace('ALDER, ROWAN J', 'HAWTHORN, ASH '),
    });
    expect([status, findings[0]!.code, findings[0]!.field]).toEqual(['held', 'too-long', 'LAST-NAME']);
  });

  test.each([
    [
      'clients',
      'WS-ADDR1-CITY',
      'TOWN',
      /crs-to-dor reads crs.clients, and clients.cpy .*\n {2}it lacks WS-ADDR1-CITY;/,
    ],
    [
      'clients',
      'S9(7)V99',
      'S9(9)',
      /OWED is a whole number \(S9\(9\)\), and must be a number with 2 decimal places/,
    ],
    ['clients', 'WS-CLI-SSN-NO PIC X(9)', 'WS-CLI-SSN-NO PIC 9(7)V99', /must be text or unsigned digits/],
    [
      'clients',
      '05 WS-CLI-NAME-1',
      '05 A PIC X(14).\n       05 WS-CLI-NAME-1 REDEFINES A',
      /lies in a REDEFINES view/,
    ],
    [
      'setoff',
      'AGENCY-CODE',
      'AGENCY',
      /crs-to-dor writes dor.setoff, and setoff.cpy .*\n {2}it lacks AGENCY-CODE;/,
    ],
    ['setoff', '9(7)V99', '9(6)V999', /AMOUNT is a number with 3 decimal places/],
    ['setoff', '9(7)V99', 'X(9)', /AMOUNT is text/],
    [
      'setoff',
      'DATE PIC 9(6)',
      'DATE PIC 9(8)',
      /EXPIRATION-DATE is not as wide as a date in the form yyyyMM/,
    ],
    [
      'config',
      'WS-CLI-BAL-DUE:',
      'WS-CLI-BAL-DU:',
      /line 2: formats.crs.clients.names.WS-CLI-BAL-DU: .*did you mean WS-CLI-BAL-DUE/,
    ],
    ['config', 'names: { WS-CLI-BAL-DUE: OWED }', 'without: WS-CLI-BAL-DUE', /cannot be done without/],
    ['config', 'dor.setoff', 'dor.setof', /did you mean to replace dor.setoff/],
    ['config', 'setoff.cpy', 'gone.cpy', /line 3: formats.dor.setoff: there is no file/],
  ] as const)('is refused when in %s, %s becomes %s', async (file, from, to, message) => {
    const text = { clients: CLIENTS, setoff: SETOFF, config: CONFIG }[file];
    await expect(crsToDor({ [file]: edited(text, [from, to]) })).rejects.toThrow(message);
  });

  test('is checked when its route starts', async () => {
    const route = `routes:\n  r: { from: { folder: in }, mapping: crs-to-dor, settings: ${JSON.stringify(SETTINGS)}, to: { folder: out } }\n`;
    const homeOf = (setoff: string) =>
      homeWith(CONFIG + route, { 'clients.cpy': CLIENTS, 'setoff.cpy': setoff });
    expect((await loadSite(homeOf(SETOFF))).warnings).toEqual([
      expect.stringContaining('dor.setoff, whose layout is derived'),
    ]);
    await expect(loadSite(homeOf(SETOFF.replace('V99', '')))).rejects.toThrow(
      /line 9: routes.r.mapping: crs-to-dor writes/,
    );
  });
});

test("a copybook keeps the partner's rules, unless the site gives them up", async () => {
  const tooLittle = 'N000004999001010001ALDER ROWAN J001234202612\n';
  const codesUnder = async (config: string) => {
    const catalog = await catalogWith(config, { 'clients.cpy': CLIENTS, 'setoff.cpy': SETOFF });
    return check(await catalog.format('dor.setoff'), tooLittle).findings.map(({ field }) => field);
  };
  expect(await codesUnder(CONFIG)).toEqual(['AMOUNT']);
  expect(await codesUnder(`${CONFIG}    builtInRules: false\n`)).toEqual([]);
});

test('a date is written in the form that a YAML layout states, and an edited export is no longer published', async () => {
  const layout = edited(
    await yamlOf('dor.setoff'),
    ['date: yyyyMM', 'date: MM/yy'],
    [/(EXPIRATION-DATE\s+picture: )X\(6\)/, '$1X(5)'],
    ['length: 110', 'length: 109'],
  );
  const config = edited(CONFIG, [/ {2}dor.setoff[^]*/, '  dor.setoff: setoff.yaml\n']);
  const result = await crsToDor({ config, files: { 'setoff.yaml': layout } });
  expect(result.bytes().subarray(89, 94).toString('hex')).toBe('f1f261f2f6');
  const catalog = await catalogWith('formats: { dor.setoff: setoff.yaml }', { 'setoff.yaml': layout });
  expect((await catalog.format('dor.setoff')).provenance).toBe('derived');
});

describe('top.update with control records', () => {
  const CONTROLS = `
  - name: header
    role: header
    when: { field: KIND, oneOf: HDR }
    fields: [{ name: KIND, constant: HDR }, { name: SENT, date: MMddyyyy, required: true }]
  - name: trailer
    role: trailer
    when: { field: KIND, oneOf: TRL }
    fields: [{ name: KIND, constant: TRL }, { name: COUNT, picture: 9(6) }]
controls: [{ record: trailer, field: COUNT }]
`;
  const catalogOf = async (keys: string) =>
    catalogWith(`formats: { top.update: { layout: top.yaml${keys} } }`, {
      'top.yaml': edited(await yamlOf('top.update'), [/\n$/, CONTROLS], [/^basedOn: .*\n/m, '']),
    });
  const run = async (keys: string) => {
    const demo = await builtIn.mapping('crs-to-top');
    const files = writeDemoFiles(demo, scratchFolder(), { now: '2026-03-02T09:30:00' });
    const inputs = Object.fromEntries(files.map(({ input, path }) => [input, readFileSync(path)]));
    const options = { settings: demo.demo!.settings };
    return [
      await map(await (await catalogOf(keys)).mapping(demo.id), inputs, options),
      await map(demo, inputs, options),
    ] as const;
  };

  test('has them written around the same details', async () => {
    const [theirs, ours] = await run(', runDate: SENT');
    const [header, ...details] = theirs.values();
    expect({ ...header }).toMatchObject({ KIND: 'HDR', SENT: '03022026' });
    expect(details.pop()!.COUNT).toBe(BigInt(ours.values().length));
    expect(details.map((each) => ({ ...each }))).toEqual(ours.values().map((each) => ({ ...each })));
  });

  test('is refused while nothing fills a required field', async () => {
    await expect(run('')).rejects.toThrow(
      'SENT of the record header is required, and nothing gives it a value',
    );
  });

  test('is sampled with them, and keeps the rule of one agency to a file', async () => {
    const format = await (await catalogOf('')).format('top.update');
    const path = join(scratchFolder(), 'file');
    writeSample(format, { path, encoding: 'ascii', framing: 'lf' }, { records: 4 });
    const lines = readFileSync(path, 'utf8').split('\n');
    expect(check(format, lines.join('\n'))).toMatchObject({ status: 'ok', read: 6 });
    lines[2] = `ZZ${lines[2]!.slice(2)}`;
    expect(check(format, lines.join('\n')).findings).toMatchObject([{ record: 3, field: 'AGENCY-ID' }]);
  });
});

test('a total must not lose its field unnoticed', async () => {
  const ours = await builtIn.format('efunds.benefits');
  const total = ours.controls!.find(({ sum }) => sum)!.field;
  const copybook = edited(await exportFormat(ours, 'copybook'), [` ${total} `, ' GRAND-SUM ']);
  await expect(catalogWith('formats: { efunds.benefits: a.cpy }', { 'a.cpy': copybook })).rejects.toThrow(
    `a.cpy has no field ${total}`,
  );
  const catalog = await catalogWith(
    `formats: { efunds.benefits: { copybook: a.cpy, names: { ${total}: GRAND-SUM } } }`,
    { 'a.cpy': copybook },
  );
  expect((await catalog.format('efunds.benefits')).controls).toContainEqual(
    expect.objectContaining({ field: 'GRAND-SUM', sum: 'AMOUNT' }),
  );
});

test('rules that go by columns are not run on a layout that moves them', async () => {
  const copybook = edited(await exportFormat(await builtIn.format('afcars'), 'copybook'), [
    /(01 {2}FOSTERCARE-RECORD.\n)/,
    `$1${cobol('    05 EXTRA PIC X')}`,
  ]);
  await expect(catalogWith('formats: { afcars: a.cpy }', { 'a.cpy': copybook })).rejects.toThrow(
    'by their columns',
  );
});

test('a mapping that copies whole records keeps the fields that the site has added', async () => {
  const ours = await builtIn.format('ssps.democ');
  const path = join(scratchFolder(), 'file');
  writeSample(ours, { path }, { records: 2 });
  const input = readFileSync(path, 'utf8').replace(/\r?\n/g, 'WING$&');
  const catalog = await catalogWith('formats: { ssps.democ: a.cpy }', {
    'a.cpy': (await exportFormat(ours, 'copybook')) + cobol('    05 UNIT-WING PIC X(4)'),
  });
  expect((await map(await catalog.mapping('ssps-submission'), { workbook: input })).text()).toBe(input);
});
