import { endianness } from 'node:os';
import type { RowsAhead } from '../model/table.js';

const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;
const APOSTROPHE = 0x27;
const PLUS = 0x2b;
const EQUALS = 0x3d;
const TILDE = 0x7e;

/** Where the CSV scanner stands. */
export interface ScanState {
  readonly text: string;
  /** A count that goes up whenever the text is replaced. */
  readonly piece: number;
  readonly delimiter: number;
  /** The start of the next row. */
  start: number;
  number: number;
}

/** The fast path for CSV: finds the cells of the next rows without making strings of them, as long as they are plain. */
export class CsvRowsAhead implements RowsAhead {
  text = '';
  codes: Uint16Array = new Uint16Array(1);
  private piece = -1;
  readonly bounds: Int32Array;
  /** Where the row after each one that was found begins. */
  private readonly ends: number[] = [];
  private count = 0;

  /** `isOrdinaryStart` says whether a row with this first cell can be data, and not a header or a total. */
  constructor(
    private readonly scanner: ScanState,
    readonly cells: RowsAhead['cells'],
    private readonly isOrdinaryStart: (cell: string) => boolean,
  ) {
    this.bounds = new Int32Array(2 * cells.length);
  }

  next(): boolean {
    const { bounds, scanner, count } = this;
    if (this.piece !== scanner.piece) this.load();
    const { text, codes } = this;
    const start = count === 0 ? scanner.start : (this.ends[count - 1] as number);
    let at = start - 1;
    for (let bound = 0; bound < bounds.length; bound += 2) {
      if (bound > 0 && codes[at] !== scanner.delimiter) return false;
      at = this.findCell(at + 1, bound);
      if (at < 0) return false;
    }
    const isEmpty = at - start < this.cells.length;
    if (codes[at] === CR) at++;
    if (isEmpty || codes[at] !== LF) return false;
    if (!this.isOrdinaryStart(text.slice(bounds[0], bounds[1]))) return false;
    this.ends[this.count++] = at + 1;
    return true;
  }

  skip(rows: number): void {
    if (rows > 0) this.scanner.start = this.ends[rows - 1] as number;
    this.scanner.number += rows;
    this.count = 0;
  }

  /** Copies the scanner's text as character codes. A zero after them stops every loop, since no plain row has one. */
  private load(): void {
    ({ text: this.text, piece: this.piece } = this.scanner);
    const { length } = this.text;
    if (this.codes.length <= length) this.codes = new Uint16Array(2 * length + 1);
    const bytes = Buffer.from(this.codes.buffer, 0, 2 * length);
    bytes.write(this.text, 'utf16le');
    if (endianness() === 'BE') bytes.swap16();
    this.codes[length] = 0;
  }

  /** Returns the end of a plain cell, after any closing quote, or -1. */
  private findCell(start: number, bound: number): number {
    const { codes, bounds } = this;
    const isQuoted = codes[start] === QUOTE;
    const closer = isQuoted ? QUOTE : this.scanner.delimiter;
    const from = isQuoted ? start + 1 : start;
    let to = from;
    let code = codes[to] as number;
    while (code !== closer && code !== QUOTE && code >= SPACE && code <= TILDE) code = codes[++to] as number;
    if (isQuoted && (to === from || code !== QUOTE)) return -1;
    if (to > from && !isLiteral(codes, from, to)) return -1;
    bounds[bound] = from;
    bounds[bound + 1] = to;
    return isQuoted ? to + 1 : to;
  }
}

/** Whether a cell means just what it shows: no blanks around it, no formula guard, and no scientific notation. */
function isLiteral(codes: Uint16Array, from: number, to: number): boolean {
  const first = codes[from];
  if (first === SPACE || first === APOSTROPHE || first === EQUALS) return false;
  return codes[to - 1] !== SPACE && (to - from < 3 || codes[to - 3] !== PLUS);
}
