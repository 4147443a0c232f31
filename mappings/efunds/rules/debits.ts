import type { Issue } from '#sdk/format';
import { filtered, used, type At, type Outcome, type RunContext } from '#sdk/mapping';
import { canonicalId, joinIds } from '../../shared/identity.js';
import { CHANGED_DEBITS } from './open-items.js';
import { openState, type VendorDebit } from './state.js';

export interface Transaction extends VendorDebit {
  readonly id: string;
  readonly kind: string;
  readonly caseId: string;
}

/**
 * Passes a vendor's transaction on once, whichever files it comes in. A repeat is left out with a warning, because a
 * rejection would hold the whole file for good.
 */
export function passOnce(transaction: Transaction, pass: () => void, run: RunContext, at: At): Outcome {
  const { debits } = openState(run.state);
  const { kind, caseId, cents, day } = transaction;
  const id = canonicalId(transaction.id);
  const key = joinIds(id, kind, caseId);
  const known = debits.get(key);

  if (known?.cents === cents && known.day === day) {
    at.remark(warn('transaction-repeated', 'it came before, so it is left out'));
    return filtered('received before');
  }
  if (known) {
    at.remark(warn('transaction-changed', 'it came before with another amount or date, so it is left out'));
    run.openItems.open(CHANGED_DEBITS, joinIds(id, kind, caseId, day), { amount: cents });
    return filtered('received before with other values');
  }

  const [namesake] = debits.entries(joinIds(id, ''));
  if (namesake)
    at.remark(warn('transaction-id-reused', 'another case or kind of transaction has had this id'));
  pass();
  debits.set(key, { cents, day });
  return used;
}

function warn(code: string, message: string): Issue {
  return { severity: 'warning', code, field: 'TRANSACTION-ID', message };
}
