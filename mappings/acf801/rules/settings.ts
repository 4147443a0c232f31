import { option, readOptions, type Option, type ValuesOfOptions } from '../../shared/federal/options.js';

/** The percentages at which the cross-file checks give a notice. The bulletin publishes only `licensedCareBelow`. */
const THRESHOLDS = {
  oneCountyAbove: 50,
  singleParentBelow: 50,
  protectiveServicesAbove: 25,
  otherReasonAbove: 10,
  startedThisMonthAbove: 25,
  tanfBelow: 5,
  housingBelow: 5,
  foodStampsBelow: 10,
  otherIncomeAbove: 25,
  hispanicBelow: 5,
  americanIndianBelow: 1,
  asianBelow: 3,
  blackBelow: 5,
  whiteBelow: 10,
  femaleBelow: 40,
  femaleAbove: 60,
  licensedCareBelow: 10,
  centerCareBelow: 25,
};

export type Threshold = keyof typeof THRESHOLDS;

const DEFAULTS = { ...THRESHOLDS, maxChildAge: 19, maxIncome: 99_999, showSsn: false };

const percentages = Object.fromEntries(Object.keys(THRESHOLDS).map((key) => [key, option.percent]));

/** The settings of `check`, and of the mapping too. */
export const OPTIONS = {
  state: option.state,
  /** Gives the file the test name, under which it is not processed. */
  test: option.flag,
  /** The file holds a sample of the families served. */
  sample: option.flag,
  maxChildAge: option.count,
  maxIncome: option.count,
  showSsn: option.flag,
  ...(percentages as Record<Threshold, Option<number>>),
};

export type Settings = typeof DEFAULTS & ValuesOfOptions<typeof OPTIONS>;

export function readSettings(given: Readonly<Record<string, unknown>>): Settings {
  return { ...DEFAULTS, ...readOptions(OPTIONS, given) };
}
