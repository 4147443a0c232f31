import { FileError } from '../../common/errors/errors.js';
import type { GridRow } from '../binding/header.js';
import { type Cell, verbatim } from '../cells/cell.js';
import { checkRowLength } from '../model/limits.js';
import { type RowsAhead } from '../model/table.js';
import { CsvRowsAhead, type ScanState } from './ahead.js';
import { unguard } from './write.js';

const TAB = 0x09;
const LF = 0x0a;
const CR = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;
const APOSTROPHE = 0x27;
const EQUALS = 0x3d;
const STRAY_QUOTE: Cell = {
  is: 'fault',
  text: 'text follows the closing quote; a quote inside quotes must be doubled',
};

export class CsvRow implements GridRow {
  constructor(
    readonly number: number,
    readonly cells: readonly Cell[],
    private readonly text: string,
    private readonly start: number,
    private readonly end: number,
    private readonly scanner: ScanState,
  ) {}

  ahead(cells: RowsAhead['cells'], isOrdinaryStart: (cell: string) => boolean): RowsAhead {
    return new CsvRowsAhead(this.scanner, cells, isOrdinaryStart);
  }

  get hasLineEnd(): boolean {
    return this.end < this.text.length;
  }

  source(): string {
    return `${this.text.slice(this.start, this.end)}\r\n`;
  }
}

/**
 * Cuts text into rows. csv-parse takes three times the CPU time, and we must tell quoted blanks, which are data,
 * from the blanks that people type around a cell.
 */
class Scanner {
  text = '';
  piece = 0;
  /** The start of the next row. */
  start = 0;
  /** The text reaches the end of the file. */
  isFinal = false;
  number = 0;
  private at = 0;

  constructor(
    readonly delimiter: number,
    private readonly raw: boolean,
  ) {}

  /** Returns `undefined` when the buffered text holds no whole row. */
  nextRow(): CsvRow | undefined {
    const { text, start, delimiter } = this;
    if (start >= text.length) return undefined;
    const cells: Cell[] = [];
    let at = start;
    for (;;) {
      const from = at;
      let code = -1;
      for (; at < text.length; at++) {
        code = text.charCodeAt(at);
        if (code === delimiter || (code <= QUOTE && (code === LF || code === CR || code === QUOTE))) break;
      }
      if (code !== QUOTE) cells.push(this.plainCell(from, at));
      else {
        const cell = this.cellWithQuote(from, at);
        if (cell === undefined) return undefined;
        cells.push(cell);
        at = this.at;
      }
      if (at >= text.length || text.charCodeAt(at) !== delimiter) break;
      at++;
    }
    // A CR at the very end may be half of a CRLF.
    if (at >= text.length - 1 && !this.isFinal) return undefined;
    this.start = at + (text.startsWith('\r\n', at) ? 2 : 1);
    return new CsvRow(++this.number, cells, text, start, at, this);
  }

  private plainCell(from: number, to: number): Cell {
    if (from === to) return '';
    const text = this.text.slice(from, to);
    const first = text.charCodeAt(0);
    const last = text.charCodeAt(text.length - 1);
    // Most cells have nothing to trim and no guard, which their first and last characters show.
    if (first > APOSTROPHE && first < 0x80 && first !== EQUALS && last > SPACE && last < 0x80) return text;
    const trimmed = text.trim();
    const bare = this.raw ? trimmed : unguard(trimmed);
    return bare === trimmed ? trimmed : verbatim(bare);
  }

  /** Reads a cell that has a quote in it, and moves `at` to its end. `undefined` means that more text is needed. */
  private cellWithQuote(from: number, quote: number): Cell | undefined {
    const { text } = this;
    if (!this.isBlank(from, quote)) return this.plainCell(from, (this.at = this.endOfCell(quote)));
    let close = text.indexOf('"', quote + 1);
    while (close >= 0 && text.charCodeAt(close + 1) === QUOTE) close = text.indexOf('"', close + 2);
    if (close < 0 && this.isFinal)
      throw new FileError(
        'unclosed-quote',
        'a quote opens here and is never closed; the file may be cut short',
        this.number + 1,
      );
    if (close < 0) return undefined;
    this.at = this.endOfCell(close + 1);
    if (!this.isBlank(close + 1, this.at)) return STRAY_QUOTE;
    const inner = text.slice(quote + 1, close).replaceAll('""', '"');
    return verbatim(this.raw ? inner : unguard(inner));
  }

  private endOfCell(from: number): number {
    let at = from;
    for (; at < this.text.length; at++) {
      const code = this.text.charCodeAt(at);
      if (code === this.delimiter || code === LF || code === CR) break;
    }
    return at;
  }

  private isBlank(from: number, to: number): boolean {
    for (let at = from; at < to; at++) {
      const code = this.text.charCodeAt(at);
      if (code !== SPACE && code !== TAB) return false;
    }
    return true;
  }
}

/** An empty row is skipped, but one with `""` in its first cell alone stands for a record of blanks. */
function isEmpty(row: CsvRow): boolean {
  return row.cells.every((cell) => cell === '') && !/^""[^"]*$/.test(row.source());
}

export function* scanCsv(pieces: Iterable<string>, delimiter: string, raw: boolean): Iterable<CsvRow> {
  const scanner = new Scanner(delimiter.charCodeAt(0), raw);
  const source = pieces[Symbol.iterator]();
  while (!scanner.isFinal) {
    const parts = [scanner.text.slice(scanner.start)];
    const unfinished = parts[0]?.length ?? 0;
    checkRowLength(unfinished, scanner.number + 1, '; a quote may never be closed');
    // Doubling the buffered text keeps a very long row from being scanned over and over.
    for (let added = 0; added <= unfinished && !scanner.isFinal;) {
      const { done, value = '' } = source.next() as IteratorResult<string, undefined>;
      scanner.isFinal = done === true;
      parts.push(value);
      added += value.length;
    }
    scanner.text = parts.join('');
    scanner.piece++;
    scanner.start = 0;
    for (let row = scanner.nextRow(); row; row = scanner.nextRow()) if (!isEmpty(row)) yield row;
  }
}
