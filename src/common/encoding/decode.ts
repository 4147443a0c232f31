/** Reads a text file, such as a table or a YAML layout, in whatever encoding it was saved. */
import { isAscii, isUtf8 } from 'node:buffer';
import { FileError } from '../errors/errors.js';
import type { ByteSource } from '../io/source.js';
import { decodeEbcdic } from './code-pages.js';
import { findEncoding, loadDecoder } from './encodings.js';
import { byteOrderMark } from './unicode.js';

/** A file's text, which can be read many times, in pieces that end anywhere. */
export interface Text {
  pieces(): Iterable<string>;
  /** A note on the encoding that was assumed, if neither the file nor the options gave one. */
  readonly assumption?: string;
}

/** How much of a file is looked at for signs of its encoding. */
const HEAD_BYTES = 200;
const DECLARED_IN_XML = /^\s*<\?xml[^>]*\sencoding\s*=\s*["'](?!utf-?(?:16|32))([\w-]+)/i;
const HINT = 'pass --in-encoding with its encoding, such as utf8, windows-1252, utf16le or cp037';

/** The encoding that the first bytes show: by a byte-order mark, or by the zeros of UTF-16. */
function findMarkedEncoding(head: Buffer): string | undefined {
  const hex = head.toString('hex', 0, 8);
  if (hex.startsWith('fffe0000')) return 'utf32le';
  if (hex.startsWith('0000feff')) return 'utf32be';
  const mark = byteOrderMark(head);
  if (mark) return mark.encoding;
  if (/^((?!00)..00){3}/.test(hex)) return 'utf16le';
  return /^(00(?!00)..){3}/.test(hex) ? 'utf16be' : undefined;
}

/** ASCII's digits, blank, comma and line feed are all control characters in EBCDIC, so its text never passes. */
function looksLikeEbcdic(head: Buffer): boolean {
  const text = decodeEbcdic(head.subarray(0, HEAD_BYTES), 'cp037');
  return /[A-Za-z\d]/.test(text) && !/\p{Cc}/u.test(text.replace(/[\t\r\n]|\p{Cc}$/gu, ''));
}

/** The first bytes of a file as text in which the ASCII characters are right, whatever the encoding. */
export function decodeRoughly(head: Buffer): string {
  // A byte-order mark and zeros are all that the Unicode encodings add to ASCII.
  if (findMarkedEncoding(head)) return head.toString('latin1').replace(/^[^\t-~]+|\0/g, '');
  return looksLikeEbcdic(head) ? decodeEbcdic(head, 'cp037') : head.toString('latin1');
}

/**
 * Chooses the encoding: the one that the bytes are marked with, else the one given, else an XML declaration's. With
 * none of these it is UTF-8 if the whole file is valid as that, and otherwise cp037 or Windows-1252, with a note.
 */
export async function openText(source: ByteSource, given: string | undefined): Promise<Text> {
  const head = source.bytes(0, HEAD_BYTES);
  const stated = findMarkedEncoding(head) ?? given ?? DECLARED_IN_XML.exec(head.toString('latin1'))?.[1];
  if (stated && findEncoding(stated) !== 'utf8') return decodeAs(source, stated);
  const { hasUtf8, firstBadByte } = scanUtf8(source);
  if (firstBadByte === undefined) return { pieces: () => withoutMarks(utf8Pieces(source)) };
  const where = `line ${lineAt(source, firstBadByte)}`;
  if (stated) throw new FileError('encoding', `${where} is not UTF-8, which the file is said to be; ${HINT}`);
  if (looksLikeEbcdic(head)) {
    const assumption =
      'the file is EBCDIC and is read as cp037; if it has another code page, pass --in-encoding';
    return { ...(await decodeAs(source, 'cp037')), assumption };
  }
  if (hasUtf8)
    throw new FileError(
      'encoding',
      `the file mixes UTF-8 with another encoding, first on ${where}; save it again as UTF-8, or ${HINT}`,
    );
  const assumption = `the file is not UTF-8 (${where}) and is read as Windows-1252; if it is not that, pass --in-encoding`;
  return { ...(await decodeAs(source, 'windows-1252')), assumption };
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

/** The whole file is scanned before any is decoded, since one byte near its end can change how all of it is read. */
function scanUtf8(source: ByteSource): { hasUtf8: boolean; firstBadByte?: number } {
  let hasUtf8 = false;
  let firstBadByte: number | undefined;
  let offset = 0;
  for (const bytes of wholeCharacters(source)) {
    if (isUtf8(bytes)) hasUtf8 ||= !isAscii(bytes);
    else {
      for (const match of bytes.toString('latin1').matchAll(/[\x80-\xff]+/g)) {
        // A capital with an accent before a curly quote is also UTF-8, so only UTF-8's usual lead bytes count.
        if (isUtf8(Buffer.from(match[0], 'latin1'))) hasUtf8 ||= /^[\xc2\xc3\xe2]/.test(match[0]);
        else firstBadByte ??= offset + match.index;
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

async function decodeAs(source: ByteSource, encoding: string): Promise<Text> {
  const createDecoder = await loadDecoder(encoding);
  if (!createDecoder)
    throw new FileError('encoding', `a table cannot be read in the encoding ${encoding}; ${HINT}`);
  if (/^utf-?(16|32)/i.test(encoding) && source.size % 2 !== 0)
    throw new FileError('truncated', `the file ends in the middle of a ${encoding} character`);
  // In Unicode, U+FFFD may be the file's own. In a code page it can only stand for a byte that is no character.
  const check = (text: string): string => {
    if (/^utf/i.test(encoding) || !text.includes('\ufffd')) return text;
    throw new FileError('encoding', `the file has a byte that is no character in ${encoding}; ${HINT}`);
  };
  const decode = function* (): Iterable<string> {
    const decoder = createDecoder();
    for (const bytes of source.chunks()) yield check(decoder.write(bytes));
    yield check(decoder.end() ?? '');
  };
  return { pieces: () => withoutMarks(decode()) };
}

/** Drops a byte-order mark at the start, and the end-of-file mark of DOS at the end. */
function* withoutMarks(pieces: Iterable<string>): Iterable<string> {
  let held: string | undefined;
  for (const piece of pieces) {
    if (piece === '') continue;
    if (held !== undefined) yield held;
    held = held === undefined ? piece.replace(/^\ufeff+/, '') : piece;
  }
  if (held !== undefined) yield held.endsWith('\x1a') ? held.slice(0, -1) : held;
}

/** The start of the text: at least `length` characters, if it has that many. */
export function readHead(text: Text, length: number): string {
  let head = '';
  for (const piece of text.pieces()) {
    head += piece;
    if (head.length >= length) break;
  }
  return head;
}
