import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { createRandom } from '../../../src/common/values/random.js';
import { eagerPartner } from '../../gateway/eager-partner.js';
import { eventually } from '../../gateway/rig.js';
import { queryAt, startPostgres } from '../../support/postgres.js';
import { lane, namesOf, routesOf, sharedHome, untilDelivered, untilShared } from './rig.js';

const LANES = { a: lane('a'), b: lane('b') };

/** A way to the database that can go silent, as a cut cable does: nothing passes, and nothing is closed. */
async function cableTo(url: string) {
  const target = new URL(url);
  const sockets = new Set<Socket>();
  const dead = new Set<Socket>();
  let isCut = false;
  const listener = createServer({ allowHalfOpen: true, noDelay: true }, (near) => {
    const far = connect({ port: Number(target.port), host: '127.0.0.1', noDelay: true, allowHalfOpen: true });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ] as const) {
      (isCut ? dead : sockets).add(from);
      from.on('data', (chunk) => dead.has(from) || to.write(chunk));
      for (const event of ['end', 'error']) from.on(event, () => dead.has(from) || to.end());
    }
  }).listen(0, '127.0.0.1');
  await once(listener, 'listening');
  onTestFinished(() => {
    listener.close();
    for (const socket of [...sockets, ...dead]) socket.destroy();
  });
  return {
    url: url.replace(`:${target.port}/`, `:${(listener.address() as AddressInfo).port}/`),
    cut() {
      isCut = true;
      for (const socket of sockets) dead.add(socket);
    },
    /** Only new connections pass. */
    mend: () => void (isCut = false),
  };
}

test('a paused node loses its routes, and takes a share again when it wakes', async () => {
  const home = await sharedHome(LANES);
  const [sleeper, other] = await Promise.all([home.serve(), home.serve()]);
  await untilShared([sleeper, other], 1);
  const [route] = routesOf(sleeper);
  const partner = eagerPartner(home.path(`out/${route}`));

  sleeper.child.kill('SIGSTOP');
  home.drop(`in/${route}/F1`, 'one\n');
  await untilDelivered(home, 1);
  expect(routesOf(other)).toEqual(['a', 'b']);

  sleeper.child.kill('SIGCONT');
  await sleeper.says(/has lost route/);
  await untilShared([sleeper, other], 1);
  home.drop(`in/${route}/F2`, 'two\n');
  await untilDelivered(home, 2);
  expect(namesOf(partner)).toEqual(['F1', 'F1.TAG', 'F2', 'F2.TAG']);
});

test('a node that is cut off takes nothing, and rejoins by itself', async () => {
  const home = await sharedHome(LANES);
  const cable = await cableTo(home.url);
  const remote = home.start(['serve'], { env: { CROSSDOCK_LEDGER_URL: cable.url } });
  await untilShared([remote], 2);
  const partner = eagerPartner(home.path('out/a'));

  cable.cut();
  home.drop('in/a/F1', 'one\n');
  const other = await home.serve();
  await untilDelivered(home, 1);
  await untilShared([remote], 0);
  expect(remote.output()).not.toContain('F1');

  cable.mend();
  await untilShared([remote, other], 1);
  other.child.kill('SIGTERM');
  expect(await other.ended).toMatchObject({ status: 0 });
  home.drop('in/a/F2', 'two\n');
  await untilDelivered(home, 2);
  expect(namesOf(partner)).toEqual(['F1', 'F1.TAG', 'F2', 'F2.TAG']);
});

test('while the database is down nothing is taken, and work resumes by itself', async () => {
  const postgres = await startPostgres();
  onTestFinished(postgres.remove);
  const home = await sharedHome(LANES, {}, await postgres.newDatabase());
  const partner = eagerPartner(home.path('out/a'));
  const first = await home.serve();
  const names = Array.from({ length: 12 }, (_, index) => `F${String(index).padStart(2, '0')}`);
  for (const name of names.slice(0, -1)) home.drop(`in/a/${name}`, `${name}\n`);
  await eventually(() => expect(namesOf(partner)).not.toEqual([]));

  await postgres.crash();
  home.drop('in/a/F11', 'F11\n');
  const second = home.start(['serve']);
  await Promise.all([first.says(/takes no more work/), second.says(/waiting to start/)]);
  expect(home.list('in/a')).toEqual(expect.arrayContaining(['F11', 'F11.TAG']));

  await postgres.start();
  await untilDelivered(home, names.length);
  await untilShared([first, second], 1);
  expect(namesOf(partner)).toEqual(names.flatMap((name) => [name, `${name}.TAG`]));
  expect([home.list('in/a'), home.list('out/a')]).toEqual([[], []]);
  expect(first.output() + second.output()).not.toContain(new URL(home.url).password);
});

test('a lost node keeps no lock, even in a session that is not idle', async () => {
  const home = await sharedHome(LANES);
  await home.serve();
  const stuck = queryAt(
    `${home.url}?application_name=crossdock node gone`,
    'select pg_advisory_lock(1), pg_sleep(600)',
  );
  await expect(stuck).rejects.toThrow(/terminating connection/);
});

test('a storm of kill -9 on two nodes loses, tears and repeats nothing', async () => {
  const KILLS = 10;
  const random = createRandom(3);
  const home = await sharedHome(LANES);
  const lanes = Object.keys(LANES).map((route) => ({
    route,
    sent: new Map<string, string>(),
    partner: eagerPartner(home.path(`out/${route}`)),
  }));
  const nodes = [home.start(['serve']), home.start(['serve'])];
  const deliveriesOf = (index: number) => nodes[index]!.output().split('"delivered ').length;

  for (let kill = 0; kill < KILLS; kill++) {
    // The victim dies well at work, and the other node may be anywhere in a takeover of its own.
    const victim = kill % 2;
    await eventually(() => expect(routesOf(nodes[victim]!)).not.toEqual([]));
    const before = deliveriesOf(victim);
    await eventually(() => {
      if (deliveriesOf(victim) > before) return;
      for (const { route, sent } of lanes) {
        while (home.list(`in/${route}`).length < 8) {
          const name = `F${String(sent.size).padStart(4, '0')}`;
          sent.set(name, `${name} ${random.digits(60)}\n`.repeat(random.integer(1, 4_000)));
          home.drop(`in/${route}/${name}`, sent.get(name)!);
        }
      }
      throw new Error(nodes[victim]!.output());
    });
    await sleep(random.integer(0, 40));
    nodes[victim]!.child.kill('SIGKILL');
    nodes[victim] = home.start(['serve']);
  }

  await untilDelivered(
    home,
    lanes.reduce((sum, { sent }) => sum + sent.size, 0),
  );
  for (const { route, sent, partner } of lanes) {
    const files = partner.taken().filter(({ name }) => !name.endsWith('.TAG'));
    const names = files.map(({ name }) => name);
    expect({
      lost: [...sent.keys()].filter((name) => !names.includes(name)),
      torn: files.filter(({ name, content }) => content !== sent.get(name)).map(({ name }) => name),
      repeated: names.filter((name, index) => names.indexOf(name) !== index),
    }).toEqual({ lost: [], torn: [], repeated: [] });
    expect(names).toEqual([...sent.keys()]);
    expect(partner.taken()).toHaveLength(2 * sent.size);
    expect([home.list(`in/${route}`), home.list(`out/${route}`)]).toEqual([[], []]);
  }
});
