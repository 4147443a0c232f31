import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { eagerPartner } from '../../gateway/eager-partner.js';
import { eventually, MORNING } from '../../gateway/rig.js';
import { queryAt } from '../../support/postgres.js';
import { hasSshd, startSshd } from '../../support/sshd.js';
import { lane, namesOf, sharedHome } from './rig.js';

const HOOK = fileURLToPath(new URL('./pause-before.js', import.meta.url));
const TAG = '00000000120260302093000\r\n';

type SharedHome = Awaited<ReturnType<typeof sharedHome>>;

/**
 * Runs a node until it stops just before an effect, and ends its sessions, as the server would five seconds later.
 * Gives the function that wakes it and waits for its end, or nothing if it had no such effect.
 */
async function pausedNode(home: SharedHome, step: number, { at = '', asOf = MORNING } = {}) {
  const env = { PAUSE_BEFORE: step, PAUSE_AT: at };
  const node = home.start(['serve', '--once', '--as-of', asOf], {
    before: [process.execPath, '--import', HOOK],
    env,
  });
  const isStopped = () => /\) T /.test(readFileSync(`/proc/${node.child.pid}/stat`, 'utf8'));
  await eventually(() => expect(node.child.exitCode !== null || isStopped()).toBe(true));
  if (node.child.exitCode !== null) return void expect(await node.ended).toMatchObject({ status: 0 });
  await queryAt(
    home.url,
    `select pg_terminate_backend(pid, 60000) from pg_stat_activity
      where datname = current_database() and application_name like 'crossdock%'`,
  );
  return async () => {
    node.child.kill('SIGCONT');
    expect(await node.ended).toMatchObject({
      status: 1,
      output: expect.stringContaining('cannot be reached'),
    });
  };
}

/** Calls `check` with 1, 2 and so on, two at a time, until it gives false. Gives how often it did not. */
async function forEachStep(check: (step: number) => Promise<boolean>) {
  let [next, count] = [1, 0];
  const run = async () => {
    while (await check(next++)) count++;
  };
  await Promise.all([run(), run()]);
  return count;
}

describe.skipIf(process.platform !== 'linux')('a node that wakes after its route was taken over', () => {
  /** The other node delivers the file. A new one of the same name then comes, and only then does the first wake. */
  async function takeOver(home: SharedHome, outbox: string, step: number) {
    const partner = eagerPartner(outbox);
    home.drop('in/r/PAY', 'first\n');
    const wake = await pausedNode(home, step);
    if (!wake) return false;
    await home.once();
    const at = `before effect ${step}`;
    expect(namesOf(partner), at).toEqual(['PAY', 'PAY.TAG']);
    home.drop('in/r/PAY', 'again\n');
    await wake();
    expect([home.list('in/r'), namesOf(partner)], at).toEqual([
      ['PAY', 'PAY.TAG'],
      ['PAY', 'PAY.TAG'],
    ]);

    await home.once();
    expect(
      partner.taken().map(({ content }) => content),
      at,
    ).toEqual(['first\n', TAG, 'again\n', TAG]);
    expect(await home.statuses(), at).toEqual(['delivered', 'delivered']);
    expect([home.list('in/r'), home.list(outbox), home.list('data/archive/work')], at).toEqual([[], [], []]);
    return true;
  }

  test('removes, stages and delivers nothing, wherever it was paused', async () => {
    const pauses = await forEachStep(async (step) => {
      const home = await sharedHome({ r: lane('r') });
      return takeOver(home, home.path('out/r'), step);
    });
    // Into the archive; and for the file and its TAG each, a removal, a copy and a rename.
    expect(pauses).toBe(7);
  });

  test.skipIf(!hasSshd)('does no more on a server', async () => {
    const { remote, folder } = await startSshd();
    const FIRST_ON_THE_SERVER = 4;
    const pauses = await forEachStep(async (step) => {
      const path = join(folder, `out-${step}`);
      const route = { ...lane('r'), to: { remote: 'bank', path, tag: true } };
      const home = await sharedHome({ r: route }, { remotes: { bank: remote } });
      return takeOver(home, path, FIRST_ON_THE_SERVER - 1 + step);
    });
    // For the file and its TAG each, an open, a write and a rename.
    expect(pauses).toBe(6);
  });

  test('cannot outrun a takeover that is itself paused half way', async () => {
    const route = { ...lane('r'), to: { folder: 'out/r', name: 'PAY.T{HHmm}', tag: true } };
    const pauses = await forEachStep(async (step) => {
      const home = await sharedHome({ r: route });
      const partner = eagerPartner(home.path('out/r'));
      home.drop('in/r/PAY', 'first\n');
      const wakeFirst = await pausedNode(home, 1, { at: '^rename .*PAY.T0930$' });
      // Each node would give the file another name.
      const wakeSecond = await pausedNode(home, step, { asOf: '2026-03-02T09:31' });
      await wakeFirst!();
      await home.once('2026-03-02T09:32:00');
      await wakeSecond?.();

      const at = `before effect ${step}`;
      const { name } = (await home.details(1)).deliveries[0]!;
      expect(partner.taken(), at).toEqual([
        { name, content: 'first\n' },
        { name: `${name}.TAG`, content: expect.stringMatching(/^000000001\d{14}\r\n$/) },
      ]);
      expect([await home.statuses(), home.list('out/r')], at).toEqual([['delivered'], []]);
      return wakeSecond !== undefined;
    });
    expect(pauses).toBe(5);
  });

  test("does not replace another route's file of the same name", async () => {
    const [one, other] = ['a', 'b'].map((name) => ({ ...lane(name), to: { folder: 'out' } }));
    const home = await sharedHome({ a: one });
    home.drop('in/a/PAY', 'of a\n');
    const wake = await pausedNode(home, 1, { at: '^rename .*out/PAY$' });
    home.configure({ b: other }, { ledger: { url: home.url } });
    home.drop('in/b/PAY', 'of b\n');
    await home.once();
    await wake!();

    const partner = eagerPartner(home.path('out'));
    partner.taken();
    home.configure({ a: one, b: other }, { ledger: { url: home.url } });
    await home.once();
    expect(partner.taken().map(({ content }) => content)).toEqual(['of a\n', 'of b\n']);
  });
});
