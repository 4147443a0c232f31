import type { Issue } from '#sdk/format';
import { monthInWords, withCommas } from '../../shared/federal/reports.js';
import type { State } from '../../shared/federal/states.js';
import { crossFileNotices, type Notice } from './cross-file.js';
import { element } from './elements.js';
import type { Month } from './month.js';
import type { Settings } from './settings.js';

export interface AssessedMonth {
  readonly month: Month;
  readonly notices: readonly Notice[];
  readonly issues: readonly Issue[];
}

const SMALLEST_SAMPLE = 200;

/** Runs the checks that concern a month as a whole: format errors, the family count and the cross-file checks. */
export function assessMonth(month: Month, state: State | undefined, settings: Settings): AssessedMonth {
  const isSample = settings.sample ?? (month.familiesStated ?? 0) > month.familiesSubmitted;
  const notices = crossFileNotices({ month, state, isSample, settings });
  const issues = [
    ...formatErrors(month),
    ...countProblems(month, settings.sample),
    ...(isSample && month.accepted.family < SMALLEST_SAMPLE ? [SMALL_SAMPLE] : []),
    ...notices.map(toIssue),
  ];
  const name = month.period ? `${monthInWords(month.period)}: ` : '';
  return {
    month,
    notices,
    issues: issues.map((issue) => ({ ...issue, message: name + issue.message })),
  };
}

const SMALL_SAMPLE: Issue = {
  severity: 'warning',
  code: 'small-sample',
  message: `a sample has at least ${SMALLEST_SAMPLE} families`,
};

/** These errors name no record, so that a route cannot skip a record and send the rest of its family. */
function formatErrors(month: Month): Issue[] {
  return month
    .formatAssessment()
    .filter(({ count }) => count > 0)
    .map(({ count, message }) => ({
      severity: 'error',
      code: 'file-format',
      message: `${withCommas(count)} ${message}`,
    }));
}

/** Only the setting `sample` can tell a sample from a file that was cut short. */
function countProblems(month: Month, isSample: boolean | undefined): Issue[] {
  const { familiesStated: stated, familiesSubmitted: held, accepted } = month;
  if (stated === undefined || stated === held || stated === accepted.family) return [];
  if (isSample && stated > held) return [];
  const advice = isSample === undefined && stated > held ? ', so it is taken as a sample' : '';
  const message = `the summary record states ${stated} families and the file holds ${held}${advice}`;
  return [{ severity: isSample === undefined ? 'warning' : 'error', code: 'family-count', message }];
}

/** A family under another month's summary is a mistake, so it is a warning. Any other notice may be true. */
function toIssue({ element: number, message, counties = [] }: Notice): Issue {
  return {
    severity: number === 1 ? 'warning' : 'note',
    code: 'cross-file',
    field: number === undefined ? undefined : element(number).field,
    message: [message, ...counties.map(({ fips }) => fips)].join(' '),
  };
}
