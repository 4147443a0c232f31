/**
 * Cuts an ACF-801 file into records. A file is, for each month:
 *
 *     M summary $   F family  C child  S setting S setting  C child  S setting $   ...   footnote $   &
 *
 * Any `$`, `&` or line end may be missing, and those signs and the letters can also be data: a case number may
 * hold a `$`, and a gender may be F. So a record is first tried at its proper length, and only a record that does
 * not end there is searched for the start of the next.
 */
import type { Delimiting, RawRecord } from '#sdk/format';
import { LEVELS } from '../rules/elements.js';

/** A `$` or an `&` closes a family, and no child or setting may join it afterwards. */
type State = 'family-open' | 'family-closed';

/** Tells whether something begins at a position. */
type StartsAt = (text: string, at: number) => boolean;

const FAMILY_LENGTH = LEVELS.family.length;
const CHILD_LENGTH = LEVELS.child.length;
const SETTING_LENGTH = LEVELS.setting.length;

/** Bounds a record, so that a file of some other kind is not read into memory whole. */
const LONGEST = 4_096;

export const delimiting: Delimiting = { split, between };

function* split(pieces: Iterable<string>): Iterable<string> {
  let state: State = 'family-open';
  let text = '';
  let at = 0;

  function* cutRecords(lookahead: number): Iterable<string> {
    while (text.length - at > lookahead) {
      const afterDelimiters = skipDelimiters(text, at);
      if (afterDelimiters > at) {
        if (/[$&]/.test(text.slice(at, afterDelimiters))) state = 'family-closed';
        at = afterDelimiters;
        continue;
      }
      const end = findRecordEnd(state, text, at);
      const record = text.slice(at, end);
      // A child or a setting with no open family is given a `$`, so that it cannot pass as the last family's.
      yield state === 'family-closed' && isOneOf('CS', text, at) ? `$${record}` : record;
      state = 'family-open';
      at = end;
    }
  }

  for (const piece of pieces) {
    text = text.slice(at) + piece;
    at = 0;
    yield* cutRecords(2 * LONGEST);
  }
  yield* cutRecords(0);
}

function between(previous: string | undefined, next: string | undefined): string {
  if (previous === undefined || next === 'child' || next === 'setting') return '';
  return next === undefined || next === 'summary' ? '$\r\n&\r\n' : '$\r\n';
}

const TYPE_BY_LETTER: Readonly<Record<string, string>> = {
  M: 'summary',
  F: 'family',
  C: 'child',
  S: 'setting',
};

/** A record of no recognisable type is taken for a family in the wrong format. */
export function identifyRecord(record: RawRecord): string {
  const lettered = TYPE_BY_LETTER[record.text(1, 1)];
  if (lettered) return lettered;
  const text = record.text(1, record.length);
  if (text.length === CHILD_LENGTH - 1 && isNumeric(text, 0, text.length)) return 'child';
  if (text.length === SETTING_LENGTH - 1 && isNumeric(text, 0, text.length)) return 'setting';
  return isFootnote(text, 0) ? 'footnote' : 'family';
}

// Where each kind of record ends. Each function gives `undefined` if it finds no end.

function findRecordEnd(state: State, text: string, at: number): number {
  const expected = state === 'family-open' ? findMemberEnd(text, at) : undefined;
  return (
    expected ??
    findOuterEnd(text, at) ??
    findNext(endsFamily, text, at) ??
    Math.min(at + LONGEST, text.length)
  );
}

/** The members of a family are its children and their settings. */
function findMemberEnd(text: string, at: number): number | undefined {
  if (text[at] === 'S') return findSettingEnd(text, at);
  if (text[at] === 'C') return findChildEnd(text, at);
  if (isLetterlessChild(text, at)) return at + CHILD_LENGTH - 1;
  if (isLetterlessSetting(text, at)) return at + SETTING_LENGTH - 1;
  return undefined;
}

/** The outer records are those that need no open family. */
function findOuterEnd(text: string, at: number): number | undefined {
  if (text[at] === 'F') return findFamilyEnd(text, at);
  if (text[at] === 'M') return findNext(endsSummary, text, at);
  return isFootnote(text, at) ? findNext(endsFreeText, text, at) : undefined;
}

/** F, the period (6), the case number (15), and elements 3 to 16 (39). */
function findFamilyEnd(text: string, at: number): number | undefined {
  const end = at + FAMILY_LENGTH;
  if (!isData(text, at + 1, 6) || !isIdentifier(text, at + 7, 15)) return undefined;
  if (isData(text, at + 22, 39) && isBoundary(text, end)) return end;
  if (isNumeric(text, at + 22, 39) && isLetterlessChild(text, end)) return end;
  return undefined;
}

/** C, the child's SSN (9), and elements 18 to 25 (13). */
function findChildEnd(text: string, at: number): number | undefined {
  const end = at + CHILD_LENGTH;
  if (isIdentifier(text, at + 1, 9)) {
    if (isData(text, at + 10, 13) && isBoundary(text, end)) return end;
    if (isNumeric(text, at + 10, 13) && isLetterlessSetting(text, end)) return end;
  }
  return findNext(endsDamagedChild, text, at);
}

/** S, and elements 26 to 28 (9). */
function findSettingEnd(text: string, at: number): number | undefined {
  const end = at + SETTING_LENGTH;
  if (isData(text, at + 1, 9) && isBoundary(text, end)) return end;
  if (isNumeric(text, at + 1, 9) && (isLetterlessSetting(text, end) || startsFootnote(text, end))) return end;
  return findNext(endsDamagedSetting, text, at);
}

function findNext(startsAt: StartsAt, text: string, from: number): number | undefined {
  const last = Math.min(from + LONGEST, text.length);
  for (let at = from + 1; at <= last; at++) if (startsAt(text, at)) return at;
  return undefined;
}

// What ends a record whose length is not known.

const endsFamily: StartsAt = (text, at) =>
  isDelimiter(text, at) || startsFamily(text, at) || startsSummary(text, at);

const endsDamagedSetting: StartsAt = (text, at) => isOneOf('CS', text, at) || endsFamily(text, at);

/** A child's identifier may hold a C or an S, so the letter alone is not enough. */
const endsDamagedChild: StartsAt = (text, at) =>
  startsSetting(text, at) || startsChild(text, at) || endsFamily(text, at);

/** Free text may hold an `&`, which therefore ends it only before a line end or the next month. */
function endsFreeText(text: string, at: number): boolean {
  const next = text[at] === '&' ? at + 1 : at;
  return text[at] === '$' || endsLine(text, next) || startsSummary(text, next);
}

const endsSummary: StartsAt = (text, at) => endsFreeText(text, at) || startsFamily(text, at);

// How each kind of record is recognised.

const startsSummary: StartsAt = (text, at) =>
  text[at] === 'M' && isDigits(text, at + 1, 20) && (text[at + 21] === '#' || isDelimiter(text, at + 21));

/** F, the period, the case number, and then the SSN and the county (14). */
const startsFamily: StartsAt = (text, at) =>
  text[at] === 'F' &&
  isDigits(text, at + 1, 6) &&
  isIdentifier(text, at + 7, 15) &&
  isNumeric(text, at + 22, 14);

const startsChild: StartsAt = (text, at) =>
  text[at] === 'C' && isIdentifier(text, at + 1, CHILD_LENGTH - 1) && text[at + CHILD_LENGTH] === 'S';

const startsSetting: StartsAt = (text, at) => text[at] === 'S' && isNumeric(text, at + 1, SETTING_LENGTH - 1);

/** An element's number, and then a word. */
const startsFootnote: StartsAt = (text, at) => /^\d\d\W?[A-Za-z][a-z]/.test(text.slice(at, at + 5));

const isLetterlessChild: StartsAt = (text, at) =>
  isNumeric(text, at, CHILD_LENGTH - 1) && text[at + CHILD_LENGTH - 1] === 'S';

const isLetterlessSetting: StartsAt = (text, at) =>
  isNumeric(text, at, SETTING_LENGTH - 1) && isBoundary(text, at + SETTING_LENGTH - 1);

/** A footnote begins with a digit and has a word. What begins with a month is a family without its letter. */
function isFootnote(text: string, at: number): boolean {
  const rest = text.slice(at);
  return /^\d[^$\r\n]*?[A-Za-z]{2}/.test(rest) && !/^(19|20)\d{4}/.test(rest);
}

// Delimiters.

/** Passes over any `$`, `&` and line ends, and the blanks that pad them. */
function skipDelimiters(text: string, from: number): number {
  let at = from;
  while (at < text.length && isDelimiter(text, at)) {
    at = isOneOf('$&', text, at) ? skipBlanks(text, at + 1) : skipBlanks(text, at) + 1;
  }
  return Math.min(at, text.length);
}

/** What may follow a record of the proper length: the next record's letter, or a delimiter. */
const isBoundary: StartsAt = (text, at) => isOneOf('CSFM', text, at) || isDelimiter(text, at);

const isDelimiter: StartsAt = (text, at) => isOneOf('$&', text, at) || endsLine(text, at);

/** Only blanks stand before a line end, an end-of-file mark, or the end of the text. */
function endsLine(text: string, at: number): boolean {
  const end = skipBlanks(text, at);
  return end === text.length || isOneOf('\r\n\x1a', text, end);
}

function skipBlanks(text: string, from: number): number {
  let at = from;
  while (text[at] === ' ') at++;
  return at;
}

// What a stretch of a record may hold.

const isDigits = consistsOf(/\d/);
const isNumeric = consistsOf(/[\d ]/);
/** A value that is out of range is still data. */
const isData = consistsOf(/[^$&\r\n]/);
const isIdentifier = consistsOf(/[^\r\n]/);

function consistsOf(character: RegExp): (text: string, at: number, width: number) => boolean {
  const isAllowed = Uint8Array.from({ length: 256 }, (_, code) =>
    Number(character.test(String.fromCharCode(code))),
  );
  return (text, at, width) => {
    if (at + width > text.length) return false;
    // Every character past the table is of the same kind as its last.
    for (let next = at; next < at + width; next++)
      if (isAllowed[Math.min(text.charCodeAt(next), 255)] === 0) return false;
    return true;
  };
}

function isOneOf(characters: string, text: string, at: number): boolean {
  return at < text.length && characters.includes(text.charAt(at));
}
