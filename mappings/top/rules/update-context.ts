import { z } from 'zod';
import { column } from '#sdk/format';
import {
  rejected,
  setting,
  type Collection,
  type OpenItemKind,
  type Outcome,
  type Output,
  type RunContext,
} from '#sdk/mapping';
import { postingDays, postingWindow, REFUND_DUE, totals } from '../../shared/debts.js';
import type { Calendar } from './balances.js';
import type { UpdateRecord } from './records.js';
import { RefundsDue } from './refunds-due.js';
import { heldDebts, heldNumbers, type HeldDebt } from './state.js';
import { Traces } from './traces.js';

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

export const UNSENT_WITHDRAWAL: OpenItemKind = {
  name: 'unsent-withdrawal',
  title: 'withdrawals and decreases that have not reached TOP',
  alertAfterHours: 24,
};

export const UPDATE_ITEMS = [UNSENT_WITHDRAWAL, REFUND_DUE] as const;

export function openCalendar(now: string, days: number): Calendar {
  return { today: now.slice(0, 10), mayBeUnposted: (date, on = now) => postingWindow(on, days)(date) };
}

/** What the rules share during one update of one site's debts. */
export interface UpdateContext extends Calendar {
  /** As `agency/site`. */
  readonly site: string;
  readonly debts: Collection<HeldDebt>;
  readonly findNumber: ReturnType<typeof heldNumbers>;
  readonly traces: Traces;
  readonly refundsDue: RefundsDue;
  readonly list: ReturnType<typeof topWorklist>;
  isOurs(held: HeldDebt): boolean;
  /** Puts the key into the records. Throws if TOP would refuse a record, so change `debts` only afterwards. */
  send(id: string, records: readonly UpdateRecord[]): void;
  reportTotals(): void;
}

const TOTALS: Readonly<Record<string, string>> = { A: 'Added', S: 'Decreased', I: 'Increased' };

export function openUpdate(run: UpdateRun): UpdateContext {
  const { agencyId, siteId, postingDays } = run.settings;
  const site = `${agencyId}/${siteId}`;
  const calendar = openCalendar(run.now, postingDays);
  const sent = totals(run, Object.values(TOTALS));
  return {
    ...calendar,
    site,
    debts: heldDebts(run.state),
    findNumber: heldNumbers(run),
    traces: new Traces(run.state),
    refundsDue: new RefundsDue(run, calendar),
    list: topWorklist(run),
    isOurs: (held) => (held.site ?? site) === site,
    send(id, records) {
      const key = { 'AGENCY-ID': agencyId, 'SITE-ID': siteId, 'DEBT-NUMBER': id };
      run.outputs.update.write(...records.map((record) => Object.assign(record, key)));
      for (const record of records) {
        const label = TOTALS[record.ACTION ?? ''];
        if (label && record._record === 'debt' && record.AMOUNT) sent.add(label, record.AMOUNT);
      }
    },
    reportTotals: sent.report,
  };
}

export function otherSite(field: string, held: HeldDebt, { site }: UpdateContext): Outcome {
  return rejected('other-site', field, `TOP holds this debt number for ${held.site}, not for ${site}`);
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
      'Post the missing offset. If none is missing and the debt is still certified, raise the debt at TOP and record that with crossdock state correct',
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
