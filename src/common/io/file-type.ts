/*
 * Identifies the well-known binary files that people send in place of records or a table. A binary field can hold any
 * bytes, so a short magic number is not enough: each test also looks at the structure that must follow it.
 */

const HEAD_BYTES = 4096;
const TAIL_BYTES = 64 * 1024;
const UNPACK = 'unpack it first';

/** A file that can be read at any position. */
export interface SeekableBytes {
  readonly size: number;
  /** Returns fewer bytes where the file ends sooner. */
  bytes(position: number, length: number): Buffer;
}

export interface FileType {
  readonly id: string;
  /** Completes "this is …". */
  readonly name: string;
  readonly advice: string;
}

/** The first bytes of a file, also as Latin-1 text so that a regular expression can match them. */
interface Start {
  readonly head: Buffer;
  readonly text: string;
}

type Test = (start: Start, file: SeekableBytes) => boolean;

function startsWith(pattern: RegExp): Test {
  return ({ text }) => pattern.test(text);
}

function fileType(id: string, name: string, advice: string, matches: Test): FileType & { matches: Test } {
  return { id, name, advice, matches };
}

/* eslint-disable no-control-regex */
const FILE_TYPES = [
  fileType('xlsx', 'an xlsx workbook', 'crossdock write turns a table into records', isWorkbook),
  fileType('zip', 'a zip archive', UNPACK, isZip),
  fileType('gzip', 'a file compressed with gzip', UNPACK, isGzip),
  fileType('bzip2', 'a file compressed with bzip2', UNPACK, startsWith(/^BZh[1-9]1AY&SY/)),
  fileType('xz', 'a file compressed with xz', UNPACK, startsWith(/^\xfd7zXZ\0\0/)),
  fileType('zstd', 'a file compressed with zstd', UNPACK, isZstd),
  fileType('7z', 'a 7z archive', UNPACK, startsWith(/^7z\xbc\xaf\x27\x1c\0/)),
  fileType('rar', 'a RAR archive', UNPACK, startsWith(/^Rar!\x1a\x07[\0\x01]/)),
  fileType('tar', 'a tar archive', UNPACK, isTar),
  // The first control record has its name, INMR01, in EBCDIC.
  fileType('xmit', 'a TSO TRANSMIT (XMIT) file', UNPACK, startsWith(/^[^]\xe0\xc9\xd5\xd4\xd9\xf0\xf1\x10/)),
  fileType('pgp', 'an OpenPGP message', 'decrypt it first, or on a route set from.pgp', isOpenPgp),
  fileType(
    'age',
    'a file encrypted with age',
    'decrypt it first',
    startsWith(/^age-encryption\.org\/v1\n->/),
  ),
  fileType(
    'xls',
    'an old .xls workbook, or one with a password',
    'save it as xlsx without one, or as CSV',
    startsWith(/^\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1/),
  ),
  fileType('pdf', 'a PDF', 'ask for the data file', startsWith(/^%PDF-\d\.\d *[\r\n][^]*\d \d+ obj\b/)),
  fileType('png', 'a PNG image', 'ask for the data file', startsWith(/^\x89PNG\r\n\x1a\n/)),
  fileType('jpeg', 'a JPEG image', 'ask for the data file', startsWith(/^\xff\xd8\xff[^]{3}(JFIF|Exif)\0/)),
];
/* eslint-enable no-control-regex */

export function identifyFileType(file: SeekableBytes): FileType | undefined {
  const head = file.bytes(0, HEAD_BYTES);
  const start = { head, text: head.toString('latin1') };
  return FILE_TYPES.find(({ matches }) => matches(start, file));
}

/** The sentence for an error or a hint, such as "this is a zip archive; unpack it first". */
export function describeFileType({ name, advice }: FileType): string {
  return `this is ${name}; ${advice}`;
}

/** Stored, deflate, deflate64, bzip2, LZMA, zstd, xz, PPMd and AES. */
const ZIP_METHODS = [0, 8, 9, 12, 14, 93, 95, 98, 99];

/** A zip file begins with the header of its first entry, or if it is empty with the 22 bytes that end it. */
function isZip({ head, text }: Start): boolean {
  if (text.startsWith('PK\x05\x06')) return head.length === 22 && !head.subarray(4).some(Boolean);
  if (!text.startsWith('PK\x03\x04') || head.length < 30) return false;
  const nameLength = head.readUInt16LE(26);
  const name = head.subarray(30, 30 + nameLength);
  const hasName = nameLength > 0 && name.length === nameLength && name.every((byte) => byte >= 0x20);
  return hasName && ZIP_METHODS.includes(head.readUInt16LE(8));
}

/** The directory at the end of the zip file lists the workbook's main part. */
function isWorkbook(start: Start, file: SeekableBytes): boolean {
  return (
    isZip(start) && file.bytes(Math.max(0, file.size - TAIL_BYTES), TAIL_BYTES).includes('xl/workbook.xml')
  );
}

function isGzip({ head, text }: Start): boolean {
  return text.startsWith('\x1f\x8b\x08') && inflates('gunzipSync', head);
}

/** Whether the start of a compressed stream gives data. Loading zlib takes time, so that waits until it is needed. */
function inflates(method: 'gunzipSync' | 'inflateRawSync' | 'inflateSync', bytes: Buffer): boolean {
  const zlib = process.getBuiltinModule('node:zlib');
  try {
    return zlib[method](bytes, { finishFlush: zlib.constants.Z_SYNC_FLUSH }).length > 0;
  } catch {
    return false;
  }
}

const LARGEST_ZSTD_BLOCK = 128 * 1024;

/** By RFC 8878, a frame header of varying length is followed by the three bytes that describe the first block. */
function isZstd({ head, text }: Start, { size }: SeekableBytes): boolean {
  if (!text.startsWith('\x28\xb5\x2f\xfd')) return false;
  const descriptor = head[4] ?? 0;
  const isSingleSegment = (descriptor & 0x20) !== 0;
  const dictionaryBytes = [0, 1, 2, 4][descriptor & 3] ?? 0;
  const sizeBytes = [Number(isSingleSegment), 2, 4, 8][descriptor >> 6] ?? 0;
  const at = 5 + Number(!isSingleSegment) + dictionaryBytes + sizeBytes;
  if ((descriptor & 0x18) !== 0 || head.length < at + 3) return false;
  const blockSize = head.readUIntLE(at, 3) >> 3;
  return blockSize > 0 && blockSize <= Math.min(size, LARGEST_ZSTD_BLOCK);
}

/** A tar header holds the sum of its 512 bytes in octal, with the eight bytes of that sum counted as blanks. */
function isTar({ head, text }: Start): boolean {
  if (!text.startsWith('ustar', 257)) return false;
  const header = Buffer.from(head.subarray(0, 512)).fill(' ', 148, 156);
  return header.reduce((sum, byte) => sum + byte) === parseInt(text.slice(148, 156), 8);
}

/** The packet tags of RFC 9580 that can begin a message, each with the tags that can follow it. */
const PGP_FIRST_PACKETS = new Map([
  // A session key, encrypted to a public key or with a password, and then more such keys or the encrypted data.
  [1, [1, 3, 18, 20]],
  [3, [1, 3, 18, 20]],
  // The announcement of a signature, and then more of them or the signed data.
  [4, [4, 8, 11]],
]);
const PGP_COMPRESSED = 8;

function isOpenPgp({ head, text }: Start): boolean {
  if (/^(\xef\xbb\xbf)?\s*-----BEGIN PGP (SIGNED )?MESSAGE-----\s*\n/.test(text)) return true;
  const first = readPacketHeader(head, 0);
  if (!first) return false;
  // This is the compression algorithm in a compressed packet, and the version in the others.
  const lead = head[first.start] ?? 0;
  if (first.tag === PGP_COMPRESSED && (lead === 1 || lead === 2))
    return inflates(lead === 1 ? 'inflateRawSync' : 'inflateSync', head.subarray(first.start + 1));
  const next = readPacketHeader(head, first.start + first.length);
  const isKnownVersion = lead >= 3 && lead <= 6;
  if (!next || !isKnownVersion || !PGP_FIRST_PACKETS.get(first.tag)?.includes(next.tag)) return false;
  // Several of these headers are letters in EBCDIC, so the byte after the second must be a version or a data type too.
  const nextLead = head[next.start] ?? 0;
  return (nextLead >= 1 && nextLead <= 6) || (next.tag === 11 && /[btu]/.test(text.charAt(next.start)));
}

/** Returns a packet's tag, and where its body starts. The length is right only for the short packets that come first. */
function readPacketHeader(
  head: Buffer,
  at: number,
): { tag: number; start: number; length: number } | undefined {
  if (at + 6 > head.length || head.readUInt8(at) < 0x80) return undefined;
  const first = head.readUInt8(at);
  if (first < 0xc0) {
    const lengthBytes = [1, 2, 4, 0][first & 3] ?? 0;
    const length = lengthBytes > 0 ? head.readUIntBE(at + 1, lengthBytes) : 0;
    return { tag: (first >> 2) & 15, start: at + 1 + lengthBytes, length };
  }
  const tag = first & 0x3f;
  const second = head.readUInt8(at + 1);
  if (second === 255) return { tag, start: at + 6, length: head.readUInt32BE(at + 2) };
  if (second < 192 || second >= 224) return { tag, start: at + 2, length: second };
  return { tag, start: at + 3, length: ((second - 192) << 8) + head.readUInt8(at + 2) + 192 };
}
