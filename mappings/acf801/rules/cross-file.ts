import { countyWithFips, listCounties, type County } from '../../shared/federal/counties.js';
import { twoDigits } from '../../shared/federal/elements.js';
import { percent } from '../../shared/federal/reports.js';
import type { State } from '../../shared/federal/states.js';
import type { Distribution, Month } from './month.js';
import type { Settings, Threshold } from './settings.js';

export interface Notice {
  /** The element's number. A check on whole records has none. */
  readonly element?: number;
  readonly message: string;
  readonly counties?: readonly County[];
}

interface MonthContext {
  readonly month: Month;
  readonly state: State | undefined;
  readonly isSample: boolean;
  readonly settings: Settings;
}

type Check = (distribution: Distribution, context: MonthContext) => string | Omit<Notice, 'element'> | false;

const share = (part: number, whole: number): number => (part * 100) / whole;

/** Skips a check on a sample. The bulletin marks these checks with an asterisk. */
const fullOnly =
  (check: Check): Check =>
  (distribution, context) =>
    !context.isSample && check(distribution, context);

const allSame: Check = ({ distinct, total }) =>
  total > 1 && distinct === 1 && 'All records have the same value.';

const none =
  (value: string, phrase: string): Check =>
  (distribution) =>
    distribution.of(value) === 0 && `None of the records ${phrase}`;

const few =
  (value: string, phrase: string, limit: Threshold, lead = 'Only '): Check =>
  (distribution, { settings }) =>
    distribution.of(value) > 0 &&
    share(distribution.of(value), distribution.total) < settings[limit] &&
    `${lead}${percent(distribution.of(value), distribution.total)} of all records ${phrase}`;

const many =
  (value: string, phrase: string, limit: Threshold): Check =>
  (distribution, { settings }) =>
    share(distribution.of(value), distribution.total) > settings[limit] &&
    `${percent(distribution.of(value), distribution.total)} of all records ${phrase}`;

const noneOrFew = (value: string, phrase: string, limit: Threshold): Check[] => [
  none(value, phrase),
  few(value, phrase, limit),
];

const otherPeriod: Check = (distribution, { month: { period } }) =>
  period !== undefined &&
  distribution.of(period) < distribution.total &&
  'Month/Year of Report Period is not the same as that of the Summary record.';

const absentCounties: Check = (distribution, { state, month: { period } }) => {
  const counties =
    state && period ? listCounties(state.fips, period).filter(({ fips }) => distribution.of(fips) === 0) : [];
  return counties.length > 0 && { message: 'No data submitted for the following counties:', counties };
};

const oneCounty: Check = (distribution, context) => {
  const fips = distribution.commonest() ?? '';
  return many(
    fips,
    `have the same FIPS code, ${countyWithFips(fips)?.name}.`,
    'oneCountyAbove',
  )(distribution, context);
};

const startedThisMonth: Check = ({ total }, { month, settings }) =>
  share(month.startedThisMonth, total) > settings.startedThisMonthAbove &&
  `Element 01 and Element 08 have the same value in ${percent(month.startedThisMonth, total)} of the records.`;

const licensedCare =
  (type: number, care: string): Check =>
  (distribution, { settings: { licensedCareBelow } }) =>
    share(distribution.of(twoDigits(type)), distribution.total) < licensedCareBelow &&
    `Less than ${licensedCareBelow}% of all records have Option ${type}: "Licensed/regulated ${care}" checked.`;

const reason = (code: number, name: string): string =>
  `indicate Option ${code}: "${name}" as the reason for receiving subsidized child care.`;
const OTHER_INCOME = 'indicate "Other Income Sources."';
const WHITE = 'indicate "White" race.';
const FEMALE = 'indicate Option 2: "Female" as child gender.';

/** Table 3 of Technical Bulletin #9r, by element. */
const CHECKS: Readonly<Record<number, readonly Check[]>> = {
  1: [otherPeriod],
  4: [fullOnly(absentCounties), fullOnly(oneCounty)],
  5: noneOrFew('1', 'indicate Single Parent status.', 'singleParentBelow'),
  6: [
    none('1', reason(1, 'Employment, including on-the-job training')),
    none('2', reason(2, 'Training/Education')),
    none('3', reason(3, 'Both Employment and Training/Education')),
    many('4', reason(4, 'Protective Services'), 'protectiveServicesAbove'),
    many('5', reason(5, 'Other'), 'otherReasonAbove'),
    allSame,
  ],
  7: [allSame],
  8: [allSame, startedThisMonth],
  9: [allSame],
  10: [allSame],
  11: [allSame, ...noneOrFew('1', 'indicate "TANF Income."', 'tanfBelow')],
  13: [allSame, ...noneOrFew('1', 'indicate "Housing Voucher or Cash Assistance."', 'housingBelow')],
  14: [
    allSame,
    ...noneOrFew('1', 'indicate "Assistance under the Food Stamp Act of 1977."', 'foodStampsBelow'),
  ],
  15: [allSame, none('1', OTHER_INCOME), many('1', OTHER_INCOME, 'otherIncomeAbove')],
  16: [allSame],
  18: [fullOnly(allSame), ...noneOrFew('1', 'indicate "Hispanic/Latino" ethnicity.', 'hispanicBelow')],
  19: [
    fullOnly(allSame),
    few('1', 'indicate "American Indian or Alaskan Native" race.', 'americanIndianBelow'),
  ],
  20: [fullOnly(allSame), ...noneOrFew('1', 'indicate "Asian" race.', 'asianBelow')],
  21: [fullOnly(allSame), ...noneOrFew('1', 'indicate "Black or African American" race.', 'blackBelow')],
  23: [allSame, fullOnly(none('1', WHITE)), few('1', WHITE, 'whiteBelow')],
  24: [
    none('2', 'indicate Option (2): "Female" as child gender.'),
    few('2', FEMALE, 'femaleBelow', ''),
    many('2', FEMALE, 'femaleAbove'),
  ],
  25: [allSame],
  26: [
    allSame,
    licensedCare(1, 'in-home child care'),
    licensedCare(2, 'family child care'),
    licensedCare(3, 'group home child care'),
    ...noneOrFew('04', 'have Option 4: "Licensed/regulated center-based care" checked.', 'centerCareBelow'),
  ],
  27: [allSame],
  28: [allSame],
};

function recordNotices({ most, withCaseNumber }: Month): Notice[] {
  const submittedNo = (what: string): Notice => ({ message: `Your State submitted no ${what}.` });
  return [
    most.family <= 1 && submittedNo('families with more than one child receiving services'),
    most.family <= 2 && submittedNo('families with more than two children receiving services'),
    most.child <= 1 &&
      submittedNo('children receiving child care services in more than one setting for the month'),
    most.child <= 2 && submittedNo('children receiving services in more than two settings for the month'),
    withCaseNumber === 0 && {
      element: 2,
      message: 'No identifiers submitted. Please consider submitting optional case identifiers.',
    },
  ].filter((notice) => notice !== false);
}

/** Finds where a month is unlike most child care programs, from the values that passed the other checks. */
export function crossFileNotices(context: MonthContext): Notice[] {
  const { month } = context;
  if (month.accepted.family === 0) return [];
  const byElement = Object.entries(CHECKS).flatMap(([key, checks]) => {
    const element = Number(key);
    const distribution = month.distribution(element);
    if (distribution.total === 0) return [];
    return checks
      .map((check) => check(distribution, context))
      .filter((found) => found !== false)
      .map((found) => ({ element, ...(typeof found === 'string' ? { message: found } : found) }));
  });
  return [...recordNotices(month), ...byElement];
}
