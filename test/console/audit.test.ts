import { spawnSync } from 'node:child_process';
import { sql } from 'kysely';
import { expect, test } from 'vitest';
import { appendAudit, listAudit, verifyAudit } from '../../src/storage/ledger/audit.js';
import { checkPassword } from '../../src/auth/sessions.js';
import { identifyByToken } from '../../src/auth/tokens.js';
import { openLedger } from '../../src/storage/database/open.js';
import { CLI, crossdock } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';
import { consoleHome, PASSWORD, SETUP } from './rig.js';

test.each([
  ['select 1', undefined],
  ["update audit set detail = 'another reason' where id = 2", 'audit entry 2 has been changed'],
  ["update audit set who = 'somebody else' where id = 4", 'audit entry 4 has been changed'],
  ['delete from audit where id = 1', 'audit entry 1 is missing'],
  ['delete from audit where id >= 3', 'audit entries 3 to 4 are missing'],
  [
    'insert into audit select 5, at, who, address, action, target, detail, hash from audit where id = 4',
    'audit entry 5 has been changed',
  ],
])('verifying after "%s"', (statement, problem) =>
  consoleHome().ledger(async (ledger) => {
    const details = ['plain', 'half a pair \ud800', 'a NUL \0', 'über'];
    await Promise.all(details.map((detail) => appendAudit(ledger, SETUP, { action: 'noted', detail })));
    await sql.raw(statement).execute(ledger);
    expect((await verifyAudit(ledger)).problems[0]).toBe(problem);
  }),
);

test('a long trail is verified to its end', () =>
  consoleHome().ledger(async (ledger) => {
    await ledger.transaction().execute(async (trx) => {
      for (let count = 0; count < 600; count++) await appendAudit(trx, SETUP, { action: 'noted' });
    });
    await ledger.updateTable('audit').set({ action: 'other' }).where('id', '=', 590).execute();
    expect(await verifyAudit(ledger)).toMatchObject({
      entries: 600,
      problems: ['audit entry 590 has been changed'],
    });
  }));

test('init makes the first admin, and the user command manages the rest, all audited', async () => {
  const home = scratchFolder();
  const [, first] = /shown only now: (\S+)/.exec(crossdock(home, 'init').stdout)!;
  const add = (input: string) =>
    spawnSync(process.execPath, [CLI, 'user', 'add', 'pat', '--role', 'operator', '--password-stdin'], {
      cwd: home,
      input,
      encoding: 'utf8',
    });
  expect(add('short\n')).toMatchObject({ status: 2, stderr: expect.stringContaining('from 12') });
  expect(add(`${PASSWORD}\n`).status).toBe(0);
  const token = crossdock(home, 'user', 'token', 'add', 'pat', '--role', 'viewer').stdout.trim();

  const ledger = await openLedger(home);
  const signIn = (name: string, password: string) =>
    checkPassword(ledger, { name, password, address: '::1', at: new Date() });
  expect(await signIn('admin', first!)).toMatchObject({ role: 'admin' });
  expect(await signIn('pat', PASSWORD)).toMatchObject({ role: 'operator' });
  expect(await identifyByToken(ledger, token, new Date())).toEqual({ name: 'pat', role: 'viewer' });
  expect(crossdock(home, 'user', 'remove', 'pat').status).toBe(0);
  expect(await identifyByToken(ledger, token, new Date())).toBeUndefined();
  const trail = await listAudit(ledger, { limit: 10 });
  expect(trail.map(({ action }) => action)).toEqual([
    'user-removed',
    'token-added',
    'user-added',
    'user-added',
  ]);
  await ledger.destroy();
});
