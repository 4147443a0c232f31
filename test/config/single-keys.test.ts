import { afterEach, expect, test, vi } from 'vitest';
import { openCatalog } from '../../src/app/catalog.js';
import { ledgerUrl } from '../../src/config/ledger-location.js';
import { resolveNow } from '../../src/config/now.js';
import { homeWith } from '../catalog/support.js';

afterEach(() => vi.useRealTimers());

// Guam is ten hours ahead of UTC all year.
test.each([
  'timeZone: Pacific/Guam\n',
  '\uFEFFtimeZone: Pacific/Guam\r\n',
  '{ timeZone: Pacific/Guam }',
  '{\n  "timeZone": "Pacific/Guam"\n}',
  'timeZone:\n  Pacific/Guam\n',
  'timeZone: &zone Pacific/Guam\n',
  '<<: { timeZone: Pacific/Guam }\n',
  'routes: { a: [\ntimeZone: Pacific/Guam\nlogLevel: loud\n',
  'logLevel: "info\ntimeZone: Pacific/Guam\n',
  '  routes:\n    a:\n      timeZone: UTC\n  timeZone: Pacific/Guam\n',
])("a command keeps the home's time, with the config %j", async (config) => {
  const home = homeWith(config);
  vi.setSystemTime('2026-03-02T20:30:00Z');
  expect(await resolveNow({ home })).toBe('2026-03-03T06:30:00');
});

test.each(['routes: { r: { colour: red } }\n', '# ledger, formats: none\nroutes: { r: [inbox/formats\n'])(
  'a mistake in another key stops neither the catalog nor the ledger: %j',
  async (config) => {
    vi.stubEnv('CROSSDOCK_LEDGER_URL', '');
    const home = homeWith(config);
    expect(ledgerUrl(home)).toBeUndefined();
    expect((await (await openCatalog(home)).format('dor.setoff')).id).toBe('dor.setoff');
  },
);

test('a key that a syntax error hides is not taken to be absent', async () => {
  vi.stubEnv('CROSSDOCK_LEDGER_URL', '');
  const hiding = (line: string) => homeWith(`logLevel info\n${line}\n`);
  const error = 'config/crossdock.yaml, line 1';
  expect(() => ledgerUrl(hiding('ledger: { url: postgres://db/crossdock }'))).toThrow(error);
  await expect(openCatalog(hiding('formats: { dor.setoff: a.cpy }'))).rejects.toThrow(error);
  await expect(resolveNow({ home: hiding('  timeZone: UTC') })).rejects.toThrow(error);
});
