/** The values that federal reports allow, for use in their tables of elements. */
import { isRealDay } from '#sdk/format';
import type { Range } from './elements.js';

const DIGITS = /^\d+$/;
const MONTH = /^(19|2\d)\d\d(0[1-9]|1[0-2])$/;

export function isBetween(value: string, min: number, max: number): boolean {
  return DIGITS.test(value) && Number(value) >= min && Number(value) <= max;
}

export function isMonth(value: string): boolean {
  return MONTH.test(value);
}

/** `yyyyMMdd` as `yyyy-MM-dd`. */
export function isoDay(day: string): string {
  return `${day.slice(0, 4)}-${day.slice(4, 6)}-${day.slice(6)}`;
}

export function isDay(value: string): boolean {
  // Every month has 28 days, so most dates need no calendar.
  return isMonth(value.slice(0, 6)) && (isBetween(value.slice(6), 1, 28) || isRealDay(isoDay(value)));
}

/** A code of one character, from among these. */
export function code(codes: string): Range {
  return {
    width: 1,
    kind: 'digits',
    holds: (value) => codes.includes(value),
    expected: () => `one of ${[...codes].join(', ')}`,
  };
}

export function count(width: number, min = 0, max = 10 ** width - 1): Range {
  return {
    width,
    kind: 'digits',
    holds: (value) => isBetween(value, min, max),
    expected: () => `${width} digits, from ${min} to ${max}`,
  };
}

/** An identifier that the state chooses, which no value is wrong for. */
export function anyCharacters(width: number, kind: 'key' | 'text' = 'key'): Range {
  return { width, kind, holds: () => true, expected: () => 'any characters' };
}
