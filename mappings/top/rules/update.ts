import { isDeepStrictEqual } from 'node:util';
import { formatCents } from '#sdk/format';
import { filtered, rejected, used, type At, type Outcome, type RunContext } from '#sdk/mapping';
import type { Debt } from '../../shared/debts.js';
import {
  decideHeld,
  decideNew,
  inactivated,
  type Certification,
  type DebtFields,
  type Facts,
} from './decide.js';
import { addRecords, changeRecords } from './records.js';
import type { HeldDebt } from './state.js';
import { openUpdate, type UpdateContext, type UpdateRun } from './update-context.js';

/** One extract of a claim system, as TOP's rules need it. */
export interface Extract {
  readonly fields: DebtFields;
  /** The debt number of every record, including unreadable ones, whose debts must not count as absent. */
  readonly ids: Iterable<string>;
  each(handle: (debt: Debt, certification: Certification, at: At) => Outcome): void;
  /** Whether the extract withdraws a debt's certification without listing the debt. */
  withdraws?(id: string, ssn: string): boolean;
}

/** Writes the update that brings TOP in line with an extract, and records what TOP then holds. */
export function updateTop(run: UpdateRun, extract: Extract): void {
  const { debtType, fullExtract } = run.settings;
  const context = openUpdate(run);
  const { today, mayBeUnposted } = context;
  const { fields } = extract;
  const timesListed = run.spill<number>();
  for (const id of extract.ids) timesListed.set(id, (timesListed.get(id) ?? 0) + 1);

  extract.each((debt, certification, at) => {
    const held = context.debts.get(debt.id);
    if ((held || certification.is === 'certified') && (timesListed.get(debt.id) ?? 0) > 1)
      return rejected('repeated-debt', fields.id, 'another record has the same debt number');
    const facts = { debt, certification, at, fields, today, mayBeUnposted };
    return held ? change(context, held, facts) : add(context, debtType, facts);
  });

  reviewActiveDebts(
    run,
    context,
    (id, ssn) => !timesListed.get(id) && (fullExtract || !!extract.withdraws?.(id, ssn)),
  );
  context.reportTotals();
}

function add(context: UpdateContext, debtType: string, facts: Facts): Outcome {
  const { id, stamp } = facts.debt;
  const decision = decideNew(facts);
  if (decision.is !== 'new') return decision;
  context.send(id, addRecords(decision.held, decision.delinquentSince, debtType));
  context.debts.set(id, { ...decision.held, site: context.site, stamp });
  return used;
}

function change(context: UpdateContext, held: HeldDebt, facts: Facts): Outcome {
  const { debt, fields, at } = facts;
  if (!context.isOurs(held))
    return rejected(
      'other-site',
      fields.id,
      `TOP holds this debt number for ${held.site}, not for ${context.site}`,
    );
  // An old extract shows the balance before later payments, which would look like a rise.
  if (debt.stamp && held.stamp && debt.stamp < held.stamp)
    return rejected('stale-extract', undefined, 'is older than the record that TOP was last updated from');

  const decision = decideHeld(held, facts);
  if (decision.is !== 'kept') return decision;
  const next = { ...decision.held, site: context.site };
  const records = changeRecords(held, next);
  if (records.length > 0) context.send(debt.id, records);
  if (!isSame(held, next)) context.debts.set(debt.id, { ...next, stamp: debt.stamp ?? held.stamp });

  if (debt.ssn !== held.ssn) {
    const message = 'differs from the SSN that TOP holds, so the debt is inactive and on the worklist';
    at.remark({ severity: 'warning', code: 'ssn-changed', field: fields.ssn, message });
    context.list('ssn-changed', debt.id, { ...next, owed: debt.balance ?? undefined }, debt.ssn);
  }
  return records.length > 0 ? used : filtered(decision.otherwise);
}

/** A member that is `undefined` is not stored, so it is the same as one that is absent. */
function isSame(before: HeldDebt, after: HeldDebt): boolean {
  return (Object.keys(after) as (keyof HeldDebt)[]).every((key) =>
    isDeepStrictEqual(before[key], after[key]),
  );
}

const WARNINGS = {
  'absent-inactivated': 'debts inactivated that the extract does not list',
  'balance-gap': 'debts on the worklist, lower at TOP for longer than postingDays',
  'balance-high': 'debts on the worklist, higher at TOP than when they were last listed',
} as const;

/** Goes over every active debt after an extract, because an incremental one may not list the debt that is wrong. */
function reviewActiveDebts(
  run: RunContext,
  context: UpdateContext,
  isWithdrawn: (id: string, ssn: string) => boolean,
): void {
  const found = new Map<keyof typeof WARNINGS, { count: number; cents: bigint }>();
  const note = (code: keyof typeof WARNINGS, amount: bigint): void => {
    const { count = 0, cents = 0n } = found.get(code) ?? {};
    found.set(code, { count: count + 1, cents: cents + amount });
  };

  for (const [id, held] of context.debts.entries()) {
    if (!held.active || !context.isOurs(held)) continue;
    if (isWithdrawn(id, held.ssn)) {
      context.send(id, changeRecords(held, inactivated(held)));
      context.debts.set(id, inactivated(held));
      note('absent-inactivated', held.balance);
      continue;
    }
    const gap = (held.owed ?? held.balance) - held.balance;
    const gapSince = gap > 0n ? (held.gapSince ?? context.today) : undefined;
    if (gapSince !== held.gapSince) context.debts.set(id, { ...held, gapSince });
    if (gapSince && !context.mayBeUnposted(gapSince)) {
      context.list('balance-gap', id, held);
      note('balance-gap', gap);
    }
    // A payment that waited behind a reversal is sent only when the debt is listed again.
    if (gap < 0n && !hasRecentReversal(held, context)) {
      context.list('balance-high', id, held);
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
