import { addDays, formatDate, type Random } from '#sdk/format';
import type { SyntheticPerson } from '../../shared/people.js';
import { DAY_FORM } from '../conventions.js';

/** Ids depend on the index alone, so that samples of the several formats describe the same clients. */
export const clientId = (index: number): string => String(index + 1).padStart(9, '0');

export const assistanceUnit = (index: number): string => String(4_100_000 + index).padStart(9, '0');

export const obligationId = (index: number): string => `${assistanceUnit(index)}101`;

export function dayIn(random: Random, year: number, form = DAY_FORM): string {
  return formatDate(addDays(`${year}-01-01`, random.integer(0, 364)), form);
}

export function centsUpTo(random: Random, most: number): bigint {
  return BigInt(random.integer(1_00, most));
}

export function fullName({ first, middleInitial, last }: SyntheticPerson): string {
  return `${last}, ${first} ${middleInitial}`;
}
