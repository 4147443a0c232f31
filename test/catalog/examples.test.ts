import { cpSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { openCatalog } from '../../src/app/catalog.js';
import { loadSite } from '../../src/app/site.js';
import { checkFile } from '../../src/tools/check.js';
import { writeSample } from '../../src/tools/sample.js';
import { crossdock } from '../support/cli.js';
import { map } from '../support/mappings.js';
import { scratchFolder } from '../support/scratch.js';
import { edited } from './support.js';

const homeOf = (name: string) => fileURLToPath(new URL(`../../config/examples/${name}`, import.meta.url));
const sample = (home: string, name: string) => readFileSync(join(homeOf(home), 'samples', name), 'utf8');
const linesOf = (text: string) =>
  text
    .replace(/^\uFEFF/, '')
    .split(/\r?\n/)
    .slice(0, -1)
    .map((line) => line.trimEnd());

async function run(home: string, id: string, input: string, settings = {}) {
  return map(await (await openCatalog(homeOf(home))).mapping(id), { input }, { settings });
}

test.each(['ewisacwis', 'eis', 'drs', 'caps'])(
  '%s is a sound home, whose formats can be sampled',
  async (name) => {
    const { routes, warnings } = await loadSite(homeOf(name));
    expect(routes.length).toBeGreaterThan(0);
    expect(warnings).toEqual([expect.stringContaining('whose layout is provisional')]);
    const own = (await (await openCatalog(homeOf(name))).formats()).filter(({ id }) =>
      id.startsWith(`${name}.`),
    );
    expect(own.length).toBeGreaterThan(0);
    for (const format of own) {
      const { path } = writeSample(format, { path: join(scratchFolder(), 'file') }, { records: 3 });
      expect(checkFile(format, { path }).findings).toEqual([]);
    }
  },
);

test('the Check Write file becomes payables, and every dollar is accounted for', async () => {
  const result = await run('ewisacwis', 'ewisacwis-to-county', sample('ewisacwis', 'CHECKWRITE.TXT'));
  expect(linesOf(result.text()).slice(1)).toEqual([
    '03192,2026-03-02,9000101,"ALDER, ROWAN",1 EXAMPLE ST,SAMPLETON,WI,54601,CHECK,0210,FOSTER HOME,2026-02-01,2026-02-28,591.00',
    '03192,2026-03-02,9000101,"ALDER, ROWAN",1 EXAMPLE ST,SAMPLETON,WI,54601,CHECK,0210,FOSTER HOME,2026-02-01,2026-02-28,500.00',
    '03192,2026-03-02,9000102,MAPLE GROUP HOME,2 EXAMPLE ST,SAMPLETON,WI,54601,ACH,0210,GROUP HOME,2026-02-01,2026-02-28,9870.25',
  ]);
  expect(result.inputs[0]).toMatchObject({
    filteredBy: { 'nothing to pay': 1 },
    amounts: { read: '10961.25', used: '10961.25' },
  });
  expect(result.outputs[0]).toMatchObject({ amount: '10961.25', movesMoney: true });
});

test('a Check Write file that has lost a line is held', async () => {
  const short = edited(sample('ewisacwis', 'CHECKWRITE.TXT'), [/^D.*\r\n/, '']);
  expect(await run('ewisacwis', 'ewisacwis-to-county', short)).toMatchObject({
    status: 'held',
    codes: ['control-total', 'control-total'],
  });
});

const CHECK_NUMBERS = [
  'H3203022026',
  'D9000101900010103022026031920010910000481120  03042026',
  'D90001029000102030220260319200987025MC204     03042026',
  'D90001039000110030220260319200042000C481121   03052026',
  'T00000300001138125',
];

test('check numbers go back to eWiSACWIS as text, through the gateway', () => {
  const home = scratchFolder();
  cpSync(homeOf('ewisacwis'), home, { recursive: true });
  mkdirSync(join(home, 'inbox/county'), { recursive: true });
  cpSync(join(home, 'samples/register.csv'), join(home, 'inbox/county/register.csv'));
  const { status, output } = crossdock(home, 'serve', '--once', '--as-of', '2026-03-02T09:30');
  expect(status, output).toBe(0);
  const [name = ''] = readdirSync(join(home, 'outbox/ewisacwis')).sort();
  expect(name).toMatch(/^CHECKNUM\.D260302\.T093\d$/);
  expect(linesOf(readFileSync(join(home, 'outbox/ewisacwis', name), 'utf8'))).toEqual(CHECK_NUMBERS);
});

test('a check needs both its number and its date', async () => {
  const register = edited(sample('ewisacwis', 'register.csv'), ['MC204,3/4/2026', 'MC204,']);
  const { status, findings } = await run('ewisacwis', 'county-to-ewisacwis', register, { county: '32' });
  expect(status).toBe('held');
  expect(findings.filter(({ severity }) => severity === 'error')).toMatchObject([
    { record: 3, field: 'checkDate', code: 'required' },
  ]);
});

test("a county's checks reach EIS in EBCDIC, with a packed amount", async () => {
  const result = await run('eis', 'county-to-eis', sample('eis', 'checks.csv'), { county: '30' });
  const digits = (text: string) => text.replace(/\d/g, 'f$&');
  expect(result.bytes().toString('hex')).toBe(
    [
      digits('000001013400302202602202600020417'),
      'e3d5c6',
      digits('301'),
      '40',
      '0027200c',
      digits('202603'),
      digits('000001023700201202603202600020418'),
      'c1c1c6',
      digits('30'),
      '40e8',
      '0070800c',
      digits('202603'),
    ].join(''),
  );
  expect(result.inputs[0]!.amounts).toEqual({
    read: '1161.00',
    used: '980.00',
    filtered: '181.00',
    rejected: '0.00',
  });
});

test("the MMA response is given in the words of EIS's screens", async () => {
  const result = await run('eis', 'mma-to-eis', sample('eis', 'MMA.TXT'));
  expect(linesOf(result.text()).slice(1)).toEqual([
    '900000001K,001010001A,A,Y,07/01/2025,,,,,03/02/2026,MMA',
    '900000001K,001010001A,D,Y,01/01/2026,12/31/2026,S0001,001,Facilitated,03/02/2026,MMA',
    '900000002L,001010002A,B,N,,,,,,03/02/2026,MMA',
  ]);
  expect(result.filtered).toBe(1);
});

test('only food stamp disqualifications go to DRS', async () => {
  const result = await run('drs', 'epics-to-drs', sample('drs', 'disqualifications.csv'));
  expect(linesOf(result.text())).toEqual([
    'A001010001ALDER               ROWAN       19680417FNC00851FH0122026021020260301202702289105550100CALL THE COUNTY OFFICE',
    'K001010002BIRCH               HAZEL       19901102MNC00853BS   202601262026030100000000',
  ]);
  expect(result.inputs[0]!.filteredBy).toEqual({ 'not a food stamp disqualification': 1 });
});

test.each([
  ...[...'ABCDEFZ'].map((code) => ['FS', code, undefined]),
  ['FS', '', 'MANDATORY FIELD DATA IS MISSING'],
  ['FS', 'G', 'INVALID DQ OFFENSE CODE'],
  ['TANF', 'A', 'DQ OFF CODE IS NOT ALLOWED, INVALID PROGRAM'],
])('the program %s with the offense code "%s" gives %s', async (program, code, message) => {
  const input = sample('drs', 'disqualifications.csv')
    .replace('Add,FS', `Add,${program}`)
    .replace(',1,F,H', `,1,${code},H`);
  const { findings } = await run('drs', 'epics-to-drs', input);
  expect(findings.map((finding) => finding.message.split(': ').at(-1))).toEqual(message ? [message] : []);
});

test('the list of open CAPS reports has no name', async () => {
  const result = await run('caps', 'caps-open-reports', sample('caps', 'RRRL.TXT'));
  expect(linesOf(result.text())).toEqual([
    'report,received,category,determined,worker',
    '0002204,2026-02-26,Child Protective Services,,C00011',
    '0002203,2026-02-19,Child Protective Services Request for Services,2026-02-27,C00012',
  ]);
});
