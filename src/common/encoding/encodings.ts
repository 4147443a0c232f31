import { LayoutError } from '../errors/errors.js';
import { EBCDIC_PAGES, type CodePage } from './code-pages.js';

const UNICODE = ['utf8', 'utf16le', 'utf16be'] as const;

export type UnicodeEncoding = (typeof UNICODE)[number];
export type Encoding = CodePage | UnicodeEncoding;

export const ENCODINGS: readonly Encoding[] = [
  'ascii',
  'latin1',
  'windows-1252',
  ...UNICODE,
  ...EBCDIC_PAGES,
];

const ALIASES = new Map<string, Encoding>([
  ['usascii', 'ascii'],
  ['iso88591', 'latin1'],
  ['cp819', 'latin1'],
  ['cp1252', 'windows-1252'],
  ['windows1252', 'windows-1252'],
  ['utf16', 'utf16le'],
  ['ebcdic', 'cp037'],
]);

/** Our name for an encoding, however it is spelt: `IBM-037`, `cp37` and `ebcdic` are all `cp037`. */
export function encodingNamed(name: string): Encoding {
  const plain = name
    .toLowerCase()
    .replace(/[-_ ]/g, '')
    .replace(/^(?:cp|ibm|ccsid|win)?0*(\d+)$/, (_, number: string) => `cp${number.padStart(3, '0')}`);
  const encoding = ALIASES.get(plain) ?? ENCODINGS.find((known) => known === plain);
  if (encoding) return encoding;
  throw new LayoutError(`there is no encoding ${name}; the choices are ${ENCODINGS.join(', ')}`);
}

export function isEbcdic(encoding: string): boolean {
  return (EBCDIC_PAGES as readonly string[]).includes(encodingNamed(encoding));
}

export function isUnicode(encoding: Encoding): encoding is UnicodeEncoding {
  return (UNICODE as readonly string[]).includes(encoding);
}
