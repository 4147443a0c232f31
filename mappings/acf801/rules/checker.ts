import {
  formatDate,
  type CheckContext,
  type FileChecker,
  type RawRecord,
  type ReadRecord,
  type Severity,
} from '#sdk/format';
import { stateWithFips, type State } from '../../shared/federal/states.js';
import { assessMonth } from './assess-month.js';
import { Block } from './block.js';
import { DetailListing, detailReport } from './detail-report.js';
import { ELEMENTS, isLevel, type Level } from './elements.js';
import { Month, monthsProblem } from './month.js';
import { readSettings, type Settings } from './settings.js';
import { checkCompleteness, checkQuality } from './standards.js';
import { summaryReport } from './summary-report.js';

/** A file that already has the test name keeps it when it is passed on. */
const TEST_NAME = /^VVG1IWI\.PCCIS\.NDM\.\w\w\.HUB\.T\d{4}\./;
/** A file with more months than this is probably no ACF-801 file, so later months get no report of their own. */
const MOST_MONTHS = 24;

const INCOMPLETE = {
  'no-children': 'the family was submitted without any children',
  'no-settings': 'the child was submitted without any settings',
  'no-identifier': 'the family has neither a case identifier (2) nor an SSN (3)',
};

interface Part {
  readonly month: Month;
  readonly listing: DetailListing;
}

export class Acf801Checker implements FileChecker {
  private readonly settings: Settings;
  private readonly parts: Part[] = [];
  private readonly fileErrors: string[] = [];
  private readonly caseNumbers = new Set<string>();
  private family: Block | undefined;

  constructor(private readonly context: CheckContext) {
    this.settings = readSettings({ test: TEST_NAME.test(context.file), ...context.settings });
  }

  record(record: ReadRecord, raw: RawRecord): void {
    const { name } = record.type;
    if (name !== 'child' && name !== 'setting') this.closeFamily();
    if (name === 'summary') this.summary(record);
    else if (isLevel(name)) this.block(name, record, raw.text(1, raw.length));
    else this.footnote(record);
  }

  end(): void {
    const { context, settings } = this;
    this.closeFamily();
    const months = this.parts.length > 0 ? this.parts.map(({ month }) => month) : [this.part().month];
    const problem = monthsProblem(months.flatMap(({ period }) => period ?? []));
    if (problem) this.failFile('months', problem);

    const state = settings.state ?? detectState(months);
    const assessed = months.map((month) => assessMonth(month, state, settings));
    for (const issue of assessed.flatMap(({ issues }) => issues)) context.remark(issue);
    context.nameWith({ use: settings.test ? 'T' : 'Y', state: state?.postal ?? '' });

    const heading = { file: context.file, now: context.now, state };
    context.report?.('summary.txt', summaryReport(heading, this.fileErrors, assessed));
    const listings = this.parts.map(({ listing }) => listing);
    context.report?.('detail.txt', detailReport(heading, listings));
  }

  private summary({ values, sound }: ReadRecord): void {
    this.caseNumbers.clear();
    if (this.parts.length === MOST_MONTHS) return;
    if (sound) this.open(new Month(String(values.PERIOD), Number(values.FAMILIES)));
    else this.openWithout('a summary record has the wrong format');
  }

  private part(): Part {
    return this.parts.at(-1) ?? this.openWithout('the summary record is omitted');
  }

  private openWithout(message: string): Part {
    this.failFile('summary-record', message);
    return this.open(new Month(undefined, undefined));
  }

  private open(month: Month): Part {
    const part = { month, listing: new DetailListing(month.period, this.settings.showSsn) };
    this.parts.push(part);
    return part;
  }

  private footnote({ number, values, sound }: ReadRecord): void {
    const { month } = this.part();
    if (sound && parseInt(String(values.ELEMENT), 10) <= ELEMENTS.length) month.accepted.footnote += 1;
    else
      this.addFinding(
        'warning',
        'footnote',
        'a footnote begins with the number of an element, or is not counted',
        number,
      );
  }

  private block(level: Level, { number, sound }: ReadRecord, text: string): void {
    const block = new Block(level, number, text);
    const parent = level === 'child' ? this.family : this.family?.inner.at(-1);
    if (level === 'family') this.family = block;
    else if (parent) parent.inner.push(block);
    else this.orphan(block);
    if (!sound) block.formatError = 'wrong-format';
  }

  /** Reports a record that has no parent. An empty parent is made for it, which counts as one format error. */
  private orphan(block: Block): void {
    if (this.family?.formatError) return;
    const absent = this.family ? 'child' : 'family';
    this.addFinding(
      'error',
      'wrong-format',
      `the ${block.level} record has no ${absent} record before it`,
      block.record,
    );
    const parent = new Block(absent, block.record, '');
    if (this.family) this.family.inner.push(parent);
    else this.family = parent;
  }

  private closeFamily(): void {
    const { family, context, settings } = this;
    if (!family) return;
    this.family = undefined;
    const { month, listing } = this.part();
    checkCompleteness(family);
    if (!family.formatError) {
      const { maxChildAge, maxIncome } = settings;
      const period = month.period ?? formatDate(context.now, 'yyyyMM');
      checkQuality(family, { period, currentYear: Number(context.now.slice(0, 4)), maxChildAge, maxIncome });
      this.checkUnique(family);
    }
    this.reportFamily(family);
    month.add(family);
    if (context.report) listing.add(family);
  }

  private checkUnique(family: Block): void {
    if (family.given(3) !== '') return;
    // A copy, because a slice of the file's text would keep the whole piece that it was cut from in memory.
    const caseNumber = Buffer.from(family.given(2)).toString();
    if (this.caseNumbers.has(caseNumber))
      family.warn(
        2,
        'duplicate',
        'an earlier family of this month has the same case number, and neither has an SSN',
      );
    this.caseNumbers.add(caseNumber);
  }

  private reportFamily({ record, formatError, warnings, inner }: Block): void {
    if (formatError && formatError !== 'wrong-format')
      this.addFinding('error', formatError, INCOMPLETE[formatError], record);
    for (const warning of warnings) this.context.remark({ ...warning, record });
    if (!formatError) for (const block of inner) this.reportFamily(block);
  }

  private failFile(code: string, message: string): void {
    this.fileErrors.push(message);
    this.addFinding('error', code, message);
  }

  private addFinding(severity: Severity, code: string, message: string, record?: number): void {
    this.context.remark({ severity, code, message, record });
  }
}

/** Takes the state from the county that has the most families. */
function detectState(months: readonly Month[]): State | undefined {
  const county = months.map((month) => month.distribution(4).commonest()).find(Boolean);
  return stateWithFips(county?.slice(0, 2) ?? '');
}
