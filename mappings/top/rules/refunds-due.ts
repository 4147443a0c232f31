import type { RunContext } from '#sdk/mapping';
import { REFUND_DUE, refundsWorklist } from '../../shared/debts.js';
import { canonicalId, joinIds, splitIds } from '../../shared/identity.js';
import { lower, overCollected, type Calendar } from './balances.js';
import { heldDebts, type HeldDebt } from './state.js';

const OVER_COLLECTED = {
  Why: 'More was collected than was owed',
  'What to do': 'Check that the claim system has posted every offset, then refund the credit balance',
};

const AFTER_WITHDRAWAL = {
  Why: 'TOP took it after the debt was withdrawn',
  'What to do': 'Refund the offset, or dismiss the item if it may be kept',
};

/** The open items for money that TOP took and that should go back: by debt, or by debt and trace number. */
export class RefundsDue {
  constructor(
    private readonly run: RunContext,
    private readonly calendar: Calendar,
  ) {}

  /** Works out a debt's over-collection again. Only new money opens an item, so a dismissed one stays so. */
  review(id: string, held: HeldDebt): HeldDebt {
    const { openItems } = this.run;
    const before = held.overCollected ?? 0n;
    const now = overCollected(held, this.calendar);
    if (now === before) return held;
    const open = openItems.get(REFUND_DUE, joinIds(id))?.amount ?? 0n;
    this.set(joinIds(id), now > before ? open + now - before : lower(open, now));
    return { ...held, overCollected: now > 0n ? now : undefined };
  }

  noteWrongfulOffset(id: string, trace: string, amount: bigint): void {
    const key = joinIds(id, canonicalId(trace));
    this.set(key, (this.run.openItems.get(REFUND_DUE, key)?.amount ?? 0n) + amount);
  }

  /** TOP has reversed this much of an offset. Returns what is left of it after the item of that offset. */
  noteReversed(id: string, trace: string, amount: bigint): bigint {
    return this.reduce(joinIds(id, canonicalId(trace)), amount);
  }

  noteRefunded(id: string, trace: string, amount: bigint): void {
    this.reduce(joinIds(id), this.noteReversed(id, trace, amount));
  }

  /** Puts every refund that is due on a worklist. */
  list(): void {
    const debts = heldDebts(this.run.state);
    const add = refundsWorklist(this.run);
    for (const { key, amount, since } of this.run.openItems.list(REFUND_DUE)) {
      const [id = '', trace] = splitIds(key);
      const held = debts.get(id);
      add({
        'Debt number': id,
        SSN: held?.ssn,
        'Last name': held?.name?.last,
        'First name': held?.name?.first,
        Amount: amount,
        'Trace number': trace,
        Since: since.slice(0, 10),
        ...(trace === undefined ? OVER_COLLECTED : AFTER_WITHDRAWAL),
      });
    }
  }

  private reduce(key: string, amount: bigint): bigint {
    const open = this.run.openItems.get(REFUND_DUE, key)?.amount ?? 0n;
    this.set(key, open - amount);
    return amount - lower(open, amount);
  }

  private set(key: string, amount: bigint): void {
    if (amount > 0n) this.run.openItems.open(REFUND_DUE, key, { amount });
    else this.run.openItems.close(REFUND_DUE, key);
  }
}
