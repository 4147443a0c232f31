import { isDeepStrictEqual } from 'node:util';
import { formatCents } from '#sdk/format';
import { filtered, rejected, used, type At, type Outcome } from '#sdk/mapping';
import type { Debt, RunContext } from '../../shared/debts.js';
import { openAccount, type Account, type UpdateRun } from './account.js';
import { decideHeld, decideNew, inactivated, type DebtFields, type Facts, type Standing } from './decide.js';
import { addRecords, changeRecords } from './records.js';
import type { HeldDebt } from './state.js';

/** One extract of a claim system, as TOP's rules see it. */
export interface Extract {
  readonly fields: DebtFields;
  /** The debt number of every record, even of an unreadable one, which is not thereby absent. */
  readonly ids: Iterable<string>;
  each(settle: (debt: Debt, standing: Standing, at: At) => Outcome): void;
  /** Whether the extract withdraws a debt's certification without listing the debt. */
  withdraws?(id: string, ssn: string): boolean;
}

/** Writes the update that brings TOP in line with an extract, and records what TOP then holds. */
export function updateTop(run: UpdateRun, extract: Extract): void {
  const { debtType, fullExtract } = run.settings;
  const account = openAccount(run);
  const { today, mayBeUnposted } = account;
  const { fields } = extract;
  const timesListed = run.spill<number>();
  for (const id of extract.ids) timesListed.set(id, (timesListed.get(id) ?? 0) + 1);

  extract.each((debt, standing, at) => {
    const held = account.debts.get(debt.id);
    if ((held || standing.is === 'certified') && (timesListed.get(debt.id) ?? 0) > 1)
      return rejected('repeated-debt', fields.id, 'another record has the same debt number');
    const facts = { debt, standing, at, fields, today, mayBeUnposted };
    return held ? change(account, held, facts) : add(account, debtType, facts);
  });

  review(run, account, (id, ssn) => !timesListed.get(id) && (fullExtract || !!extract.withdraws?.(id, ssn)));
  account.reportTotals();
}

function add(account: Account, debtType: string, facts: Facts): Outcome {
  const { id, stamp } = facts.debt;
  const decision = decideNew(facts);
  if (decision.is !== 'new') return decision;
  account.send(id, addRecords(decision.held, decision.delinquentSince, debtType));
  account.debts.set(id, { ...decision.held, site: account.site, stamp });
  return used;
}

function change(account: Account, held: HeldDebt, facts: Facts): Outcome {
  const { debt, fields, at } = facts;
  if (!account.isOurs(held))
    return rejected(
      'other-site',
      fields.id,
      `TOP holds this debt number for ${held.site}, not for ${account.site}`,
    );
  // An old extract shows the balance before later payments, which would look like a rise.
  if (debt.stamp && held.stamp && debt.stamp < held.stamp)
    return rejected('stale-extract', undefined, 'is older than the record that TOP was last updated from');

  const decision = decideHeld(held, facts);
  if (decision.is !== 'kept') return decision;
  const next = { ...decision.held, site: account.site };
  const records = changeRecords(held, next);
  if (records.length > 0) account.send(debt.id, records);
  if (!isSame(held, next)) account.debts.set(debt.id, { ...next, stamp: debt.stamp ?? held.stamp });

  if (debt.ssn !== held.ssn) {
    const message = 'differs from the SSN that TOP holds, so the debt is inactive and on the worklist';
    at.remark({ severity: 'warning', code: 'ssn-changed', field: fields.ssn, message });
    account.list('ssn-changed', debt.id, { ...next, owed: debt.balance ?? undefined }, debt.ssn);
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
function review(run: RunContext, account: Account, isWithdrawn: (id: string, ssn: string) => boolean): void {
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
