import {
  layOut,
  optional,
  personal,
  span,
  type Element,
  type ElementRow,
} from '../../shared/federal/elements.js';
import { anyCharacters, code, count } from '../../shared/federal/ranges.js';
import { OVER_18 } from './period.js';
import {
  agencyCode,
  applies,
  codes,
  day,
  dollars,
  month,
  periodEnd,
  race,
  stateCode,
  year,
  type Submission,
} from './ranges.js';

// An element that is `optional` here is required by a rule in consistency.ts, in the records to which it applies.

const STATE: ElementRow<Submission> = [1, 'STATE', 'State FIPS code', stateCode, { headings: ['State'] }];
const PERIOD_NAMES = { headings: ['Report period ending date', 'Report period', 'Period'] };
const PERIOD: ElementRow<Submission> = [2, 'PERIOD', 'Report period end date', periodEnd, PERIOD_NAMES];
const BIRTH_NAMES = { ...personal, headings: ['Date of birth'] };

/** Table 5 of the bulletin. */
// prettier-ignore
export const FOSTER_CARE = layOut<Submission>(1, [
  STATE,
  PERIOD,
  [3, 'LOCAL-AGENCY', 'Local Agency FIPS code', agencyCode, { headings: ['Local agency'] }],
  [4, 'RECORD-NUMBER', 'Record number', anyCharacters(12), personal],
  [5, 'PERIODIC-REVIEW', 'Date of most recent periodic review', day, optional],
  [6, 'BIRTH', "Child's date of birth", day, BIRTH_NAMES],
  [7, 'SEX', 'Sex', codes('12')],
  [8, 'RACE', 'Race', race],
  [9, 'HISPANIC', 'Hispanic or Latino ethnicity', codes('123', '0')],
  [10, 'DISABILITIES', 'Disabilities', codes('123')],
  [11, 'INTELLECTUAL-DISABILITY', 'Mental retardation', applies, { headings: ['Intellectual disability'] }],
  [12, 'SIGHT-OR-HEARING', 'Visually/hearing impaired', applies],
  [13, 'PHYSICAL-DISABILITY', 'Physically disabled', applies],
  [14, 'EMOTIONAL-DISTURBANCE', 'Emotionally disturbed', applies],
  [15, 'OTHER-CONDITION', 'Other medical condition requiring special care', applies],
  [16, 'EVER-ADOPTED', 'Child ever adopted', codes('123', '0')],
  [17, 'AGE-AT-ADOPTION', 'Age at previous adoption', codes('012345'), optional],
  [18, 'FIRST-REMOVAL', 'Date of first removal from home', day],
  [19, 'REMOVALS', 'Total number of removals', count(2, 1)],
  [20, 'PREVIOUS-DISCHARGE', 'Date child was discharged from last foster care episode', day, optional],
  [21, 'LATEST-REMOVAL', 'Date of latest removal from home', day],
  [22, 'REMOVAL-TRANSACTION', 'Removal transaction date', day, optional],
  [23, 'PLACEMENT-DATE', 'Date of placement in current foster care setting', day],
  [24, 'PLACEMENTS', 'Number of placements', count(2)],
  [25, 'MANNER-OF-REMOVAL', 'Removal from home', codes('123'), { headings: ['Manner of removal'] }],
  [26, 'PHYSICAL-ABUSE', 'Physical abuse', applies],
  [27, 'SEXUAL-ABUSE', 'Sexual abuse', applies],
  [28, 'NEGLECT', 'Neglect', applies],
  [29, 'PARENT-ALCOHOL', 'Alcohol abuse (parent)', applies],
  [30, 'PARENT-DRUGS', 'Drug abuse (parent)', applies],
  [31, 'CHILD-ALCOHOL', 'Alcohol abuse (child)', applies],
  [32, 'CHILD-DRUGS', 'Drug abuse (child)', applies],
  [33, 'CHILD-DISABILITY', 'Child disability', applies],
  [34, 'CHILD-BEHAVIOR', "Child's behavior problem", applies],
  [35, 'PARENT-DEATH', 'Death of parent(s)', applies],
  [36, 'PARENT-INCARCERATION', 'Incarceration of parent(s)', applies],
  [37, 'INABILITY-TO-COPE', "Caretaker's inability to cope", applies],
  [38, 'ABANDONMENT', 'Abandonment', applies],
  [39, 'RELINQUISHMENT', 'Relinquishment', applies],
  [40, 'INADEQUATE-HOUSING', 'Inadequate housing', applies],
  [41, 'SETTING', 'Current placement setting', codes('12345678')],
  [42, 'OUT-OF-STATE', 'Placement (out of State)', codes('12', '03')],
  [43, 'GOAL', 'Case plan goal', codes('1234567')],
  [44, 'CARETAKER-FAMILY', 'Caretaker family structure', codes('12345', '0')],
  [45, 'CARETAKER-1-BIRTH', 'Year of birth (1st principal caretaker)', year, optional],
  [46, 'CARETAKER-2-BIRTH', 'Year of birth (2nd principal caretaker)', year, optional],
  [47, 'MOTHER-TERMINATION', "Date of mother's termination of parental rights", day, optional],
  [48, 'FATHER-TERMINATION', "Date of legal or putative father's termination of parental rights", day, optional],
  [49, 'FOSTER-FAMILY', 'Foster family structure', codes('01234', '5'), optional],
  [50, 'FOSTER-1-BIRTH', 'Year of birth (1st foster caretaker)', year, optional],
  [51, 'FOSTER-2-BIRTH', 'Year of birth (2nd foster caretaker)', year, optional],
  [52, 'FOSTER-1-RACE', 'Race (1st foster caretaker)', race, optional],
  [53, 'FOSTER-1-HISPANIC', 'Hispanic or Latino ethnicity (1st foster caretaker)', codes('0123'), optional],
  [54, 'FOSTER-2-RACE', 'Race (2nd foster caretaker)', race, optional],
  [55, 'FOSTER-2-HISPANIC', 'Hispanic or Latino ethnicity (2nd foster caretaker)', codes('0123'), optional],
  [56, 'DISCHARGE', 'Date of discharge from foster care', day, optional],
  [57, 'DISCHARGE-TRANSACTION', 'Foster care discharge transaction date', day, optional],
  [58, 'DISCHARGE-REASON', 'Reason for discharge', codes('012345678'), optional],
  [59, 'IV-E-FOSTER-CARE', 'Title IV-E (foster care)', applies],
  [60, 'IV-E-ADOPTION', 'Title IV-E (adoption assistance)', applies],
  [61, 'IV-A', 'Title IV-A', applies],
  [62, 'IV-D', 'Title IV-D', applies],
  [63, 'XIX', 'Title XIX', applies],
  [64, 'SSI', 'SSI or other benefits', applies],
  [65, 'NO-FEDERAL-SUPPORT', 'None of the above sources of federal support', applies],
  [66, 'MONTHLY-AMOUNT', 'Amount of monthly subsidy', dollars],
]);

/** Table 7. */
// prettier-ignore
export const ADOPTION = layOut<Submission>(1, [
  STATE,
  PERIOD,
  [3, 'RECORD-NUMBER', 'Record number', anyCharacters(12), personal],
  [4, 'AGENCY-INVOLVED', 'State agency involvement', codes('12')],
  [5, 'BIRTH', 'Date of birth of child', month, BIRTH_NAMES],
  [6, 'SEX', 'Sex', codes('12')],
  [7, 'RACE', 'Race', race],
  [8, 'HISPANIC', 'Hispanic or Latino ethnicity', codes('123', '0')],
  [9, 'SPECIAL-NEEDS', 'Special needs', codes('12', '03')],
  [10, 'SPECIAL-NEEDS-BASIS', 'Primary basis for special needs', codes('012345'), optional],
  [11, 'INTELLECTUAL-DISABILITY', 'Mental retardation', applies, { headings: ['Intellectual disability'] }],
  [12, 'SIGHT-OR-HEARING', 'Visually or hearing impaired', applies],
  [13, 'PHYSICAL-DISABILITY', 'Physically disabled', applies],
  [14, 'EMOTIONAL-DISTURBANCE', 'Emotionally disturbed', applies],
  [15, 'OTHER-CONDITION', 'Other medically diagnosed condition requiring special care', applies],
  [16, 'MOTHER-BIRTH', "Mother's year of birth", year, optional],
  [17, 'FATHER-BIRTH', "Father's (putative or legal) year of birth", year, optional],
  [18, 'MOTHER-MARRIED', 'Mother married', codes('123', '0')],
  [19, 'MOTHER-TERMINATION', "Date of mother's termination of parental rights", day],
  [20, 'FATHER-TERMINATION', "Date of father's termination of parental rights", day],
  [21, 'LEGALIZED', 'Date adoption legalized', day],
  [22, 'ADOPTIVE-FAMILY', 'Adoptive parents family structure', codes('1234', '05')],
  [23, 'ADOPTIVE-MOTHER-BIRTH', "Adoptive mother's year of birth", year, optional],
  [24, 'ADOPTIVE-FATHER-BIRTH', "Adoptive father's year of birth", year, { ...optional, headings: ["Father's year of birth"] }],
  [25, 'ADOPTIVE-MOTHER-RACE', "Adoptive mother's race", race, optional],
  [26, 'ADOPTIVE-MOTHER-HISPANIC', 'Hispanic or Latino ethnicity mother', codes('0123'), optional],
  [27, 'ADOPTIVE-FATHER-RACE', "Adoptive father's race", race, optional],
  [28, 'ADOPTIVE-FATHER-HISPANIC', 'Hispanic or Latino ethnicity father', codes('0123'), optional],
  [29, 'STEPPARENT', 'Stepparent', applies],
  [30, 'OTHER-RELATIVE', 'Other relative', applies],
  [31, 'FOSTER-PARENT', 'Foster parent', applies],
  [32, 'NON-RELATIVE', 'Other non-relative', applies],
  [33, 'PLACED-FROM', 'Child was placed from', codes('123')],
  [34, 'PLACED-BY', 'Child was placed by', codes('12345')],
  [35, 'SUBSIDY', 'Child receiving a monthly subsidy', codes('12', '03')],
  [36, 'MONTHLY-AMOUNT', 'Monthly amount', dollars],
  [37, 'IV-E-ASSISTANCE', 'Title IV-E adoption assistance', codes('12', '03')],
]);

/** The age groups of the summaries and the aggregate, which are elements 3 to 22 of each. */
export const AGE_GROUPS = span(0, OVER_18).map((age) => {
  const words = { 0: 'under age 1', [OVER_18]: 'over age 18' }[age] ?? `age ${age}`;
  return { age, number: age + 3, words, field: words.toUpperCase().replaceAll(' ', '-') };
});

/** Table 3. */
export const AGGREGATE = layOut<Submission>(1, [
  STATE,
  PERIOD,
  ...AGE_GROUPS.map(
    ({ number, field, words }) => [number, field, `Children ${words} receiving subsidies`, count(8)] as const,
  ),
]);

/** Table 8, after the `%%` that is its element 1. */
// prettier-ignore
export const FOOTNOTE = layOut<Submission>(3, [
  [2, 'STATE', 'State FIPS code', stateCode, { headings: ['State'] }],
  [3, 'PERIOD', 'Report period end date', periodEnd, PERIOD_NAMES],
  [4, 'FILE', 'File reference', code('AFG'), { headings: ['File'] }],
  [5, 'ELEMENT', 'Data element reference', count(2, 0, 66), { headings: ['Element'] }],
  [6, 'TEXT', 'Footnote text', anyCharacters(240, 'text'), { ...personal, headings: ['Text', 'Footnote'] }],
]);

export const PERIOD_FIELD = 'E02-PERIOD';

export const recordLength = (elements: readonly Element<never>[]): number => elements.at(-1)?.columns[1] ?? 0;

/** The length of the longest record, and so of every record in the fixed form. */
export const FIXED_LENGTH = recordLength(FOOTNOTE);
