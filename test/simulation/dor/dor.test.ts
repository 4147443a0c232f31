import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isLongRun, seeded, SEEDS } from '../seeds.js';
import { Books, type Extract, type Line } from './books.js';
import { Revenue, type Report } from './revenue.js';
import { Site, toDay, type System } from './site.js';

const DEBTORS = 12;
const BAD_WEEKS = 20;
/** Long enough for the last notice to run out, and for its money to be posted. */
const QUIET_WEEKS = 6;
const WEEKS_TO_APPEAL = 5;

const week = fc.record({
  extract: fc.constantFrom('whole', 'whole', 'whole', 'partial', 'old'),
  report: fc.constantFrom('whole', 'whole', 'whole', 'twice', 'lost', 'then an old one'),
  isDamaged: fc.boolean(),
  isSavedAgain: fc.boolean(),
  isReordered: fc.boolean(),
  weeksToPost: fc.integer({ min: 1, max: 3 }),
});
type Week = typeof week extends fc.Arbitrary<infer T> ? T : never;

const QUIET: Week = {
  extract: 'whole',
  report: 'whole',
  isDamaged: false,
  isSavedAgain: false,
  isReordered: false,
  weeksToPost: 1,
};

const total = (lines: readonly Line[]) => lines.reduce((sum, { cents }) => sum + cents, 0);

const newCounts = () => ({
  intercepts: 0,
  posted: 0,
  reversed: 0,
  overCollections: 0,
  credits: 0,
  refundedThoughOwed: 0,
  waitingWeeks: 0,
});

class History {
  private readonly books: Books;
  private readonly revenue = new Revenue();
  private readonly site: Site;
  /** Those that were whole and that the site has processed. */
  private readonly extracts: Extract[] = [];
  private readonly reports: Report[] = [];
  /** The flag of each intercept in the newest report that the site has had. */
  private readonly shown = new Map<string, string>();
  private readonly bounced = new Set<string>();
  private week = 0;

  constructor(
    system: System,
    private readonly draw: (below: number) => number,
    private readonly counts: ReturnType<typeof newCounts>,
  ) {
    this.books = new Books(DEBTORS, draw);
    this.site = new Site(system);
  }

  async play(plan: Week): Promise<void> {
    const { books, revenue, draw } = this;
    const day = toDay(++this.week);
    books.post(this.week);
    if (plan !== QUIET) {
      const before = books.debts.map(({ balance }) => balance);
      books.takeCash(draw);
      for (const [index, { id, balance }] of books.debts.entries())
        if (balance > before[index]!) this.bounced.add(id);
      if (draw(10) === 0) books.stopped.add(books.ssns[draw(DEBTORS)]!);
      revenue.work(this.week, draw);
    }

    const whole = books.extract(day);
    const old = plan.extract === 'old' ? this.extracts.at(-2) : undefined;
    await this.refer(day, old ?? whole, old !== undefined);

    const isPartial = plan.extract === 'partial' && this.extracts.length > 0;
    const extract = old ?? (isPartial ? { ...whole, debts: whole.debts.filter(() => draw(2) === 0) } : whole);
    const report = revenue.report(this.week, day);
    if (plan.report !== 'lost') {
      await this.post(report, extract, plan);
      if (extract === whole) this.extracts.push(whole);
      if (plan.report === 'twice') await this.post(report, extract, plan);
      if (plan.report === 'then an old one' && this.reports.length > 0)
        await this.post(this.reports.at(-1 - draw(Math.min(4, this.reports.length)))!, extract, plan);
      if (extract === whole) this.refundCredits();
    }
    this.reports.push(report);
  }

  /** Once the weeks are quiet, all that can be settled has been. */
  finish(): void {
    const { intercepts } = this.revenue;
    const left = intercepts.filter((each) =>
      each.isReversed ? !each.isUndone : !each.lines && !/[RY]/.test(each.appeal),
    );
    expect(left).toEqual([]);
    expect([...this.site.readOpenItems('intercept-not-posted')]).toEqual([]);
    this.counts.intercepts += intercepts.length;
  }

  private async refer(day: string, extract: Extract, isOld: boolean): Promise<void> {
    const list = await this.site.refer(day, extract);
    expect(list === undefined, 'only an old extract is held').toBe(isOld);
    if (!list) return;
    for (const ssn of this.books.ssns) {
      const net = extract.debts.reduce(
        (sum, { ssns, balance }) => sum + (ssns.includes(ssn) ? balance : 0),
        0,
      );
      expect(list.get(ssn), 'a debtor is listed for all debts less credits').toBe(
        net >= 50_00 && !extract.stopped.has(ssn) ? net : undefined,
      );
    }
    this.revenue.list = list;
  }

  private async post(report: Report, extract: Extract, plan: Week): Promise<void> {
    const { books, revenue, site, counts } = this;
    const day = toDay(this.week);
    const damaged = plan.isDamaged ? report.records[this.draw(report.records.length + 1)] : undefined;
    const lines = (await site.post(
      day,
      plan.isReordered ? { ...report, records: report.records.toReversed() } : report,
      plan.isReordered ? { ...extract, debts: extract.debts.toReversed() } : extract,
      { isSavedAgain: plan.isSavedAgain, damaged: damaged?.id },
    ))!;
    expect(lines).toBeDefined();
    if (report.day === day) for (const { id, appeal } of report.records) this.shown.set(id, appeal);
    books.receive(lines, this.week + plan.weeksToPost);
    const refunds = site.readOpenItems('refund-due');
    const waiting = site.readOpenItems('intercept-not-posted');

    for (const line of lines) {
      const debt = books.find(line.debt);
      expect(line.ssn, "a damaged record makes its debtor's others wait").not.toBe(damaged?.ssn);
      expect(line.ssn).toBe(revenue.find(line.reference).ssn);
      expect(debt.ssns, 'an intercept pays only its own debtor').toContain(line.ssn);
      if (line.cents < 0) continue;
      expect(extract.day, 'an old extract pays nothing').toBe(day);
      expect(books.trulyOwed(debt), 'no debt is paid beyond what is owed').toBeGreaterThanOrEqual(0);
    }

    for (const record of report.records) {
      const intercept = revenue.find(record.id);
      const name = String(Number(record.id));
      const own = lines.filter(({ reference }) => revenue.find(reference) === intercept);
      const isFlagged = /[RY]/.test(this.shown.get(record.id) ?? record.appeal);
      if (record.type === 'R') {
        if (waiting.has(name) && own.length === 0) continue;
        if (record === damaged && !intercept.isUndone) expect.fail('a rejected reversal stays open');
        const undone = intercept.isUndone ? [] : (intercept.lines ?? []);
        expect(total(own) + total(undone), 'a reversal gives back what was paid, once').toBe(0);
        expect(refunds.has(name), 'what DOR gave back is not refunded').toBe(false);
        counts.reversed += Number(undone.length > 0);
        Object.assign(intercept, { isUndone: true, doneWeek: intercept.doneWeek ?? this.week });
      } else if (intercept.lines || intercept.isUndone || isFlagged) {
        expect(own, 'an intercept is posted once, and never against a flag').toEqual([]);
        if (record.appeal === 'Y' && !intercept.lines && record !== damaged && report.day === day)
          expect(refunds.get(name), 'a refund stays visible').toBe(record.cents);
      } else if (own.length > 0 || refunds.has(name)) {
        expect(record.appeal === 'W' || this.week >= record.week + WEEKS_TO_APPEAL).toBe(true);
        expect(
          total(own) + (refunds.get(name) ?? 0),
          'every cent is posted or due back',
        ).toBeGreaterThanOrEqual(record.cents);
        expect(total(own)).toBeLessThanOrEqual(record.cents);
        if (total(own) < record.cents) this.checkExcess(record.ssn);
        counts.posted += 1;
        Object.assign(intercept, { lines: own, doneWeek: intercept.isReversed ? undefined : this.week });
      } else if (report.day === day) {
        expect(waiting.has(name), 'an intercept that is not posted stays open').toBe(true);
        counts.waitingWeeks += Number(record.appeal === 'W' || this.week >= record.week + WEEKS_TO_APPEAL);
      }
    }
  }

  /** Only a bounced check, which can hide a posting, may cause a refund to someone who still owes. */
  private checkExcess(ssn: string): void {
    const owing = this.books.debts.filter(
      (debt) => debt.ssns.includes(ssn) && this.books.trulyOwed(debt) > 0,
    );
    expect(
      owing.filter(({ id }) => !this.bounced.has(id)),
      'nothing is refunded while it is owed',
    ).toEqual([]);
    this.counts.overCollections += 1;
    this.counts.refundedThoughOwed += Number(owing.length > 0);
  }

  /** Staff refund a credit once the books show it and nothing else is on its way. */
  private refundCredits(): void {
    const refunds = this.site.readOpenItems('refund-due');
    for (const debt of this.books.debts) {
      if (debt.balance >= 0 || this.books.trulyOwed(debt) !== debt.balance) continue;
      expect(refunds.has(`debt ${Number(debt.id)}`), 'a credit is listed as due back').toBe(true);
      this.counts.credits += 1;
      this.bounced.add(debt.id);
      debt.balance = 0;
    }
  }
}

test.each<System>(['CRS', 'table'])(
  "DOR's money comes out right through bad weeks, for %s",
  async (system) => {
    const counts = newCounts();
    const plans = fc.array(week, { minLength: BAD_WEEKS, maxLength: BAD_WEEKS });
    const property = fc.asyncProperty(
      plans,
      fc.infiniteStream(fc.noBias(fc.nat())),
      async (weeks, numbers) => {
        const history = new History(system, (below) => numbers.next().value % below, counts);
        for (const plan of [...weeks, ...Array<Week>(QUIET_WEEKS).fill(QUIET)]) await history.play(plan);
        history.finish();
      },
    );
    await fc.assert(property, { ...seeded(), endOnFailure: true });
    expect(counts.posted).toBeGreaterThan(0);
    if (isLongRun) console.log(`DOR with ${system}, ${SEEDS} seeds:`, counts);
  },
);
