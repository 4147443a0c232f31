import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import type { Collection } from '../../src/engine/state/store.js';
import { openLedger } from '../../src/storage/database/open.js';
import { ConflictError } from '../../src/storage/ledger/changes.js';
import { insertTransfer } from '../../src/storage/ledger/intake.js';
import { findRunCommit, listDependents, purgeJournal, undoCommit } from '../../src/storage/ledger/journal.js';
import { updateCopy } from '../../src/storage/ledger/state-copy.js';
import { deleteAllState, saveChanges } from '../../src/storage/ledger/state.js';
import { recordChanges } from '../../src/storage/scratch/change-file.js';
import { scratchFolder } from '../support/scratch.js';

const AT = '2026-03-02T14:30:00.000Z';
type Use = (debts: Collection<bigint>) => unknown;

async function newState() {
  const ledger = await openLedger(scratchFolder());
  onTestFinished(() => ledger.destroy());
  const ownFolder = scratchFolder();

  /** Runs on a folder's copy, and gives the function that commits the run as a new transfer or as a correction. */
  async function prepare(use: Use, folder = ownFolder) {
    const changeFile = join(scratchFolder(), 'changes');
    const copy = await updateCopy(ledger, 'top', folder);
    await recordChanges(copy, changeFile, (store) => use(store.collection('debts')));
    return async ({ isCorrection = false } = {}) => {
      const transferId = isCorrection ? null : (await insertTransfer(ledger, 'r', 'f', AT)).id;
      await ledger.transaction().execute((trx) => saveChanges(trx, changeFile, { transferId, at: AT }));
    };
  }
  const commitOf = async (id: number) => (await findRunCommit(ledger, id))!;
  return {
    ledger,
    ownFolder,
    prepare,
    run: async (use: Use, folder?: string) => (await prepare(use, folder))(),
    async read(folder?: string) {
      let entries = {};
      await prepare((debts) => (entries = Object.fromEntries(debts.entries())), folder);
      return entries;
    },
    dependents: async (id: number) =>
      (await listDependents(ledger, await commitOf(id))).map((each) => `${each.transferId} ${each.because}`),
    undo: async (id: number) => undoCommit(ledger, await commitOf(id), AT),
  };
}

test('changes are committed whole, and not at all once the state has moved', async () => {
  const { prepare, run, read } = await newState();
  await run((debts) => {
    for (let debt = 0; debt < 1_001; debt++) debts.set(`debt\u2028${debt}`, BigInt(debt));
  });
  const stale = await prepare((debts) => debts.set('stale', 0n));
  const next = await prepare((debts) => [debts.delete('debt\u20287'), debts.set('debt\u20288', -8n)]);
  await run((debts) => debts.get('a run that changes nothing moves nothing'));
  await next();
  await expect(stale()).rejects.toThrow(ConflictError);
  for (const entries of [await read(), await read(scratchFolder())]) {
    expect(Object.keys(entries)).toHaveLength(1_000);
    expect(entries).toMatchObject({ 'debt\u20288': -8n, 'debt\u20289': 9n });
  }
});

test('a copy catches up from the journal, and is made anew when it cannot be proved current', async () => {
  const { ledger, ownFolder, run, read } = await newState();
  // A value that is changed behind the journal's back shows whether the copy has read the whole state.
  const plant = (value: number) =>
    ledger
      .updateTable('stateEntries')
      .set({ value: String(value) })
      .where('key', '=', 'witness')
      .execute();
  const elsewhere = (use: Use) => run(use, scratchFolder());
  await run((debts) => [debts.set('witness', 0n), debts.set('a', 1n)]);
  await read();
  await plant(1);
  await elsewhere((debts) => [debts.delete('a'), debts.set('b', 2n)]);
  expect(await read()).toEqual({ witness: 0n, b: 2n });

  await elsewhere((debts) => debts.set('b', 3n));
  await purgeJournal(ledger, [3]);
  expect(await read(), 'after a purge').toEqual({ witness: 1, b: 3n });

  await plant(2);
  await ledger.updateTable('stateCommits').set({ stamp: 'of another history' }).execute();
  expect(await read(), 'after a restore').toEqual({ witness: 2, b: 3n });

  await plant(3);
  rmSync(join(ownFolder, 'top.db'));
  writeFileSync(join(ownFolder, 'top.db'), 'this is no database, and is long enough to show it');
  expect(await read(), 'after damage').toEqual({ witness: 3, b: 3n });

  await deleteAllState(ledger);
  expect(await read()).toEqual({});
});

test('undoing a commit restores what it set, added and deleted', async () => {
  const { run, read, undo, dependents } = await newState();
  await run((debts) => [debts.set('a', 1n), debts.set('b', 2n)]);
  await run((debts) => [debts.set('a', 5n), debts.delete('b'), debts.set('c', 3n)]);
  expect([await read(), await dependents(1)]).toEqual([{ a: 5n, c: 3n }, ['2 changed']]);
  await undo(2);
  expect([await read(), await dependents(1)]).toEqual([{ a: 1n, b: 2n }, []]);
  await undo(1);
  expect(await read()).toEqual({});
});

test('whatever changed, read or missed the same entries depends on a commit', async () => {
  const { ledger, prepare, run, dependents } = await newState();
  await run((debts) => [debts.set('case 1/a', 1n), debts.delete('gone')]);
  await run((debts) => [debts.get('other'), debts.set('other', 1n), [...debts.entries('case 2/')]]);
  await run((debts) => debts.get('case 1/a'));
  await run((debts) => debts.get('gone'));
  await run((debts) => [...debts.entries('case 1/')]);
  await run((debts) => debts.set('case 1/a', 1n));
  const correct = await prepare((debts) => debts.set('gone', 1n));
  await correct({ isCorrection: true });
  expect(await dependents(1)).toEqual(['null changed', '6 changed', '5 read', '4 read', '3 read']);

  await purgeJournal(ledger, [2]);
  expect(await dependents(1)).toContain('2 purged');
  await purgeJournal(ledger, [1, 3, 4, 5, 6]);
  expect(await ledger.selectFrom('stateChanges').selectAll().execute()).toEqual([]);
  expect(
    await ledger.selectFrom('stateCommits').selectAll().where('reads', 'is not', null).execute(),
  ).toEqual([]);
});
