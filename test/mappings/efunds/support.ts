import { fsisToEfunds } from '../../../mappings/efunds/fsis-to-efunds.js';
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
export function site() {
  const stateFolder = scratchFolder();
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
      errorCodes: result.findings.filter(({ severity }) => severity === 'error').map(({ code }) => code),
    };
  };
}

/** A site at which the case has an account and a card. */
export async function siteWithAccount() {
  const night = site();
  await night({ cases: [head('open')] });
  return night;
}
