import { expect, test } from 'vitest';
import { openAlerts } from '../../src/storage/ledger/alerts.js';
import { listEvents } from '../../src/storage/ledger/transfers.js';
import { Home } from './rig.js';

/** Every rejected row is an open item, and so is every row that was sent, until it is dismissed. */
const MAPPING = `
import { column, defineMapping, used, z } from 'crossdock';
const columns = { who: column.text(), amount: column.money(), day: column.date() };
const UNREAD = { name: 'unread', title: 'rejected rows', alertAfterHours: 24 };
const SENT = {
  name: 'sent', title: 'rows without an answer', alertAfterHours: 72,
  keptIn: {
    collection: 'sent',
    toItems: (key, since) => [{ key, since }],
    dismiss: (state, key) => state.collection('sent').delete(key),
  },
};
export default defineMapping({
  id: 'pay', title: 'Pay', state: 'pay', onError: 'skip', settings: z.strictObject({}), openItems: [UNREAD, SENT],
  inputs: { rows: { columns } },
  outputs: { out: { columns, kind: 'csv', datasetName: 'OUT.{yyMMddHHmm}.csv' } },
  run(run) {
    run.inputs.rows.each((row) => {
      run.outputs.out.write(row);
      run.state.collection('sent').set(row.who, run.now);
      run.openItems.close(UNREAD, row.who);
      return used;
    }, { person: ({ who }) => who, onRejected: ({ who, amount }) => run.openItems.open(UNREAD, who, { amount }) });
  },
});`;
const ROWS = 'who,amount,day\nQUIMBY,10.00,soon\nZELDA,2.50,soon\nWALDO,1.00,2026-03-01\n';

function createHome(route: object = {}) {
  const pay = { from: { folder: 'in', tag: 'required' }, mapping: 'pay', to: { folder: 'out' }, ...route };
  const home = new Home({ pay }, { mappings: { pay: 'config/pay.mjs' } });
  home.write('config/pay.mjs', MAPPING);
  return home;
}

async function alertsAt(home: Home, time: string) {
  expect(home.cli('serve', '--once', '--as-of', `2026-03-${time}`).output).not.toMatch(/QUIMBY|ZELDA|WALDO/);
  const alerts = await home.ledger(openAlerts);
  return alerts.filter(({ kind }) => kind === 'open-items').map(({ message }) => message.split('. List')[0]);
}

test('open items raise one alert for each kind, with no new file, until they are done or dismissed', async () => {
  const home = createHome({ alertAfter: { sent: '2d' } });
  home.drop('in/a.csv', ROWS);
  expect(await alertsAt(home, '02T09:00')).toEqual([]);
  expect(await alertsAt(home, '03T09:00')).toEqual([
    'rejected rows: 2, for 12.50; the oldest has been open for 24 hours',
  ]);

  home.drop('in/b.csv', 'who,amount,day\nZELDA,2.50,2026-03-01\n');
  expect(await alertsAt(home, '04T09:00')).toEqual([
    'rejected rows: 1, for 10.00; the oldest has been open for 2 days',
    'rows without an answer: 1; the oldest has been open for 2 days',
  ]);

  expect(home.cli('state', 'dismiss', 'unread', 'QUIMBY').stderr).toContain('--reason is required');
  expect(home.cli('state', 'dismiss', 'unread', 'ZELDA', '--reason', 'x').stderr).toContain('no such item');
  expect(home.cli('state', 'dismiss', 'unread', 'QUIMBY', '--reason', 'keyed', '--by', 'Kim').status).toBe(0);
  expect(home.cli('state', 'dismiss', 'sent', 'WALDO', '--reason', 'answered by phone').status).toBe(0);
  expect(await alertsAt(home, '04T10:00')).toEqual([]);
  const events = await home.ledger((ledger) => listEvents(ledger, null));
  expect(events).toContainEqual(
    expect.objectContaining({ who: expect.stringContaining('Kim'), why: 'keyed' }),
  );
  expect(JSON.stringify(events)).not.toContain('QUIMBY');
});

test('a dismissed alert is followed by another when a further item becomes overdue', async () => {
  const home = createHome({ alertAfter: { sent: '30d' } });
  home.drop('in/a.csv', ROWS);
  await alertsAt(home, '02T09:00');
  home.drop('in/b.csv', 'who,amount,day\nWALDO,1.00,soon\n');
  await alertsAt(home, '03T09:00');
  const alert = (await home.ledger(openAlerts)).find(({ kind }) => kind === 'open-items');
  home.cli('alerts', 'dismiss', `${alert?.id}`, '--reason', 'known', '--as-of', '2026-03-03T10:00');
  expect(await alertsAt(home, '03T11:00')).toEqual([]);
  for (const time of ['04T09:00', '04T10:00'])
    expect(await alertsAt(home, time)).toEqual([expect.stringContaining('rejected rows: 3')]);
});

test('in a scheduled batch, a file whose only row is rejected opens its item', async () => {
  const home = createHome({ collate: { at: '10:00' } });
  home.drop('in/a.csv', 'who,amount,day\nQUIMBY,10.00,soon\n');
  for (const time of ['02T09:00', '02T10:01']) await alertsAt(home, time);
  expect(await alertsAt(home, '03T11:00')).toEqual([expect.stringContaining('rejected rows: 1')]);
});

test('map reports open items, and state lists them', () => {
  const home = createHome();
  home.write('a.csv', ROWS);
  const state = ['--state', 'state', '--as-of', '2026-03-02T09:00'];
  const mapped = home.cli('map', 'pay', '--in', 'rows=a.csv', '-o', 'out.csv', ...state);
  expect(mapped.stdout).toContain('Open: rejected rows: 2, for 12.50');
  expect(JSON.parse(home.cli('state', 'items', '--json', ...state).stdout).items).toEqual(
    [
      { kind: 'unread', key: 'QUIMBY', amount: '10.00' },
      { kind: 'unread', key: 'ZELDA', amount: '2.50' },
      { kind: 'sent', key: 'WALDO', amount: null },
    ].map((item) => ({ mapping: 'pay', since: '2026-03-02T09:00:00', ...item })),
  );
  expect(home.list('state')).toEqual(['pay.db']);
});

test('in a scheduled batch, a row waits for a rejected one of its person in another file', async () => {
  const home = createHome({ collate: { at: '10:00' } });
  home.drop('in/a.csv', 'who,amount,day\nQUIMBY,10.00,soon\n');
  home.drop('in/b.csv', 'who,amount,day\nQUIMBY,3.00,2026-03-01\nWALDO,1.00,2026-03-01\n');
  for (const time of ['02T09:00', '02T10:01']) await alertsAt(home, time);
  expect(await home.transfers()).toMatchObject([{ status: 'delivered', rejected: 2, written: 1 }]);
});

test('a route that names an unknown kind is refused', () => {
  expect(createHome({ alertAfter: { snet: '2d' } }).cli('serve', '--once').stderr).toMatch(
    /alertAfter.*snet/,
  );
});
