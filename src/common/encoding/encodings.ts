/** The registry of encodings: their names, and how bytes in each become text. */
import { LayoutError } from '../errors/errors.js';
import { type CodePage, decodeEbcdic, EBCDIC_PAGES, type EbcdicPage } from './code-pages.js';

const UNICODE = ['utf8', 'utf16le', 'utf16be'] as const;

export type UnicodeEncoding = (typeof UNICODE)[number];
export type Encoding = CodePage | UnicodeEncoding;

/** The encodings that records can be read and written in. Text can also be read in any that iconv-lite knows. */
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
export function findEncoding(name: string): Encoding | undefined {
  const plain = name
    .toLowerCase()
    .replace(/[-_ ]/g, '')
    .replace(/^(?:cp|ibm|ccsid|win)?0*(\d+)$/, (_, number: string) => `cp${number.padStart(3, '0')}`);
  return ALIASES.get(plain) ?? ENCODINGS.find((known) => known === plain);
}

/** As `findEncoding`, but throws for a name that is not known. */
export function encodingNamed(name: string): Encoding {
  const encoding = findEncoding(name);
  if (encoding) return encoding;
  throw new LayoutError(`there is no encoding ${name}; the choices are ${ENCODINGS.join(', ')}`);
}

function isEbcdicPage(name: string): name is EbcdicPage {
  return (EBCDIC_PAGES as readonly string[]).includes(name);
}

export function isEbcdic(name: string): boolean {
  return isEbcdicPage(encodingNamed(name));
}

export function isUnicode(encoding: Encoding): encoding is UnicodeEncoding {
  return (UNICODE as readonly string[]).includes(encoding);
}

/** Decodes a file chunk by chunk. A byte that is no character becomes U+FFFD. */
export interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

/**
 * Returns a function that makes decoders for an encoding, or `undefined` if the name is not known. iconv-lite has no
 * EBCDIC, and is slow enough to load that it waits until it is needed.
 */
export async function loadDecoder(name: string): Promise<(() => Decoder) | undefined> {
  const encoding = findEncoding(name) ?? name;
  if (isEbcdicPage(encoding))
    return () => ({ write: (bytes) => decodeEbcdic(bytes, encoding), end: () => '' });
  const { default: iconv } = await import('iconv-lite');
  return iconv.encodingExists(encoding) ? () => iconv.getDecoder(encoding) : undefined;
}
