import { isEbcdic, type Encoding } from '../../common/encoding/encodings.js';
import { FileError, LayoutError } from '../../common/errors/errors.js';
import { lineEndText, type LineFraming } from './framings.js';
import { LIMITS } from '../layout/layout.js';
import { encodeText, unitBytes } from '../../common/encoding/unicode.js';
import { Framer } from './framer.js';
import { Window, type InputBytes } from './window.js';

const END_OF_FILE = 0x1a;
const TAIL_BYTES = 4096;

export function lineEndBytes(framing: LineFraming, encoding: Encoding): Buffer {
  const bytes = encodeText(lineEndText(framing, isEbcdic(encoding)), encoding);
  if (bytes) return bytes;
  throw new LayoutError(`${encoding} has no ${framing} character; use --framing lf or crlf`);
}

/** The bytes that end a line on reading. Any line framing reads LF and CRLF, and in EBCDIC 0x15 too. */
export function lineEndsRead(framing: LineFraming, encoding: Encoding): Buffer[] {
  const ends: LineFraming[] = ['lf'];
  if (framing === 'cr') ends.push('cr');
  else if (framing === 'nl' || isEbcdic(encoding)) ends.push('nl');
  return ends.map((end) => lineEndBytes(end, encoding));
}

/** Where a file's text ends, without the line ends, empty lines and end-of-file mark after it. */
export function endOfText(
  input: InputBytes,
  first: number,
  framing: LineFraming,
  encoding: Encoding,
): number {
  const mark = encodeText('\x1a', encoding) ?? Buffer.of(END_OF_FILE);
  const endings = [...lineEndsRead(framing, encoding), lineEndBytes('cr', encoding), mark];
  if (unitBytes(encoding) === 1) endings.push(Buffer.of(END_OF_FILE));
  let end = input.size;
  if (unitBytes(encoding) === 2 && (end - first) % 2 === 1 && input.bytes(end - 1, 1)[0] === END_OF_FILE)
    end--;
  for (let before = -1; before !== end;) {
    before = end;
    const from = Math.max(first, end - TAIL_BYTES);
    let tail = input.bytes(from, end - from);
    for (let ending; (ending = endings.find((bytes) => bytes.equals(tail.subarray(-bytes.length))));)
      tail = tail.subarray(0, -ending.length);
    end = from + tail.length;
  }
  return end;
}

/** Searches a window for one kind of line end. It caches the answer, or a kind that is absent would cost a scan for each line. */
class Search {
  private searched: Buffer | undefined = undefined;
  private searchedFrom = 0;
  private found = -1;
  private readonly needle: Buffer | number;

  constructor(
    readonly lineEnd: Buffer,
    private readonly unitBytes: number,
  ) {
    this.needle = lineEnd.length === 1 ? lineEnd.readUInt8() : lineEnd;
  }

  /** Returns the index of the next one, or `Infinity`. */
  from(bytes: Buffer, at: number): number {
    if (bytes === this.searched && this.searchedFrom <= at && at <= this.found) return this.found;
    let found = bytes.indexOf(this.needle, at);
    while (this.unitBytes > 1 && found >= 0 && (found - at) % this.unitBytes !== 0)
      found = bytes.indexOf(this.needle, found + 1);
    this.searched = bytes;
    this.searchedFrom = at;
    return (this.found = found < 0 ? Infinity : found);
  }
}

export class LineFramer extends Framer {
  private readonly searches: readonly Search[];
  private readonly carriageReturn: Buffer;
  private readonly lineEnd: Buffer;
  private isCounting = false;

  constructor(input: InputBytes, first: number, framing: LineFraming, encoding: Encoding) {
    super(new Window(input, first, endOfText(input, first, framing, encoding)));
    this.searches = lineEndsRead(framing, encoding).map(
      (lineEnd) => new Search(lineEnd, unitBytes(encoding)),
    );
    this.carriageReturn = lineEndBytes('cr', encoding);
    this.lineEnd = lineEndBytes(framing, encoding);
  }

  next(): boolean {
    const { window } = this;
    if (window.remaining === 0) return false;
    for (;;) {
      const { bytes, at } = window;
      let end = Infinity;
      let after = 0;
      for (const search of this.searches) {
        const found = search.from(bytes, at);
        if (found >= end) continue;
        end = found;
        after = search.lineEnd.length;
      }
      const length = Math.min(end, bytes.length) - at;
      if (length > LIMITS.recordLength && after === 0 && this.isCounting) {
        window.at += length - 2 - (length % 2);
        continue;
      }
      if (length > LIMITS.recordLength && !this.isCounting) throw this.tooLong();
      if (after > 0) {
        const carriageReturn = this.endsInCarriageReturn(bytes, at, end) ? this.carriageReturn.length : 0;
        return this.take(0, length - carriageReturn, carriageReturn + after);
      }
      if (!window.need(length + 1)) return this.take(0, length, 0);
    }
  }

  /** Works only for single-byte encodings. */
  override ahead(length: number, starts: Int32Array, most: number): number {
    this.window.need(length + '\r\n'.length + 1);
    const { bytes } = this.window;
    let at = (starts[0] = this.window.at);
    let count = 0;
    while (count < most) {
      let end = Infinity;
      for (const search of this.searches) end = Math.min(end, search.from(bytes, at));
      if (end + 1 >= bytes.length) break;
      if (end - at - Number(this.endsInCarriageReturn(bytes, at, end)) !== length) break;
      starts[++count] = at = end + 1;
    }
    return count;
  }

  /** A line of any length can be counted, since it need not be held. */
  override count(): number {
    this.isCounting = true;
    return super.count();
  }

  framedBytes(): Buffer {
    return Buffer.concat([this.recordBytes(), this.lineEnd]);
  }

  private endsInCarriageReturn(bytes: Buffer, start: number, end: number): boolean {
    const { carriageReturn } = this;
    const at = end - carriageReturn.length;
    return (
      at >= start &&
      bytes[at] === carriageReturn[0] &&
      bytes[end - 1] === carriageReturn[carriageReturn.length - 1]
    );
  }

  private tooLong(): FileError {
    const message = `the line is longer than the limit of ${LIMITS.recordLength} bytes; if the file has no line ends, pass --framing fixed`;
    return new FileError('line-too-long', message, this.number + 1);
  }
}

/** Lines of one length, cut by that length, since their packed and binary fields may hold the bytes of a line end. */
export class FullLineFramer extends Framer {
  constructor(
    input: InputBytes,
    end: number,
    private readonly length: number,
    private readonly lineEnd: Buffer,
  ) {
    super(new Window(input, 0, end));
  }

  next(): boolean {
    const { window, length, lineEnd } = this;
    if (!window.need(length + lineEnd.length)) return window.need(length) && this.take(0, length, 0);
    const at = window.at + length;
    if (lineEnd.compare(window.bytes, at, at + lineEnd.length) === 0)
      return this.take(0, length, lineEnd.length);
    const message = `expected a line end after ${length} bytes, as in the records before, found other bytes`;
    throw new FileError('record-length', message, this.number + 1);
  }

  framedBytes(): Buffer {
    return Buffer.concat([this.recordBytes(), this.lineEnd]);
  }
}

/** Where the lines end if the file's size fits such lines. The last may lack its line end, or be followed by 0x1A. */
export function endOfFullLines(input: InputBytes, length: number, lineEnd: Buffer): number | undefined {
  const remainder = input.size % (length + lineEnd.length);
  if (remainder === 0 || remainder === length) return input.size;
  return remainder === 1 && input.bytes(input.size - 1, 1)[0] === 0x1a ? input.size - 1 : undefined;
}
