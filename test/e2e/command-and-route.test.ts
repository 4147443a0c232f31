/** The same bytes go through a command and through a route, for every kind of step, and must come out the same. */
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { crossdock } from '../support/cli.js';

const LAYOUT = `
amount: AMOUNT
encoding: ascii
framing: lf
records:
  - name: payment
    when: { field: TYPE, oneOf: P }
    fields: [{ name: TYPE, constant: P }, { name: ID, width: 2 }, { name: FILLER, width: 4 }, { name: AMOUNT, picture: 9(3)V99 }]
  - name: trailer
    role: trailer
    when: { field: TYPE, oneOf: T }
    fields: [{ name: TYPE, constant: T }, { name: COUNT, picture: 9(2) }, { name: FILLER, width: 9 }]
controls: [{ record: trailer, field: COUNT }]
`;

const MAPPINGS = `
import { column, defineMapping, filtered, used, z } from 'crossdock';
const columns = { ID: column.identifier(2), AMOUNT: column.money() };
export default async ({ format }) => {
  const pay = { format: await format('pay') };
  const table = { columns, kind: 'csv', datasetName: 'out.csv', amount: 'AMOUNT' };
  return defineMapping({
    id: 'ID_HERE', title: '', settings: z.strictObject({}), inputs: { input: INPUT_HERE }, outputs: { output: OUTPUT_HERE },
    run({ inputs, outputs }) {
      inputs.input.each(({ ID, AMOUNT }) => {
        if (AMOUNT < 100n) return filtered('under a dollar');
        outputs.output.write({ _record: 'payment', ID, AMOUNT });
        return used;
      });
    },
  });
};`;

const GOOD = 'P01keep10000\nP02also00050\nP03mine02500\nT03signature\n';
const ONE_BAD = GOOD.replace('00050', '0O050');
const TABLE = 'ID,AMOUNT\n01,100.00\n02,lots\n03,25.00\n04,0.50\n';
const SKIP = ['--on-error', 'skip'];

/** Each route, with the file that it is sent. */
const ROUTES = {
  check: { input: GOOD, config: 'format: pay', to: [''] },
  held: { input: ONE_BAD, config: 'format: pay', to: [''] },
  tagged: { input: GOOD, config: 'format: pay', to: [''] },
  recode: { input: GOOD, config: 'format: pay', to: ['encoding: cp037, framing: lines', 'framing: crlf'] },
  skip: { input: ONE_BAD, config: 'format: pay, onError: skip', to: ['', 'framing: fixed'] },
  records: { input: ONE_BAD, config: 'mapping: records, onError: skip', to: ['', 'encoding: cp037'] },
  converted: { input: TABLE, config: 'mapping: records, onError: skip', to: [''] },
  rows: { input: TABLE, config: 'mapping: rows, onError: skip', to: [''] },
  tables: { input: GOOD, config: 'mapping: tables', to: ['name: a.csv', 'name: b.xlsx', 'name: c.jsonl'] },
};
type Name = keyof typeof ROUTES;

let home: string;
const run = (...args: string[]) => crossdock(home, ...args);
const read = (path: string) => readFileSync(join(home, path), 'latin1');

function put(path: string, text: string): void {
  mkdirSync(dirname(join(home, path)), { recursive: true });
  writeFileSync(join(home, path), text);
}

beforeAll(() => {
  home = mkdtempSync(join(tmpdir(), 'crossdock-test-'));
  put('pay.yaml', LAYOUT);
  const mappings = { records: ['pay', 'pay'], rows: ['table', 'pay'], tables: ['pay', 'table'] };
  for (const [id, [input, output]] of Object.entries(mappings))
    put(
      `${id}.mjs`,
      MAPPINGS.replace('ID_HERE', id).replace('INPUT_HERE', input).replace('OUTPUT_HERE', output),
    );
  const routes = Object.entries(ROUTES).map(([name, { input, config, to }]) => {
    for (const folder of ['in', 'given']) put(`${folder}/${name}/PAY.TXT`, input);
    const destinations = to.map((keys, index) => {
      const named = keys.includes('name:') ? keys : `name: OUT, ${keys}`;
      return `{ folder: out/${name}/${index}, ${named} }`;
    });
    return `  ${name}: { from: { folder: in/${name}, stillFor: 10ms }, ${config}, to: [${destinations}] }`;
  });
  for (const folder of ['in', 'given']) put(`${folder}/tagged/PAY.tag`, '00000009920260302093000\r\n');
  const modules = Object.keys(mappings).map((id) => `${id}: ${id}.mjs`);
  put(
    'config/crossdock.yaml',
    `formats: { pay: pay.yaml }\nmappings: { ${modules.join(', ')} }\nroutes:\n${routes.join('\n')}\n`,
  );
  // Two of the routes hold their file.
  const { status, output } = run('serve', '--once');
  expect(status, output).toBe(1);
  return () => rmSync(home, { recursive: true, force: true });
});

function delivered(route: Name, position = 0): string {
  const folder = `out/${route}/${position}`;
  const [name] = readdirSync(join(home, folder)).filter((each) => !each.startsWith('.'));
  return read(`${folder}/${name}`);
}

/** What a command and a route must agree on. */
function summarize({ status, read, used, filtered, rejected, inputs }, findings) {
  const tallies = inputs.map(({ rejectsPath, ...input }) => input);
  return {
    status,
    read,
    used,
    filtered,
    rejected,
    tallies,
    findings: findings.map(({ message }) => message),
  };
}

function routeSummary(route: Name) {
  const [{ id }] = JSON.parse(run('log', '--json', '--route', route).stdout);
  const { result, findings } = JSON.parse(run('log', 'show', String(id), '--json').stdout);
  return summarize(result, findings);
}

function commandSummary(...args: string[]) {
  const result = JSON.parse(run(...args, '--json', '--report', 'reports').stdout);
  return summarize(result, result.findings);
}

const check = (route: Name) => commandSummary('check', `given/${route}/PAY.TXT`, '--format', 'pay');
const map = (route: Name, mapping: string, ...args: string[]) =>
  commandSummary('map', mapping, '--in', `input=given/${route}/PAY.TXT`, ...args);

test.each([
  ['check', 'ok'],
  ['held', 'held'],
  ['tagged', 'held'],
  ['recode', 'ok'],
] as const)('the route %s has the tally and the findings of check', (route, status) => {
  const summary = check(route);
  expect(summary.status).toBe(status);
  expect(routeSummary(route)).toEqual(summary);
});

test('read and map hold a file whose TAG a route holds it for', () => {
  const { findings } = routeSummary('tagged');
  expect(findings).toEqual(['PAY.TXT: the TAG says 99 records, and the file has 4']);
  expect(map('tagged', 'records', '-o', 'tagged.dat').findings).toEqual(findings);
  expect(run('read', 'given/tagged/PAY.TXT', '--format', 'pay')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(findings[0]),
  });
});

test('a route passes on the bytes that came, and recodes them as transcode does', () => {
  expect(delivered('check')).toBe(GOOD);
  run(
    'transcode',
    'given/recode/PAY.TXT',
    '--format',
    'pay',
    '--from',
    'ascii',
    '--to',
    'cp037',
    '-o',
    'ebcdic',
  );
  expect(delivered('recode')).toBe(read('ebcdic'));
  expect(delivered('recode', 1)).toBe(GOOD.replaceAll('\n', '\r\n'));
});

test('a route that skips a record changes only the total, as read and write do', () => {
  expect(routeSummary('skip')).toEqual({ ...check('skip'), status: 'ok' });
  expect(delivered('skip')).toBe('P01keep10000\nP03mine02500\nT02signature\n');
  expect(delivered('skip', 1)).toBe('P01keep10000P03mine02500T02signature');
  run('read', 'given/skip/PAY.TXT', '--format', 'pay', ...SKIP, '-o', 'skip.jsonl');
  run('write', 'skip.jsonl', '--format', 'pay', '-o', 'skip.dat');
  expect(read('skip.dat')).toBe(delivered('skip'));
});

test.each([
  ['records', 'records'],
  ['converted', 'records'],
  ['rows', 'rows'],
] as const)('the route %s maps as the command does', (route, mapping) => {
  const summary = map(route, mapping, ...SKIP, '-o', `${route}.dat`);
  expect(summary).toMatchObject({ status: 'ok', used: 2, rejected: 1, tallies: [{ unreadableAmounts: 1 }] });
  expect(routeSummary(route)).toEqual(summary);
  expect(read(`${route}.dat`)).toBe('P01    10000\nP03    02500\nT02         \n');
  expect(delivered(route)).toBe(read(`${route}.dat`));
});

test('a second destination gets what the command writes in that encoding', () => {
  map('records', 'records', ...SKIP, '--encoding', 'cp037', '-o', 'second.dat');
  expect(delivered('records', 1)).toBe(read('second.dat'));
});

test('one table goes to each destination as the kind that its name asks for', () => {
  expect(routeSummary('tables')).toEqual(map('tables', 'tables', '-o', 'table.jsonl'));
  expect(delivered('tables', 0)).toBe('ID,AMOUNT\n01,100.00\n03,25.00\n');
  expect(delivered('tables', 2)).toBe(read('table.jsonl'));
  expect(delivered('tables', 1)).toMatch(/^PK/);
  run('map', 'rows', '--in', 'input=out/tables/1/b.xlsx', '-o', 'workbook.dat');
  expect(read('workbook.dat')).toBe(delivered('rows'));
});
