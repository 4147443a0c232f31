/** A site between the two models. It runs the real mapping, and checks the six rules after every run. */
import { expect } from 'vitest';
import { fsisToEfunds } from '../../../mappings/efunds/fsis-to-efunds.js';
import { OpenItems } from '../../../src/engine/state/open-items.js';
import { withState } from '../../mappings/efunds/support.js';
import { map } from '../../support/mappings.js';
import { scratchFolder } from '../../support/scratch.js';
import type { Cells, Issuance, Row } from './fsis.js';
import { listDetails, Vendor, type CardChange, type Payment } from './vendor.js';

/** A row as it arrives. */
export interface Arrival {
  readonly row: Row;
  readonly cells: Cells;
  readonly isDamaged?: boolean;
}

/** Staff do not drop a row again when they are told that it is old, or would be paid twice. */
const FINAL = [
  'stale-extract',
  'repeats-earlier',
  'overtaken',
  'second-regular',
  'canceled-too-late',
  'original-stands',
];

const keyOf = ({ caseId, number }: Issuance | Payment) => `${caseId}/${number}`;

export class Site {
  readonly vendor = new Vendor();
  readonly counts = { runs: 0, rows: 0, rejected: 0, payments: 0, replacedCards: 0 };
  /** The rejected rows that staff have still to correct. */
  readonly toCorrect = new Set<Row>();
  private readonly folder = scratchFolder();
  /** A second site, which gets the same rows in another order. */
  private readonly twinFolder = scratchFolder();
  private readonly seen = new Set<Row>();
  private readonly issuances = new Map<string, Issuance>();
  private readonly knownCanceled = new Set<Issuance>();
  private readonly refused = new Set<Row>();

  async run(arrivals: readonly Arrival[], now: string): Promise<void> {
    const tables = {
      cases: arrivals.filter(({ row }) => row.table === 'cases'),
      issuances: arrivals.filter(({ row }) => row.table === 'issuances'),
    };
    const result = await runNight(tables, this.folder, now);
    const reordered = {
      cases: tables.cases.toSorted((a, b) => Number(b.cells.caseId) - Number(a.cells.caseId)),
      issuances: tables.issuances.toReversed(),
    };
    const twin = await runNight(reordered, this.twinFolder, now);
    for (const output of ['cases', 'benefits'])
      expect(listDetails(twin.text(output)).sort(), 'order matters').toEqual(
        listDetails(result.text(output)).sort(),
      );

    this.note(arrivals);
    for (const [name, table] of Object.entries(tables)) {
      table.forEach(({ row }, index) => {
        const errors = result.findings.filter(
          ({ file, record, severity }) =>
            file === name && record === index + FIRST_RECORD && severity === 'error',
        );
        if (errors.some(({ code }) => FINAL.includes(code))) this.refused.add(row);
        else if (errors.length > 0) this.toCorrect.add(row);
      });
    }

    const changes = this.vendor.takeCases(result.text('cases'));
    const replaced = changes.filter(({ replacedAt }) => replacedAt !== undefined);
    expect(
      result.codes.filter((code) => code === 'card-replaced'),
      'voided in silence',
    ).toHaveLength(replaced.length);
    this.checkCards(changes, tables.cases);
    const payments = this.vendor.takeBenefits(result.text('benefits'));
    for (const payment of payments) this.checkPayment(payment, tables.issuances);
    this.checkNothingIsLost(now);

    this.counts.runs += 1;
    this.counts.rows += arrivals.length;
    this.counts.rejected += result.rejected;
    this.counts.payments += payments.length;
    this.counts.replacedCards += replaced.length;
  }

  private note(arrivals: readonly Arrival[]): void {
    for (const { row, cells } of arrivals) {
      this.seen.add(row);
      if (row.issuance) this.issuances.set(keyOf(row.issuance), row.issuance);
      if (cells.status === '7') this.knownCanceled.add(row.issuance!);
    }
  }

  private checkCards(changes: readonly CardChange[], arrivals: readonly Arrival[]): void {
    for (const { caseId, isDeactivation, replacedAt } of changes) {
      const rows = arrivals.filter(({ row }) => row.cells.caseId === caseId);
      const mustWait = rows.some(({ row, isDamaged }) => isDamaged && !isDeactivating(row));
      expect(mustWait && !isDeactivation, "a row overtakes its case's damaged one").toBe(false);
      if (replacedAt === undefined) continue;
      const isOrdered = rows.some(
        ({ cells }) => cells.card === 'Y' && parseInt(cells.address1!) === replacedAt,
      );
      expect(isOrdered, 'a card is voided on an order').toBe(true);
    }
  }

  private checkPayment(payment: Payment, arrivals: readonly Arrival[]): void {
    const issuance = this.issuances.get(keyOf(payment))!;
    const { replaces, isRegular, dollars } = issuance;
    expect(payment.cents).toBe(dollars * 100);
    expect(this.knownCanceled.has(issuance), 'a canceled issuance is paid').toBe(false);
    const isInDoubt = arrivals.some(({ row, isDamaged }) => isDamaged && row.issuance === issuance);
    expect(isInDoubt, 'an issuance that a damaged row names is paid').toBe(false);
    if (replaces && this.knownCanceled.has(replaces))
      expect(this.vendor.paid.has(keyOf(replaces)), 'a replacement is paid on top').toBe(false);
    if (isRegular) expect(this.listPaidRegulars(issuance), "the month's regular issuances").toHaveLength(1);
  }

  private listPaidRegulars({ caseId, month }: Issuance): Issuance[] {
    return [...this.issuances.values()].filter(
      (each) =>
        each.isRegular && each.caseId === caseId && each.month === month && this.vendor.paid.has(keyOf(each)),
    );
  }

  private checkNothingIsLost(now: string): void {
    const open = withState(this.folder, (state) =>
      fsisToEfunds.openItems!.flatMap((kind) => [...new OpenItems(state, now).list(kind)]),
    );
    const isOpen = ({ caseId, number }: Issuance) =>
      open.some(({ key }) => key.startsWith(`${caseId}/`) && parseInt(key.slice(10)) === number);

    for (const [key, issuance] of this.issuances) {
      const isRight = this.vendor.paid.has(key) !== this.knownCanceled.has(issuance);
      expect(isRight || isOpen(issuance), 'a wrong balance is an open item').toBe(true);
    }
    for (const row of this.seen) {
      if (!isDeactivating(row) || !this.hasAccess(row)) continue;
      const key = `${row.cells.caseId}/deactivate-representative/${row.cells.representative}`;
      expect(
        open.map((item) => item.key),
        'a lost deactivation',
      ).toContain(key);
    }
  }

  private hasAccess({ cells }: Row): boolean {
    return this.vendor.accounts.get(cells.caseId!)?.representatives.get(cells.representative!) === 'active';
  }

  /** Once every file has come and staff have caught up, every household has each month's food. */
  checkEnd(): void {
    for (const row of this.seen) {
      const { issuance } = row;
      if (isDeactivating(row)) expect(this.hasAccess(row), 'a representative keeps access').toBe(false);
      if (issuance?.isRegular) expect(this.listPaidRegulars(issuance), 'a month goes unpaid').toHaveLength(1);
      else if (issuance && !issuance.isCanceled && !this.refused.has(row))
        expect(this.vendor.paid.has(keyOf(issuance)), 'a supplement goes unpaid').toBe(true);
    }
  }
}

function isDeactivating({ cells }: Row): boolean {
  return cells.action === 'deactivate-representative';
}

/** Findings count the row of headings. */
const FIRST_RECORD = 2;

async function runNight(tables: Record<string, readonly Arrival[]>, stateFolder: string, now: string) {
  const given = Object.entries(tables).filter(([, table]) => table.length > 0);
  const inputs = Object.fromEntries(given.map(([name, table]) => [name, toCsv(table)]));
  const settings = { whenIssued: 'remember' };
  const result = await map(fsisToEfunds, inputs, { stateFolder, now, settings, reportFolder: undefined });
  expect(result.status).toBe('ok');
  return result;
}

function toCsv(table: readonly Arrival[]): string {
  const headings = [...new Set(table.flatMap(({ cells }) => Object.keys(cells)))];
  const lines = [headings, ...table.map(({ cells }) => headings.map((heading) => cells[heading] ?? ''))];
  return lines.map((line) => `${line.join(',')}\r\n`).join('');
}
