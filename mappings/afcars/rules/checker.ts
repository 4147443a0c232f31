import type {
  CheckContext,
  FileChecker,
  Finding,
  Issue,
  RawRecord,
  ReadRecord,
  RecordType,
} from '#sdk/format';
import { valueIn } from '../../shared/federal/elements.js';
import { option, readOptions, type ValuesOfOptions } from '../../shared/federal/options.js';
import { stateWithFips, type State } from '../../shared/federal/states.js';
import { complianceReport } from './compliance-report.js';
import { FIXED_LENGTH, PERIOD_FIELD } from './elements.js';
import { EXPECTED_PERIOD, isPeriod, periodName, regularWarnings } from './period.js';
import type { Submission } from './ranges.js';
import { Scorecard } from './scorecard.js';
import { describeLength, SectionOrder } from './sections.js';
import {
  ADOPTION_STANDARDS,
  AGGREGATE_STANDARDS,
  assess,
  FATAL_ELEMENTS,
  FOOTNOTE_STANDARDS,
  FOSTER_CARE_STANDARDS,
  type Assessment,
  type Standards,
} from './standards.js';

/** The settings of `check`, and of the mapping too. */
export const OPTIONS = {
  state: option.state,
  /** Regular, subsequent or test. */
  submission: option.oneOf('R', 'S', 'T'),
  mode: option.oneOf('NDM', 'SIM'),
  agencyCodes: option.listOf(option.matching(/^\d{5}$/, 'a five-digit code')),
};

/** A file that already has its federal name keeps what the name says, so a test file is never passed on as regular. */
const FEDERAL_NAME = /^VVG1YY9\.PAFC\.(?<mode>NDM|SIM)\.\w\w\.[AB]\d{4}\.(?<submission>[RST])\d{6}\./;

export class AfcarsChecker implements FileChecker {
  private readonly options: ValuesOfOptions<typeof OPTIONS>;
  private readonly order = new SectionOrder();
  private readonly scorecards: Readonly<Record<string, Scorecard>>;
  private state: State | undefined;
  /** The report period of the file's first summary. */
  private period: string | undefined;
  private aggregatePeriod: string | undefined;
  private hasFormatError = false;

  constructor(private readonly context: CheckContext) {
    this.options = readOptions(OPTIONS, { ...FEDERAL_NAME.exec(context.file)?.groups, ...context.settings });
    this.state = this.options.state;
    const keepsCorrections = context.report !== undefined;
    this.scorecards = {
      fosterCare: new Scorecard(FOSTER_CARE_STANDARDS, keepsCorrections),
      adoption: new Scorecard(ADOPTION_STANDARDS, keepsCorrections),
    };
  }

  record({ number, type, values, sound }: ReadRecord, raw: RawRecord): void {
    const misplaced = this.order.next(type.name);
    if (misplaced) this.failFormat(number, { code: 'section-order', message: misplaced });
    if (!sound) {
      this.hasFormatError = true;
      return;
    }
    const text = raw.text(1, raw.length);
    const malformed = formatProblem(type, text);
    if (malformed) this.failFormat(number, malformed);
    else if (type.role === 'marker') this.delimiter(number, raw.length);
    else if (type.role === 'header') this.summary(number, String(values[PERIOD_FIELD]));
    else this.detail(number, type.name, text);
  }

  end(errors: readonly Finding[]): void {
    const { context, state } = this;
    const period = this.period ?? this.aggregatePeriod;
    const unfinished = this.order.end();
    if (unfinished) context.remark({ severity: 'error', code: 'section-order', message: unfinished });
    // An error on the file as a whole, so that no route can skip the record and send the other children.
    if (this.hasFormatError)
      context.remark({
        severity: 'error',
        code: 'not-processed',
        message: 'the federal system would not process this file',
      });

    const scorecards = Object.values(this.scorecards);
    for (const issue of scorecards.flatMap((scorecard) => scorecard.shortfalls())) context.remark(issue);
    const { submission = 'R', mode = 'NDM' } = this.options;
    if (this.options.submission === 'R' && period) {
      const hasBoth = this.order.seen.has('fosterCareSummary') && this.order.seen.has('adoptionSummary');
      for (const warning of regularWarnings(period, context.now, hasBoth)) context.remark(warning);
    }
    context.nameWith({
      mode,
      submission,
      state: state?.postal ?? '',
      ...(period && { period: periodName(period) }),
    });

    const formatErrors = [...errors.map(({ message }) => message), ...(unfinished ? [unfinished] : [])];
    const { file, now } = context;
    context.report?.(
      'compliance.txt',
      complianceReport({ file, now, state, period, formatErrors, scorecards }),
    );
  }

  private delimiter(number: number, length: number): void {
    if (number === 1 && length > 1 && length !== FIXED_LENGTH)
      this.failFormat(number, {
        code: 'delimiter',
        message: 'the first delimiter must have no spaces after it',
      });
  }

  private summary(number: number, period: string): void {
    if (isPeriod(period)) this.period ??= period;
    this.samePeriod(number, period);
  }

  private samePeriod(number: number, period: string): void {
    if (period === this.period) return;
    const expected = this.period
      ? `${this.period}, the report period of the file's first summary`
      : EXPECTED_PERIOD;
    this.failFormat(number, { code: 'period', field: PERIOD_FIELD, message: `expected ${expected}` });
  }

  private detail(number: number, type: string, text: string): void {
    if (type !== 'footnote') this.state ??= stateWithFips(text.slice(0, 2));
    const scorecard = this.scorecards[type];
    if (scorecard) this.child(number, scorecard, text);
    else if (type === 'footnote') this.assessRecord(number, FOOTNOTE_STANDARDS, text);
    else this.aggregatePeriod = this.assessRecord(number, AGGREGATE_STANDARDS, text).lookup(2) || undefined;
  }

  private child(number: number, scorecard: Scorecard, text: string): void {
    const { standards } = scorecard;
    const fatal = standards.elements.slice(0, FATAL_ELEMENTS.length);
    const absent = fatal.filter((element) => valueIn(text, element) === '');
    for (const { field, columns } of absent)
      this.failFormat(number, {
        code: 'missing',
        field,
        columns,
        message: 'missing, and every record must have elements 1 to 4',
      });
    if (absent.length > 0) return;
    if (this.period) this.samePeriod(number, text.slice(2, 8));
    const issues = scorecard.add(number, this.assessRecord(number, standards, text));
    for (const issue of issues) this.context.remark({ ...issue, record: number });
  }

  private assessRecord(number: number, standards: Standards, text: string): Assessment {
    const { state, period, options } = this;
    const submission: Submission = { state, period, agencyCodes: options.agencyCodes ?? [] };
    const assessment = assess(standards, text, submission);
    for (const warning of assessment.warnings) this.context.remark({ ...warning, record: number });
    return assessment;
  }

  private failFormat(record: number, issue: Omit<Issue, 'severity'>): void {
    this.hasFormatError = true;
    this.context.remark({ ...issue, severity: 'error', record });
  }
}

/** Finds what our reader accepts and the federal system does not: non-ASCII text, and data in a record's padding. */
function formatProblem(
  { name, shortest = 0 }: RecordType,
  text: string,
): Omit<Issue, 'severity'> | undefined {
  const stranger = text.search(/[^ -~]/) + 1;
  if (stranger > 0)
    return { code: 'not-ascii', columns: [stranger, stranger], message: 'the file must be printable ASCII' };
  const { length } = text.trimEnd();
  return length > shortest
    ? { code: 'record-length', message: describeLength(name, length, shortest) }
    : undefined;
}
