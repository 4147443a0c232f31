/** Refunds of offsets that the agency made itself, as the notes to TOP's record type 1 have them reported. */
import { column, formatCents, type RowOf } from '#sdk/format';
import { filtered, rejected, used, type At, type Input, type Outcome } from '#sdk/mapping';
import { flagFarDate } from '../../shared/dates.js';
import { COLLECTION_DATES } from '../formats/conventions.js';
import { higher, leastOwed, lower, sum } from './balances.js';
import { inactivated } from './decide.js';
import { changeRecords, refundRecord } from './records.js';
import type { HeldDebt } from './state.js';
import type { Trace } from './traces.js';
import { otherSite, type UpdateContext } from './update-context.js';

const required = true;

export const refundsInput = {
  columns: {
    debt: column.text({ required, headings: ['Debt Number', 'Debt ID', 'Obligation ID'] }),
    trace: column.identifier(9, { required, headings: ['Trace Number'] }),
    amount: column.money({ required }),
    date: column.date({ required, headings: ['Refund Date'] }),
    kind: column.text({
      optional: true,
      description: 'refund, or reversal for a refund that was taken back.',
    }),
  },
  amount: 'amount',
  optional: true,
} as const;

export type RefundRow = RowOf<typeof refundsInput.columns>;

export function sendRefunds(context: UpdateContext, refunds: Input<RefundRow>): void {
  refunds.each((row, at) => sendRefund(context, row, at));
}

function sendRefund(context: UpdateContext, row: RefundRow, at: At): Outcome {
  const { amount, date } = row;
  const isReversal = /^reversal$/i.test(row.kind);
  if (!isReversal && !/^(refund|)$/i.test(row.kind))
    return rejected('unknown-code', 'kind', 'expected refund or reversal');
  if (amount === null || amount <= 0n)
    return rejected('no-amount', 'amount', 'expected an amount above zero');
  if (!date) return rejected('no-date', 'date', 'expected the day of the refund');
  const id = context.findNumber(row.debt);
  const held = id && context.debts.get(id);
  if (!held) return rejected('unknown-debt', 'debt', 'the state does not know this debt');
  if (!context.isOurs(held)) return otherSite('debt', held, context);
  if (context.traces.belongsElsewhere(row.trace, id))
    return rejected('other-debt', 'trace', 'the offset with this trace number was taken for another debt');

  const trace = context.traces.get(row.trace, id);
  const refund = { date, amount: isReversal ? -amount : amount };
  if (trace.refunds.some((sent) => sent.date === date && sent.amount === refund.amount))
    return filtered('already sent');
  const excess = checkLimit(trace, refund.amount);
  if (excess) return excess;
  flagFarDate(date, context.today, COLLECTION_DATES, 'date', at);
  if (!trace.offset) {
    const message = 'names an offset that the state does not know; it is sent all the same';
    at.remark({ severity: 'warning', code: 'unknown-offset', field: 'trace', message });
  }

  const [atTop, next] = isReversal
    ? afterRefundReversal(held, amount)
    : afterRefund(held, amount, trace, context);
  context.send(id, [refundRecord(held, row.trace, refund.amount), ...changeRecords(atTop, next)]);
  context.debts.set(id, next);
  context.traces.noteRefund(row.trace, id, refund);
  if (!isReversal) context.refundsDue.noteRefunded(id, row.trace, amount);
  return used;
}

/** No more can go back than was taken, and no more can be taken back than was refunded. */
function checkLimit({ offset, reversals, refunds }: Trace, change: bigint): Outcome | undefined {
  const refunded = sum(refunds);
  if (refunded + change < 0n)
    return rejected(
      'exceeds-refund',
      'amount',
      `is more than the ${formatCents(refunded)} that was refunded`,
    );
  const left = offset && offset.amount - sum(reversals) - refunded;
  if (left === undefined || change <= left) return undefined;
  return rejected(
    'exceeds-offset',
    'amount',
    `is more than the ${formatCents(left)} that is left of the offset`,
  );
}

/** The debt as the record leaves it at TOP, and as it should be. */
type Effect = readonly [atTop: HeldDebt, next: HeldDebt];

/**
 * TOP adds a refund to the balance, so what is not owed is taken off again. It inactivates the debt itself if the
 * offset is of this year. Where the year is unknown it is told to, so that the status is known.
 */
function afterRefund(held: HeldDebt, amount: bigint, { offset }: Trace, { today }: UpdateContext): Effect {
  const raised = { ...held, balance: held.balance + amount };
  const next = { ...held, balance: lower(raised.balance, higher(held.balance, leastOwed(held))) };
  if (!offset) return [raised, inactivated(next, today)];
  const isThisYear = offset.date.slice(0, 4) === today.slice(0, 4);
  return isThisYear ? [inactivated(raised, today), inactivated(next, today)] : [raised, next];
}

/** The offsets are worked out again, so that the lower balance is not put back before the claim system follows. */
function afterRefundReversal(held: HeldDebt, amount: bigint): Effect {
  const next = { ...held, balance: held.balance - amount, offsets: undefined };
  return [next, next];
}
