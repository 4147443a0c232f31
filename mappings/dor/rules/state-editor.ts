/** What staff see of the intercepts, and how they record one that was settled other than through Crossdock. */
import { column, formatCents, UsageError, type RowOf } from '#sdk/format';
import { editEntries, OpenItems, parseDecimal } from '#sdk/mapping';
import { APPEAL } from '../formats/intercepts.js';
import { INTERCEPT_NOT_POSTED, parseKey, type KnownIntercept, type Share } from './state.js';
import { sum } from './unposted.js';

const COLUMNS = {
  status: column.text({ required: true, description: 'held, posted, by-hand or reversed' }),
  amount: column.money({ required: true }),
  effective: column.date({ optional: true }),
  on: column.date({ optional: true, description: 'The day on which it was posted, or else last listed' }),
  flag: column.text({ optional: true, description: 'The appeal flag of one that is held' }),
  notice: column.date({ optional: true }),
  shares: column.text({ optional: true, description: 'What each debt was paid, as in 41=30.00; 42=5.00' }),
};

type Row = RowOf<typeof COLUMNS>;

export const interceptEditor = editEntries({
  entriesName: 'intercepts',
  entryName: 'intercept',
  collection: 'intercepts',
  columns: COLUMNS,
  personal: ['key'],

  toRow: (intercept: KnownIntercept) => ({
    status: describeStatus(intercept),
    amount: intercept.amount,
    effective: intercept.effective ?? null,
    on: intercept.on,
    flag: intercept.hold?.flag ?? '',
    notice: intercept.hold?.notice ?? null,
    shares: (intercept.shares ?? [])
      .map(({ debtId, amount }) => `${debtId}=${formatCents(amount)}`)
      .join('; '),
  }),

  fromRow(row, { key, before, state, author }) {
    if (parseKey(key).ssn === '') throw new UsageError('the key is the id, SSN and program, joined by |');
    const intercept = readIntercept(row, before, author.at.slice(0, 10));
    if (!intercept.hold) new OpenItems(state, author.at).close(INTERCEPT_NOT_POSTED, key);
    return intercept;
  },
});

function describeStatus({ hold, shares, reversedOn }: KnownIntercept): string {
  if (reversedOn) return 'reversed';
  if (hold) return 'held';
  return shares ? 'posted' : 'by-hand';
}

function readIntercept(row: Row, before: KnownIntercept | undefined, today: string): KnownIntercept {
  const { amount, flag } = row;
  if (amount === null || amount <= 0n) throw new UsageError('amount: expected more than zero');
  const shares = parseShares(row.shares);
  if (sum(shares) > amount) throw new UsageError('shares: they add up to more than the amount');
  const flags: readonly string[] = Object.values(APPEAL).flat();
  if (flag !== '' && !flags.includes(flag)) throw new UsageError(`flag: expected one of ${flags.join(', ')}`);

  const on = row.on ?? today;
  const common = {
    on,
    amount,
    effective: row.effective ?? undefined,
    isRefundListed: before?.isRefundListed,
  };
  switch (row.status) {
    case 'held':
      return { ...common, hold: { flag, notice: row.notice ?? undefined } };
    case 'posted':
      return { ...common, shares };
    case 'by-hand':
      return common;
    case 'reversed':
      return {
        ...common,
        shares: shares.length > 0 ? shares : undefined,
        reversedOn: before?.reversedOn ?? today,
      };
    default:
      throw new UsageError(`status: expected ${COLUMNS.status.description}`);
  }
}

function parseShares(text: string): Share[] {
  if (text === '') return [];
  return text.split(';').map((part) => {
    const [, debtId, dollars = ''] = /^(.+)=(.+)$/.exec(part.trim()) ?? [];
    const amount = parseDecimal(dollars, 2);
    if (debtId === undefined || amount === undefined || amount <= 0n)
      throw new UsageError('shares: expected debts and amounts, as in 41=30.00; 42=5.00');
    return { debtId, amount };
  });
}
