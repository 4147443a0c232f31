import { formatCents, readDate } from '#sdk/format';
import { rejected, type At, type Input, type RunContext } from '#sdk/mapping';
import { totals, type DebtCollection, type Post } from '../../shared/debts.js';
import { BUSINESS, topCollections, type CollectionValues } from '../formats/collections.js';
import { REVERSAL, TOP_DAY } from '../formats/conventions.js';
import { afterCollection, heldDebts, type HeldDebt } from './state.js';

export const collectionsInput = {
  format: topCollections,
  amount: 'AMOUNT',
  uses: [
    'TYPE-INDICATOR',
    'TIN',
    'AMOUNT',
    'INDIVIDUAL-OR-BUSINESS',
    'LAST-NAME',
    'FIRST-NAME',
    'DEBT-NUMBER',
    'OFFSET-CYCLE',
    'EFFECTIVE-DATE',
    'TRACE-NUMBER',
    'FEE',
  ],
} as const;

/** Posts each of TOP's offsets and reversals once, and keeps TOP's balances in step with them. */
export function postCollections(run: RunContext, input: Input<CollectionValues>, post: Post): void {
  const debts = heldDebts(run.state);
  /** The day on which each collection was posted. The keys are stored, so their form may never change. */
  const posted = run.state.collection<string>('posted');
  const sums = totals(run, ['Offsets', 'Reversals', 'Fees on offsets', 'Fees on reversals']);

  input.each((values, at) => {
    const collection = toCollection(values);
    const { debtId, kind, reference, cycle, date, amount, fee = 0n } = collection;
    if (!date) return rejected('no-date', 'EFFECTIVE-DATE', 'expected a real date as YYYYMMDD');
    const key = [debtId, reference, kind, cycle, date, amount].join('|');
    const postedOn = posted.get(key);
    if (postedOn) {
      const message = `a duplicate: this ${kind === 'reversal' ? kind : 'offset'} was already posted on ${postedOn}`;
      return rejected('already-posted', 'TRACE-NUMBER', message);
    }

    const outcome = post([collection], at);
    if (outcome.is !== 'used') return outcome;
    posted.set(key, run.now.slice(0, 10));
    const held = debts.get(debtId);
    if (held) debts.set(debtId, afterCollection(held, collection));
    sums.add(kind === 'reversal' ? 'Reversals' : 'Offsets', amount);
    sums.add(kind === 'reversal' ? 'Fees on reversals' : 'Fees on offsets', fee);

    warnAboutDebt(held, collection, at);
    if (kind === 'reversal' && isEmpty(posted.entries(`${debtId}|${reference}|payment|`))) {
      const message = 'reverses an offset that the state does not know; it is posted all the same';
      at.remark({ severity: 'warning', code: 'unknown-offset', field: 'TRACE-NUMBER', message });
    }
    return outcome;
  });
  sums.report();
}

function toCollection(values: CollectionValues): DebtCollection & { readonly debtId: string } {
  const last = values['LAST-NAME'];
  const first = values['FIRST-NAME'];
  const isBusiness = values['INDIVIDUAL-OR-BUSINESS'] === BUSINESS;
  return {
    source: 'TOP',
    kind: values['TYPE-INDICATOR'] === REVERSAL ? 'reversal' : 'payment',
    debtId: values['DEBT-NUMBER'],
    ssn: values.TIN.slice(-9),
    lastName: isBusiness ? (last.padEnd(20) + first).trimEnd() : last,
    firstName: isBusiness ? '' : first,
    amount: values.AMOUNT ?? 0n,
    fee: values.FEE ?? undefined,
    date: readDate(values['EFFECTIVE-DATE'], TOP_DAY) ?? '',
    reference: values['TRACE-NUMBER'].trim(),
    cycle: values['OFFSET-CYCLE'],
  };
}

/** TOP has moved the money whatever the state says, so these are warnings, and the money is posted. */
function warnAboutDebt(held: HeldDebt | undefined, { kind, ssn, amount }: DebtCollection, at: At): void {
  const warn = (code: string, field: string, what: string): void =>
    at.remark({ severity: 'warning', code, field, message: `${what}; it is posted all the same` });
  if (!held) return warn('unknown-debt', 'DEBT-NUMBER', 'the state does not know this debt');
  if (held.ssn !== ssn) warn('other-debtor', 'TIN', 'the debt was certified under another SSN');
  if (kind === 'reversal') return;
  if (!held.active) warn('inactive-debt', 'DEBT-NUMBER', 'the debt is inactive, so a refund may be due');
  if (amount > held.balance)
    warn(
      'over-collection',
      'AMOUNT',
      `leaves TOP's balance at ${formatCents(held.balance - amount)}, so a refund may be due`,
    );
}

function isEmpty(entries: Iterable<unknown>): boolean {
  const [first] = entries;
  return first === undefined;
}
