import { expect, test } from 'vitest';
import { openAlerts } from '../../src/storage/ledger/alerts.js';
import { listAudit } from '../../src/storage/ledger/audit.js';
import { Home } from './rig.js';

const PARTNERS = { partners: { bank: {}, county: {} } };

function route(from: string, ...to: string[]) {
  return { from: { folder: from, tag: 'required' }, to: to.map((folder) => ({ folder })) };
}

function order(home: Home, ...words: string[]) {
  return home.cli(...words, '--reason', 'maintenance', '--as-of', '2026-03-02T09:00');
}

async function listAlertKinds(home: Home) {
  const alerts = await home.ledger(openAlerts);
  return [...new Set(alerts.map(({ kind, route }) => `${kind} ${route}`))].sort();
}

test('a paused route waits and says why, while others go on, until its time has come', async () => {
  const home = new Home({ a: route('in/a', 'out/a'), b: route('in/b', 'out/b') });
  order(home, 'pause', '--route', 'a', '--until', '2026-03-03T06:00');
  for (const folder of ['a', 'b']) home.drop(`in/${folder}/F`, 'x\n');
  await home.once('2026-03-03T05:59:00');
  expect(await home.transfers()).toMatchObject([
    { status: 'received', reason: 'waiting, because route a is paused until 2026-03-03 06:00: maintenance' },
    { status: 'delivered' },
  ]);
  expect(order(home, 'resume').output, 'resuming everything leaves it').toContain('route a is paused');
  expect(home.cli('log', '--as-of', '2026-03-03T05:59').output).toContain('The route a is paused');
  await home.once('2026-03-03T06:00:00');
  expect(await home.statuses()).toEqual(['delivered', 'delivered']);
});

test("a partner's pause stops the files to and from it, and no others", async () => {
  const routes = { to: route('in', 'outbox/bank', 'outbox/county'), from: route('inbox/bank', 'out') };
  const home = new Home(routes, PARTNERS);
  order(home, 'pause', '--partner', 'bank');
  for (const path of ['in/A', 'in/B', 'inbox/bank/C']) home.drop(path, `${path}\n`);
  const listAll = () => ['outbox/bank', 'outbox/county', 'out'].map((folder) => home.list(folder));
  await home.once();
  expect(listAll()).toEqual([[], ['A', 'B'], []]);
  order(home, 'resume', '--partner', 'bank');
  await home.once();
  expect(listAll()).toEqual([['A', 'B'], ['A', 'B'], ['C']]);
  expect(await home.ledger((ledger) => listAudit(ledger, { limit: 9 }))).toMatchObject([
    { action: 'resumed', target: 'partner bank', detail: 'maintenance' },
    { action: 'paused', target: 'partner bank', detail: 'maintenance' },
  ]);
});

test('alerts for late files are quiet during a pause, and raised after it', async () => {
  const expecting = { expect: { by: '10:00', collectedWithin: '1h' } };
  const routes = {
    bank: { ...route('in/a', 'outbox/bank'), ...expecting },
    county: { ...route('in/b', 'outbox/county'), ...expecting },
  };
  const home = new Home(routes, PARTNERS);
  home.drop('in/a/F', 'x\n');
  await home.once();
  order(home, 'pause', '--partner', 'bank', '--until', '2026-03-03T12:00');
  await home.once('2026-03-03T11:00:00');
  expect(await listAlertKinds(home)).toEqual(['overdue county']);
  await home.once('2026-03-03T12:00:00');
  expect(await listAlertKinds(home)).toEqual(['overdue bank', 'overdue county', 'uncollected bank']);
});

test('an order that does not fit is refused, and leaves no trace', async () => {
  const home = new Home({ move: route('in', 'out') });
  for (const [words, status, reason] of [
    ['pause --route mvoe', 1, /no route mvoe.*move/],
    ['pause --route move --until 2026-03-02T08:59', 1, /has passed/],
    ['resume --route move', 1, /no pause of its own/],
    ['pause --until 2026-03-04', 2, /needs --route or --partner/],
  ] as const)
    expect(order(home, ...words.split(' '))).toMatchObject({
      status,
      output: expect.stringMatching(reason),
    });
  expect(await home.ledger((ledger) => listAudit(ledger, { limit: 9 }))).toEqual([]);
});
