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
  if (comma >= 0)
    return withGivenNames(plain.slice(0, comma).trimEnd(), plain.slice(comma + 1).trimStart(), false);
  const words = plain.split(' ');
  const last = (order === 'last-first' ? words.shift() : words.pop()) ?? '';
  return withGivenNames(last, words.join(' '), true);
}

function withGivenNames(last: string, given: string, guessed: boolean): PersonName & { guessed: boolean } {
  const end = given.endsWith('.') ? given.length - 1 : given.length;
  const letter = given.charAt(end - 1);
  const isInitial = letter >= 'A' && letter <= 'Z' && given.charAt(end - 2) === ' ';
  return {
    last,
    first: isInitial ? given.slice(0, end - 2) : given,
    middleInitial: isInitial ? letter : '',
    guessed,
  };
}

/** Drops apostrophes and periods, and turns hyphens and commas into blanks. Anything else is left to be refused. */
export function toAlpha(name: string): string {
  if (isCapitals(name)) return name;
  let alpha = '';
  let isWordOver = false;
  for (const character of toPlainUpper(name)) {
    if (character === '-' || character === ',' || character === ' ') isWordOver = alpha !== '';
    else if (character !== "'" && character !== '`' && character !== '.') {
      alpha += isWordOver ? ` ${character}` : character;
      isWordOver = false;
    }
  }
  return alpha;
}

function isCapitals(text: string): boolean {
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code < 0x41 || code > 0x5a) return false;
  }
  return true;
}
