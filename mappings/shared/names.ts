import { z } from 'zod';
import type { At } from '#sdk/mapping';
import { toPlainUpper } from './text.js';

export interface PersonName {
  readonly first: string;
  readonly middleInitial: string;
  readonly last: string;
}

export const NAME_ORDERS = ['last-first', 'first-last'] as const;
export type NameOrder = (typeof NAME_ORDERS)[number];

/**
 * Splits `LAST, FIRST M`, in plain upper case. A final lone letter is the middle initial. Without a comma,
 * `order` decides which end holds the last name, and the split is marked as `guessed`.
 */
export function splitName(name: string, order: NameOrder): PersonName & { readonly guessed: boolean } {
  const plain = toPlainUpper(name);
  const comma = plain.indexOf(',');
  if (comma >= 0) {
    // Plain text has single blanks, so there is at most one on each side of the comma.
    const last = plain.slice(0, comma > 0 && plain[comma - 1] === ' ' ? comma - 1 : comma);
    return withGivenNames(last, plain, comma + (plain[comma + 1] === ' ' ? 2 : 1), false);
  }
  const words = plain.split(' ');
  const last = (order === 'last-first' ? words.shift() : words.pop()) ?? '';
  return withGivenNames(last, words.join(' '), 0, true);
}

/** The given names are those of `text` from `start` on. */
function withGivenNames(
  last: string,
  text: string,
  start: number,
  guessed: boolean,
): PersonName & { guessed: boolean } {
  const end = text !== '' && text[text.length - 1] === '.' ? text.length - 1 : text.length;
  const isInitial = end - 2 >= start && text[end - 2] === ' ' && isCapital(text.charCodeAt(end - 1));
  return {
    last,
    first: text.slice(start, isInitial ? end - 2 : text.length),
    middleInitial: isInitial ? text.charAt(end - 1) : '',
    guessed,
  };
}

/** Drops apostrophes and periods, and turns hyphens and commas into blanks. Anything else is left to be refused. */
export function toAlpha(name: string): string {
  if (isCapitals(name)) return name;
  const plain = toPlainUpper(name);
  let alpha = '';
  let isWordOver = false;
  for (let start = 0, at = 0; at <= plain.length; at++) {
    const character = at < plain.length ? plain[at] : ' ';
    const endsWord = character === '-' || character === ',' || character === ' ';
    if (!endsWord && character !== "'" && character !== '`' && character !== '.') continue;
    if (at > start) {
      alpha += (isWordOver ? ' ' : '') + plain.slice(start, at);
      isWordOver = false;
    }
    if (endsWord) isWordOver = alpha !== '';
    start = at + 1;
  }
  return alpha;
}

/** Whether the text is words of capitals, with single blanks between them. */
function isCapitals(text: string): boolean {
  let isInWord = false;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (!isCapital(code) && !(isInWord && code === 0x20)) return false;
    isInWord = code !== 0x20;
  }
  return isInWord || text === '';
}

function isCapital(code: number): boolean {
  return code >= 0x41 && code <= 0x5a;
}

export const nameOrder = z.enum(NAME_ORDERS).default('last-first');

/** Splits a name that is kept in one field, with a warning where its order had to be assumed. */
export function readName(text: string, order: NameOrder, field: string, at: At): PersonName {
  const { first, middleInitial, last, guessed } = splitName(text, order);
  if (guessed) {
    const message = `has no comma, so it is read in the order ${order} (the setting nameOrder)`;
    at.remark({ severity: 'warning', code: 'name-order', field, message });
  }
  return { first, middleInitial, last };
}
