/** What staff are told of the money that DOR took and that pays no debt. */
import { column } from '#sdk/format';
import type { Collection, RunContext } from '#sdk/mapping';
import { REFUND_DUE, refundsWorklist } from '../../shared/debts.js';
import { canonicalId, joinIds, splitIds } from '../../shared/identity.js';
import type { Intercept } from '../formats/intercepts.js';
import type { Overpayment } from './balances.js';

const INTERCEPT_COLUMNS = {
  Reference: column.text(),
  SSN: column.identifier(9),
  'Last name': column.text(),
  'First name': column.text(),
  Program: column.text(),
  Intercepted: column.money(),
  Amount: column.money(),
  Reason: column.text(),
};

/** Gives the function that lists some or all of an intercept's money for staff. */
export function interceptWorklist(
  run: RunContext,
  name: string,
): (intercept: Intercept, cents: bigint, reason: string) => void {
  const add = run.worklist(name, INTERCEPT_COLUMNS);
  return (intercept, cents, reason) =>
    add({
      Reference: intercept['INTERCEPT-ID'],
      SSN: intercept.SSN,
      'Last name': intercept['LAST-NAME'],
      'First name': intercept['FIRST-NAME'],
      Program: intercept['PROGRAM-CODE'],
      Intercepted: intercept.AMOUNT,
      Amount: cents,
      Reason: reason,
    });
}

const CAUSES = {
  excess: { Why: 'More was intercepted than was owed', 'What to do': 'Refund the amount' },
  flag: { Why: 'The intercept is marked for a refund', 'What to do': 'Check that it has been refunded' },
  flagAfterPosting: {
    Why: 'The intercept was marked for a refund after it had been posted',
    'What to do': 'Back the payments out of the claim system, and refund the intercept',
  },
  credit: {
    Why: 'More was collected than was owed',
    'What to do': 'Check that the claim system has posted every intercept, then refund the credit balance',
  },
} as const;

/** What an open item does not hold. This is stored under the item's key, for as long as the item is open. */
interface Refund {
  readonly cause: keyof typeof CAUSES;
  readonly ssn: string;
  readonly last?: string;
  readonly first?: string;
  readonly reference?: string;
  readonly debtId?: string;
}

const BY_DEBT = 'debt';

/** The open items for money that should go back: by intercept, or by debt. */
export class Refunds {
  private readonly details: Collection<Refund>;

  constructor(private readonly run: RunContext) {
    this.details = run.state.collection('refunds');
  }

  open(key: string, intercept: Intercept, amount: bigint, cause: Refund['cause']): void {
    const { SSN: ssn, 'LAST-NAME': last, 'FIRST-NAME': first, 'INTERCEPT-ID': reference } = intercept;
    this.run.openItems.open(REFUND_DUE, key, { amount });
    this.details.set(key, { cause, ssn, last, first, reference });
  }

  openForDebt({ debtId, ssn, amount }: Overpayment): void {
    const key = joinIds(BY_DEBT, canonicalId(debtId));
    this.run.openItems.open(REFUND_DUE, key, { amount });
    this.details.set(key, { cause: 'credit', ssn, debtId });
  }

  close(key: string): void {
    this.run.openItems.close(REFUND_DUE, key);
  }

  /** The canonical ids of the debts whose credit is to be refunded. */
  listDebts(): string[] {
    return Array.from(
      this.run.openItems.list(REFUND_DUE, `${BY_DEBT}/`),
      ({ key }) => splitIds(key)[1] ?? '',
    );
  }

  closeForDebt(debt: string): void {
    this.close(joinIds(BY_DEBT, debt));
  }

  /** Puts every refund that is due on a worklist. */
  list(): void {
    const add = refundsWorklist(this.run);
    for (const [key, { cause, ssn, last, first, reference, debtId }] of this.details.entries()) {
      const item = this.run.openItems.get(REFUND_DUE, key);
      if (!item) {
        this.details.delete(key);
        continue;
      }
      add({
        'Debt number': debtId,
        SSN: ssn,
        'Last name': last,
        'First name': first,
        Amount: item.amount,
        'Trace number': reference,
        Since: item.since.slice(0, 10),
        ...CAUSES[cause],
      });
    }
  }
}
