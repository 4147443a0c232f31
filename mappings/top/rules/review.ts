import { formatCents } from '#sdk/format';
import type { RunContext } from '../../claims/model.js';
import type { Account } from './account.js';
import { inactivated } from './decide.js';
import { changeRecords } from './records.js';
import type { HeldDebt } from './state.js';

const WARNINGS = {
  'absent-inactivated': 'debts inactivated that the extract does not list',
  'balance-gap': 'debts on the worklist, lower at TOP for longer than postingDays',
  'balance-high': 'debts on the worklist, higher at TOP than when they were last listed',
} as const;

/** Goes over every active debt after an extract, because an incremental one may not list the debt that is wrong. */
export function review(
  run: RunContext,
  account: Account,
  isWithdrawn: (id: string, ssn: string) => boolean,
): void {
  const found = new Map<keyof typeof WARNINGS, { count: number; cents: bigint }>();
  const note = (code: keyof typeof WARNINGS, amount: bigint): void => {
    const { count = 0, cents = 0n } = found.get(code) ?? {};
    found.set(code, { count: count + 1, cents: cents + amount });
  };

  for (const [id, held] of account.debts.entries()) {
    if (!held.active || !account.isOurs(held)) continue;
    if (isWithdrawn(id, held.ssn)) {
      account.send(id, changeRecords(held, inactivated(held)));
      account.debts.set(id, inactivated(held));
      note('absent-inactivated', held.balance);
      continue;
    }
    const gap = (held.owed ?? held.balance) - held.balance;
    const gapSince = gap > 0n ? (held.gapSince ?? account.today) : undefined;
    if (gapSince !== held.gapSince) account.debts.set(id, { ...held, gapSince });
    if (gapSince && !account.mayBeUnposted(gapSince)) {
      account.list('balance-gap', id, held);
      note('balance-gap', gap);
    }
    // A payment that waited behind a reversal is sent only when the debt is listed again.
    if (gap < 0n && !hasRecentReversal(held, account)) {
      account.list('balance-high', id, held);
      note('balance-high', -gap);
    }
  }

  for (const [code, { count, cents }] of found)
    run.remark({
      severity: 'warning',
      code,
      message: `${WARNINGS[code]}: ${count}, for ${formatCents(cents)}`,
    });
}

function hasRecentReversal({ reversals = [] }: HeldDebt, account: Account): boolean {
  return reversals.some(({ date }) => account.mayBeUnposted(date));
}
