import { isValidSsn } from '#sdk/format';
import type { Review } from '../../shared/review.js';
import { toPlainUpper } from '../../shared/text.js';
import { CITIZENSHIP_CODES, SSN_CODES } from '../formats/codes.js';
import type { ADDRESSES, AddressPart, Submission } from '../formats/fsfn-submission.js';
import type { Clearing } from './clearing.js';

const RACE_CODES = {
  White: 'W',
  Black: 'B',
  'American Indian': 'I',
  Asian: 'A',
  'Native Hawaiian': 'H',
  Other: 'O',
  Unknown: 'O',
} as const;

const RACE_COLUMNS = {
  'TPO-WHITE': RACE_CODES.White,
  'TPO-BLACK': RACE_CODES.Black,
  'TPO-AIND': RACE_CODES['American Indian'],
  'TPO-ASIAN': RACE_CODES.Asian,
  'TPO-NHAWA': RACE_CODES['Native Hawaiian'],
  'TPO-OTHER': RACE_CODES.Other,
} as const;

const IS_US_CITIZEN = { C: 'Y', Q: 'N', N: 'N', U: '', '': '' } as const;

/** The SSN goes with code 2747 and the date applied with 2748. Either of them implies its code. */
export function readSsn({ ssnCode, ssn, ssnAppliedDate }: Submission, review: Review) {
  const implied = (ssn && SSN_CODES.Yes) || (ssnAppliedDate && SSN_CODES['Applied For']) || '';
  const code = review.code(SSN_CODES, ssnCode || implied, 'ssnCode');

  if (code === SSN_CODES.Yes) {
    review.require('SSN code 2747', { ssn });
    if (!isValidSsn(ssn)) review.reject('invalid-ssn', 'ssn', 'no such SSN can have been issued');
    return { code, number: ssn, appliedOn: null };
  }
  if (ssn && code)
    review.warn('ssn-not-sent', 'ssn', `SSN code ${code} says that there is none, so it is not sent`);
  if (code !== SSN_CODES['Applied For']) return { code, number: '', appliedOn: null };
  review.require('SSN code 2748', { ssnAppliedDate });
  return { code, number: '', appliedOn: ssnAppliedDate };
}

export function readCitizenship({ citizenship, nonCitizenId }: Submission, review: Review) {
  const code = review.code(CITIZENSHIP_CODES, citizenship, 'citizenship');
  const isQualified = code === CITIZENSHIP_CODES['Qualified Non-Citizen'];
  if (isQualified) review.require('a qualified non-citizen', { nonCitizenId });
  // A change may correct the id alone.
  const id = isQualified || code === '' ? withoutSeparators(nonCitizenId) : '';
  // The column holds the nine digits of an alien number, without its A.
  return { code, isUsCitizen: IS_US_CITIZEN[code], nonCitizenId: id.replace(/^A(?=\d{9}$)/, '') };
}

export interface RaceToSend {
  readonly first: string;
  readonly flags: Partial<Record<keyof typeof RACE_COLUMNS, string>>;
}

export function readRace(race: string, field: string, review: Review): RaceToSend {
  const named = race.split(/[,;]/).filter((name) => name.trim() !== '');
  const codes = named.map((name) => review.code(RACE_CODES, name, field));
  const [first] = codes;
  if (first === undefined) return { first: '', flags: {} };
  const flags = Object.entries(RACE_COLUMNS).map(
    ([name, code]) => [name, codes.includes(code) ? 'Y' : 'N'] as const,
  );
  return { first, flags: Object.fromEntries(flags) };
}

export function withoutSeparators(id: string): string {
  return toPlainUpper(id).replace(/[ ().-]/g, '');
}

const SUFFIX_WIDTH = 2;

/** An address of the leading block. Words are cut to fit; a number that is too long is rejected when it is written. */
export function readAddress(
  submission: Submission,
  whose: (typeof ADDRESSES)[number],
  clearing: Clearing,
  review: Review,
) {
  const part = (name: AddressPart): string =>
    clearing.text(`${whose}${name}`, toPlainUpper(submission[`${whose}${name}`]));
  const suffix = part('StreetSuffix');
  // AVE or BLVD would lose its meaning in two letters, so it stays with the street's name.
  const suffixFits = suffix.length <= SUFFIX_WIDTH;
  const zip = withoutSeparators(part('Zip'));
  if (!clearing.has(`${whose}Zip`) && !/^(\d{5}|\d{9})?$/.test(zip))
    review.reject('invalid-zip', `${whose}Zip`, 'expected five or nine digits');
  return {
    'STREET-NUMBER': part('StreetNumber'),
    'STREET-UNIT': part('Unit'),
    DIRECTION: part('Direction'),
    STREET: review.fit(suffixFits ? part('Street') : `${part('Street')} ${suffix}`, 20, `${whose}Street`),
    'STREET-SUFFIX': suffixFits ? suffix : '',
    QUADRANT: part('Quadrant'),
    APARTMENT: part('Apartment'),
    LINE2: review.fit(part('Line2'), 30, `${whose}Line2`),
    CITY: review.fit(part('City'), 15, `${whose}City`),
    STATE: part('State'),
    ZIP: zip,
    PHONE: withoutSeparators(part('Phone')),
  };
}
