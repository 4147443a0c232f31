import type { Delimiting, RawRecord } from '#sdk/format';

/**
 * A file is a run of records that each begin with a letter, with or without `$`, `&` and line ends between them.
 * Those letters and signs can also be data (a case number, a gender of F), so a record is first tried at its
 * proper length, and only a record that does not end there is searched for the start of the next.
 */

const END = String.raw`[$&]| *(?:[\r\n\x1a]|$)`;
const FAMILY_START = String.raw`F\d{6}[^\r\n]{15}[\d ]{14}`;
const SUMMARY_START = String.raw`M\d{20}(?:#|${END})`;
const FOOTNOTE_START = String.raw`\d\d\W?[A-Za-z][a-z]`;
const CASE_END = `${END}|${FAMILY_START}|${SUMMARY_START}`;
const NEXT = `[CSFM]|${END}`;

const key = (width: number): string => String.raw`[^\r\n]{${width}}`;
const data = (width: number): string => String.raw`[^$&\r\n]{${width}}`;
const digits = (width: number): string => String.raw`[\d ]{${width}}`;

/** Bounds the search, so that a file of some other kind is not read into memory whole. */
const LONGEST = 4_096;
const upTo = (stop: string): string => `[^]{1,${LONGEST}}?(?=${stop})`;

/** What is left of a child or a setting whose letter was left out. */
const BARE_CHILD = `${digits(22)}(?=S)`;
const BARE_SETTING = `${digits(9)}(?=${NEXT})`;
/** A family that has lost its letter begins with a month, and is no footnote. */
const FOOTNOTE = String.raw`(?=\d)(?!(?:19|20)\d{4})(?=[^$\r\n]*?[A-Za-z]{2})`;
const TEXT_END = String.raw`\$|&? *(?:[\r\n\x1a]|$)|&?${SUMMARY_START}`;

const sticky = (...choices: string[]): RegExp => new RegExp(choices.join('|'), 'y');

const SEPARATORS = sticky(String.raw`(?:[$&] *| *[\r\n\x1a]| +$)+`);
const WITHIN_A_CASE = sticky(
  `S(?:${data(9)}(?=${NEXT})|${digits(9)}(?=${BARE_SETTING}|${FOOTNOTE_START}))`,
  `C${key(9)}(?:${data(13)}(?=${NEXT})|${digits(13)}(?=${BARE_SETTING}))`,
  `(?=S)${upTo(`[CS]|${CASE_END}`)}`,
  `(?=C)${upTo(`S${digits(9)}|C${key(22)}S|${CASE_END}`)}`,
  BARE_CHILD,
  BARE_SETTING,
);
const ANYWHERE = sticky(
  `F${data(6)}${key(15)}(?:${data(39)}(?=${NEXT})|${digits(39)}(?=${BARE_CHILD}))`,
  `(?=M)${upTo(`${TEXT_END}|${FAMILY_START}`)}`,
  FOOTNOTE + upTo(TEXT_END),
  upTo(CASE_END),
  `[^]{1,${LONGEST}}`,
);

function matchAt(pattern: RegExp, text: string, position: number): string {
  pattern.lastIndex = position;
  return pattern.test(text) ? text.slice(position, pattern.lastIndex) : '';
}

function* split(pieces: Iterable<string>): Iterable<string> {
  let text = '';
  let position = 0;
  let isCaseClosed = false;

  function* cut(reserve: number): Iterable<string> {
    while (text.length - position > reserve) {
      const separators = matchAt(SEPARATORS, text, position);
      if (separators) {
        isCaseClosed ||= /[$&]/.test(separators);
        position += separators.length;
        continue;
      }
      const block =
        (!isCaseClosed && matchAt(WITHIN_A_CASE, text, position)) || matchAt(ANYWHERE, text, position);
      position += block.length;
      // A child after a `$` has lost its family. It keeps the sign, so that it cannot pass as the last family's.
      yield isCaseClosed && /^[CS]/.test(block) ? `$${block}` : block;
      isCaseClosed = false;
    }
  }

  for (const piece of pieces) {
    text = text.slice(position) + piece;
    position = 0;
    yield* cut(2 * LONGEST);
  }
  yield* cut(0);
}

function between(previous: string | undefined, next: string | undefined): string {
  if (previous === undefined || next === 'child' || next === 'setting') return '';
  return next === undefined || next === 'summary' ? '$\r\n&\r\n' : '$\r\n';
}

export const delimiting: Delimiting = { split, between };

const TYPES: Readonly<Record<string, string>> = { M: 'summary', F: 'family', C: 'child', S: 'setting' };
const IS_FOOTNOTE = new RegExp(`^${FOOTNOTE}`);

/** Whatever cannot be told for anything else is a family in the wrong format. */
export function identifyBlock(record: RawRecord): string {
  const lettered = TYPES[record.text(1, 1)];
  if (lettered) return lettered;
  const text = record.text(1, record.length);
  if (/^[\d ]{22}$/.test(text)) return 'child';
  if (/^[\d ]{9}$/.test(text)) return 'setting';
  return IS_FOOTNOTE.test(text) ? 'footnote' : 'family';
}
