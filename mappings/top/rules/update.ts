import { isDeepStrictEqual } from 'node:util';
import { type At, filtered, type Outcome, type Output, rejected, used } from '../../../src/format/mapping.js';
import { formatCents } from '../../../src/format/money.js';
import type { Collection } from '../../../src/format/store.js';
import type { Debt, RunContext } from '../../claims/model.js';
import { postingWindow } from '../../claims/posting-days.js';
import { totals } from '../../claims/totals.js';
import { type DebtFields, decideHeld, decideNew, inactivated, type Standing } from './decide.js';
import { addRecords, changeRecords, type UpdateRecord } from './records.js';
import type { UpdateSettings } from './settings.js';
import { type HeldDebt, heldDebts } from './state.js';
import { topWorklist } from './worklist.js';

type UpdateRun = RunContext & {
  readonly outputs: { readonly update: Output<UpdateRecord> };
  readonly settings: UpdateSettings;
};

/** One extract of a claim system, as TOP's rules see it. */
export interface Extract {
  readonly fields: DebtFields;
  /** The debt number of every record, even of an unreadable one, which is not thereby absent. */
  readonly ids: Iterable<string>;
  each(settle: (debt: Debt, standing: Standing, at: At) => Outcome): void;
  /** Whether the extract withdraws a debt's certification without listing the debt. */
  withdraws?(id: string, ssn: string): boolean;
}

const TOTALS = { A: 'Added', S: 'Decreased', I: 'Increased' } as const;

/** Writes the update that brings TOP in line with an extract, and records what TOP then holds. */
export function updateTop(run: UpdateRun, extract: Extract): void {
  const { fields } = extract;
  const { agencyId, siteId, debtType, postingDays, fullExtract } = run.settings;
  const site = `${agencyId}/${siteId}`;
  const today = run.now.slice(0, 10);
  const mayBeUnposted = postingWindow(run.now, postingDays);
  const debts = heldDebts(run.state);
  const timesListed = countIds(run, extract.ids);
  const list = topWorklist(run);
  const sent = totals(run, Object.values(TOTALS));

  function send(id: string, records: readonly UpdateRecord[]): void {
    const key = { 'AGENCY-ID': agencyId, 'SITE-ID': siteId, 'DEBT-NUMBER': id };
    run.outputs.update.write(...records.map((record) => ({ ...key, ...record })));
    for (const record of records) {
      if (record._record === 'debt' && record.AMOUNT)
        sent.add(TOTALS[record.ACTION as keyof typeof TOTALS], record.AMOUNT);
    }
  }

  function add(debt: Debt, standing: Standing, at: At): Outcome {
    const decision = decideNew({ debt, standing, at, fields, today, mayBeUnposted });
    if (decision.is !== 'new') return decision;
    send(debt.id, addRecords(decision.held, decision.delinquentSince, debtType));
    debts.set(debt.id, { ...decision.held, site, stamp: debt.stamp });
    return used;
  }

  function change(held: HeldDebt, debt: Debt, standing: Standing, at: At): Outcome {
    if ((held.site ?? site) !== site)
      return rejected(
        'other-site',
        fields.id,
        `TOP holds this debt number for ${held.site}, not for ${site}`,
      );
    if (debt.stamp && held.stamp && debt.stamp < held.stamp)
      return rejected('stale-extract', undefined, 'is older than the record that TOP was last updated from');

    const decision = decideHeld(held, { debt, standing, at, fields, today, mayBeUnposted });
    if (decision.is !== 'kept') return decision;
    const records = changeRecords(held, decision.held);
    if (records.length > 0) send(debt.id, records);
    const next = { ...decision.held, site };
    if (!isSame(held, next)) debts.set(debt.id, { ...next, stamp: debt.stamp ?? held.stamp });
    if (debt.ssn !== held.ssn) {
      const message = 'differs from the SSN that TOP holds, so the debt is inactive and on the worklist';
      at.remark({ severity: 'warning', code: 'ssn-changed', field: fields.ssn, message });
      list('ssn-changed', debt.id, next, debt.ssn);
    }
    return records.length > 0 ? used : filtered(decision.otherwise);
  }

  extract.each((debt, standing, at) => {
    const held = debts.get(debt.id);
    if ((held || standing.is === 'certified') && (timesListed.get(debt.id) ?? 0) > 1)
      return rejected('repeated-debt', fields.id, 'another record has the same debt number');
    return held ? change(held, debt, standing, at) : add(debt, standing, at);
  });

  // Every debt that TOP holds is looked at, because an incremental extract may never list the one with a gap.
  const found = { absent: 0, gaps: 0, gapCents: 0n };
  for (const [id, held] of debts.entries()) {
    if (!held.active || (held.site ?? site) !== site) continue;
    if (!timesListed.get(id) && (fullExtract || extract.withdraws?.(id, held.ssn))) {
      send(id, changeRecords(held, inactivated(held)));
      debts.set(id, inactivated(held));
      found.absent += 1;
      continue;
    }
    const gap = (held.owed ?? held.balance) - held.balance;
    const gapSince = gap > 0n ? (held.gapSince ?? today) : undefined;
    if (gapSince !== held.gapSince) debts.set(id, { ...held, gapSince });
    if (gapSince && !mayBeUnposted(gapSince)) {
      list('balance-gap', id, { ...held, gapSince });
      found.gaps += 1;
      found.gapCents += gap;
    }
  }
  sent.report();
  reportReview(run, found);
}

function countIds(run: RunContext, ids: Iterable<string>): Collection<number> {
  const times = run.spill<number>();
  for (const id of ids) times.set(id, (times.get(id) ?? 0) + 1);
  return times;
}

/** A member that is `undefined` is not stored, so it is the same as one that is absent. */
function isSame(before: HeldDebt, after: HeldDebt): boolean {
  return (Object.keys(after) as (keyof HeldDebt)[]).every((key) =>
    isDeepStrictEqual(before[key], after[key]),
  );
}

function reportReview(run: RunContext, found: { absent: number; gaps: number; gapCents: bigint }): void {
  if (found.absent > 0) {
    const message = `debts that the extract does not list were inactivated: ${found.absent}`;
    run.remark({ severity: 'warning', code: 'absent-inactivated', message });
  }
  if (found.gaps > 0) {
    const message =
      `debts on the worklist because TOP's balance has been the lower for longer than postingDays: ` +
      `${found.gaps}, by ${formatCents(found.gapCents)} in all`;
    run.remark({ severity: 'warning', code: 'balance-gap', message });
  }
}
