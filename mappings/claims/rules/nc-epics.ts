import { column } from '#sdk/format';
import { dorSetoff, SETOFF_MINIMUM } from '../../dor/formats/setoff.js';
import type { Profile, Rule } from './screening.js';

const FOOD = ['FS'];
const EXEMPT = ['H', 'L', 'S', 'X', 'F'];

const noRecoupment: Rule = {
  column: 'lastRecoupment',
  notWithinDays: 60,
  otherwise: 'recouped in the last 60 days',
};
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
    eligible: [
      { column: 'program', oneOf: FOOD, otherwise: 'not a food claim' },
      { column: 'status', oneOf: ['CO', 'TE'], otherwise: 'not in collection' },
      { column: 'claimType', oneOf: ['IPV', 'IHE', 'AE'], otherwise: 'not a claim type that TOP collects' },
      { column: 'topFlag', noneOf: EXEMPT, otherwise: 'exempt' },
    ],
    due: [
      // Only at C has the 60-day notice run its course, with no hold entered since.
      { column: 'topFlag', oneOf: ['C'], otherwise: 'not certified' },
      { column: 'topAppeal', oneOf: ['', 'W', 'N'], otherwise: 'under appeal, or won on appeal' },
      { column: 'agreementCurrent', oneOf: ['', 'N'], otherwise: 'keeping a repayment agreement' },
      { column: 'delinquentSince', daysAgo: 60, otherwise: 'not 60 days delinquent' },
      noRecoupment,
    ],
    paying,
    method: 'T',
  },
  dor: {
    eligible: [
      { column: 'status', oneOf: ['CO', 'TE'], programs: FOOD, otherwise: 'not in collection' },
      { column: 'status', oneOf: ['CO'], exceptPrograms: FOOD, otherwise: 'not in collection' },
      { column: 'claimType', oneOf: ['IPV', 'IHE'], otherwise: 'not a claim type that DOR collects' },
      { column: 'dorFlag', noneOf: EXEMPT, otherwise: 'exempt' },
    ],
    due: [
      { column: 'delinquentSince', daysAgo: 0, otherwise: 'not delinquent' },
      { ...noRecoupment, programs: [...FOOD, 'TANF', 'AFDC'] },
    ],
    paying,
    format: dorSetoff,
    minimum: SETOFF_MINIMUM,
    minimumPer: 'program',
    method: 'N',
  },
};
