import type { Outcome } from '../mapping/mapping.js';
import { formatDecimal } from '../../common/values/money.js';
import type { InputResult, Tally } from './result.js';

type Counted = Pick<InputResult, keyof Tally<number> | 'amounts' | 'filteredBy'>;

/** What became of the records of one input file. Each is entered once, so the figures balance by construction. */
export class Account {
  private readonly used = { records: 0, units: 0n };
  private readonly filtered = { records: 0, units: 0n };
  private readonly rejected = { records: 0, units: 0n };
  private readonly reasons = new Map<string, number>();

  /** `scale` is the decimal places of the amount, where there is one. */
  constructor(private readonly scale: number | undefined) {}

  /** `amount` is that of all `count` records. */
  enter(outcome: Outcome, amount: bigint, count = 1): void {
    const tally = outcome.is === 'used' ? this.used : this[outcome.is];
    tally.records += count;
    tally.units += amount;
    if (outcome.is === 'filtered')
      this.reasons.set(outcome.reason, (this.reasons.get(outcome.reason) ?? 0) + count);
  }

  counted(): Counted {
    const { used, filtered, rejected, scale } = this;
    const amounts = (places: number): Tally<string> => ({
      read: formatDecimal(used.units + filtered.units + rejected.units, places),
      used: formatDecimal(used.units, places),
      filtered: formatDecimal(filtered.units, places),
      rejected: formatDecimal(rejected.units, places),
    });
    return {
      read: used.records + filtered.records + rejected.records,
      used: used.records,
      filtered: filtered.records,
      rejected: rejected.records,
      amounts: scale === undefined ? undefined : amounts(scale),
      filteredBy: Object.fromEntries(this.reasons),
    };
  }
}
