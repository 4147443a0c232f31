import { endianness } from 'node:os';
import type { RowsAhead } from '../model/table.js';

const [LF, CR, SPACE, QUOTE, APOSTROPHE, PLUS, EQUALS, TILDE] = [
  0x0a, 0x0d, 0x20, 0x22, 0x27, 0x2b, 0x3d, 0x7e,
];

/** The text that a scanner has in hand. */
export interface ScanPlace {
  readonly text: string;
  /** It goes up whenever the text is replaced. */
  readonly piece: number;
  readonly delimiter: number;
  /** The start of the next row. */
  start: number;
  number: number;
}

/** Finds the cells of the next rows without making strings of them, as long as those rows are plain. */
export class CsvRowsAhead implements RowsAhead {
  text = '';
  codes: Uint16Array = new Uint16Array(1);
  private piece = -1;
  readonly bounds: Int32Array;
  /** Where the row after each one that was found begins. */
  private readonly ends: number[] = [];
  private count = 0;

  /** `isUsualFirst` says whether a row with this first cell is an ordinary one. */
  constructor(
    private readonly place: ScanPlace,
    readonly cells: RowsAhead['cells'],
    private readonly isUsualFirst: (cell: string) => boolean,
  ) {
    this.bounds = new Int32Array(2 * cells.length);
  }

  next(): boolean {
    const { bounds, place, count } = this;
    if (this.piece !== place.piece) this.load();
    const { text, codes } = this;
    const start = count === 0 ? place.start : (this.ends[count - 1] as number);
    let at = start - 1;
    for (let bound = 0; bound < bounds.length; bound += 2) {
      if (bound > 0 && codes[at] !== place.delimiter) return false;
      at = this.findCell(at + 1, bound);
      if (at < 0) return false;
    }
    const isEmpty = at - start < this.cells.length;
    if (codes[at] === CR) at++;
    if (isEmpty || codes[at] !== LF) return false;
    if (!this.isUsualFirst(text.slice(bounds[0], bounds[1]))) return false;
    this.ends[this.count++] = at + 1;
    return true;
  }

  skip(rows: number): void {
    if (rows > 0) this.place.start = this.ends[rows - 1] as number;
    this.place.number += rows;
    this.count = 0;
  }

  /** A zero follows the codes, and no plain row goes beyond one. */
  private load(): void {
    ({ text: this.text, piece: this.piece } = this.place);
    const { length } = this.text;
    if (this.codes.length <= length) this.codes = new Uint16Array(2 * length + 1);
    const bytes = Buffer.from(this.codes.buffer, 0, 2 * length);
    bytes.write(this.text, 'utf16le');
    if (endianness() === 'BE') bytes.swap16();
    this.codes[length] = 0;
  }

  /** Gives the end of a plain cell, after any closing quote, or -1. */
  private findCell(start: number, bound: number): number {
    const { codes, bounds } = this;
    const isQuoted = codes[start] === QUOTE;
    const closer = isQuoted ? QUOTE : this.place.delimiter;
    const from = isQuoted ? start + 1 : start;
    let to = from;
    let code = codes[to] as number;
    while (code !== closer && code !== QUOTE && code >= SPACE && code <= TILDE) code = codes[++to] as number;
    if (isQuoted && (to === from || code !== QUOTE)) return -1;
    if (to > from && !standsForItself(codes, from, to)) return -1;
    bounds[bound] = from;
    bounds[bound + 1] = to;
    return isQuoted ? to + 1 : to;
  }
}

/** It has no blanks around it and no guard before it, and is not in scientific notation. */
function standsForItself(codes: Uint16Array, from: number, to: number): boolean {
  const first = codes[from];
  if (first === SPACE || first === APOSTROPHE || first === EQUALS) return false;
  return codes[to - 1] !== SPACE && (to - from < 3 || codes[to - 3] !== PLUS);
}
