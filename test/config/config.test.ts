import { expect, test } from 'vitest';
import { loadSite } from '../../src/app/site.js';
import { UsageError } from '../../src/common/errors/errors.js';
import { parseConfig } from '../../src/config/load.js';
import { Home } from '../gateway/rig.js';
import { DOR, EBT, MOVE } from '../gateway/samples.js';

test('an identifier keeps its leading zero without quotes', () => {
  const { config } = parseConfig(
    'routes:\n  r:\n    from: { folder: in }\n    settings: { agencyCode: 0123 }\n    to: { folder: out }',
  );
  expect(config.routes.r?.settings).toEqual({ agencyCode: '0123' });
});

test('an error names the key and its line, and exits 2', () => {
  const home = new Home({});
  home.write(
    'config/crossdock.yaml',
    'routes:\n  r:\n    from: { folder: in }\n    to:\n      folder: out\n      tagg: true\n',
  );
  expect(home.cli('serve', '--once')).toMatchObject({
    status: 2,
    stderr:
      'crossdock: config/crossdock.yaml, line 6: routes.r.to.tagg: there is no such key; did you mean tag?\n',
  });
  expect(home.list('data')).toEqual([]);
});

test.each([
  [{ ...DOR, mapping: 'crs-to-dot' }, /r\.mapping: .*did you mean crs-to-dor/],
  [{ ...DOR, settings: { agencyCode: '1234' } }, /r\.settings\.referralList: .*bankruptcy/],
  [{ ...DOR, settings: { ...DOR.settings, agencyCode: '12' } }, /r\.settings\.agencyCode/],
  [{ ...DOR, format: 'dor.setoff' }, /mapping or format, not both/],
  [{ ...DOR, from: { folder: 'in', match: { client: '*' } } }, /match\.client: .*did you mean clients/],
  [{ ...DOR, mapping: 'crs-to-top', settings: {} }, /has several inputs/],
  [{ ...DOR, from: { ...DOR.from, optional: 'clients' } }, /from\.optional/],
  [{ ...DOR, to: { folder: 'out', name: 'X.{stat}' } }, /to\.name: .*\{stat\}/],
  [{ ...DOR, to: { folder: 'out', name: '../X' } }, /plain file name/],
  [{ ...DOR, to: { folder: 'out', encoding: 'cp9999' } }, /to\.encoding: there is no encoding/],
  [
    { ...DOR, to: [{ folder: 'out' }, { remote: 'bank', path: '/in' }] },
    /to\[1\]\.remote: bank is not listed/,
  ],
  [{ ...DOR, to: { folder: 'out', reports: true } }, /destination for the file itself/],
  [{ ...DOR, to: { folder: 'out', pgp: { encryptTo: 'no.pub' } } }, /to\.pgp: .*no\.pub/],
  [{ ...EBT, to: { folder: 'out', name: 'SAME' } }, /two files would have this name/],
  [{ ...EBT, onError: 'skip' }, /must be complete/],
  [{ ...MOVE, to: { folder: './in' } }, /its own files again/],
  [{ ...MOVE, to: { folder: 'out', encoding: 'cp037' } }, /need a format/],
  [{ ...MOVE, collate: { at: '10:00' } }, /only a mapping/],
  [{ ...MOVE, from: { folder: 'in', stillFor: '1s', stableFor: '1s' } }, /stillFor: .*give only one/],
  [{ ...MOVE, from: { folder: 'in', stillFor: '10' } }, /stillFor: expected a length of time/],
  [{ ...MOVE, from: { folder: 'in', after: 'move' } }, /moveTo/],
  [{ ...MOVE, from: { path: '/in' } }, /folder, or remote with path/],
  [{ from: MOVE.from }, /r\.to: it is required/],
])('refuses %j at start', async (route, message) => {
  const error = await loadSite(new Home({ r: route }).dir).catch((thrown: unknown) => thrown);
  expect(error).toBeInstanceOf(UsageError);
  expect((error as Error).message).toMatch(/^config\/crossdock.yaml, line \d+: routes\.r/);
  expect((error as Error).message).toMatch(message);
});

test.each([
  ['', 10_000],
  ['stableFor: 2s', 2000],
  ['stillFor: 0s', 0],
])('a source with %j waits %d ms for a file to be stable', (key, ms) => {
  const { config } = parseConfig(`routes: { r: { from: { folder: in, ${key} }, to: { folder: out } } }`);
  expect(config.routes.r!.from.stableFor).toBe(ms);
});

test('refuses two routes that would take the same files', async () => {
  await expect(loadSite(new Home({ one: MOVE, two: MOVE }).dir)).rejects.toThrow(
    /one takes these files first/,
  );
});

test('warns of a layout that is not published until it is confirmed', async () => {
  const route = { ...MOVE, format: 'efunds.expungements' };
  expect((await loadSite(new Home({ r: route }).dir)).warnings).toEqual([
    expect.stringMatching(/provisional.*layoutConfirmed/),
  ]);
  expect((await loadSite(new Home({ r: { ...route, layoutConfirmed: true } }).dir)).warnings).toEqual([]);
  expect((await loadSite(new Home({ r: DOR }).dir)).warnings).toEqual([]);
});
