import type { Outcome } from '../mapping.js';
import { formatDecimal } from '../money.js';
import type { InputResult, Tally } from '../result.js';

type Counted = Pick<InputResult, keyof Tally<number> | 'amounts' | 'filteredBy'>;

/** What became of the records of one input file. Each is entered once, so the figures balance by construction. */
export class Account {
  private readonly records = { used: 0, filtered: 0, rejected: 0 };
  private readonly units = { used: 0n, filtered: 0n, rejected: 0n };
  private readonly reasons = new Map<string, number>();

  /** `scale` is the decimal places of the amount, where there is one. */
  constructor(private readonly scale: number | undefined) {}

  /** `amount` is that of all `count` records. */
  enter(outcome: Outcome, amount: bigint, count = 1): void {
    this.records[outcome.is] += count;
    this.units[outcome.is] += amount;
    if (outcome.is === 'filtered')
      this.reasons.set(outcome.reason, (this.reasons.get(outcome.reason) ?? 0) + count);
  }

  counted(): Counted {
    const { records, units, scale } = this;
    const amounts = (places: number): Tally<string> => ({
      read: formatDecimal(units.used + units.filtered + units.rejected, places),
      used: formatDecimal(units.used, places),
      filtered: formatDecimal(units.filtered, places),
      rejected: formatDecimal(units.rejected, places),
    });
    return {
      read: records.used + records.filtered + records.rejected,
      ...records,
      amounts: scale === undefined ? undefined : amounts(scale),
      filteredBy: Object.fromEntries(this.reasons),
    };
  }
}
