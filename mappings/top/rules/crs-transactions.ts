import { readDate } from '#sdk/format';
import type { Input, RecordIn, RunContext } from '#sdk/mapping';
import { DAY_PATTERN } from '../../crs/formats/conventions.js';
import { crsTransactions } from '../../crs/formats/exports.js';
import { canonicalId } from '../../shared/identity.js';
import { isOlder } from '../../shared/stamps.js';
import type { Transaction } from './balances.js';
import { readCrsStamp } from './crs-extract.js';

/** A missing transaction is safe: the others then fail to account for the balance, and are not relied on. */
export const transactionsInput = {
  format: crsTransactions,
  optional: true,
  lookup: 'skippable',
  uses: [
    'WS-POS-IDENT',
    'WS-POS-DESC',
    'WS-POS-AMOUNT',
    'WS-POS-TRANS-DATE',
    'WS-POS-SYS-DATE',
    'WS-POS-SYS-TIME',
  ],
} as const;

/** Gives the function that lists what CRS posted to an obligation after one stamp and up to another. */
export function indexTransactions(
  run: RunContext,
  input: Input<RecordIn<typeof crsTransactions>>,
): (id: string, after?: string, until?: string) => readonly Transaction[] | undefined {
  if (!input.given) return () => undefined;
  const byDebt = run.spill<readonly (Transaction & { readonly stamp?: string })[]>();
  for (const posted of input.scan()) {
    const id = canonicalId(posted['WS-POS-IDENT']);
    const transaction = {
      change: posted['WS-POS-AMOUNT'] ?? 0n,
      date: readDate(posted['WS-POS-TRANS-DATE'], DAY_PATTERN),
      description: posted['WS-POS-DESC'],
      stamp: readCrsStamp(posted['WS-POS-SYS-DATE'], posted['WS-POS-SYS-TIME']),
    };
    byDebt.set(id, [...(byDebt.get(id) ?? []), transaction]);
  }
  return (id, after, until) =>
    (byDebt.get(canonicalId(id)) ?? []).filter(
      ({ stamp }) => !!stamp && (!after || isOlder(after, stamp)) && !isOlder(until, stamp),
    );
}
