import { z } from 'zod';
import { column } from '#sdk/format';
import { setting, type Collection, type Output, type RunContext } from '#sdk/mapping';
import { postingDays, postingWindow, totals } from '../../shared/debts.js';
import type { UpdateRecord } from './records.js';
import { heldDebts, type HeldDebt } from './state.js';

function code(width: number) {
  const expected = `expected the code that TOP assigned: up to ${width} capital letters or digits`;
  return z.string().regex(new RegExp(`^[A-Z0-9]{1,${width}}$`), expected);
}

export const updateSettings = z.strictObject({
  agencyId: code(8),
  siteId: code(8),
  debtType: code(2),
  postingDays,
  /** Every extract lists every debt, so one that is absent is no longer to be collected. */
  fullExtract: setting.flag().default(false),
});

export type UpdateSettings = z.output<typeof updateSettings>;

export type UpdateRun = RunContext & {
  readonly outputs: { readonly update: Output<UpdateRecord> };
  readonly settings: UpdateSettings;
};

/** What the rules share during one update of one site's debts. */
export interface UpdateContext {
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

export function openUpdate(run: UpdateRun): UpdateContext {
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

const COLUMNS = {
  'Debt number': column.text(),
  Problem: column.text(),
  'SSN at TOP': column.identifier(9),
  'SSN in the claim system': column.identifier(9),
  'Balance at TOP': column.money(),
  'Balance in the claim system': column.money(),
  Since: column.date(),
  'What to do': column.text(),
};

const PROBLEMS = {
  'ssn-changed': {
    Problem: 'The SSN changed, so the debt is inactive at TOP',
    'What to do':
      'Find out whose debt it is, change it at TOP, then record that with crossdock state correct',
  },
  'balance-gap': {
    Problem: "TOP's balance has been the lower for longer than postingDays",
    'What to do':
      'Post the missing offset. If none is missing, raise the debt at TOP and record that with crossdock state correct',
  },
  'balance-high': {
    Problem: "TOP's balance is the higher, and no extract has listed the debt since that could be put right",
    'What to do': 'Run an extract that lists the debt',
  },
} as const;

/** Gives the function that lists a debt for staff. A debt is listed by every run until it is put right. */
function topWorklist(
  run: RunContext,
): (code: keyof typeof PROBLEMS, id: string, held: HeldDebt, ssn?: string) => void {
  const add = run.worklist('top-worklist', COLUMNS);
  return (code, id, held, ssn = held.ssn) =>
    add({
      'Debt number': id,
      ...PROBLEMS[code],
      'SSN at TOP': held.ssn,
      'SSN in the claim system': ssn,
      'Balance at TOP': held.balance,
      'Balance in the claim system': held.owed,
      Since: held.gapSince,
    });
}
