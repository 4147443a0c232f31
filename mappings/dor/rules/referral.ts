import { z } from 'zod';
import { formatCents, isValidSsn, type ValuesIn } from '#sdk/format';
import { filtered, rejected, setting, used, type At, type Outcome, type Output } from '#sdk/mapping';
import { toAlpha, type PersonName } from '../../shared/names.js';
import { cutToWidth, toPlainUpper, zip5 } from '../../shared/text.js';
import { SETOFF_MAXIMUM, type setoffRecord } from '../formats/setoff.js';

/** One debtor, as any claim system refers them to DOR. */
export interface Referral {
  readonly ssn: string;
  readonly name: PersonName;
  readonly street: string;
  readonly city: string;
  readonly state: string;
  readonly zip: string;
  readonly cents: bigint;
}

/** What the claim system calls its fields, for findings. */
export type ReferralFields = Readonly<Record<'ssn' | 'cents' | 'zip', string>>;

export const referralSettings = {
  agencyCode: z.string().regex(/^\d{4}$/, 'expected the four digits that DOR assigned'),
  expires: z
    .string()
    .regex(/^(\d{4}(0[1-9]|1[0-2]))?$/, 'expected a month as YYYYMM')
    .default(''),
  /** A route holds a list that is this much shorter than the last one delivered. */
  maxDropPercent: setting.count().pipe(z.number().max(100)).default(25),
};

export function under(minimum: bigint): Outcome {
  return filtered(`owes less than $${formatCents(minimum)}`);
}

/** Gives the function that applies DOR's rules to one debtor who owes the minimum, and writes the record. */
export function referTo(
  setoff: Output<Partial<ValuesIn<typeof setoffRecord>>>,
  settings: { readonly agencyCode: string; readonly expires: string },
  fields: ReferralFields,
): (referral: Referral, at: At) => Outcome {
  return ({ ssn, name, street, city, state, zip, cents }, at) => {
    if (!isValidSsn(ssn)) return rejected('invalid-ssn', fields.ssn, 'not a valid Social Security number');
    if (cents > SETOFF_MAXIMUM) {
      return rejected(
        'amount-too-large',
        fields.cents,
        `more than the ${formatCents(SETOFF_MAXIMUM)} that DOR takes`,
      );
    }
    const zipCode = zip5(zip);
    if (zipCode === undefined && zip !== '') {
      const message = 'does not begin with five digits, so it is sent blank';
      at.remark({ severity: 'warning', code: 'zip-dropped', field: fields.zip, message });
    }
    setoff.write({
      SSN: ssn,
      'FIRST-NAME': cutToWidth(toAlpha(name.first), 10, 'FIRST-NAME', at),
      'MIDDLE-INITIAL': toAlpha(name.middleInitial),
      'LAST-NAME': cutToWidth(toAlpha(name.last), 15, 'LAST-NAME', at),
      'STREET-ADDRESS': cutToWidth(toPlainUpper(street), 25, 'STREET-ADDRESS', at),
      CITY: cutToWidth(toPlainUpper(city), 11, 'CITY', at),
      STATE: toPlainUpper(state),
      'ZIP-CODE': zipCode ?? '',
      AMOUNT: cents,
      'AGENCY-CODE': settings.agencyCode,
      'EXPIRATION-DATE': settings.expires,
    });
    return used;
  };
}
