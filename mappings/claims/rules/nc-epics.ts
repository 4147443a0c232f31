import { column } from '#sdk/format';
import { dorSetoff, SETOFF_MINIMUM } from '../../dor/formats/setoff.js';
import type { Profile, Rule } from './screening.js';

/** The manual calls the food program by both codes. */
const FOOD = ['FS', 'FNS'];
/** Food, Work First, and the categories of Medicaid, each with or without its letter of classification. */
const knownPrograms = /^(FS|FNS|TANF|AFDC|(MAA|MAB|MAD|MAF|MIC|MPW|MQB|MRF|MSB)[A-Z]?)$/;
const EXEMPT = ['H', 'L', 'S', 'X', 'F'];

const noRecoupment: Rule = {
  column: 'lastRecoupment',
  notWithinDays: 60,
  otherwise: 'recouped in the last 60 days',
};
const knownCodes = (flag: 'topAppeal' | 'dorFlag', oneOf: readonly string[]): Rule => ({
  column: flag,
  oneOf,
  kind: 'unknown',
  otherwise: 'has an unknown flag',
});
const paying = { programs: FOOD, percent: 10n, atLeast: 25_00n };

/** North Carolina's Enterprise Program Integrity Control System, from the Claims chapter of its manual. */
export const ncEpics: Profile = {
  columns: {
    debtId: column.identifier(10, { required: true, headings: ['Referral ID', 'Referral'] }),
    personId: column.text({ required: true, headings: ['Individual ID'] }),
    name: column.text({ optional: true, headings: ['Client Name'] }),
    claimType: column.text({ headings: ['Type of Claim'] }),
    status: column.text({ headings: ['Referral Status'] }),
    balance: column.money({ required: true, headings: ['Claim Balance', 'OP/OI Balance'] }),
    topFlag: column.text({ optional: true, headings: ['TOP Intercept Ind'] }),
    topAppeal: column.text({ optional: true, headings: ['TOP Intercept Appeal Ind'] }),
    dorFlag: column.text({ optional: true, headings: ['NC Debt Setoff Ind', 'NC Debt Setoff'] }),
  },
  top: {
    knownPrograms,
    eligible: [
      { column: 'program', oneOf: FOOD, otherwise: 'not a food claim' },
      { column: 'status', oneOf: ['CO', 'TE'], otherwise: 'not in collection' },
      { column: 'claimType', oneOf: ['IPV', 'IHE', 'AE'], otherwise: 'not a claim type that TOP collects' },
      { column: 'topFlag', noneOf: EXEMPT, kind: 'stop', otherwise: 'exempt' },
      { column: 'topFlag', noneOf: ['P'], kind: 'closed', otherwise: 'closed for good' },
    ],
    due: [
      // Only at C has the 60-day notice run its course, with no hold entered since.
      { column: 'topFlag', oneOf: ['C'], otherwise: 'not certified' },
      { column: 'topAppeal', noneOf: ['R'], kind: 'appeal', otherwise: 'under appeal' },
      { column: 'topAppeal', noneOf: ['Y'], kind: 'refund', otherwise: 'won on appeal' },
      knownCodes('topAppeal', ['', 'W', 'N', 'R', 'Y']),
      { column: 'agreementCurrent', oneOf: ['', 'N'], otherwise: 'keeping a repayment agreement' },
      { column: 'delinquentSince', daysAgo: 60, otherwise: 'not 60 days delinquent' },
      noRecoupment,
    ],
    paying,
    method: 'T',
  },
  dor: {
    knownPrograms,
    eligible: [
      { column: 'status', oneOf: ['CO', 'TE'], programs: FOOD, otherwise: 'not in collection' },
      { column: 'status', oneOf: ['CO'], exceptPrograms: FOOD, otherwise: 'not in collection' },
      { column: 'claimType', oneOf: ['IPV', 'IHE'], otherwise: 'not a claim type that DOR collects' },
      { column: 'dorFlag', noneOf: EXEMPT, kind: 'stop', otherwise: 'exempt' },
      // Y is selected for setoff, and D is within the 30 days of the notice.
      knownCodes('dorFlag', ['', 'Y', 'D', ...EXEMPT]),
    ],
    due: [
      { column: 'delinquentSince', daysAgo: 0, otherwise: 'not delinquent' },
      { ...noRecoupment, programs: [...FOOD, 'TANF', 'AFDC'] },
    ],
    paying,
    format: dorSetoff,
    minimum: SETOFF_MINIMUM,
    minimumPer: 'program',
    sameProgram: FOOD,
    method: 'N',
  },
};
