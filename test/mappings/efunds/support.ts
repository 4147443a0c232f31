import { join } from 'node:path';
import ExcelJS from 'exceljs';
import { fsisToEfunds } from '../../../mappings/efunds/fsis-to-efunds.js';
import type { State } from '../../../src/engine/mapping/state-editor.js';
import { dismissItem } from '../../../src/engine/state/open-items.js';
import { openStore } from '../../../src/storage/scratch/scratch.js';
import { map } from '../../support/mappings.js';
import { scratchFolder } from '../../support/scratch.js';

export type Row = Record<string, string>;

export const CASE = '900000001';

export const head = (action: string, more: Row = {}): Row => ({
  caseId: CASE,
  action,
  ssn: '899010001',
  firstName: 'Robin',
  lastName: 'Example',
  address1: '123 Case St',
  cityState: 'RALEIGH NC',
  zip: '27603',
  ...more,
});

export const regular = (issuanceId: string, more: Row = {}): Row => ({
  caseId: CASE,
  issuanceId,
  status: '0',
  type: 'REG',
  amount: '0122',
  benefitMonth: '0426',
  authorizedDate: '030226',
  ssn: '899010001',
  treatmentCenter: 'N',
  ...more,
});

export const keyed = (issuanceId: string, reason: string, amount: string, more: Row = {}): Row =>
  regular(issuanceId, { type: '', reason, amount, benefitMonth: '0326', ...more });

function toCsv(rows: Row[], model: Row) {
  const headings = [...new Set([model, ...rows].flatMap((row) => Object.keys(row)))];
  const lines = rows.map((row) => headings.map((heading) => `"${row[heading] ?? ''}"`));
  return [headings, ...lines].map((cells) => `${cells.join(',')}\n`).join('');
}

interface Night {
  cases?: Row[];
  issuances?: Row[];
  zips?: string;
  settings?: Row;
  now?: string;
  onError?: 'hold';
  table?: { dateOrder?: 'mdy' | 'dmy' };
}

/** A site with its own state. Each call of the result is one night's run, by default on 2 March 2026. */
export function site(stateFolder = scratchFolder()) {
  return async ({ cases = [], issuances = [], zips, ...options }: Night) => {
    const inputs = {
      cases: toCsv(cases, head('')),
      issuances: toCsv(issuances, regular('')),
      ...(zips && { zips }),
    };
    const result = await map(fsisToEfunds, inputs, { stateFolder, ...options });
    const recordsOf = (output: string) => (result.status === 'ok' ? result.values(output) : []);
    const [caseFile, benefitFile] = [recordsOf('cases'), recordsOf('benefits')];
    const picker =
      (records: typeof caseFile) =>
      (...fields: string[]) =>
        records.slice(1, -1).map((record) =>
          fields
            .map((field) => record[field])
            .join(' ')
            .trim(),
        );
    return {
      ...result,
      caseFile,
      benefitFile,
      /** Some fields of each detail record, with blanks between them. */
      cardholders: picker(caseFile),
      benefits: picker(benefitFile),
      /** The rows of a worklist, without its headings. */
      async report(name: string) {
        const file = result.reports.find((report) => report.name === `${name}.xlsx`);
        if (!file) return [];
        const [sheet] = (await new ExcelJS.Workbook().xlsx.readFile(file.path)).worksheets;
        return (sheet!.getSheetValues().slice(2) as unknown[][]).map((cells) => cells.slice(1));
      },
      /** The number of open items of each kind. */
      open: Object.fromEntries((result.openItems ?? []).map(({ kind, count }) => [kind, count])),
      errorCodes: result.findings.filter(({ severity }) => severity === 'error').map(({ code }) => code),
    };
  };
}

/** A site at which the case has an account and a card. */
export async function siteWithAccount(stateFolder?: string) {
  const night = site(stateFolder);
  await night({ cases: [head('open')] });
  return night;
}

export function withState<T>(stateFolder: string, use: (state: State) => T): T {
  const store = openStore(join(stateFolder, 'efunds.db'));
  try {
    const result = use(store);
    store.commit();
    return result;
  } finally {
    store.close();
  }
}

export const AUTHOR = { who: 'pat', why: 'settled with the vendor', at: '2026-03-02T12:00:00' };

export function dismiss(stateFolder: string, kindName: string, key: string) {
  const kind = fsisToEfunds.openItems!.find(({ name }) => name === kindName)!;
  return withState(stateFolder, (state) => dismissItem(state, kind, key, AUTHOR));
}

/** The options of a run on the evening of a day in March 2026. */
export const march = (day: number) => ({ now: `2026-03-${String(day).padStart(2, '0')}T20:00:00` });
