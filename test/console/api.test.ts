import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { recordPartnerEvent } from '../../src/gateway/transfers/partners.js';
import { openArchive, workFolder } from '../../src/storage/archive/archive.js';
import { listFiles } from '../../src/storage/ledger/transfers.js';
import { clients, DOR, MOVE } from '../gateway/samples.js';
import { findProgram } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';
import { consoleHome, openConsole, SETUP, spoiltExtract, SSN } from './rig.js';

const reason = 'asked for by the auditor';

async function withHeldFile() {
  const home = consoleHome();
  home.drop('in/Daily-CLIENTS.TXT', spoiltExtract());
  await home.once();
  const web = await openConsole(home);
  return { ...web, home, held: await web.json('/transfers/1') };
}

test('each role is refused what it may not do, and the rest is audited', async () => {
  const { as, json, held } = await withHeldFile();
  const [input, report] = [held.inputs[0].id, held.reports[0].id];
  const calls = [
    ['viewer', `/files/${input}/records/2`],
    ['operator', `/files/${input}/records/2/reveal`, { reason }],
    ['operator', `/files/${report}/content?reason=mend`],
    ['admin', `/files/${input}/content?reason=mend`],
    ['admin', '/audit'],
    ['operator', '/transfers/1/release', { reason }],
    ['operator', '/transfers/1/discard', { reason }],
  ] as const;
  const below = { viewer: [], operator: ['viewer'], admin: ['viewer', 'operator'] } as const;
  for (const [role, path, body] of calls) {
    for (const lower of below[role])
      expect([path, (await as(lower, path, body)).status]).toEqual([path, 403]);
    expect([path, (await as(role, path, body)).status]).toEqual([path, 200]);
  }
  expect((await json('/audit?limit=5')).reverse()).toMatchObject([
    { who: 'operator', action: 'revealed', detail: `Daily-CLIENTS.TXT, record 2: ${reason}` },
    { who: 'operator', action: 'downloaded' },
    { who: 'admin', action: 'downloaded', target: 'transfer 1' },
    { who: 'operator', action: 'released', address: '127.0.0.1', detail: reason },
    { who: 'operator', action: 'discarded' },
  ]);
});

test('a held transfer says why, balances, and takes only an order that has a reason and is not stale', async () => {
  const { as, json, held, home, ledger } = await withHeldFile();
  expect(held.inputs[0]).toMatchObject({
    sha256: createHash('sha256').update(spoiltExtract()).digest('hex'),
    tagCount: 3,
  });
  expect(held.result.inputs[0]).toMatchObject({
    read: 3,
    used: 1,
    filtered: 1,
    rejected: 1,
    amounts: { used: '100.00', filtered: '20.00' },
    unreadableAmounts: 1,
  });
  expect(held.choices.map(({ action }: { action: string }) => action)).toEqual([
    'release',
    'retry',
    'discard',
  ]);
  expect(JSON.stringify(held)).not.toContain(SSN);
  expect((await json('/overview')).attention).toMatchObject([{ kind: 'held', transferId: 1 }]);
  expect((await as('admin', '/alerts/1/dismiss', { reason })).status).toBe(204);
  expect((await json('/overview')).attention).toMatchObject([{ kind: 'held', transferId: 1 }]);

  const status = async (path: string, body?: object) => (await as('admin', path, body)).status;
  expect(await status('/transfers/1/release', { reason: '  ' })).toBe(400);
  expect(await status('/transfers/1/release', { reason, seen: '2020-01-01T00:00:00.000Z' })).toBe(409);
  expect(await status('/transfers/1/resend', { reason })).toBe(409);
  expect(await status('/transfers/9/release', { reason })).toBe(404);
  expect(await json('/transfers?from=2026-02-30')).toEqual({
    error: 'from: expected a day such as 2026-03-02',
  });

  const [input] = await listFiles(ledger, 1);
  rmSync(openArchive(home.dir).locate(input!.path));
  expect(await status(`/files/${input!.id}/records/1`)).toBe(410);
});

test("transfers are filtered by the gateway's days, paged, and exported with every name as text", async () => {
  const routes = { other: { ...MOVE, from: { ...MOVE.from, folder: 'inbox/county' } }, move: MOVE };
  const home = consoleHome(routes, {}, { partners: { county: {} } });
  const hostile = '=cmd|"a",<b>\u202e;é.txt';
  home.drop('in/late.txt', 'a\n');
  await home.once('2026-03-01T23:30:00');
  home.drop(`inbox/county/${hostile}`, 'b\n');
  await home.once('2026-03-02T00:30:00');
  const { as, json, send } = await openConsole(home);
  const ids = async (query: string) =>
    (await json(`/transfers?${query}`)).map(({ id }: { id: number }) => id);
  const expected = {
    '': [2, 1],
    'to=2026-03-01': [1],
    'from=2026-03-02': [2],
    'partner=county': [2],
    'partner=county&route=move': [],
    'name=LATE': [1],
    'name=%25': [],
    'status=held': [],
    'after=2': [1],
    'limit=1': [2],
  };
  for (const [query, found] of Object.entries(expected))
    expect([query, await ids(query)]).toEqual([query, found]);

  const rows = parse(await (await as('viewer', '/transfers.csv?route=other')).text(), {
    columns: true,
    bom: true,
  });
  expect(rows).toMatchObject([{ id: '2', file: `'${hostile}`, status: 'delivered' }]);
  const download = await as('admin', `/files/${(await json('/transfers/2')).inputs[0].id}/content?reason=x`);
  expect(download.headers.get('content-disposition')).toMatch(
    /^attachment; filename="[\w .-]+"; filename\*=UTF-8''[\w%.]+$/,
  );
  expect(await download.text()).toBe('b\n');

  const { volume } = (await json('/overview')).routes[1];
  expect(volume.slice(-2)).toMatchObject([
    { day: '2026-03-01', files: 1 },
    { day: '2026-03-02', files: 0 },
  ]);
  // From 23:30 to 10:00 in New York.
  expect(await (await send('/metrics')).text()).toContain(
    'crossdock_route_last_success_age_seconds{route="move"} 37800',
  );
});

test('a file is checked, with its format detected or given, and nothing is sent or kept', async () => {
  const home = consoleHome({ dor: DOR }, { maxUpload: '10KB' });
  const { as, json } = await openConsole(home);
  expect(await json('/checks', Buffer.from(clients(4)))).toMatchObject({
    format: 'crs.clients',
    result: { status: 'ok', read: 4 },
  });
  expect(await json('/checks?format=crs.clients&name=x.txt', Buffer.from(spoiltExtract()))).toMatchObject({
    result: { status: 'held' },
    findings: [{ file: 'x.txt', record: 2, field: 'WS-CLI-BAL-DUE', columns: [182, 194] }],
  });
  expect((await json('/checks?format=crs.client', Buffer.from('x'))).error).toMatch(/crs\.clients/);
  expect((await as('viewer', '/checks', Buffer.from(clients(40)))).status).toBe(413);
  expect([await json('/transfers'), readdirSync(workFolder(home.dir))]).toEqual([[], []]);
});

test.skipIf(!findProgram('ssh-keygen'))(
  "a partner is shown with OpenSSH's fingerprint, its last sign-in and what it has not pulled",
  async () => {
    const keygen = (...args: string[]) => execFileSync('ssh-keygen', args, { encoding: 'utf8' });
    const key = `${scratchFolder()}/key`;
    keygen('-t', 'ed25519', '-N', '', '-f', key);
    const partners = { dor: { publicKeys: [readFileSync(`${key}.pub`, 'utf8')] } };
    const home = consoleHome({ move: { ...MOVE, to: { folder: 'outbox/dor' } } }, {}, { partners });
    for (const name of ['pulled', 'left']) home.drop(`in/${name}`, `${name}\n`);
    await home.once();
    const { json, ledger } = await openConsole(home);
    const visit = { partner: 'dor', address: '192.0.2.9' };
    const path = home.path('outbox/dor/pulled');
    await recordPartnerEvent(
      ledger,
      home.dir,
      { ...visit, kind: 'signed-in', method: 'publickey' },
      SETUP.at,
    );
    await recordPartnerEvent(ledger, home.dir, { ...visit, kind: 'downloaded', path, bytes: 7 }, SETUP.at);
    expect((await json('/partners')).partners).toMatchObject([
      {
        keys: [{ fingerprint: keygen('-l', '-f', key).split(' ')[1] }],
        lastSignIn: { address: '192.0.2.9' },
        waiting: [{ name: 'left' }],
      },
    ]);
  },
);
