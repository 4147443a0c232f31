import { describe, expect, test } from 'vitest';
import { correctMappingState, readMappingState } from '../../src/gateway/transfers/mapping-state.js';
import { Refused } from '../../src/gateway/transfers/operations.js';
import { listEvents } from '../../src/storage/ledger/transfers.js';
import { Home, MORNING } from './rig.js';
import { client, clients, DOR, EBT, expungements, MOVE } from './samples.js';

const numbered = { folder: 'out', name: '{transfer}' };

describe('a list that replaces the one before', () => {
  async function after(extracts: string[], settings = {}) {
    const home = new Home({ r: { ...DOR, settings: { ...DOR.settings, ...settings }, to: numbered } });
    extracts.forEach((extract, index) => home.drop(`in/Daily-CLIENTS-${index}.TXT`, extract));
    await home.once();
    return home;
  }

  test('that is discarded when it may have arrived lets no older one follow, nor one too short for the last', async () => {
    const home = await after([clients(100)]);
    home.drop('in/Daily-CLIENTS-1.TXT', clients(80));
    await home.once(MORNING, (adapters) => ({
      ...adapters,
      destination: (endpoint) => ({
        ...adapters.destination(endpoint),
        rename: () => Promise.reject(new Error('cut off')),
      }),
    }));
    await expect(home.order('discard', 2)).rejects.toThrow(/may have reached out/);
    await home.order('discard', 2, { keepState: true });
    expect((await home.details(2)).events.at(-1)?.message).toMatch(/may have reached the partner/);
    await expect(home.order('resend', 1)).rejects.toThrow(/superseded by transfer 2/);
    home.drop('in/Daily-CLIENTS-2.TXT', clients(70));
    await home.once();
    expect((await home.transfers())[2]).toMatchObject({
      cause: 'volume',
      reason: expect.stringContaining('100 of transfer 1'),
    });
  });

  test('may shrink by 25% and no more, until it is released', async () => {
    const home = await after([clients(100), clients(75), clients(56)]);
    expect(await home.transfers()).toMatchObject([
      { status: 'delivered' },
      { status: 'delivered' },
      { status: 'held', cause: 'volume' },
    ]);
    await home.order('release', 3, { who: 'supervisor', why: 'debts were written off' });
    await home.once();
    expect(home.read('out/3')).toHaveLength(56 * 110);
    expect((await home.details(3)).events).toContainEqual(
      expect.objectContaining({ kind: 'released', who: 'supervisor', why: 'debts were written off' }),
    );
  });

  test('has its limit from a setting, and an empty list is a drop too', async () => {
    const home = await after([clients(10), clients(5), ''], { maxDropPercent: 50 });
    expect(await home.statuses()).toEqual(['delivered', 'delivered', 'held']);
  });

  test('a release of its rejects does not also override the volume hold', async () => {
    const home = await after([clients(10), clients(2) + client('000000000')]);
    for (const cause of ['rejects', 'volume']) {
      expect((await home.transfers())[1]).toMatchObject({ status: 'held', cause });
      await home.order('release', 2);
      await home.once();
    }
    expect((await home.transfers())[1]).toMatchObject({ status: 'delivered', rejected: 1, written: 2 });
  });

  test('is superseded by a newer one, and can then be neither released nor resent', async () => {
    const home = await after([clients(10), clients(2), clients(11)]);
    expect((await home.transfers())[1]).toMatchObject({ status: 'failed', cause: 'superseded' });
    await expect(home.order('release', 2)).rejects.toThrow(/superseded by transfer 3/);
    await expect(home.order('resend', 1)).rejects.toThrow(/superseded by transfer 3/);
    await home.order('resend', 3);
  });
});

describe('a route that keeps state', () => {
  const to = { folder: 'out', name: '{transfer}.{output}' };
  const lastSequence = (home: Home) =>
    readMappingState(home.dir, 'efunds', (state) => state.collection('sequences').get('expungements'));

  async function after(...sequences: number[]) {
    const home = new Home({ r: { ...EBT, to } });
    for (const [index, sequence] of sequences.entries())
      home.drop(`in/E${index}`, await expungements(sequence));
    await home.once();
    return home;
  }

  test('commits nothing for a held file, and keeps later files waiting behind it', async () => {
    const home = await after(1, 5, 2);
    expect(await home.transfers()).toMatchObject([
      { status: 'delivered' },
      { status: 'held' },
      { status: 'received', reason: expect.stringMatching(/waiting behind transfer 2, which is held/) },
    ]);
    expect(await lastSequence(home)).toBe(1);
    await expect(home.order('release', 2)).rejects.toThrow(/bad as a whole/);
    await home.order('discard', 2);
    await home.once();
    expect([await home.statuses(), await lastSequence(home)]).toEqual([
      ['delivered', 'failed', 'delivered'],
      2,
    ]);
  });

  test('goes on from a corrected state, and the correction is on record', async () => {
    const home = await after(1, 5);
    const correction = {
      who: 'admin',
      why: 'files 2-4 were tests',
      what: 'sequence set to 4',
      at: new Date(),
    };
    await correctMappingState(home.dir, 'efunds', correction, (state) =>
      state.collection('sequences').set('expungements', 4),
    );
    await home.order('retry', 2);
    await home.once();
    expect(await home.statuses()).toEqual(['delivered', 'delivered']);
    expect(await home.ledger((ledger) => listEvents(ledger, null))).toMatchObject([
      { who: 'admin', why: 'files 2-4 were tests' },
    ]);
  });

  test('sends a file that moves money again only on a statement', async () => {
    const home = await after(1, 1);
    await expect(home.order('resend', 1)).rejects.toThrow(/moves money/);
    await expect(home.order('release', 2)).rejects.toThrow(/moves money/);
    const sent = home.read('out/1.expungements');
    home.configure({ r: { ...EBT, to: { ...to, folder: 'again' } } });
    await home.order('resend', 1, { neverProcessed: true });
    await home.once('2026-03-03T10:00:00');
    expect(home.read('again/1.expungements')).toBe(sent);
    expect((await home.details(1)).events.find(({ kind }) => kind === 'resent')?.message).toMatch(
      /never processed/,
    );
  });

  test.each([
    [{}, undefined],
    [{ keepState: true }, 1],
  ])(
    'forgets a file that is discarded before it goes, unless told to keep the state: %o',
    async (order, sequence) => {
      const home = new Home({ r: { ...EBT, to: { folder: 'config/crossdock.yaml/wrong' } } });
      home.drop('in/E', await expungements(1));
      await home.once();
      expect(await home.order('discard', 1, order)).toMatchObject({ status: 'failed' });
      expect(await lastSequence(home)).toBe(sequence);
    },
  );
});

test('a discarded file is never sent, and its content may come again', async () => {
  const home = new Home({ r: MOVE });
  home.write('out/A', 'taken');
  home.drop('in/A', 'a\n');
  await home.once();
  await home.order('discard', 1);
  home.drop('in/B', 'a\n');
  await home.once();
  expect([await home.statuses(), home.list('out')]).toEqual([
    ['failed', 'delivered'],
    ['A', 'B'],
  ]);
});

test('a duplicate can be released, and a resend can be to one destination', async () => {
  const home = new Home({ r: { ...MOVE, to: [numbered, { folder: 'copy', name: '{transfer}.{HHmm}' }] } });
  for (const name of ['A', 'B']) home.drop(`in/${name}`, 'a\n');
  await home.once();
  await home.order('release', 2);
  await expect(home.order('resend', 1, { to: 'elsewhere' })).rejects.toThrow(/went to out and copy/);
  await home.order('resend', 1, { to: 'copy' });
  await home.once('2026-03-02T10:00:00');
  expect([home.list('out'), home.list('copy')]).toEqual([
    ['1', '2'],
    ['1.1000', '2.1000'],
  ]);
  expect(await home.statuses()).toEqual(['delivered', 'delivered']);
});

test.each(['retry', 'release', 'discard'] as const)(
  '%s is refused for a file that has been delivered',
  async (order) => {
    const home = new Home({ r: MOVE });
    home.drop('in/A', 'a\n');
    await home.once();
    await expect(home.order(order, 1)).rejects.toThrow(Refused);
  },
);
