import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { builtIn } from '../../mappings/index.js';
import { exportFormat } from '../../src/format/export/export.js';
import { CLI, crossdock } from '../support/cli.js';
import { edited, homeWith } from './support.js';

const CONFIG = `formats: { own.names: names.cpy }
mappings: { greet: greet.js }
routes:
  greet: { from: { folder: in, stableFor: 0s, every: 100ms }, mapping: greet, to: { folder: out, name: '{file}.csv' } }
`;
const copybook = (width: number) =>
  `       01 R.\n       05 NAME PIC X(${width}).\n       05 FILLER PIC X(${6 - width}).\n`;
const words = (word: string) => `export const word = '${word}';\n`;
const FILES = {
  'names.cpy': copybook(3),
  'words.js': words('hello'),
  'greet.js': `import { column, defineMapping, used, z } from 'crossdock';
import { word } from './words.js';

export default async ({ format }) => defineMapping({
  id: 'greet',
  title: 'Greetings',
  inputs: { names: { format: await format('own.names') } },
  outputs: { list: { columns: { line: column.text() }, kind: 'csv', datasetName: 'LIST.csv' } },
  settings: z.strictObject({}),
  run({ inputs, outputs }) {
    inputs.names.each(({ NAME }) => (outputs.list.write({ line: word + ' ' + NAME }), used));
  },
});
`,
};

test('a reload brings new modules and layouts to the workers, and nothing else does', async () => {
  const home = homeWith(CONFIG, FILES);
  const gateway = spawn(process.execPath, [CLI, 'serve'], { cwd: home });
  onTestFinished(async () => void (gateway.kill('SIGKILL') && (await once(gateway, 'exit'))));
  let log = '';
  for (const stream of [gateway.stdout, gateway.stderr]) stream.on('data', (text) => (log += text));
  const eventually = <T>(check: () => T) => vi.waitFor(check, { timeout: 90_000, interval: 25 });
  const logs = (text: string) => eventually(() => expect(log).toContain(text));
  const send = (name: string) => {
    writeFileSync(join(home, name), `${name}\n`);
    renameSync(join(home, name), join(home, 'in', name));
    return eventually(() => readFileSync(join(home, 'out', `${name}.csv`), 'utf8').split('\n')[1]);
  };

  await logs('the gateway is running');
  writeFileSync(join(home, 'names.cpy'), copybook(4));
  writeFileSync(join(home, 'words.js'), 'export const = ;');
  gateway.kill('SIGHUP');
  await logs('the new config is refused');
  // Each file starts a spare worker, which the next may get.
  expect([await send('ALDER1'), await send('BIRCH1')]).toEqual(['hello ALD', 'hello BIR']);

  writeFileSync(join(home, 'words.js'), words('goodbye'));
  gateway.kill('SIGHUP');
  await logs('the config is reloaded');
  expect(await send('CEDAR1')).toBe('goodbye CEDA');
}, 240_000);

test.each([
  ['export const a = 1;', 'greet.js must have "export default'],
  ['\nthrow new Error("no luck");', 'greet.js (greet.js, line 2) cannot be loaded: no luck'],
  ['\n\nexport const = ;', 'greet.js (greet.js, line 3) cannot be loaded: Unexpected token'],
  ['throw "no luck";', 'greet.js cannot be loaded: no luck'],
  ['\nimport { nothing } from "./words.js";', 'greet.js (greet.js, line 2) cannot be loaded'],
  [FILES['greet.js'].replace('  run(', '  async run('), 'greet.js: run: it must not be async'],
])('a module that gives no mapping is wrong usage: %#', (source, message) => {
  const { status, stderr } = crossdock(
    homeWith(CONFIG, { ...FILES, 'greet.js': source }),
    'mappings',
    'greet',
  );
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
});

const MAP = ['map', 'greet', '--in', 'names=in/people', '-o', 'out.csv'];
const AT_RECORD = 'while processing record 2 of people';

/** A home whose mapping runs a statement, on line 11 of its module, for the second record. */
function homeThatRuns(statement: string) {
  const handler = `{ if (NAME === 'BIR') { ${statement} } return used; });`;
  const source = edited(FILES['greet.js'], [/\(outputs\.list\.write.*/, handler]);
  return homeWith(CONFIG, { ...FILES, 'greet.js': source, 'in/people': 'ALDER1\nBIRCH1\n' });
}

test.each([
  ['BigInt(NAME);', `an unexpected SyntaxError at greet.js, line 11, ${AT_RECORD}`, 'Cannot convert ***'],
  ['throw `bad ${NAME}`;', `a non-Error value at greet.js, ${AT_RECORD}`, 'bad ***'],
  ['outputs.list.write({ lime: NAME });', `greet.js, line 11, ${AT_RECORD}`, 'has no field lime'],
])('%s names its location by command and in a route, and no value', (statement, location, message) => {
  const home = homeThatRuns(statement);
  const { stderr } = crossdock(home, ...MAP);
  expect(stderr).toContain(location);
  expect(stderr).toContain(message);
  const served = crossdock(home, 'serve', '--once');
  const { stdout: shown } = crossdock(home, 'log', 'show', '1');
  expect(shown).toContain(location);
  expect(stderr + served.stdout + served.stderr + shown).not.toContain('BIR');
});

test("an exception in a format's check names its line and the record", () => {
  const check = "check: ({ NAME }) => (NAME === 'CED' ? BigInt(NAME) : [])";
  const source = edited(
    FILES['greet.js'],
    ['{ column,', '{ record, text, column,'],
    [
      "await format('own.names')",
      `{ ...(await format('own.names')), records: [record('r', [text('NAME', 3)], { ${check} })] }`,
    ],
  );
  const home = homeWith(CONFIG, { ...FILES, 'greet.js': source, 'in/people': 'ALD\nBIR\nCED\nELM\n' });
  expect(crossdock(home, ...MAP).stderr).toContain(
    'greet.js, line 7, while processing record 3 of people: Cannot convert *** to a BigInt',
  );
});

test('a misspelt field name is refused when its format is overridden, too', async () => {
  const source = edited(
    FILES['greet.js'],
    ['{ column,', '{ builtInFormat,'],
    [/list: \{ columns.*' \}/, "list: { format: await builtInFormat('crs.lottery') }"],
  );
  const layout = await exportFormat(await builtIn.format('crs.lottery'), 'yaml');
  const config = edited(CONFIG, ['names.cpy', 'names.cpy, crs.lottery: a.yaml']);
  const home = homeWith(config, { ...FILES, 'greet.js': source, 'a.yaml': layout, 'in/people': 'ALDER1\n' });
  expect(crossdock(home, ...MAP).stderr).toContain('the output list has no field line');
});

test('a home with no formats or mappings of its own loads no zod for a check', () => {
  const home = homeWith('# formats: {}\nroutes: { r: { format: crs.lottery, mapping: x } }\n', { empty: '' });
  const { stderr } = spawnSync(process.execPath, [CLI, 'check', 'empty', '--format', 'crs.lottery'], {
    cwd: home,
    encoding: 'utf8',
    env: { ...process.env, NODE_DEBUG: 'esm' },
    maxBuffer: 2 ** 28,
  });
  const urls = new Set(stderr.match(/file:\/\/[^\s'"]+\/dist\/[^\s'"]+\.js/g));
  const loaded = Array.from(urls, (url) => readFileSync(new URL(url), 'utf8')).join('\n');
  // The bundler heads each module that it takes in with its path.
  expect(loaded).toMatch(/^\/\/ .*app\/catalog\.js$/m);
  expect(loaded).not.toMatch(/^\/\/ node_modules\/zod\//m);
});
