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

const ALREADY_PLAIN = /^[!-`]+(?: [!-`]+)*$/;

/**
 * Upper case without accents, and with single blanks between the words. A character that has no plain form is
 * left as it is, so that writing refuses it and nothing is replaced in silence.
 */
export function toPlainUpper(text: string): string {
  if (ALREADY_PLAIN.test(text)) return text;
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

/** The first five digits of a ZIP code, or `undefined` if it does not begin with five. */
export function zip5(zip: string): string | undefined {
  return /^ *(\d{5})/.exec(zip)?.[1];
}
