import { totalErrors, twoDigits } from '../../shared/federal/elements.js';
import { monthInWords, percent, tableRow, timeInWords, withCommas } from '../../shared/federal/reports.js';
import type { State } from '../../shared/federal/states.js';
import type { Scorecard } from './scorecard.js';
import {
  failsMissingData,
  failsTimeliness,
  MISSING_DATA_PERCENT,
  TIMELY_DAYS,
  TIMELY_PERCENT,
} from './standards.js';

interface Compliance {
  readonly file: string;
  readonly now: string;
  readonly state: State | undefined;
  readonly period: string | undefined;
  readonly formatErrors: readonly string[];
  readonly scorecards: readonly Scorecard[];
}

const NAME_WIDTH = 46;
const WIDTHS = [NAME_WIDTH + 4, 9, 8, 13, 8, 9, 9, 7];
const FORMAT_ERRORS_SHOWN = 50;

export function* complianceReport({
  file,
  now,
  state,
  period,
  formatErrors,
  scorecards,
}: Compliance): Iterable<string> {
  const present = scorecards.filter(({ records }) => records > 0);
  yield 'AFCARS Data Compliance Report';
  yield `Date: ${timeInWords(now)}`;
  yield `File Name: ${file}`;
  yield `State: ${state?.name ?? 'Unknown'}`;
  yield `Report Period Ending: ${monthInWords(period ?? '')}`;
  yield* ['', 'Format Errors', ''];
  yield* formatErrors.length > 0 ? formatErrors.slice(0, FORMAT_ERRORS_SHOWN) : ['None.'];
  if (formatErrors.length > FORMAT_ERRORS_SHOWN) yield 'There are more, which the findings list.';
  for (const scorecard of present) yield* missingData(scorecard);
  for (const scorecard of present) yield* timeliness(scorecard);
  for (const scorecard of present) yield* corrections(scorecard);
}

const verdict = (fails: boolean): string => (fails ? 'FAIL' : 'Pass');
const label = (number: number, name: string): string => `${twoDigits(number)}: ${name.slice(0, NAME_WIDTH)}`;

function* missingData({ standards, records, scores }: Scorecard): Iterable<string> {
  yield* ['', `${standards.title}: ${withCommas(records)} records`];
  yield* [`An element fails at an error rate of ${MISSING_DATA_PERCENT}% or more.`, ''];
  yield tableRow(WIDTHS, '', '', 'Out of', '', 'Total', 'Subject', 'Error');
  yield tableRow(
    WIDTHS,
    'Data Element',
    'Missing',
    'Range',
    'Inconsistent',
    'Errors',
    'Records',
    'Rate',
    'Result',
  );
  for (const { element, counts } of scores) {
    const errors = totalErrors(counts);
    const figures = [counts.missing, counts['out-of-range'], counts.inconsistent, errors, counts.subject];
    const outcome = [percent(errors, counts.subject), verdict(failsMissingData(counts))];
    yield tableRow(WIDTHS, label(element.number, element.name), ...figures, ...outcome);
  }
}

function* timeliness({ standards, timeliness: rows }: Scorecard): Iterable<string> {
  if (rows.length === 0) return;
  const widths = [NAME_WIDTH + 4, 9, 9, 9, 7];
  yield* ['', `${standards.title}: Timeliness`];
  yield* [`At least ${TIMELY_PERCENT}% of events must be entered within ${TIMELY_DAYS} days.`, ''];
  yield tableRow(widths, 'Data Element', 'Timely', 'Events', 'Rate', 'Result');
  for (const row of rows) {
    const { entered, timely, subject } = row;
    const outcome = [percent(timely, subject), verdict(failsTimeliness(row))];
    yield tableRow(widths, label(entered.number, entered.name), timely, subject, ...outcome);
  }
}

function* corrections({ standards, corrections: lines }: Scorecard): Iterable<string> {
  if (lines.length === 0) return;
  yield* ['', `${standards.title}: Records to Correct`];
  yield* ['M = missing, R = out of range, I = inconsistent, L = entered late', ''];
  yield '   Line Record number Elements';
  yield* lines;
}
