import { createHash } from 'node:crypto';
import { canonicalId } from '../../shared/identity.js';

export const ID_DIGITS = 10;

/** An id as the files and the state have it. Gives `undefined` for a blank, or for what can be no id. */
export function toFullId(id: string | null | undefined): string | undefined {
  const digits = canonicalId(id ?? '');
  return /^\d{1,10}$/.test(digits) ? digits.padStart(ID_DIGITS, '0') : undefined;
}

/** Whether two ids are both known, and are not the same. */
export function areOtherIds(first: string | undefined, second: string | undefined): boolean {
  return !!first && !!second && canonicalId(first) !== canonicalId(second);
}

export function isBlank(value: unknown): boolean {
  return (
    value === '' || value === null || value === undefined || (Array.isArray(value) && value.length === 0)
  );
}

/** Neither side numbers its records, so one that comes again is known by this digest of its values. */
export function fingerprint(values: object): string {
  const given = Object.entries(values).filter(([, value]) => !isBlank(value));
  const text = JSON.stringify(given, (_, value: unknown) => (typeof value === 'bigint' ? `${value}` : value));
  return createHash('sha256').update(text).digest('hex').slice(0, 12);
}
