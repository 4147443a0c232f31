import { chmodSync } from 'node:fs';
import { userInfo } from 'node:os';
import { expect, test } from 'vitest';
import { pauseDeliveries, resumeDeliveries } from '../../src/storage/ledger/pause.js';
import { findProgram } from '../support/programs.js';
import { Home } from '../gateway/rig.js';
import { clients, MOVE } from '../gateway/samples.js';

const isRoot = userInfo().uid === 0;
const SETPRIV = isRoot ? findProgram('setpriv') : undefined;
/** Root ignores a file's mode unless it gives that right up. */
const OBEYING_MODES = [
  ...(SETPRIV ? [SETPRIV, '--bounding-set=-dac_override,-dac_read_search', '--inh-caps=-all'] : []),
  process.execPath,
];

/** Runs with a limit on the size of files, beyond which the system refuses a write just as on a full disk. */
function withRoomFor(home: Home, bytes: number) {
  const before = ['sh', '-c', `ulimit -f ${bytes / 512} && exec "$@"`, 'sh', process.execPath];
  return home.start(['serve', '--once'], { before }).ended;
}

const MEGABYTE = 1 << 20;

test('a full disk loses nothing at any step, and no part of a file is left or shown', async () => {
  const home = new Home({ r: { ...MOVE, format: 'crs.clients', to: { folder: 'out', encoding: 'cp037' } } });
  const decision = { who: 'admin', why: 'a test', at: new Date() };
  home.drop('in/A', clients(4_000));

  expect(await withRoomFor(home, 8_192), 'the ledger').toMatchObject({
    status: 1,
    output: expect.stringMatching(/^crossdock: .*\n$/),
  });
  expect(await withRoomFor(home, MEGABYTE), 'the archive').toMatchObject({
    status: 1,
    output: expect.stringMatching(/too large/),
  });
  expect([await home.statuses(), home.list('in'), home.list('data/archive/work')]).toEqual([
    [],
    ['A', 'A.TAG'],
    [],
  ]);

  await home.ledger((ledger) => pauseDeliveries(ledger, decision));
  await home.once();
  await home.ledger((ledger) => resumeDeliveries(ledger, decision));
  expect(await withRoomFor(home, MEGABYTE), 'the outbox').toMatchObject({ status: 1 });
  expect([await home.statuses(), home.list('out')]).toEqual([['retrying'], []]);

  await home.once();
  expect(home.read('out/A')).toHaveLength(4_000 * 338);
});

test('a disk that fills during translation does not hold the file, which goes when there is room', async () => {
  const home = new Home({ r: { ...MOVE, format: 'crs.clients', to: { folder: 'out', framing: 'crlf' } } });
  // It fits as it comes, and no longer with a second byte at the end of each line.
  const count = Math.floor(MEGABYTE / 339);
  home.drop('in/A', clients(count).replaceAll('\r', ''));
  await withRoomFor(home, MEGABYTE);
  expect(await home.transfers()).toMatchObject([
    { status: 'retrying', reason: expect.stringMatching(/cannot be translated for now/) },
  ]);
  await home.once();
  expect(home.read('out/A')).toBe(clients(count));
});

test.skipIf(isRoot && !SETPRIV)('a read-only outbox and an unreadable file stop no other route', async () => {
  const home = new Home({
    r: MOVE,
    other: { from: { ...MOVE.from, folder: 'in2' }, to: { folder: 'out2' } },
  });
  await home.once();
  for (const path of ['in/A', 'in2/B', 'in2/C']) home.drop(path, `${path}\n`);
  chmodSync(home.path('out'), 0o555);
  chmodSync(home.path('in2/B'), 0);
  const { status, output } = await home.start(['serve', '--once'], { before: OBEYING_MODES }).ended;
  expect([status, await home.statuses()]).toEqual([1, ['retrying', 'held', 'delivered']]);
  expect(output).toMatch(/cannot deliver to out: permission denied[^]*B cannot be read: permission denied/);

  chmodSync(home.path('out'), 0o755);
  chmodSync(home.path('in2/B'), 0o644);
  await home.once();
  expect([home.list('out'), home.list('out2')]).toEqual([['A'], ['B', 'C']]);
});
