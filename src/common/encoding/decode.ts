import { isAscii, isUtf8 } from 'node:buffer';
import { StringDecoder } from 'node:string_decoder';
import { FileError } from '../errors/errors.js';
import type { ByteSource } from '../io/source.js';

/** A file's text, which can be read many times, in pieces that end anywhere. */
export interface Text {
  pieces(): Iterable<string>;
  /** Set where nothing in the file or the options gave the encoding. */
  readonly assumption?: string;
}

const MARKS: readonly (readonly [encoding: string, hex: string])[] = [
  ['utf8', 'efbbbf'],
  ['utf32le', 'fffe0000'],
  ['utf32be', '0000feff'],
  ['utf16le', 'fffe'],
  ['utf16be', 'feff'],
];
const HINT = 'pass --in-encoding with its encoding, such as utf8, windows-1252 or utf16le';

/** The encoding that the first bytes give away: by a byte-order mark, or by the zeros of UTF-16. */
export function markedEncoding(head: Buffer): string | undefined {
  const hex = head.toString('hex', 0, 8);
  const marked = MARKS.find(([, mark]) => hex.startsWith(mark))?.[0];
  if (marked) return marked;
  if (/^((?!00)..00){3}/.test(hex)) return 'utf16le';
  return /^(00(?!00)..){3}/.test(hex) ? 'utf16be' : undefined;
}

export async function openText(source: ByteSource, given: string | undefined): Promise<Text> {
  const head = source.bytes(0, 200);
  const declared = /^\s*<\?xml[^>]*\sencoding\s*=\s*["'](?!utf-?(?:16|32))([\w-]+)/i.exec(
    head.toString('latin1'),
  )?.[1];
  const stated = (markedEncoding(head) ?? given ?? declared)?.toLowerCase().replace(/^utf-/, 'utf');
  if (stated && stated !== 'utf8') return legacyText(source, stated);
  const { hasUtf8, firstBadByte } = surveyUtf8(source);
  if (firstBadByte === undefined) return { pieces: () => withoutMarks(utf8Pieces(source)) };
  const where = `line ${lineAt(source, firstBadByte)}`;
  if (stated) throw new FileError('encoding', `${where} is not UTF-8, which the file is said to be; ${HINT}`);
  if (hasUtf8)
    throw new FileError(
      'encoding',
      `the file mixes UTF-8 with another encoding, first on ${where}; save it again as UTF-8, or ${HINT}`,
    );
  const assumption = `the file is not UTF-8 (${where}) and is read as Windows-1252; if it is not that, pass --in-encoding`;
  return { ...(await legacyText(source, 'windows-1252')), assumption };
}

function* utf8Pieces(source: ByteSource): Iterable<string> {
  for (const bytes of wholeCharacters(source)) yield bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8');
}

/** Chunks that never end inside a UTF-8 character. */
function* wholeCharacters(source: ByteSource): Iterable<Buffer> {
  let rest: Buffer | undefined;
  for (const chunk of source.chunks()) {
    const bytes: Buffer = rest ? Buffer.concat([rest, chunk]) : chunk;
    const tail =
      /[\xc2-\xf4][\x80-\xbf]{0,2}$/.exec(bytes.toString('latin1', Math.max(0, bytes.length - 3)))?.[0]
        .length ?? 0;
    rest = tail > 0 ? bytes.subarray(-tail) : undefined;
    yield bytes.subarray(0, bytes.length - tail);
  }
  if (rest) yield rest;
}

/** The whole file is surveyed first, since one byte near its end can change how all of it is read. */
function surveyUtf8(source: ByteSource): { hasUtf8: boolean; firstBadByte?: number } {
  let hasUtf8 = false;
  let firstBadByte: number | undefined;
  let offset = 0;
  for (const bytes of wholeCharacters(source)) {
    if (isUtf8(bytes)) hasUtf8 ||= !isAscii(bytes);
    else {
      for (const run of bytes.toString('latin1').matchAll(/[\x80-\xff]+/g)) {
        // A capital with an accent before a curly quote is also UTF-8, so only UTF-8's usual lead bytes count.
        if (isUtf8(Buffer.from(run[0], 'latin1'))) hasUtf8 ||= /^[\xc2\xc3\xe2]/.test(run[0]);
        else firstBadByte ??= offset + run.index;
      }
    }
    offset += bytes.length;
  }
  return { hasUtf8, firstBadByte };
}

function lineAt(source: ByteSource, offset: number): number {
  let line = 1;
  for (const bytes of source.chunks(0, offset)) {
    for (let at = bytes.indexOf(0x0a); at >= 0; at = bytes.indexOf(0x0a, at + 1)) line++;
  }
  return line;
}

async function legacyText(source: ByteSource, encoding: string): Promise<Text> {
  const { default: iconv } = await import('iconv-lite');
  const name: string = encoding;
  if (!iconv.encodingExists(encoding))
    throw new FileError('encoding', `a table cannot be read in the encoding ${name}; ${HINT}`);
  if (/^utf(16|32)/.test(encoding) && source.size % 2 !== 0)
    throw new FileError('truncated', `the file ends in the middle of a ${name} character`);
  function* pieces(): Iterable<string> {
    const decoder = name === 'utf16le' ? new StringDecoder('utf16le') : iconv.getDecoder(name as 'utf8');
    for (const bytes of source.chunks()) yield checked(decoder.write(bytes));
    yield checked(decoder.end() ?? '');
  }
  const checked = (text: string): string => {
    if (name.startsWith('utf') || !text.includes('\ufffd')) return text;
    throw new FileError('encoding', `the file has a byte that is no character in ${name}; ${HINT}`);
  };
  return { pieces: () => withoutMarks(pieces()) };
}

/** Without a byte-order mark at the start, or the end-of-file mark of DOS at the end. */
function* withoutMarks(pieces: Iterable<string>): Iterable<string> {
  let held: string | undefined;
  for (const piece of pieces) {
    if (piece === '') continue;
    if (held !== undefined) yield held;
    held = held === undefined ? piece.replace(/^\ufeff+/, '') : piece;
  }
  if (held !== undefined) yield held.endsWith('\x1a') ? held.slice(0, -1) : held;
}

export function headOf(text: Text, length: number): string {
  let head = '';
  for (const piece of text.pieces()) {
    head += piece;
    if (head.length >= length) break;
  }
  return head;
}
