import type { Review } from '../../shared/review.js';
import { toPlainUpper } from '../../shared/text.js';
import { withoutSeparators } from './child.js';
import type { AddressPart, Submission } from './submission.js';

/** An address of the leading block. */
export type Address = Readonly<
  Record<
    | 'STREET-NUMBER'
    | 'STREET-UNIT'
    | 'DIRECTION'
    | 'STREET'
    | 'STREET-SUFFIX'
    | 'QUADRANT'
    | 'APARTMENT'
    | 'LINE2'
    | 'CITY'
    | 'STATE'
    | 'ZIP'
    | 'PHONE',
    string
  >
>;

const SUFFIX_WIDTH = 2;

/** Words are cut to fit. Numbers are not, so one that is too long is refused when it is written. */
export function addressOf(
  submission: Submission,
  whose: 'residence' | 'provider' | 'notifications',
  review: Review,
): Address {
  const part = (name: AddressPart): string => toPlainUpper(submission[`${whose}${name}`]);
  const suffix = part('StreetSuffix');
  // AVE or BLVD would lose its meaning in two letters, so it stays with the street's name.
  const suffixFits = suffix.length <= SUFFIX_WIDTH;
  const zip = withoutSeparators(part('Zip'));
  if (!/^(\d{5}|\d{9})?$/.test(zip))
    review.refuse('invalid-zip', `${whose}Zip`, 'expected five or nine digits');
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
