import { totalErrors, twoDigits, type ErrorCounts } from '../../shared/federal/elements.js';
import { monthInWords, percent, tableRow, timeInWords, withCommas } from '../../shared/federal/reports.js';
import type { State } from '../../shared/federal/states.js';
import type { AssessedMonth } from './assess-month.js';
import type { Notice } from './cross-file.js';
import { ELEMENTS, LEVELS } from './elements.js';
import type { Month } from './month.js';

export interface Heading {
  readonly file: string;
  readonly now: string;
  readonly state: State | undefined;
}

const WIDTHS = [20, 8, 9, 14, 9, 9, 9];
const RULE = '-'.repeat(WIDTHS.reduce((sum, width) => sum + width));

/** The Summary Data Assessment Report of Technical Bulletin #9r, with a part for each month. */
export function* summaryReport(
  { file, now, state }: Heading,
  fileErrors: readonly string[],
  months: readonly AssessedMonth[],
): Iterable<string> {
  yield* [
    'CCBIS801SUM',
    `Date: ${timeInWords(now)}`,
    `File Name: ${file}`,
    `State: ${state?.name ?? 'Unknown'}`,
  ];
  if (fileErrors.length > 0)
    yield* ['', 'This file would not be processed:', ...fileErrors.map((line) => `  ${line}`)];
  for (const { month, notices } of months) {
    yield* ['', '          ACF-801 Data Submission', '       Summary Data Assessment Report'];
    yield `          Report Date: ${monthInWords(month.period ?? '')}`;
    yield* formatAssessment(month);
    yield* submissionSummary(month);
    yield* qualityAssessment(month);
    yield* crossFileChecks(notices);
  }
}

function* formatAssessment(month: Month): Iterable<string> {
  const lines = month
    .formatAssessment()
    .map(({ count, message }) => `${withCommas(count).padStart(7)} ${message}`);
  yield* ['', 'File Format Assessment', '', ...lines.slice(0, 3), '', ...lines.slice(3)];
}

function* submissionSummary({ familiesStated, accepted }: Month): Iterable<string> {
  const stated = familiesStated === undefined ? 'none' : withCommas(familiesStated);
  yield* ['', 'Submission Summary', ''];
  yield* [`Families receiving subsidized child care (per summary record): ${stated}`, ''];
  yield tableRow([10, 10], 'Families:', accepted.family);
  yield tableRow([10, 10], 'Children:', accepted.child);
  yield tableRow([10, 10], 'Settings:', accepted.setting);
  yield tableRow([10, 10], 'Footnotes:', accepted.footnote);
}

function errorFigures(counts: ErrorCounts): number[] {
  return [counts.missing, counts['out-of-range'], counts.inconsistent, totalErrors(counts)];
}

function* qualityAssessment(month: Month): Iterable<string> {
  yield* ['', 'Data Quality Assessment', ''];
  yield tableRow(WIDTHS, 'Data Element', 'Missing', 'Out-of-', 'Internally', 'Total', 'Subject', 'Success');
  yield tableRow(WIDTHS, '', 'Data', 'Range', 'Inconsistent', 'Errors', 'Records', 'Rate');
  for (const { title, elements } of Object.values(LEVELS)) {
    yield* ['', `${title} Data:`];
    for (const { number, headings: [name] = [] } of elements) {
      const counts = month.errors(number);
      const rate = percent(counts.subject - totalErrors(counts), counts.subject);
      yield tableRow(WIDTHS, `${twoDigits(number)}: ${name}`, ...errorFigures(counts), counts.subject, rate);
    }
  }
  const totals = ELEMENTS.map(({ number }) => errorFigures(month.errors(number))).reduce((sums, figures) =>
    sums.map((sum, column) => sum + (figures[column] ?? 0)),
  );
  yield* [RULE, tableRow(WIDTHS, 'Totals:', ...totals)];
}

function* crossFileChecks(notices: readonly Notice[]): Iterable<string> {
  yield* ['', 'Cross File Checks', ''];
  yield* notices.length > 0 ? ['Please note:', '-'.repeat(12)] : ['Nothing to note.'];
  for (const { element, message, counties } of notices) {
    yield element ? `Element ${twoDigits(element)}: ${message}` : message;
    if (!counties) continue;
    const row = (name: string, fips: string): string => `    ${name.padEnd(44)} ${fips}`;
    yield* ['', row('County Name', 'FIPS Code'), `    ${'-'.repeat(54)}`];
    yield* counties.map(({ name, fips }) => row(name.replace(/ County$/, '').toUpperCase(), fips));
    yield '';
  }
}
