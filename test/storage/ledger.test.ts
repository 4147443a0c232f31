import { sql } from 'kysely';
import { expect, onTestFinished, test } from 'vitest';
import { changeTransfer, ConflictError } from '../../src/storage/ledger/changes.js';
import { ledgerUrl } from '../../src/config/ledger-location.js';
import { openLedger } from '../../src/storage/database/open.js';
import type { Ledger, Status } from '../../src/storage/database/tables.js';
import {
  listEvents,
  getTransfer,
  listTransfers,
  type TransferFilter,
} from '../../src/storage/ledger/transfers.js';
import { scratchFolder } from '../support/scratch.js';

const AT = '2026-03-02T14:30:00.000Z';

async function newLedger(home = scratchFolder()) {
  const ledger = await openLedger(home);
  onTestFinished(() => ledger.destroy());
  return ledger;
}

async function add(ledger: Ledger, route: string, status: Status, day: number, file = 'a.txt') {
  const receivedAt = `2026-03-0${day}T12:00:00.000Z`;
  await ledger
    .insertInto('transfers')
    .values({ route, status, file, names: file, receivedAt, updatedAt: receivedAt })
    .execute();
}

test('lists newest first, filtered, page by page', async () => {
  const ledger = await newLedger();
  await add(ledger, 'dor', 'delivered', 1, 'daily_clients.txt');
  await add(ledger, 'top', 'held', 2, 'daily-clients.txt');
  await add(ledger, 'dor', 'held', 2, '100%');
  await add(ledger, 'dor', 'delivered', 3);
  const ids = async (filter: Partial<TransferFilter>) =>
    (await listTransfers(ledger, { limit: 10, ...filter })).map(({ id }) => id);

  expect(await ids({ limit: 2 })).toEqual([4, 3]);
  expect(await ids({ after: 3 })).toEqual([2, 1]);
  expect(await ids({ routes: ['dor'], statuses: ['held'] })).toEqual([3]);
  expect(await ids({ routes: ['top', 'dor'], after: 4, limit: 2 })).toEqual([3, 2]);
  expect(await ids({ routes: [] })).toEqual([]);
  expect(await ids({ since: new Date('2026-03-02'), until: new Date('2026-03-03') })).toEqual([3, 2]);
  expect(await ids({ name: 'DAILY*.txt' })).toEqual([2, 1]);
  expect([await ids({ name: 'y_c' }), await ids({ name: '%' }), await ids({ name: "' or 1=1 --" })]).toEqual([
    [1],
    [3],
    [],
  ]);
});

test('a change is made only to the row as it was read, and leaves no event otherwise', async () => {
  const ledger = await newLedger();
  await add(ledger, 'dor', 'held', 1);
  const read = await getTransfer(ledger, 1);
  await changeTransfer(ledger, read, AT, { status: 'failed' }, { kind: 'discarded', message: '' });
  await expect(
    changeTransfer(ledger, read, AT, { status: 'received' }, { kind: 'released', message: '' }),
  ).rejects.toThrow(ConflictError);
  expect(await getTransfer(ledger, 1)).toMatchObject({ status: 'failed' });
  expect(await listEvents(ledger, 1)).toMatchObject([{ kind: 'discarded' }]);
});

test('a ledger that is opened again still syncs every commit', async ({ skip }) => {
  const home = scratchFolder();
  skip(ledgerUrl(home) !== undefined, 'it is a setting of SQLite');
  await (await openLedger(home)).destroy();
  const FULL = 2;
  expect((await sql`pragma synchronous`.execute(await newLedger(home))).rows).toEqual([
    { synchronous: FULL },
  ]);
});

test('a ledger of a newer version is refused', async () => {
  const home = scratchFolder();
  await sql`insert into kysely_migration values ('999-future', '')`.execute(await newLedger(home));
  await expect(openLedger(home)).rejects.toThrow(/newer Crossdock/);
});
