import { describe, expect, test } from 'vitest';
import { loadSite } from '../../src/app/site.js';
import { listAttention } from '../../src/gateway/alerts/attention.js';
import { openAlerts } from '../../src/storage/ledger/alerts.js';
import { Home, MORNING } from './rig.js';
import { clients, DOR, EBT, expungements, submission } from './samples.js';

const numbered = { folder: 'out', name: '{transfer}' };

async function after(route: object, files: readonly string[]) {
  const home = new Home({ r: route });
  files.forEach((file, index) => home.drop(`in/Daily-CLIENTS-${index}.TXT`, file));
  await home.once();
  return home;
}

describe('a list', () => {
  const [a, b] = [clients(10), clients(11)];
  const route = { ...DOR, to: numbered };

  test('that repeats an earlier one is held with an alert, and goes when it is released', async () => {
    const home = await after(route, [a, b, a]);
    expect((await home.transfers())[2]).toMatchObject({ status: 'held', cause: 'repeat' });
    expect(await home.ledger(openAlerts)).toContainEqual(
      expect.objectContaining({ kind: 'held', transferId: 3 }),
    );
    await home.order('release', 3);
    home.drop('in/Daily-CLIENTS-3.TXT', a);
    await home.once();
    expect(await home.statuses()).toEqual(['delivered', 'delivered', 'delivered', 'duplicate']);
    expect(home.read('out/3')).toBe(home.read('out/1'));
  });

  test('is a duplicate of the current one, which ends a held repeat and shows on the Overview', async () => {
    const home = await after(route, [a, b, a, b]);
    expect(await home.statuses()).toEqual(['delivered', 'delivered', 'failed', 'duplicate']);
    const { config, routes } = await loadSite(home.dir);
    const kindsOn = async (day: string) => {
      const now = () => new Date(day);
      return (await home.ledger((ledger) => listAttention({ ledger, config, now }, routes))).map(
        ({ kind }) => kind,
      );
    };
    expect(await kindsOn('2026-03-03')).toContain('duplicate');
    expect(await kindsOn('2026-03-09')).not.toContain('duplicate');
  });
});

describe('a change file that repeats an earlier one', () => {
  const route = { from: { folder: 'in', stableFor: '0s' }, mapping: 'fsfn-to-florida', to: numbered };

  async function inBatches(batches: readonly number[][], collate?: object) {
    const home = new Home({ r: { ...route, collate } });
    await home.once(MORNING);
    for (const [index, children] of batches.entries()) {
      for (const [position, child] of children.entries())
        home.write(`in/${index}-${position}.xml`, await submission(child));
      for (const time of ['09:40', '10:01']) await home.once(`2026-03-0${index + 2}T${time}:00`);
    }
    return home;
  }

  const outcomes = async (home: Home) => (await home.transfers()).map(({ status, cause }) => cause ?? status);

  test('is held, and holds up no other', async () => {
    expect(await outcomes(await inBatches([[1, 2, 1, 3]]))).toEqual([
      'delivered',
      'delivered',
      'repeat',
      'delivered',
    ]);
  });

  test.each([
    [
      [[1], [2], [1]],
      ['delivered', 'delivered', 'repeat'],
    ],
    [
      [[1], [2, 1]],
      ['delivered', 'delivered', 'repeat'],
    ],
    [[[1, 2, 1]], ['delivered', 'repeat']],
    [[[1, 1, 2]], ['delivered', 'duplicate']],
    [
      [[1], [1]],
      ['delivered', 'duplicate'],
    ],
  ])('in the scheduled batches %j gives %j', async (batches, expected) => {
    expect(await outcomes(await inBatches(batches, { at: '10:00' }))).toEqual(expected);
  });
});

test('a file of money that comes again after another is still a duplicate, which a bare release does not send', async () => {
  const home = await after(EBT, [await expungements(1), await expungements(2), await expungements(1)]);
  expect((await home.statuses())[2]).toBe('duplicate');
  await expect(home.order('release', 3)).rejects.toThrow(/never-processed/);
});
