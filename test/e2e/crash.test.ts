import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { createRandom } from '../../src/common/values/random.js';
import { hasSshd, startSshd } from '../support/sshd.js';
import { eagerPartner } from '../gateway/eager-partner.js';
import { eventually, Home } from '../gateway/rig.js';
import { EBT, expungements, MOVE } from '../gateway/samples.js';
import { atEveryStep } from './crash-rig.js';

const SLOW = { timeout: 900_000 };

/** Does what the manual tells an operator to do with an unconfirmed file: asks the partner. */
async function askPartner(home: Home, has: (file: string) => boolean) {
  for (const { id, file, cause } of await home.transfers()) {
    if (cause === 'unconfirmed') await home.order(has(file) ? 'release' : 'resend', id);
  }
}

describe('a crash at every step', () => {
  test('between folders, with mapping state', SLOW, async () => {
    const route = {
      ...EBT,
      duplicates: 'allow',
      to: { folder: 'out', output: 'expungements', name: '{file}', tag: true },
    };
    const [first, second] = [await expungements(1), await expungements(2)];
    const reference = new Home({ r: route });
    reference.drop('in/E1', first);
    await reference.once();

    const crashes = await atEveryStep(async (crash, step) => {
      const home = new Home({ r: route });
      const partner = eagerPartner(home.path('out'));
      home.drop('in/E1', first);
      await crash(home);
      partner.taken();
      // The next file passes only if the state has the first exactly once.
      home.drop('in/E2', second);
      await home.once();
      const at = `after effect ${step}`;
      expect(
        partner.taken().map(({ name }) => name),
        at,
      ).toEqual(['E1', 'E1.TAG', 'E2', 'E2.TAG']);
      expect(partner.taken()[0]?.content, at).toBe(reference.read('out/E1'));
      expect(await home.statuses(), at).toEqual(['delivered', 'delivered']);
      expect([home.list('in'), home.list('out'), home.list('data/archive/work')], at).toEqual([[], [], []]);
    });
    expect(crashes).toBeGreaterThan(12);
  });

  test.skipIf(!hasSshd)('from one server to another', SLOW, async () => {
    const { remote, folder } = await startSshd();
    let unconfirmed = 0;
    const crashes = await atEveryStep(async (crash, step) => {
      const [from, to] = [join(folder, `in-${step}`), join(folder, `out-${step}`)];
      const route = {
        from: { remote: 'bank', path: from, tag: 'required' },
        duplicates: 'allow',
        to: { remote: 'bank', path: to, tag: true },
      };
      const home = new Home({ r: route }, { remotes: { bank: remote } });
      const partner = eagerPartner(to);
      home.drop(join(from, 'PAY'), 'one\ntwo\n');
      await crash(home);
      partner.taken();
      await home.once();
      if ((await home.statuses()).includes('held')) {
        unconfirmed += 1;
        await askPartner(home, (file) => partner.taken().some(({ name }) => name === file));
        await home.once();
      }
      const at = `after effect ${step}`;
      expect(partner.taken(), at).toEqual([
        { name: 'PAY', content: 'one\ntwo\n' },
        { name: 'PAY.TAG', content: '00000000220260302093000\r\n' },
      ]);
      expect([await home.statuses(), home.list(from), home.list(to)], at).toEqual([['delivered'], [], []]);
    });
    expect(crashes).toBeGreaterThan(12);
    expect(unconfirmed, 'only a crash right after the rename leaves a doubt').toBe(1);
  });
});

describe('a storm of kill -9, with a partner who takes each file at once', () => {
  const KILLS = 10;

  async function storm(home: Home, outbox: string, seed: number) {
    const random = createRandom(seed);
    const partner = eagerPartner(outbox);
    const sent = new Map<string, string>();
    for (let kill = 0; kill < KILLS; kill++) {
      for (let more = 0; more < 6; more++) {
        const name = `F${String(sent.size).padStart(3, '0')}`;
        sent.set(name, `${name} ${random.digits(60)}\n`.repeat(random.integer(1, 4_000)));
        home.drop(`in/${name}`, sent.get(name)!);
      }
      // Each gateway starts straight after the kill of the one before, and dies once it is well at work.
      const gateway = home.start(['serve']);
      const before = partner.taken().length;
      await eventually(() => expect(partner.taken().length, gateway.output()).toBeGreaterThan(before));
      await sleep(random.integer(0, 60));
      gateway.child.kill('SIGKILL');
    }
    await home.once();
    const doubts = (await home.statuses()).filter((status) => status === 'held').length;
    await askPartner(home, (file) => partner.taken().some(({ name }) => name === file));
    await home.once();

    const files = partner.taken().filter(({ name }) => !name.endsWith('.TAG'));
    const names = files.map(({ name }) => name);
    expect({
      lost: [...sent.keys()].filter((name) => !names.includes(name)),
      torn: files.filter(({ name, content }) => content !== sent.get(name)).map(({ name }) => name),
      repeated: names.filter((name, index) => names.indexOf(name) !== index),
    }).toEqual({ lost: [], torn: [], repeated: [] });
    expect(names).toEqual([...sent.keys()]);
    expect(partner.taken()).toHaveLength(2 * sent.size);
    expect(await home.statuses()).toEqual(names.map(() => 'delivered'));
    expect([home.list('in'), home.list(outbox)]).toEqual([[], []]);
    return doubts;
  }

  // Duplicates are allowed, so that a file that was received twice would be seen to go twice.
  const route = { ...MOVE, duplicates: 'allow' };

  test('to a folder', SLOW, async () => {
    const home = new Home({ r: { ...route, to: { folder: 'out', tag: true } } });
    expect(await storm(home, home.path('out'), 1)).toBe(0);
  });

  test.skipIf(!hasSshd)('to a server', SLOW, async () => {
    const { remote, folder } = await startSshd();
    const home = new Home(
      { r: { ...route, to: { remote: 'bank', path: folder, tag: true } } },
      { remotes: { bank: remote } },
    );
    expect(await storm(home, folder, 2)).toBeLessThanOrEqual(KILLS);
  });
});
