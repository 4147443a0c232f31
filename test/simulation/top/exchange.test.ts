import fc from 'fast-check';
import { expect, test } from 'vitest';
import { topToPayments } from '../../../mappings/claims/collections-to-payments.js';
import { debtsToTop } from '../../../mappings/claims/debts-to-top.js';
import { crsToTop } from '../../../mappings/top/crs-to-top.js';
import { topToCrs } from '../../../mappings/top/top-to-crs.js';
import { createRandom } from '../../../src/common/values/random.js';
import { column } from '../../../src/table/model/columns.js';
import {
  columns,
  extracts,
  fileOf,
  linesOf,
  tableRows,
  TOP_SETTINGS,
  transaction,
} from '../../mappings/shared/debt-files.js';
import { map } from '../../support/mappings.js';
import { scratchFolder } from '../../support/scratch.js';
import { isLongRun, seeded } from '../seeds.js';
import { ClaimSystem, toDate, toDigits, Treasury, type Obligation } from './partners.js';

type Source = 'CRS' | 'CRS with transactions' | 'a table';

interface Plan {
  readonly source: Source;
  readonly debts: number;
  readonly weeks: number;
  /** Files are partial, damaged, late, repeated, or saved again by a spreadsheet. */
  readonly badFiles: boolean;
}

/** Long enough for every check to bounce, every offset to be posted and every window to end. */
const QUIET_WEEKS = [3, 4, 8];

interface Row {
  readonly debt: Obligation;
  readonly isDamaged: boolean;
  readonly lacksClient: boolean;
}

class Exchange {
  readonly counts = { raisedAboveOwed: 0, debtWeeks: 0, heldMore: 0, heldLess: 0 };
  readonly top;
  private readonly random;
  private readonly faults;
  private readonly claims;
  private readonly stateFolder = scratchFolder();
  private readonly sentExtracts: Record<string, string>[] = [];
  private lastListed: readonly number[] = [];
  private lateCollections: string[] = [];

  /** Faults have a generator of their own, so that every plan lives through much the same weeks. */
  constructor(
    private readonly plan: Plan,
    seed: number,
  ) {
    this.random = createRandom(seed);
    this.faults = createRandom(seed + 1);
    this.claims = new ClaimSystem(this.random, plan.debts);
    this.top = new Treasury(createRandom(seed + 2));
  }

  async run(): Promise<this> {
    const { weeks } = this.plan;
    for (let week = 0; week < weeks; week++) {
      this.claims.live(week * 7);
      await this.update(week * 7, this.plan.badFiles);
      this.count(week * 7);
      if (week > 0 && this.goesWrong(0.15)) await this.repeatOldExtract(week * 7 + 1);
      await this.collect(week * 7 + 3, week === weeks - 1);
    }
    for (const quiet of QUIET_WEEKS) {
      const result = await this.update((weeks + quiet) * 7, false);
      if (quiet === QUIET_WEEKS.at(-1)) this.checkTheEnd((weeks + quiet) * 7, result);
    }
    return this;
  }

  private goesWrong(chance: number): boolean {
    return this.plan.badFiles && this.faults.chance(chance);
  }

  private owed(debt: Obligation, day: number): number {
    return this.claims.ownBalance(debt, day) - (this.top.find(debt.id)?.taken ?? 0);
  }

  private async update(day: number, mayBeBad: boolean) {
    const happens = (chance: number) => mayBeBad && this.faults.chance(chance);
    const isPartial = happens(0.15);
    const rows = this.claims.debts
      .filter(() => !(isPartial && happens(0.3)))
      .map((debt) => ({ debt, isDamaged: happens(0.02), lacksClient: happens(0.02) }));
    const files = this.writeExtract(rows, day, happens(0.15));
    this.sentExtracts.push(files);
    this.lastListed = rows.map(({ debt }) => Number(debt.id));
    const result = await this.send(files, day);
    expect(result.status).toBe('ok');
    const against = [...this.top.update(result.text())].map(Number);

    let unreadable = 0;
    for (const { debt, isDamaged } of rows) {
      const atTop = this.top.find(debt.id);
      if (!debt.certified) expect(atTop?.active ?? false, `${debt.id} is withdrawn`).toBe(false);
      if (isDamaged && atTop?.active) unreadable += 1;
      if (!against.includes(Number(debt.id))) continue;
      if (atTop!.balance > Math.max(0, this.owed(debt, day))) this.counts.raisedAboveOwed += 1;
      const isInDoubt = (row: Row) => row.debt.ssn === debt.ssn && row.isDamaged && row.debt.certified;
      expect(rows.some(isInDoubt), `${debt.id} waits for its debtor's damaged row`).toBe(false);
    }
    const open = result.openItems?.find(({ kind }) => kind === 'unsent-withdrawal')?.count ?? 0;
    expect(open, 'a debt whose balance is unreadable is an open item').toBeGreaterThanOrEqual(unreadable);
    return result;
  }

  private writeExtract(rows: readonly Row[], day: number, losesZeros: boolean): Record<string, string> {
    const spell = (digits: string) => (losesZeros ? String(Number(digits)) : digits);
    if (this.plan.source === 'a table') {
      const lines = rows.map(({ debt, isDamaged }) => {
        const balance = isDamaged ? '#REF!' : (this.claims.balance(debt, day) / 100).toFixed(2);
        const stop = debt.certified ? '' : 'HEARING';
        return `${spell(debt.id)},${spell(debt.ssn)},${balance},${stop},${toDate(day)},DOE,1 OAK ST,CARY,NC,27511,2024-01-01`;
      });
      const headings = 'debtId,ssn,balance,stopReason,asOf,lastName,street,city,state,zip,delinquentSince';
      return { debts: fileOf([headings, ...lines]) };
    }

    const toAccount = ({ debt, isDamaged }: Row) => ({
      id: spell(debt.id),
      ssn: debt.ssn,
      cents: isDamaged ? '+0000X500.00' : this.claims.balance(debt, day),
      certified: debt.certified ? 'Y' : 'N',
      stamp: toDigits(day),
      relationStamp: toDigits(day),
    });
    const { clients } = extracts(rows.filter((row) => !row.lacksClient).map(toAccount));
    const files = { ...extracts(rows.map(toAccount)), clients };
    if (this.plan.source === 'CRS') return files;
    const lines = rows.flatMap(({ debt }) =>
      this.claims
        .weekOf(debt, day)
        .map((posting) => transaction({ ...posting, id: debt.id, stamp: toDigits(posting.day) })),
    );
    return { ...files, transactions: fileOf(lines) };
  }

  /** A repeated table is let through, as staff might, so that its dates have to stop it. */
  private send(files: Record<string, string>, day: number) {
    const isTable = this.plan.source === 'a table';
    const settings = { ...TOP_SETTINGS, ...(isTable && { profile: 'neutral' }) };
    return map(isTable ? debtsToTop : crsToTop, files, { ...this.on(day), settings, allowRepeat: true });
  }

  private on(day: number) {
    return { stateFolder: this.stateFolder, now: `${toDate(day)}T09:30:00`, onError: 'skip' } as const;
  }

  private async repeatOldExtract(day: number): Promise<void> {
    const old = this.sentExtracts[this.faults.integer(0, this.sentExtracts.length - 2)]!;
    const { text } = await this.send(old, day);
    const named = linesOf(text()).map((record) => Number(columns(record, 17, 34)));
    expect(
      named.filter((id) => this.lastListed.includes(id)),
      'old data never wins',
    ).toEqual([]);
    expect([...this.top.update(text())], 'old data takes no money').toEqual([]);
  }

  private async collect(day: number, isLast: boolean): Promise<void> {
    const records = [...this.lateCollections, ...this.top.collect(day)];
    this.lateCollections = !isLast && this.goesWrong(0.1) ? records : [];
    if (this.lateCollections.length > 0) return;
    await this.post(records, day);
    const inAnotherCycle = records.map((record) => `${record.slice(0, 198)}202652${record.slice(204)}`);
    if (this.goesWrong(0.2)) await this.post(this.faults.chance(0.5) ? records : inAnotherCycle, day);
    for (const debt of this.claims.debts)
      expect(debt.received + (this.top.find(debt.id)?.taken ?? 0), `${debt.id}'s money is posted once`).toBe(
        0,
      );
  }

  private async post(records: readonly string[], day: number): Promise<void> {
    const isTable = this.plan.source === 'a table';
    const result = await map(
      isTable ? topToPayments : topToCrs,
      { collections: fileOf(records) },
      this.on(day),
    );
    const receive = (id: string, cents: number, description: string) =>
      this.claims.receive(day, id.padStart(12, '0'), cents, description);
    if (isTable) {
      const wanted = { debtId: column.text(), kind: column.text(), amount: column.money() };
      for (const { debtId, kind, amount } of await tableRows(result.pathOf(), wanted))
        receive(debtId, Number(amount) * (kind === 'reversal' ? 1 : -1), '');
      return;
    }
    for (const cash of linesOf(result.text()).filter((line) => columns(line, 7, 8) !== 'CR')) {
      const cents = Number(columns(cash, 91, 101)) * (columns(cash, 90) === 'X' ? 1 : -1);
      receive(columns(cash, 102, 114), cents, columns(cash, 23, 52));
    }
  }

  private count(day: number): void {
    for (const debt of this.claims.debts) {
      const atTop = this.top.find(debt.id);
      const owed = Math.max(0, this.owed(debt, day));
      this.counts.debtWeeks += 1;
      if (atTop?.active && atTop.balance > owed) this.counts.heldMore += 1;
      if (atTop?.active && Math.max(0, atTop.balance) < owed) this.counts.heldLess += 1;
    }
  }

  /** Once everything is posted, TOP holds no more than is owed, and every over-collection is an open item. */
  private checkTheEnd(day: number, { openItems = [] }: Awaited<ReturnType<Exchange['send']>>): void {
    let overCollected = 0;
    for (const debt of this.claims.debts) {
      const atTop = this.top.find(debt.id);
      const owed = this.owed(debt, day);
      if (atTop?.active)
        expect(atTop.balance, `${debt.id} at the end`).toBeLessThanOrEqual(Math.max(0, owed));
      overCollected += Math.max(0, -owed);
    }
    const due = overCollected > 0 ? [`refund-due ${(overCollected / 100).toFixed(2)}`] : [];
    expect(openItems.map(({ kind, amount }) => `${kind} ${amount}`)).toEqual(due);
  }
}

const SOURCES: readonly Source[] = ['CRS', 'CRS with transactions', 'a table'];
const NO_LIMIT = { timeout: 0 };

test(
  'through bad weeks TOP is never raised above what is owed, and money is posted once',
  NO_LIMIT,
  async () => {
    const seen = new Set<string>();
    let runs = 0;
    const history = fc.asyncProperty(fc.noShrink(fc.noBias(fc.nat(2 ** 30))), async (seed) => {
      const source = SOURCES[runs++ % SOURCES.length]!;
      const { counts, top } = await new Exchange(
        { source, debts: 40, weeks: 14, badFiles: true },
        seed,
      ).run();
      expect(counts.raisedAboveOwed, source).toBe(0);
      for (const kind of top.seen) seen.add(kind);
    });
    await fc.assert(history, seeded());
    expect([...seen].sort()).toEqual(['A', 'I', 'S', 'U!', 'UI', 'offset', 'reversal']);
  },
);

test.runIf(isLongRun).each([false, true])(
  "CRS's transactions leave fewer debts too high among 300 over 28 weeks (bad files: %s)",
  NO_LIMIT,
  async (badFiles) => {
    const run = async (source: Source) =>
      (await new Exchange({ source, debts: 300, weeks: 28, badFiles }, 1).run()).counts;
    const without = await run('CRS');
    const withThem = await run('CRS with transactions');
    console.log(`TOP, bad files: ${badFiles}`, { without, withTransactions: withThem });
    expect([without.raisedAboveOwed, withThem.raisedAboveOwed]).toEqual([0, 0]);
    expect(withThem.heldMore).toBeLessThan(without.heldMore);
  },
);
