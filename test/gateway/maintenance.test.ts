import { execFileSync } from 'node:child_process';
import { appendFileSync, existsSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { backUp } from '../../src/gateway/maintenance/backup.js';
import { restore } from '../../src/gateway/maintenance/restore.js';
import { verifyHome } from '../../src/gateway/maintenance/verify.js';
import { openArchive } from '../../src/storage/archive/archive.js';
import { resumeDeliveries } from '../../src/storage/ledger/pause.js';
import { Home, MORNING } from './rig.js';
import { clients, DOR, MOVE } from './samples.js';
import { scratchFolder } from '../support/scratch.js';

const decision = { who: 'pat', why: 'a test', at: new Date() };
const inputOf = async (home: Home, id: number) =>
  openArchive(home.dir).locate((await home.details(id)).inputs[0]!.path);
const hasContent = (home: Home, ...ids: number[]) =>
  Promise.all(ids.map(async (id) => existsSync(await inputOf(home, id))));
const verify = (home: Home) => home.ledger((ledger) => verifyHome(home.dir, ledger));

describe('retention', () => {
  const LONG_AGO = '2020-03-02T09:30:00';

  test('purges content after three years, and keeps the log and what is held', async () => {
    const home = new Home({ r: MOVE });
    home.drop('in/A', 'a\n');
    home.drop('in/BAD', 'b\n', 9);
    await home.once(LONG_AGO);
    await home.once('2023-03-01T09:30:00');
    expect(await hasContent(home, 1, 2)).toEqual([true, true]);
    await home.once('2023-03-04T09:30:00');
    expect(await hasContent(home, 1, 2)).toEqual([false, true]);
    expect((await home.details(1)).events.map(({ kind }) => kind)).toEqual([
      'received',
      'translated',
      'delivered',
      'purged',
    ]);
    expect((await verify(home)).problems).toEqual([]);
    await expect(home.order('resend', 1)).rejects.toThrow(/purged/);
    home.drop('in/AGAIN', 'a\n');
    await home.once('2023-03-05T09:30:00');
    expect(await home.statuses()).toEqual(['delivered', 'held', 'duplicate']);
  });

  test("keeps the partner's current list, what is undelivered and what has an open alert", async () => {
    const route = (name: string, rest: object) => ({ ...MOVE, from: { ...MOVE.from, match: name }, ...rest });
    const routes = {
      dor: DOR,
      stuck: route('STUCK', { to: { folder: 'blocked' } }),
      waiting: route('WAITING', { expect: { collectedWithin: '1d' } }),
      kept: route('KEPT', { retention: { files: 'forever' } }),
    };
    const home = new Home(routes, { retention: { files: '30d' } });
    home.write('blocked', 'not a folder');
    home.drop('in/Daily-CLIENTS.TXT', clients(3));
    await home.once('2020-03-01T09:30:00');
    home.drop('in/Daily-CLIENTS.TXT', clients(4));
    for (const name of ['STUCK', 'WAITING', 'KEPT']) home.drop(`in/${name}`, 'a\n');
    await home.once(LONG_AGO);
    await home.once();
    expect(await hasContent(home, 1, 2, 3, 4, 5)).toEqual([false, true, true, true, true]);
  });

  test('does not follow a clock that is set ahead', async () => {
    const home = new Home({ r: MOVE }, { retention: { files: '90y' } });
    home.drop('in/A', 'a\n');
    await home.once();
    await home.once('2226-03-02T09:30:00');
    expect(await hasContent(home, 1)).toEqual([true]);
  });

  test('finishes a purge that a crash cut short', async () => {
    const home = new Home({ r: MOVE });
    home.drop('in/A', 'a\n');
    await home.once(LONG_AGO);
    await home.ledger((ledger) =>
      ledger.updateTable('files').set({ purgedAt: '2024-01-01T00:00:00.000Z' }).execute(),
    );
    await home.once();
    expect(await hasContent(home, 1)).toEqual([false]);
  });
});

async function usedHome() {
  const home = new Home({ r: MOVE });
  for (const name of ['A', 'B']) home.drop(`in/${name}`, `${name}\n`);
  await home.once();
  return home;
}

async function backupOf(home: Home) {
  const folder = join(scratchFolder(), 'backup');
  return { folder, ...(await home.ledger((ledger) => backUp(home.dir, ledger, folder, decision))) };
}

function emptyHome() {
  const home = new Home({});
  rmSync(home.path('config'), { recursive: true });
  return home;
}

test('verify finds a changed file, a missing one and a changed audit entry', async () => {
  const home = await usedHome();
  await backupOf(home);
  home.write('data/archive/2026-03-02/stranger', 'x');
  expect(await verify(home)).toMatchObject({
    files: 2,
    bytes: 4,
    problems: [],
    unlisted: ['2026-03-02/stranger'],
  });
  writeFileSync(await inputOf(home, 1), 'Z\n');
  rmSync(await inputOf(home, 2));
  await home.ledger((ledger) => ledger.updateTable('audit').set({ who: 'nobody' }).execute());
  expect((await verify(home)).problems).toEqual([
    expect.stringMatching(/^transfer 1: A .* has been changed/),
    expect.stringMatching(/^transfer 2: B .* is missing/),
    'audit entry 1 has been changed',
  ]);
  expect((await backupOf(home)).problems).toHaveLength(3);
});

describe('a backup', () => {
  test('is private, can be checked by sha256sum, and has the files that the config names', async () => {
    const home = await usedHome();
    const outside = join(scratchFolder(), 'token');
    for (const path of ['secrets/url', 'keys/host', outside]) home.write(path, 'x');
    home.configure(
      { r: MOVE },
      { alerts: { webhook: { url: { file: 'secrets/url' }, token: { file: outside } } }, typo: 1 },
    );
    const { folder, leftOut } = await backupOf(home);
    const checked = execFileSync('sha256sum', ['-c', 'SHA256SUMS'], { cwd: folder, encoding: 'utf8' });
    expect(checked.match(/^(home|ledger).*/gm)!.sort()).toEqual(
      ['home/config/crossdock.yaml', 'home/keys/host', 'home/secrets/url', 'ledger.db'].map(
        (path) => `${path}: OK`,
      ),
    );
    expect([leftOut, statSync(folder).mode & 0o777]).toEqual([[outside], 0o700]);
    await expect(home.ledger((ledger) => backUp(home.dir, ledger, folder, decision))).rejects.toThrow(
      /not empty/,
    );
    await expect(restore(folder, home.dir, decision)).rejects.toThrow(/never replaces/);
  });

  test('restores a home that delivers nothing until it is resumed, through the commands', async () => {
    const [home, restored, folder] = [await usedHome(), emptyHome(), join(scratchFolder(), 'b')];
    expect(home.cli('backup', folder).status).toBe(0);
    expect(restored.cli('restore', folder)).toMatchObject({
      status: 0,
      output: expect.stringContaining('Deliveries are paused'),
    });
    restored.drop('in/A', 'A\n');
    restored.drop('in/C', 'C\n');
    await restored.once();
    expect([await restored.statuses(), restored.list('out')]).toEqual([
      ['delivered', 'delivered', 'duplicate', 'received'],
      [],
    ]);
    await restored.ledger((ledger) => resumeDeliveries(ledger, decision));
    await restored.order('resend', 2);
    await restored.once();
    expect([restored.list('out'), restored.read('out/B')]).toEqual([['B', 'C'], 'B\n']);
    expect(restored.cli('verify')).toMatchObject({
      status: 0,
      output: expect.stringContaining('All is whole'),
    });
  });

  test('holds a file that was being handed over, rather than take it as delivered', async () => {
    const [home, restored] = [new Home({ r: MOVE }), emptyHome()];
    home.drop('in/A', 'a\n');
    await home.once(MORNING, (adapters) => ({
      ...adapters,
      destination: (place) => ({
        ...adapters.destination(place),
        rename: () => Promise.reject(new Error('cut off')),
      }),
    }));
    const { unfinished } = await restore((await backupOf(home)).folder, restored.dir, decision);
    expect(unfinished).toMatchObject([{ id: 1, status: 'held', cause: 'unconfirmed' }]);
  });

  test('that is damaged, unfinished or leads out of the home restores nothing', async () => {
    const [home, restored] = [await usedHome(), emptyHome()];
    const { folder } = await backupOf(home);
    appendFileSync(join(folder, 'archive', (await home.details(1)).inputs[0]!.path), 'x');
    await expect(restore(folder, restored.dir, decision)).rejects.toThrow(
      /has been changed[^]*--skip-damaged/,
    );
    expect(restored.list('.')).toEqual([]);
    appendFileSync(join(folder, 'SHA256SUMS'), `${'0'.repeat(64)}  home/../../escape\n`);
    expect((await restore(folder, restored.dir, { ...decision, skipDamaged: true })).problems).toHaveLength(
      1,
    );
    expect(await hasContent(restored, 1, 2)).toEqual([false, true]);
    rmSync(join(folder, 'backup.json'));
    await expect(restore(folder, emptyHome().dir, decision)).rejects.toThrow(/never finished/);
  });
});
