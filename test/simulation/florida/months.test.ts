import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fsfnToFlorida } from '../../../mappings/florida/fsfn-to-florida.js';
import { fieldOf, listed, receive, warningCodes } from '../../mappings/florida/support.js';
import { map } from '../../support/mappings.js';
import { scratchFolder } from '../../support/scratch.js';
import { isLongRun, seeded, SEEDS } from '../seeds.js';
import { Florida, RECORD_TYPES, type Answer } from './florida.js';
import { Fsfn, HAPPENINGS, idsOf, toSheet, toXml, type Row, type Submission } from './fsfn.js';

const DAYS = 20;
const CHILDREN = [0, 1, 2, 3, 4, 5];
const TYPES = ['APP', 'CHG', 'CLS'];

const sometimes = <T>(value: fc.Arbitrary<T>) =>
  fc.oneof({ weight: 4, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary: value });
const anyChild = fc.constantFrom(...CHILDREN);

const anyDay = fc.record({
  events: fc.array(
    fc.record({
      child: anyChild,
      happening: fc.constantFrom(...HAPPENINGS),
      damage: sometimes(fc.constantFrom('code', 'date', 'length')),
    }),
    { minLength: 1, maxLength: 5 },
  ),
  daysLate: sometimes(fc.integer({ min: 1, max: 3 })),
  isSavedAgain: fc.boolean(),
  fileAgain: sometimes(fc.nat()),
  mends: fc.boolean(),
  /** Whether FLORIDA answers each of its oldest open submissions today. */
  answers: fc.array(fc.boolean(), { minLength: 8, maxLength: 8 }),
  stray: sometimes(fc.tuple(anyChild, fc.constantFrom(...TYPES), fc.constantFrom('CASE-ID', 'FLORIDA-PIN'))),
  returnAgain: sometimes(fc.nat()),
});
type Day = typeof anyDay extends fc.Arbitrary<infer Plan> ? Plan : never;

const counts = {
  made: 0,
  damaged: 0,
  older: 0,
  sent: 0,
  answered: 0,
  strays: 0,
  repeats: 0,
  settledByRepeat: 0,
};

class Month {
  private readonly stateFolder = scratchFolder();
  private readonly fsfn = new Fsfn();
  private readonly florida = new Florida();
  private readonly files: { readonly due: number; readonly rows: readonly Row[] }[] = [];
  private readonly returns: Answer[][] = [];
  private readonly handedIn = new Set<Submission>();
  /** For each child, the changes that a repeated answer has settled, each with its warning. */
  private readonly settledByRepeat = CHILDREN.map(() => 0);
  private today = 0;
  private minute = 0;

  async live(plan: Day): Promise<void> {
    this.today += 1;
    this.minute = 0;
    const rows = plan.events.map(({ child, happening, damage }) => ({
      submission: this.fsfn.record(child, happening, this.date()),
      damage,
    }));
    counts.made += rows.length;
    counts.damaged += rows.filter(({ damage }) => damage).length;
    const write = plan.isSavedAgain ? toSheet : toXml;
    const earlier = this.files.filter(({ due }) => due < this.today);
    this.files.push({ due: this.today + (plan.daysLate ?? 0), rows });

    if (plan.mends) await this.submit(this.mend(), write);
    for (const file of this.files.filter(({ due }) => due === this.today))
      await this.submit(file.rows, write);
    if (plan.fileAgain !== undefined)
      await this.submit(earlier[plan.fileAgain % earlier.length]?.rows ?? [], write);

    const repeated =
      plan.returnAgain === undefined ? [] : this.returns[plan.returnAgain % this.returns.length];
    if (repeated?.length) await this.returnAgain(repeated);
    await this.answer(plan);
  }

  /** Staff correct the rejected rows of the last three days, and drop them again. */
  private mend(): Row[] {
    return [...this.handedIn]
      .filter((submission) => !this.florida.has(submission) && submission.day >= this.date(this.today - 3))
      .sort((a, b) => a.serial - b.serial)
      .map((submission) => ({ submission }));
  }

  private async submit(rows: readonly Row[], write: typeof toXml): Promise<void> {
    if (rows.length === 0) return;
    const { florida } = this;
    const isOld = ({ submission }: Row) => submission.day < florida.newestDay(submission.child);
    const faulty = rows.filter((row) => row.damage || (isOld(row) && !florida.has(row.submission)));
    const waiting = faulty.map(({ submission }) => submission.child);
    const due = rows
      .map(({ submission }) => submission)
      .filter((submission) => !waiting.includes(submission.child) && !florida.has(submission));
    counts.older += rows.filter(isOld).length;

    const result = await map(fsfnToFlorida, { submissions: write(rows) }, this.options());
    expect(result.status).toBe('ok');
    for (const record of result.values()) {
      const { submission } = rows.find((row) => String(row.submission.serial) === record.COMMENTS)!;
      const { child, action, day } = submission;
      expect(day >= florida.newestDay(child), 'old data never wins').toBe(true);
      expect(waiting, 'nothing goes of a child who has a row in doubt').not.toContain(child);
      const ids = ['PERSON-ID', 'CASE-ID', 'FLORIDA-PIN', 'CRIR.TPO-CASEC-CHAR', 'CRIR.TPO-SSN-CHAR'];
      expect(
        ids.flatMap((path) => fieldOf([record], path)),
        'ids are exact',
      ).toEqual(Object.values(idsOf(child)));
      if (florida.has(submission))
        expect(warningCodes(result), 'nothing goes twice in silence').toContain('repeated-submission');
      if (action === 'Card Request')
        expect(this.isUnderWay(submission), 'a card is ordered once').toBe(false);
      florida.received.push({ submission, on: this.today, isAnswered: false });
      counts.sent += 1;
    }
    expect(
      due.filter((submission) => !florida.has(submission)),
      'no other child is held back',
    ).toEqual([]);
    for (const { submission } of rows) this.handedIn.add(submission);
    await this.expectAllVisible();
  }

  /** An answer does not say which change it is for, so an order is surely open only while none of them has one. */
  private isUnderWay(order: Submission): boolean {
    const all = this.florida.of(order.child);
    const hasAnswer = all.some(
      ({ submission, isAnswered }) => isAnswered && RECORD_TYPES[submission.action] === 'CHG',
    );
    return !hasAnswer && all.some(({ submission, on }) => submission === order && this.today - on < 3);
  }

  private async answer({ answers, stray }: Day): Promise<void> {
    const open = this.florida.received.filter(({ isAnswered }) => !isAnswered);
    const records = open.filter((_, index) => answers[index]).map((each) => this.florida.answer(each));
    counts.answered += records.length;
    if (stray) records.unshift(this.florida.stray(...stray));
    if (records.length === 0) return;
    const { results } = await receive(records, this.options());
    const settling = results.filter(({ submittedAction }) => submittedAction);
    const strays = settling.filter(({ caseId, floridaPin }) => [caseId, floridaPin].includes('0999999999'));
    expect(strays, "another's answer settles nothing").toEqual([]);
    if (stray) counts.strays += 1;
    this.returns.push(records);
    await this.expectAllVisible();
  }

  private async returnAgain(records: Answer[]): Promise<void> {
    const result = await receive(records, this.options());
    const settling = result.results.filter(({ submittedAction }) => submittedAction);
    expect(warningCodes(result), 'no answer comes twice in silence').toContain('repeated-answer');
    for (const { personId, submittedAction } of settling) {
      expect(['Change', 'Card Request'], 'an application or a closure is answered once').toContain(
        submittedAction,
      );
      this.settledByRepeat[CHILDREN.findIndex((child) => idsOf(child).personId === personId)]! += 1;
    }
    counts.repeats += records.length;
    counts.settledByRepeat += settling.length;
    await this.expectAllVisible();
  }

  private async expectAllVisible(): Promise<void> {
    const list = await listed({ ...this.options(), settings: { answerWithinHours: '0' } });
    const rowsOf = (child: number) => list.filter(({ personId }) => personId === idsOf(child).personId);
    const lost = [...this.handedIn].filter(
      (submission) =>
        !this.florida.of(submission.child).some((each) => standsFor(each.submission, submission)) &&
        !rowsOf(submission.child).some(
          ({ action, rejectedAt }) => rejectedAt && action === submission.action,
        ),
    );
    expect(lost, 'what has not reached FLORIDA is listed').toEqual([]);

    for (const child of CHILDREN) {
      for (const type of TYPES) {
        const open = this.florida
          .of(child)
          .filter(({ submission, isAnswered }) => !isAnswered && RECORD_TYPES[submission.action] === type);
        const shown = rowsOf(child).filter(({ recordType }) => recordType === type).length;
        const warned = type === 'CHG' ? this.settledByRepeat[child]! : 0;
        expect(shown + warned, 'what FLORIDA has not answered is listed').toBeGreaterThanOrEqual(open.length);
      }
    }
  }

  private date(day = this.today): string {
    return new Date(Date.UTC(2026, 2, day)).toISOString().slice(0, 10);
  }

  private options() {
    const now = `${this.date()}T10:${String(++this.minute).padStart(2, '0')}:00`;
    return { stateFolder: this.stateFolder, now, reportFolder: undefined };
  }
}

/** Whether FLORIDA, having the first, has no need of the second: it is the same, or says the same thing later. */
function standsFor(sent: Submission, other: Submission): boolean {
  const saysSame = Object.keys(other.changes).every((element) => element in sent.changes);
  return sent.action === other.action && sent.serial >= other.serial && saysSame;
}

test('no child is lost or set back in a month of bad files', { timeout: SEEDS * 60_000 }, async () => {
  const months = fc.array(anyDay, { minLength: DAYS, maxLength: DAYS });
  const holds = fc.asyncProperty(months, async (days) => {
    const month = new Month();
    for (const day of days) await month.live(day);
  });
  await fc.assert(holds, { ...seeded(), endOnFailure: true });
  expect(Math.min(counts.damaged, counts.older, counts.strays, counts.repeats)).toBeGreaterThan(0);
  if (isLongRun) console.log(`FLORIDA, ${SEEDS} months of ${DAYS} days:`, counts);
});
