/** Runs the real mappings on the models' files, for CRS or for a table of claims. */
import { join } from 'node:path';
import { dorToPayments } from '../../../mappings/claims/collections-to-payments.js';
import { debtsToDor } from '../../../mappings/claims/debts-to-dor.js';
import { crsToDor } from '../../../mappings/dor/crs-to-dor.js';
import { dorToCrs } from '../../../mappings/dor/dor-to-crs.js';
import type { Mapping } from '../../../src/engine/mapping/mapping.js';
import { OpenItems } from '../../../src/engine/state/open-items.js';
import { openStore } from '../../../src/storage/scratch/scratch.js';
import { claimsTable, client, intercept, obligation, relation } from '../../mappings/dor/files.js';
import { columns, fileOf, linesOf } from '../../mappings/shared/debt-files.js';
import { map } from '../../support/mappings.js';
import { scratchFolder } from '../../support/scratch.js';
import type { Extract, Line } from './books.js';
import type { Report } from './revenue.js';

export type System = 'CRS' | 'table';

export interface Faults {
  /** A spreadsheet has dropped the leading zeros of the ids. */
  readonly isSavedAgain?: boolean;
  /** The intercept whose amount is unreadable. */
  readonly damaged?: string;
}

export function toDay(week: number): string {
  return new Date(Date.UTC(2026, 1, 2 + 7 * week)).toISOString().slice(0, 10);
}

const compact = (day: string) => day.replaceAll('-', '');

export class Site {
  private readonly stateFolder = scratchFolder();
  private readonly posting: Mapping;

  constructor(private readonly system: System) {
    this.posting = system === 'CRS' ? dorToCrs : dorToPayments;
  }

  /** Gives DOR's new list, unless the run is held. */
  async refer(day: string, extract: Extract): Promise<Map<string, number> | undefined> {
    const exclude = fileOf(['SSN', ...extract.stopped]);
    const result =
      this.system === 'CRS'
        ? await this.run(crsToDor, day, { clients: writeClients(extract), exclude }, { referralList: true })
        : await this.run(
            debtsToDor,
            day,
            { debts: writeTable(extract, extract.stopped) },
            { profile: 'neutral' },
          );
    if (result.status !== 'ok') return undefined;
    return new Map(result.values().map(({ SSN, AMOUNT }) => [String(SSN), Number(AMOUNT)]));
  }

  /** Gives the lines for the claim system, unless the run is held. */
  async post(day: string, report: Report, extract: Extract, faults: Faults): Promise<Line[] | undefined> {
    const intercepts = writeIntercepts(report, faults);
    const asOf = report.day;
    if (this.system === 'CRS') {
      const result = await this.run(
        this.posting,
        day,
        { intercepts, ...writeObligations(extract) },
        { asOf },
      );
      return result.status === 'ok' ? readCash(result.text()) : undefined;
    }
    const debts = writeTable(extract, new Set(), faults);
    const result = await this.run(this.posting, day, { intercepts, debts }, { asOf, profile: 'neutral' });
    return result.status === 'ok' ? readPayments(result.text()) : undefined;
  }

  /** The cents of each open item of a kind, by the number of its intercept, or as `debt N`. */
  readOpenItems(kind: string): Map<string, number> {
    const store = openStore(join(this.stateFolder, `${this.posting.state}.db`));
    try {
      const items = new OpenItems(store, '').list(this.posting.openItems!.find(({ name }) => name === kind)!);
      return new Map(
        Array.from(items, ({ key, amount }) => [
          key.startsWith('debt/') ? key.replace('/', ' ') : String(parseInt(key, 10)),
          Number(amount),
        ]),
      );
    } finally {
      store.close();
    }
  }

  private run(mapping: Mapping, day: string, inputs: Record<string, string>, settings: object) {
    return map(mapping, inputs, {
      stateFolder: this.stateFolder,
      reportFolder: undefined,
      now: `${day}T09:00:00`,
      onError: 'skip',
      // Staff release every repeat, so that the dates alone must keep old data out.
      allowRepeat: true,
      settings: { agencyCode: '1234', ...settings },
    });
  }
}

function writeClients({ day, debts }: Extract): string {
  const balances = new Map<string, number>();
  for (const { ssns, balance } of debts)
    for (const ssn of ssns) balances.set(ssn, (balances.get(ssn) ?? 0) + balance);
  return fileOf(Array.from(balances, ([ssn, cents]) => client({ ssn, cents, stamp: compact(day) })));
}

function writeObligations({ day, debts }: Extract) {
  const stamp = compact(day);
  return {
    obligations: fileOf(
      debts.map(({ id, ssns, balance }) => obligation({ id, ssn: ssns[0], cents: balance, stamp })),
    ),
    relations: fileOf(debts.flatMap(({ id, ssns }) => ssns.map((ssn) => relation({ id, ssn, stamp })))),
  };
}

function writeTable(
  { day, debts }: Extract,
  stopped: ReadonlySet<string>,
  { isSavedAgain }: Faults = {},
): string {
  const rows = debts.flatMap(({ id, ssns, balance }) =>
    ssns.map((ssn) => ({
      debtId: isSavedAgain ? String(Number(id)) : id,
      ssn,
      personId: ssn,
      balance: (balance / 100).toFixed(2),
      stopReason: stopped.has(ssn) ? 'Bankruptcy' : '',
      asOf: day,
    })),
  );
  return claimsTable(rows);
}

function writeIntercepts({ records }: Report, { isSavedAgain, damaged }: Faults): string {
  const lines = records.map(({ type, id, ssn, cents, week, appeal }) =>
    intercept({
      type,
      id: isSavedAgain ? String(Number(id)) : id,
      ssn,
      cents: id === damaged ? '0000X0000' : cents,
      effective: compact(toDay(week)),
      notice: compact(toDay(week)),
      appeal,
    }),
  );
  return fileOf(lines);
}

function readCash(text: string): Line[] {
  return linesOf(text)
    .filter((line) => columns(line, 7, 8) !== 'CR')
    .map((line) => {
      const [, reference = '', ssn = ''] = /DOR (\d+) +(\d{9})/.exec(line) ?? [];
      const sign = columns(line, 87, 89) === 'REV' ? -1 : 1;
      return { debt: columns(line, 102, 114), ssn, reference, cents: sign * Number(columns(line, 91, 101)) };
    });
}

function readPayments(text: string): Line[] {
  const rows = text
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((row) => row.replace(/["=]/g, '').split(','));
  return rows.flatMap(([, kind, debt = '', , ssn = '', , , , amount, , , reference = '']) => {
    const cents = Math.round(Number(amount) * 100);
    return kind === 'over-collection'
      ? []
      : [{ debt, ssn, reference, cents: kind === 'reversal' ? -cents : cents }];
  });
}
