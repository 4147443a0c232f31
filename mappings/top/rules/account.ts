import type { Collection, Output } from '#sdk/mapping';
import type { RunContext } from '../../claims/model.js';
import { postingWindow } from '../../claims/posting-days.js';
import { totals } from '../../claims/totals.js';
import type { UpdateRecord } from './records.js';
import type { UpdateSettings } from './settings.js';
import { type HeldDebt, heldDebts } from './state.js';
import { topWorklist } from './worklist.js';

export type UpdateRun = RunContext & {
  readonly outputs: { readonly update: Output<UpdateRecord> };
  readonly settings: UpdateSettings;
};

/** A site's account at TOP, during one update. */
export interface Account {
  /** As `agency/site`. */
  readonly site: string;
  readonly today: string;
  readonly debts: Collection<HeldDebt>;
  readonly list: ReturnType<typeof topWorklist>;
  isOurs(held: HeldDebt): boolean;
  mayBeUnposted(date: string): boolean;
  /** Puts the key into the records. Throws if TOP would refuse a record, so change `debts` only afterwards. */
  send(id: string, records: readonly UpdateRecord[]): void;
  reportTotals(): void;
}

const TOTALS = { A: 'Added', S: 'Decreased', I: 'Increased' } as const;

export function openAccount(run: UpdateRun): Account {
  const { agencyId, siteId, postingDays } = run.settings;
  const site = `${agencyId}/${siteId}`;
  const sent = totals(run, Object.values(TOTALS));
  return {
    site,
    today: run.now.slice(0, 10),
    debts: heldDebts(run.state),
    list: topWorklist(run),
    isOurs: (held) => (held.site ?? site) === site,
    mayBeUnposted: postingWindow(run.now, postingDays),
    send(id, records) {
      const key = { 'AGENCY-ID': agencyId, 'SITE-ID': siteId, 'DEBT-NUMBER': id };
      run.outputs.update.write(...records.map((record) => Object.assign(record, key)));
      for (const record of records) {
        if (record._record === 'debt' && record.AMOUNT)
          sent.add(TOTALS[record.ACTION as keyof typeof TOTALS], record.AMOUNT);
      }
    },
    reportTotals: sent.report,
  };
}
