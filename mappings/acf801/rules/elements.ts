import { layOut, listFields, type Element } from '../../shared/federal/elements.js';
import { anyCharacters, code, count } from '../../shared/federal/ranges.js';
import * as range from './ranges.js';
import type { Circumstances } from './ranges.js';

const yesOrNo = code('01');

/** The name that the Summary Data Assessment Report prints, and any others that the bulletins use. */
const called = (...headings: string[]): { headings: string[] } => ({ headings });
const personal = (...headings: string[]): { headings: string[]; personal: true } => ({
  headings,
  personal: true,
});

// Each record begins with its letter, so the elements begin in column 2. When each is required is in standards.ts.

// prettier-ignore
const FAMILY = layOut<Circumstances>(2, [
  [1, 'PERIOD', 'Sample Month/Year of Report Period', range.reportMonth, called('Rpt Period', 'Report Period')],
  [2, 'CASE-NUMBER', 'Unique Identification Case Number', anyCharacters(15), personal('State ID', 'Unique State Identifier', 'Unique Case ID', 'Case Number')],
  [3, 'SSN', 'Social Security Number', range.headSsn, personal('SSN', 'Family SSN')],
  [4, 'FIPS', 'FIPS Code', range.county, called('FIPS Code', 'FIPS')],
  [5, 'SINGLE-PARENT', 'Single Parent', code('019'), called('Single Parent')],
  [6, 'REASON', 'Reason for Receiving Subsidized Child Care', range.reason, called('Care Reason', 'Reason for Care')],
  [7, 'COPAYMENT', 'Total Monthly Child Care Copayment by Family', range.copayment, called('Copay', 'Family Co-pay')],
  [8, 'ASSISTANCE-STARTED', 'Month/Year Child Care Assistance to Family Started', range.startMonth, called('Subsidy Begin', 'Subsidy Began')],
  [9, 'INCOME', 'Total Monthly Income for Determining Eligibility', range.income, called('Income', 'Family Income')],
  [10, 'EMPLOYMENT', 'Employment Income, Including Self-Employment', yesOrNo, called('Employment')],
  [11, 'TANF', 'Cash or Other Monetary Assistance under Title IV of the Social Security Act (TANF)', yesOrNo, called('TANF')],
  [12, 'TANF-MOE', 'State Program for which State Spending is Counted Towards TANF MOE', yesOrNo, called('TANF MOE')],
  [13, 'HOUSING', 'Housing Voucher or Cash Assistance', yesOrNo, called('Housing/Cash', 'Housing')],
  [14, 'FOOD-STAMPS', 'Assistance under the Food Stamps Act of 1977', yesOrNo, called('Food Stamps')],
  [15, 'OTHER-FEDERAL', 'Other Federal Cash Income', yesOrNo, called('Other Assist', 'Other Source')],
  [16, 'FAMILY-SIZE', 'Family Size', count(2, 1), called('Family Size')],
]);

// prettier-ignore
const CHILD = layOut<Circumstances>(2, [
  [17, 'CHILD-SSN', 'Child Social Security Number', anyCharacters(9), personal('Child SSN')],
  [18, 'HISPANIC', 'Hispanic or Latino', yesOrNo, called('Ethnicity', 'Hispanic/Latino')],
  [19, 'AMERICAN-INDIAN', 'American Indian or Alaskan Native', yesOrNo, called('Amer. Indian')],
  [20, 'ASIAN', 'Asian', yesOrNo, called('Asian')],
  [21, 'BLACK', 'Black or African American', yesOrNo, called('African Amer.')],
  [22, 'PACIFIC-ISLANDER', 'Native Hawaiian or Other Pacific Islander', yesOrNo, called('Pac. Islander')],
  [23, 'WHITE', 'White', yesOrNo, called('White')],
  [24, 'GENDER', 'Child Gender', code('12'), called('Gender')],
  [25, 'BIRTH', 'Month/Year of Birth', range.birthMonth, personal('Birth Date')],
]);

// prettier-ignore
const SETTING = layOut<Circumstances>(2, [
  [26, 'CARE-TYPE', 'Type of Child Care', count(2, 1, 11), called('Care Type', 'Type of Care')],
  [27, 'AMOUNT-PAID', 'Total Expected Dollar Amount per Month to be Received by the Provider', range.payment, called('Amount Paid', 'Total Payment')],
  [28, 'HOURS', 'Total Hours of Child Care During the Month', range.hours, called('Hours of Care')],
]);

export const ELEMENTS = [...FAMILY, ...CHILD, ...SETTING];

export function element(number: number): Element<Circumstances> {
  const found = ELEMENTS[number - 1];
  if (!found) throw new RangeError(`ACF-801 has no element ${number}`);
  return found;
}

/** The three records that make up a case. */
export const LEVELS = {
  family: { title: 'Family', letter: 'F', length: 61, elements: FAMILY },
  child: { title: 'Child', letter: 'C', length: 23, elements: CHILD },
  setting: { title: 'Setting', letter: 'S', length: 10, elements: SETTING },
} as const;

export type Level = keyof typeof LEVELS;

export function isLevel(type: string): type is Level {
  return Object.hasOwn(LEVELS, type);
}

export const FIELDS = { family: listFields(FAMILY), child: listFields(CHILD), setting: listFields(SETTING) };
