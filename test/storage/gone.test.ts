import type { Insertable } from 'kysely';
import { expect, onTestFinished, test } from 'vitest';
import { openLedger } from '../../src/storage/database/open.js';
import type { Ledger, Tables } from '../../src/storage/database/tables.js';
import { findNewerGone, hasGone, listLastGone } from '../../src/storage/ledger/gone.js';
import { scratchFolder } from '../support/scratch.js';

const AT = '2026-03-02T14:30:00.000Z';

interface Case extends Pick<Insertable<Tables['transfers']>, 'status' | 'step'> {
  readonly role?: 'output' | 'report';
  /** The final name that its delivery recorded. */
  readonly name?: string;
}

const DELIVERED: Case = { status: 'delivered', name: 'A' };
const DISCARDED_UNSENT: Case = { status: 'failed' };
const DISCARDED_IN_DOUBT: Case = { status: 'failed', name: 'A' };

/** Transfers 1, 2 and so on of the route `r`, each with one file and one delivery. */
async function ledgerWith(...cases: Case[]): Promise<Ledger> {
  const ledger = await openLedger(scratchFolder());
  onTestFinished(() => ledger.destroy());
  for (const [index, { status, step, role = 'output', name }] of cases.entries()) {
    const owner = { transferId: index + 1 };
    const content = { name: 'a', path: 'a', size: 1, sha256: '', createdAt: AT };
    const target = { route: 'r', position: 0, destination: 'out', token: '' };
    await ledger
      .insertInto('transfers')
      .values({ route: 'r', file: 'a', names: 'a', status, step, receivedAt: AT, updatedAt: AT })
      .execute();
    await ledger
      .insertInto('files')
      .values({ ...owner, ...content, role, label: 'list' })
      .execute();
    await ledger
      .insertInto('deliveries')
      .values({ ...owner, ...target, fileId: index + 1, state: 'cancelled', name })
      .execute();
  }
  return ledger;
}

test('a transfer has gone if the partner has its output, will have it, or may have it', async () => {
  const cases: [Case, boolean][] = [
    [DELIVERED, true],
    [{ status: 'collected' }, true],
    [{ status: 'retrying', step: 'deliver' }, true],
    [{ status: 'held', step: 'deliver' }, true],
    [DISCARDED_IN_DOUBT, true],
    [DISCARDED_UNSENT, false],
    [{ status: 'duplicate' }, false],
    [{ status: 'held', step: 'translate', role: 'report', name: 'A' }, false],
  ];
  const ledger = await ledgerWith(...cases.map(([each]) => each));
  const answers = await Promise.all(cases.map((_, index) => hasGone(ledger, { id: index + 1 })));
  expect(answers).toEqual(cases.map(([, expected]) => expected));
});

test('a discarded list that may have arrived supersedes older ones, and the partner may hold either', async () => {
  const ledger = await ledgerWith(DELIVERED, DELIVERED, DISCARDED_IN_DOUBT, DISCARDED_UNSENT);
  expect(await findNewerGone(ledger, { id: 2, route: 'r' })).toBe(3);
  expect(await findNewerGone(ledger, { id: 2, route: 'r' }, { skipDiscarded: true })).toBeUndefined();
  expect(await findNewerGone(ledger, { id: 3, route: 'r' })).toBeUndefined();
  expect(await listLastGone(ledger, 'r', 'list')).toMatchObject([{ id: 3 }, { id: 2 }]);
});
