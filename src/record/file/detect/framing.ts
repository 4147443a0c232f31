import { isEbcdic, type Encoding } from '../../../common/encoding/encodings.js';
import { FileError } from '../../../common/errors/errors.js';
import { DescriptorFramer } from '../../framing/descriptors.js';
import { wholeRecordBytes } from '../../framing/fixed.js';
import { endOfFullLines, lineEndBytes } from '../../framing/lines.js';
import { InputBytes } from '../../framing/window.js';
import {
  DESCRIPTORS,
  type DescriptorFraming,
  type Framing,
  type LineFraming,
} from '../../framing/framings.js';
import { getCharset } from '../../../common/encoding/charset.js';

/** This many valid descriptor words in a row cannot be chance. */
const CONVINCING_RECORDS = 64;
/** Nor can a line end after each of more than this many records. */
const SURE_LINES = 4;
/** Blocks come first, since a file of blocks also reads as one of long records. */
const DESCRIPTOR_FRAMINGS = ['bdw', ...Object.keys(DESCRIPTORS)] as readonly DescriptorFraming[];
/** ASCII's LF, CRLF and final 0x1A, as cp037 reads them. */
const ASCII_LINE_ENDS = /\r?\u008e|\u0092$/g;

/** What the layouts say of a file's records. */
export interface Expectation {
  /** The record length in fixed framing; 0 if there are no layouts. */
  readonly fixedLength: number;
  /** Some layout has packed or binary fields, whose bytes may look like line ends. */
  readonly computational: boolean;
  /** All such fields are in redefinitions, so the file may still be plain text. */
  readonly mayBeText: boolean;
}

/** Returns the first records of a file, or `undefined` if it does not have this framing. */
export function describedRecords(
  input: InputBytes,
  framing: DescriptorFraming,
  { mayBeDamaged = true } = {},
): Buffer[] | undefined {
  const framer = new DescriptorFramer(input, framing, () => undefined);
  const records: Buffer[] = [];
  try {
    while (records.length < CONVINCING_RECORDS && framer.next())
      records.push(Buffer.from(framer.bytes.subarray(framer.start, framer.end)));
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    // A file that is cut short or damaged further on still has this framing.
    if (!mayBeDamaged || records.filter(({ length }) => length > 0).length < 3) return undefined;
  }
  // Zeros read as a run of empty records.
  return 2 * records.filter(({ length }) => length > 0).length > records.length ? records : undefined;
}

export function descriptorFraming(input: InputBytes): DescriptorFraming | undefined {
  return DESCRIPTOR_FRAMINGS.find((framing) => describedRecords(input, framing));
}

export function detectDescriptors(path: string): DescriptorFraming | undefined {
  const input = new InputBytes(path);
  try {
    return descriptorFraming(input);
  } finally {
    input.close();
  }
}

/** Decides between lines and fixed records. `head` is the start of the file after any byte-order mark. */
export function textFraming(
  input: InputBytes,
  head: Buffer,
  encoding: Encoding,
  expected: Expectation,
): Framing {
  const { fixedLength, computational, mayBeText } = expected;
  const text = headText(head, encoding);
  const lineEnds = lineEndsIn(text, encoding);
  const [firstEnd] = lineEnds;
  if (!firstEnd) {
    const isOneShortLine = text.length < fixedLength && !isEbcdic(encoding) && !computational;
    return fixedLength === 0 || isOneShortLine || input.size === 0 ? 'lines' : 'fixed';
  }
  const framing =
    ({ '\r\n': 'crlf', '\n': 'lf', '\r': 'cr' } as Record<string, LineFraming>)[firstEnd[0]] ?? 'nl';
  if (fixedLength === 0) return framing;
  if (computational && !(mayBeText && isPlainText(text))) {
    const full = fullLines(text, fixedLength);
    if (wholeRecordBytes(input, 0, fixedLength) === undefined)
      return full ?? (areShortLines(text, fixedLength) ? framing : 'fixed');
    // In a file of a few records, a field may hold a line end's byte in the very place by chance.
    const isSure =
      full &&
      (input.size > SURE_LINES * fixedLength ||
        endOfFullLines(input, fixedLength, lineEndBytes(full, encoding)));
    return isSure ? full : 'fixed';
  }

  // A stray line end in a field does not make a file of fixed records one of lines.
  const meanLength = (lineEnds.at(-1)?.index ?? 0) / lineEnds.length;
  const lastLength = text.length - (lineEnds.at(-1)?.index ?? 0);
  const areSparse = meanLength >= 2 * fixedLength || lastLength > 2 * fixedLength;
  const divides = getCharset(encoding).wide || wholeRecordBytes(input, 0, fixedLength) !== undefined;
  const isRegular = lineEnds.length > 1 && lineEnds[1]?.index === 2 * firstEnd.index + firstEnd[0].length;
  return areSparse && divides && !isRegular ? 'fixed' : framing;
}

function isPlainText(text: string): boolean {
  // eslint-disable-next-line no-control-regex
  return !/[^\P{Cc}\t\n\r\x1a\u0085]/u.test(text);
}

/** Whether there are several lines, and none is longer than a record. */
function areShortLines(text: string, length: number): boolean {
  const lines = text.split(/\r?\n|\u0085/);
  return lines.length > 2 && lines.every((line) => line.length <= length);
}

/**
 * Whether a transfer has given EBCDIC records the line ends of ASCII. EBCDIC text never has the byte 0x0A. In a file
 * that is not all text, it counts only if it follows every full record.
 */
export function hasAsciiLineEnds(head: Buffer, { fixedLength, computational }: Expectation): boolean {
  if (!head.includes(0x0a)) return false;
  const isText = !computational && /^[^\p{Cc}]*$/u.test(headText(head, 'cp037').replace(ASCII_LINE_ENDS, ''));
  const ends = fixedLength > 0 ? fullLines(head.toString('latin1'), fixedLength) : undefined;
  return isText || ends === 'lf' || ends === 'crlf';
}

/** Returns the line framing of text that has the same line end after every `length` characters. */
export function fullLines(text: string, length: number): LineFraming | undefined {
  const ends = { crlf: '\r\n', lf: '\n', nl: '\u0085' } as const;
  return (Object.keys(ends) as (keyof typeof ends)[]).find((framing) => {
    let at = length;
    while (text.startsWith(ends[framing], at)) at += ends[framing].length + length;
    return at > length && at >= text.length - 1;
  });
}

export function headText(head: Buffer, encoding: Encoding): string {
  if (encoding === 'utf8') return head.toString('utf8');
  if (encoding === 'utf16le') return head.toString('utf16le');
  if (encoding === 'utf16be')
    return Buffer.from(head.subarray(0, head.length & ~1))
      .swap16()
      .toString('utf16le');
  return getCharset(encoding).text(head, 0, head.length);
}

/** Outside EBCDIC, NEL and a lone CR end lines only in a file that has no LF. */
function lineEndsIn(text: string, encoding: Encoding): RegExpExecArray[] {
  const usual = [...text.matchAll(isEbcdic(encoding) ? /\r?\n|\u0085/g : /\r?\n/g)];
  return usual.length > 0 ? usual : [...text.matchAll(text.includes('\u0085') ? /\u0085/g : /\r/g)];
}
