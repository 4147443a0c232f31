import { formatCents } from '#sdk/format';
import type { RunContext } from '#sdk/mapping';
import { atLeastZero } from './balances.js';
import { inactivated } from './decide.js';
import { changeRecords } from './records.js';
import type { HeldDebt } from './state.js';
import { UNSENT_WITHDRAWAL, type UpdateContext } from './update-context.js';

const WARNINGS = {
  'absent-inactivated':
    'debts inactivated that the extract does not list, or lists only in a rejected record',
  'balance-gap': 'debts on the worklist, lower at TOP for longer than postingDays',
  'balance-high': 'debts on the worklist, higher at TOP than when they were last listed',
} as const;

/** Goes over every active debt after an extract, because an incremental one may not list the debt that is wrong. */
export function reviewActiveDebts(
  run: RunContext,
  context: UpdateContext,
  isWithdrawn: (id: string, held: HeldDebt) => boolean,
): void {
  const found = new Map<keyof typeof WARNINGS, { count: number; cents: bigint }>();
  const note = (code: keyof typeof WARNINGS, amount: bigint): void => {
    const { count = 0, cents = 0n } = found.get(code) ?? {};
    found.set(code, { count: count + 1, cents: cents + amount });
  };

  for (const [id, held] of context.debts.entries()) {
    if (!held.active || !context.isOurs(held)) continue;
    if (isWithdrawn(id, held)) {
      const next = inactivated(held, context.today);
      context.send(id, changeRecords(held, next));
      context.debts.set(id, next);
      run.openItems.close(UNSENT_WITHDRAWAL, id);
      note('absent-inactivated', held.balance);
      continue;
    }
    const gap = atLeastZero(held.owed ?? held.balance) - atLeastZero(held.balance);
    const gapSince = gap > 0n ? (held.gapSince ?? context.today) : undefined;
    if (gapSince !== held.gapSince) context.debts.set(id, { ...held, gapSince });
    if (gapSince && !context.mayBeUnposted(gapSince)) {
      context.list('balance-gap', id, held);
      note('balance-gap', gap);
    }
    // A payment that waited behind a reversal is sent only when the debt is listed again.
    if (gap < 0n && !hasRecentReversal(held, context)) {
      context.list('balance-high', id, held);
      run.openItems.open(UNSENT_WITHDRAWAL, id, { amount: -gap });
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

function hasRecentReversal({ reversals = [] }: HeldDebt, context: UpdateContext): boolean {
  return reversals.some(({ date }) => context.mayBeUnposted(date));
}
