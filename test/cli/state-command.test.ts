import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { crossdock } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';
import { actions, extracts } from '../mappings/shared/debt-files.js';
import { newSite } from '../mappings/shared/debt-site.js';

const DEBT = '004100200101';
const BALANCES = `Debt Number,SSN,Balance,Status\n${DEBT},219-09-0001,"$1,400.00",\nOLD,219090002,30,Inactive\n`;

function withFiles(files: Record<string, string>) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return { folder, run: (...args: string[]) => crossdock(folder, ...args) };
}

test('a loaded debt is not added again, nor raised; a correction is recorded and acted on', async () => {
  const { folder, run } = withFiles({ 'balances.csv': BALANCES });
  const state = (...args: string[]) => run('state', ...args, '--state', '.');
  const site = newSite(folder);
  expect(state('load', 'balances.csv', '--reason', 'going live').stdout).toContain('for 1430.00');
  expect((await site.update('03-02', [{ cents: 1500_00 }])).sent).toEqual([]);

  expect(
    state('correct', DEBT, '--balance', '1600', '--reason', 'refunded at TOP', '--by', 'clerk').status,
  ).toBe(0);
  const shown = state('show', DEBT, '--json').stdout;
  expect(shown).not.toMatch(/21909|DOE|OAK/);
  expect(JSON.parse(shown)).toMatchObject({
    debts: [{ debt: DEBT, status: 'active', balance: '1600.00', owed: '1500.00' }],
    corrections: [
      {
        who: expect.stringContaining('clerk'),
        why: 'refunded at TOP',
        what: expect.stringContaining('1400.00'),
      },
    ],
  });
  expect((await site.update('03-09', [{ cents: 1500_00 }])).sent).toEqual(['S1 10000']);

  state('show', '-o', 'all.csv');
  expect(readFileSync(join(folder, 'all.csv'), 'utf8')).toContain('OLD,219090002,30.00,inactive');
  state('correct', DEBT, '--forget', '--reason', 'TOP refused the add');
  expect((await site.update('03-16', [{}])).sent).toEqual(['A1 50000', 'A2']);
});

test('a corrected SSN lets the debt be reactivated', async () => {
  const site = newSite();
  const moved = [{ ssn: '219090002' }];
  await site.update('03-02', [{}]);
  await site.update('03-09', moved);
  crossdock(
    site.stateFolder,
    'state',
    'correct',
    DEBT,
    '--ssn',
    '219090002',
    '--reason',
    'changed at TOP',
    '--state',
    '.',
  );
  expect(await site.update('03-16', moved)).toMatchObject({ sent: ['U1 !'], codes: [] });
});

test('a table with one bad row loads nothing, and a change needs a reason and a known debt', () => {
  const { run } = withFiles({ 'balances.csv': `${BALANCES}OLD,219090003,5,\n` });
  const state = (...args: string[]) => run('state', ...args, '--state', 'state');
  expect(state('load', 'balances.csv', '--reason', 'going live')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('A4'),
  });
  expect(state('show').stdout).toContain('Debts: 0');
  expect(state('load', 'balances.csv')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--reason'),
  });
  expect(state('correct', DEBT, '--balance', '1', '--reason', 'a slip').status).toBe(2);
});

test("the gateway's state is loaded and corrected in its home", () => {
  const { folder, run } = withFiles({ 'balances.csv': BALANCES });
  expect(run('state', 'show').status).toBe(2);
  run('init', 'home');
  const state = (...args: string[]) => run('state', ...args, '--home', join(folder, 'home'));
  expect(state('load', 'balances.csv', '--reason', 'going live').status).toBe(0);
  expect(state('correct', 'OLD', '--status', 'active', '--reason', 'reactivated at TOP').status).toBe(0);
  expect(state('show').stdout).toMatch(/2 active, for 1430.00[^]*going live[^]*reactivated at TOP/);
});

test('a dry run commits nothing', () => {
  const { folder, run } = withFiles(extracts([{}]));
  const inputs = ['clients', 'obligations', 'relations'].flatMap((name) => ['--in', `${name}=${name}`]);
  const settings = ['agencyId=FS', 'siteId=WA', 'debtType=FS'].flatMap((pair) => ['--set', pair]);
  const update = ['map', 'crs-to-top', ...inputs, ...settings, '--state', 'state'];
  run(...update, '--dry-run', '-o', 'trial.txt');
  run(...update, '-o', 'real.txt');
  expect(existsSync(join(folder, 'trial.txt'))).toBe(true);
  expect(actions(readFileSync(join(folder, 'real.txt'), 'utf8'))).toEqual(['A1 50000', 'A2']);
});

test('each mapping that is offered has a state of its own', () => {
  const { run } = withFiles({ 'balances.csv': BALANCES });
  const state = (...args: string[]) => run('state', ...args, '--state', 'state');
  state('load', 'balances.csv', '--reason', 'going live', '--mapping', 'debts-to-top');
  expect(state('show', '--mapping', 'debts-to-top').stdout).toContain('Debts: 2');
  expect(state('show').stdout).toContain('Debts: 0');
});
