import { join } from 'node:path';
import { sql } from 'kysely';
import { describe, expect, onTestFinished, test } from 'vitest';
import { verifyHome } from '../../../src/gateway/maintenance/verify.js';
import { verifyAudit } from '../../../src/storage/ledger/audit.js';
import { addUser } from '../../../src/auth/users.js';
import { copyLedger } from '../../../src/storage/database/copy.js';
import { openLedgerAt, openSqlite } from '../../../src/storage/database/open.js';
import type { Ledger } from '../../../src/storage/database/tables.js';
import { Home } from '../../gateway/rig.js';
import { EBT, expungements } from '../../gateway/samples.js';
import { scratchDatabase } from '../../support/database.js';
import { scratchFolder } from '../../support/scratch.js';
import { lane, sharedHome } from './rig.js';

const ROUTES = {
  r: { ...EBT, to: { folder: 'out', output: 'expungements', name: '{file}' } },
  plain: lane('plain'),
};

/** Every row of every table, found by other means than the copy uses. */
async function contentsOf(ledger: Ledger) {
  const contents: Record<string, string[]> = {};
  for (const { name } of await ledger.introspection.getTables()) {
    const { rows } = await sql`select * from ${sql.id(name)}`.execute(ledger);
    contents[name] = rows.map((row) => JSON.stringify(row)).sort();
  }
  return contents;
}

async function closedAfter(opening: Promise<Ledger>) {
  const ledger = await opening;
  onTestFinished(() => ledger.destroy());
  return ledger;
}

async function usedHome() {
  const home = new Home(ROUTES);
  home.drop('in/E1', await expungements(1));
  home.drop('in/plain/short', 'one\n', 2);
  await home.once();
  await home.ledger((ledger) =>
    addUser(ledger, { who: 'setup', at: new Date() }, { name: 'admin', role: 'admin' }),
  );
  return home;
}

describe('ledger copy', () => {
  test('moves a site whole, and the site goes on where it was', async () => {
    const [home, url] = [await usedHome(), await scratchDatabase()];
    const before = await home.ledger(contentsOf);
    const log = home.cli('log', '--json').stdout;
    home.configure(ROUTES, { ledger: { url } });
    await expect(home.once()).rejects.toThrow(/run "crossdock ledger copy" first/);

    const copied = home.cli('ledger', 'copy');
    expect(copied).toMatchObject({ status: 0, stdout: expect.stringMatching(/^transfers +2$/m) });
    expect(copied.output).not.toContain(new URL(url).password);
    expect(await home.ledger(contentsOf)).toEqual(before);
    expect(home.cli('log', '--json').stdout).toBe(log);

    // The second file passes only on the state of the first, and the first is still known.
    home.drop('in/E2', await expungements(2));
    home.drop('in/E1-again', await expungements(1));
    await home.once();
    expect(await home.statuses()).toEqual(['delivered', 'held', 'delivered', 'duplicate']);
    expect(home.cli('user', 'add', 'second', '--role', 'viewer').status).toBe(0);
    expect(await home.ledger(verifyAudit)).toMatchObject({ entries: 2, problems: [] });

    expect(home.cli('ledger', 'copy')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/not empty/),
    });
    home.configure(ROUTES);
    await expect(home.once()).rejects.toThrow(/the ledger of this home is on PostgreSQL/);
  });

  test('is refused while a gateway runs on either ledger', async () => {
    const [home, other] = [new Home({}), await sharedHome({})];
    const [gateway] = await Promise.all([home.serve(), other.serve()]);
    const copy = () => home.start(['ledger', 'copy', '--to', other.url]).ended;
    expect(await copy()).toMatchObject({ status: 2, output: expect.stringMatching(/already running/) });
    gateway.child.kill();
    await gateway.ended;
    expect(await copy()).toMatchObject({ status: 2, output: expect.stringMatching(/a node is running/) });
    await home.once();
  });

  test('carries a table of a later version, odd text and used ids, there and back', async () => {
    const [source, back] = await Promise.all(
      ['source.db', 'back.db'].map((name) => closedAfter(openSqlite(join(scratchFolder(), name)))),
    );
    const postgres = await closedAfter(openLedgerAt(await scratchDatabase()));
    for (const ledger of [source!, postgres, back!])
      await sql`create table later (note text)`.execute(ledger);
    const notes = [
      'a\0b',
      '\uffff0',
      "'; drop table later; --",
      '𝄞',
      ...Array.from({ length: 600 }, (_, n) => `${n}`),
    ];
    for (const note of notes) await sql`insert into later values (${note})`.execute(source!);
    const addEvent = (ledger: Ledger) =>
      ledger
        .insertInto('events')
        .values({ at: '', kind: '', message: '' })
        .returning('id')
        .executeTakeFirst();
    await addEvent(source!);
    await source!.deleteFrom('events').execute();

    await copyLedger(source!, postgres);
    await copyLedger(postgres, back!);
    const expected = await contentsOf(source!);
    expect(expected.later).toHaveLength(notes.length);
    expect([await contentsOf(postgres), await contentsOf(back!)]).toEqual([expected, expected]);
    expect([await addEvent(postgres), await addEvent(back!)]).toEqual([{ id: 2 }, { id: 2 }]);
  });
});

test('a home on PostgreSQL is examined, verified, backed up, and restored to either database', async () => {
  const home = await sharedHome(ROUTES);
  home.drop('in/E1', await expungements(1));
  await home.once();
  const run = (site: Home, ...args: string[]) => site.start(args).ended;
  const says = (status: number, pattern: RegExp) => ({ status, output: expect.stringMatching(pattern) });
  const folder = join(scratchFolder(), 'backup');
  expect((await run(home, 'doctor')).output).toMatch(/ok +database .* answers, with 0 nodes running/);
  expect(await run(home, 'backup', folder)).toMatchObject({ status: 0 });
  expect(await run(home, 'verify')).toMatchObject(says(0, /All is whole/));
  // The backup's own config names the database that is in use.
  expect(await run(home, 'restore', folder, '--home', scratchFolder())).toMatchObject(
    says(2, /never replaced/),
  );

  for (const restored of [await sharedHome(ROUTES), new Home(ROUTES)]) {
    expect(await run(restored, 'restore', folder)).toMatchObject(says(0, /Deliveries are paused/));
    expect(restored.list('data').filter((name) => name.includes('.db'))).toEqual(
      'url' in restored ? [] : ['ledger.db'],
    );
    restored.drop('in/E2', await expungements(2));
    await restored.once();
    expect(await restored.transfers()).toMatchObject([
      { status: 'delivered' },
      { step: 'deliver', reason: expect.stringContaining('paused') },
    ]);
    expect(await restored.ledger((ledger) => verifyHome(restored.dir, ledger))).toMatchObject({
      problems: [],
    });
  }
});

describe("the ledger's URL", () => {
  test('may come from a file, and is found though the rest of the config is wrong', async () => {
    const home = await sharedHome({ r: lane('r') });
    home.drop('in/r/F', 'one\n');
    await home.once();
    home.write('url', `${home.url}\n`);
    home.configure({ r: { form: {} } }, { ledger: { url: { file: 'url' } } });
    expect(await home.statuses()).toEqual(['delivered']);
  });

  test('is never shown with its password, whatever is wrong with it', async () => {
    const url = new URL(await scratchDatabase());
    url.password = 'not-the-password';
    for (const [given, message] of [
      [url.href, /cannot be opened: password authentication failed/],
      [url.href.replace('postgres:', 'mysql:'), /line 3: ledger.url: expected a URL/],
    ] as const) {
      const { status, output } = new Home({}, { ledger: { url: given } }).cli('serve');
      expect({ status, output }).toEqual({ status: 2, output: expect.stringMatching(message) });
      expect(output).not.toContain(url.password);
    }
  });

  test('is what loads pg and pg-boss', async () => {
    const home = new Home({ r: lane('r') });
    const gateway = home.start(['serve'], { env: { NODE_DEBUG: 'module' } });
    await gateway.says(/the gateway is running/);
    expect(gateway.output()).toMatch(/node_modules\/better-sqlite3\//);
    expect(gateway.output()).not.toMatch(/node_modules\/pg(-boss)?\//);
  });
});
