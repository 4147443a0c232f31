import type { At } from '#sdk/mapping';

/** Letters and marks that Unicode does not take apart into a plain letter and an accent. */
const PLAIN_FORMS: Readonly<Record<string, string>> = {
  Æ: 'AE',
  Œ: 'OE',
  Ø: 'O',
  Ð: 'D',
  Đ: 'D',
  Þ: 'TH',
  Ł: 'L',
  '‘': "'",
  '’': "'",
  ʼ: "'",
  ʻ: "'",
  '“': '"',
  '”': '"',
  '‐': '-',
  '–': '-',
  '—': '-',
  '⁄': '/',
};

const BLANK = 0x20;
const LAST_BEFORE_LOWER_CASE = 0x60;
const ZIP_DIGITS = 5;

/**
 * Upper case without accents, and with single blanks between the words. A character that has no plain form is
 * left as it is, so that writing refuses it and nothing is replaced in silence.
 */
export function toPlainUpper(text: string): string {
  if (isPlainUpper(text)) return text;
  return text
    .replaceAll('´', "'")
    .replace(/(?<=\d)(?=[¼½¾])/g, ' ')
    .normalize('NFKD')
    .toUpperCase()
    .replace(/\p{M}/gu, '')
    .replace(/[^ -~]/g, (character) => PLAIN_FORMS[character] ?? character)
    .replace(/\s+/g, ' ')
    .trim();
}

/** Nearly all text is already plain, and on text this short a loop is several times quicker than a pattern. */
function isPlainUpper(text: string): boolean {
  let previous = BLANK;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code < BLANK || code > LAST_BEFORE_LOWER_CASE || code + previous === 2 * BLANK) return false;
    previous = code;
  }
  return previous !== BLANK || text === '';
}

/** The first five digits of a ZIP code, or `undefined` if it does not begin with five. */
export function zip5(zip: string): string | undefined {
  let start = 0;
  while (start < zip.length && zip.charCodeAt(start) === BLANK) start++;
  const end = start + ZIP_DIGITS;
  if (end > zip.length) return undefined;
  for (let at = start; at < end; at++) if ((zip.charCodeAt(at) ^ 0x30) > 9) return undefined;
  return end - start === zip.length ? zip : zip.slice(start, end);
}

/** Cuts a name or an address to a partner's width, with a note. Never for an amount or an identifier. */
export function cutToWidth(text: string, width: number, field: string, at: At): string {
  if (text.length <= width) return text;
  at.remark({
    severity: 'note',
    code: 'cut',
    field,
    message: `cut from ${text.length} to ${width} characters`,
  });
  return text.slice(0, width).trimEnd();
}
