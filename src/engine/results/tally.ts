import { formatDecimal } from '../../common/values/money.js';
import type { Outcome } from '../mapping/mapping.js';
import type { InputResult, Tally } from './result.js';

export type Counts = Pick<InputResult, keyof Tally<number> | 'amounts' | 'unreadableAmounts' | 'filteredBy'>;

/** Counts what became of the records of one file. What was read is the sum of the outcomes, so it always balances. */
export class TallyCounter {
  private readonly used = { records: 0, amount: 0n };
  private readonly filtered = { records: 0, amount: 0n };
  private readonly rejected = { records: 0, amount: 0n };
  private readonly filteredBy = new Map<string, number>();
  private unreadableAmounts = 0;

  /** `scale` is the decimal places of the amounts, if the file has amounts. */
  constructor(private readonly scale: number | undefined) {}

  /** `amount` is the sum of all `count` records, or `undefined` if it could not be read. */
  add(outcome: Outcome, amount: bigint | undefined, count = 1): void {
    const total = this[outcome.is];
    total.records += count;
    if (amount === undefined) this.unreadableAmounts += count;
    else total.amount += amount;
    if (outcome.is === 'filtered')
      this.filteredBy.set(outcome.reason, (this.filteredBy.get(outcome.reason) ?? 0) + count);
  }

  summarize(): Counts {
    const { used, filtered, rejected, scale, unreadableAmounts } = this;
    const formatAmounts = (places: number): Tally<string> => ({
      read: formatDecimal(used.amount + filtered.amount + rejected.amount, places),
      used: formatDecimal(used.amount, places),
      filtered: formatDecimal(filtered.amount, places),
      rejected: formatDecimal(rejected.amount, places),
    });
    return {
      read: used.records + filtered.records + rejected.records,
      used: used.records,
      filtered: filtered.records,
      rejected: rejected.records,
      amounts: scale === undefined ? undefined : formatAmounts(scale),
      ...(unreadableAmounts > 0 && { unreadableAmounts }),
      filteredBy: Object.fromEntries(this.filteredBy),
    };
  }
}

/** The counts of a file that is rejected as a whole. One with no readable record counts as one, of an unknown amount. */
export function rejectAll({ read, amounts, unreadableAmounts }: Counts): Counts {
  const scale = amounts && (amounts.read.split('.')[1]?.length ?? 0);
  const zero = formatDecimal(0n, scale ?? 0);
  return {
    read: Math.max(read, 1),
    used: 0,
    filtered: 0,
    rejected: Math.max(read, 1),
    amounts: amounts && { read: amounts.read, used: zero, filtered: zero, rejected: amounts.read },
    unreadableAmounts: amounts && read === 0 ? 1 : unreadableAmounts,
    filteredBy: {},
  };
}
