import type { PrintPart, PrintStyle } from './print-parts.js';
import { type Print, Printer, PrintTarget } from './print.js';
import type { RecordBatch } from '../../record/codec/batch.js';
import type { FieldValue } from '../../record/fields/field.js';
import type { RecordCursor } from '../../record/file/file.js';
import { flatten } from '../../table/binding/flat.js';
import { leavesOf } from '../../table/binding/leaves.js';
import { valueText } from '../../table/cells/values.js';
import { type Column, type Columns, type RowTypes, TYPE_COLUMN } from '../../table/model/columns.js';
import { csvText } from '../../table/csv/write.js';
import { LIMITS } from '../../table/model/limits.js';
import type { TableKind } from '../../table/model/table.js';
import type { Format, RecordType } from '../../format/model/format.js';
import { BYTES_COLUMN } from '../../format/tabular/row-types.js';

const CHUNK = 256 * 1024;
/** Past these, compiling a printer costs more than it saves. */
const MOST_PARTS = 4_000;
const MOST_ROOM = 16 * 2 ** 20;

/** How one record type is printed: its fields, and then the rest of the line, which may hold its residue. */
interface Line {
  readonly parts: readonly PrintPart[];
  ending(residue: string | undefined): string;

  /** A CSV row of this length is blank, and would be passed over unless its first cell is quoted. */
  readonly blankLength?: number;
}

type CompiledLine = Line & { readonly printer: Printer; readonly usualEnding: Buffer };

export interface LineOptions {
  readonly kind: TableKind;
  readonly raw?: boolean;
}

/** Takes over the writing, and some of the printing. It keeps all that it is given in order. */
export interface PrintHelper {
  readonly isReady: boolean;
  wants(run: RecordBatch): boolean;
  printRun(run: RecordBatch, type: RecordType): void;
  write(lines: Buffer): void;
  /** Returns once all has been written. */
  drain(): void;
}

/** Prints CSV or JSON Lines straight from records' bytes, just as the table's own writer would from their values. */
export class LinePrinter {
  private readonly lines = new Map<RecordType, CompiledLine>();
  private readonly target: PrintTarget;
  /** The helper has been given something since it was last drained. */
  private isHelped = false;

  constructor(
    format: Format,
    types: RowTypes,
    { kind, raw = false, withVectors }: LineOptions & { readonly withVectors?: boolean },
    private readonly write: (bytes: Buffer) => void,
    private readonly helper?: PrintHelper,
  ) {
    let room = 0;
    for (const type of kind === 'csv' || kind === 'jsonl' ? format.records : []) {
      const line = kind === 'csv' ? csvLine(types, type.name, raw) : jsonLine(types, type.name);
      if (line.parts.length > MOST_PARTS) continue;
      const printer = new Printer(type, line.parts, kind === 'csv' ? csvStyle(raw) : JSON_STYLE);
      if (printer.room > MOST_ROOM) continue;
      const usualEnding = Buffer.from(line.ending(undefined));
      this.lines.set(type, { ...line, printer, usualEnding });
      room = Math.max(room, printer.room + usualEnding.length + '""'.length);
    }
    this.target = new PrintTarget(CHUNK + room, withVectors);
  }

  prints(type: RecordType): boolean {
    return this.lines.has(type);
  }

  /** Gives `false` for a record that is left to the table's own writer, once all before it has been written. */
  print(cursor: RecordCursor, type: RecordType, residue: string | undefined): boolean {
    const { target } = this;
    const line = this.lines.get(type);
    if (!line) {
      this.flush();
      return false;
    }
    if (target.at >= CHUNK) this.passOn();
    const start = target.at;
    cursor.print(line.printer, target);
    this.endLine(line, start, residue === undefined ? line.usualEnding : Buffer.from(line.ending(residue)));
    return true;
  }

  /** For records without residue, of a type that it prints. */
  printRun(run: RecordBatch, type: RecordType): void {
    const line = this.lines.get(type);
    if (!line) throw new Error(`${type.name} records are not printed from their bytes`);
    if (this.helper?.isReady && this.helper.wants(run)) {
      this.passOn();
      return this.helper.printRun(run, type);
    }
    this.target.wellFormed = run.wellFormed;
    this.printEach(run, line, line.printer.forRun(run, this.target));
  }

  /** Adds lines that have been printed already. */
  addLines(lines: Buffer): void {
    const { target } = this;
    if (target.at + lines.length <= CHUNK) return void (target.at += lines.copy(target.bytes, target.at));
    this.flush();
    this.write(lines);
  }

  /** Returns once all has been written. */
  flush(): void {
    if (!this.isHelped) return this.writeHere();
    this.passOn();
    this.helper?.drain();
    this.isHelped = false;
  }

  /** Empties the buffer, to the helper if it is ready. */
  private passOn(): void {
    const { helper } = this;
    if (!helper?.isReady) return this.writeHere();
    // Even with nothing to add, this has the table's own writer give up what it holds, which must come first.
    if (!this.isHelped) this.write(Buffer.alloc(0));
    this.isHelped = true;
    helper.write(this.takePrinted());
  }

  private writeHere(): void {
    if (this.target.at > 0) this.write(this.takePrinted());
  }

  private takePrinted(): Buffer {
    const { bytes, at } = this.target;
    this.target.at = 0;
    return bytes.subarray(0, at);
  }

  private printEach({ units, starts, count }: RecordBatch, line: CompiledLine, print: Print): void {
    const { target } = this;
    for (let index = 0; index < count; index++) {
      if (target.at >= CHUNK) this.passOn();
      const start = target.at;
      print(units, (target.start = starts[index] as number), target);
      this.endLine(line, start, line.usualEnding);
    }
  }

  private endLine(line: Line, start: number, ending: Buffer): void {
    const { target } = this;
    const { bytes } = target;
    if (target.at - start + ending.length === line.blankLength) {
      bytes.copyWithin(start + 2, start, target.at);
      target.at += bytes.write('""', start);
    }
    if (target.at + ending.length <= bytes.length)
      for (let index = 0; index < ending.length; index++) bytes[target.at++] = ending[index] ?? 0;
    else {
      this.flush();
      this.write(ending);
    }
  }
}

function numberText(value: FieldValue, scale: number): string {
  return valueText({ kind: 'number', scale }, value);
}

function csvStyle(raw: boolean): PrintStyle {
  return {
    cell: (value, scale) => (typeof value === 'string' ? csvText(value, raw) : numberText(value, scale)),
    first: /[^\0- ",;'=+\-@]/,
    rest: /[^\0-\x1f",;+]/, // eslint-disable-line no-control-regex
    quote: '',
  };
}

const JSON_STYLE: PrintStyle = {
  cell: (value, scale) =>
    typeof value === 'string' || value === null ? JSON.stringify(value) : numberText(value, scale),
  first: /[ !#-[\]-~]/,
  rest: /[ !#-[\]-~]/,
  quote: '"',
};

function csvLine(types: RowTypes, type: string, raw: boolean): Line {
  const { headings } = flatten(types);
  const leaves = leavesOf(types.columns.get(type) ?? {}, LIMITS.listEntries.written);
  const paths = new Map(leaves.map(({ heading, path }) => [heading, path]));
  const cells = headings.map((heading, index): PrintPart[] => {
    const path = paths.get(heading);
    const comma = index > 0 ? ',' : '';
    if (heading === BYTES_COLUMN) return [comma];
    return path ? [comma, { field: path }] : [comma + (heading === TYPE_COLUMN ? csvText(type, raw) : '')];
  });
  const hasBytes = headings.at(-1) === BYTES_COLUMN;
  return {
    parts: cells.flat(),
    ending: (residue) => `${hasBytes ? csvText(residue ?? '', raw) : ''}\n`,
    blankLength: headings.length,
  };
}

function jsonLine(types: RowTypes, type: string): Line {
  const { [BYTES_COLUMN]: bytes, ...columns } = types.columns.get(type) ?? {};
  const members = [
    ...(types.columns.size > 1 ? [[`"${TYPE_COLUMN}":${JSON.stringify(type)}`]] : []),
    ...jsonMembers(columns, []),
  ];
  const key = `${members.length > 0 ? ',' : ''}"${BYTES_COLUMN}":`;
  return {
    parts: ['{', ...joined(members)],
    ending: (residue) => `${bytes && residue !== undefined ? key + JSON.stringify(residue) : ''}}\n`,
  };
}

function jsonMembers(columns: Columns, path: readonly string[]): PrintPart[][] {
  return Object.entries(columns).map(([name, column]) => [
    `${JSON.stringify(name)}:`,
    ...jsonValue(column, [...path, name]),
  ]);
}

function jsonValue({ kind, each, entries = {} }: Column, path: readonly string[]): PrintPart[] {
  if (kind === 'group') return ['{', ...joined(jsonMembers(entries, path)), '}'];
  if (kind !== 'list') return [{ field: path }];
  return [
    '[',
    { table: path, entry: jsonValue(each ?? { kind: 'group', entries }, []), separator: ',' },
    ']',
  ];
}

function joined(members: readonly PrintPart[][]): PrintPart[] {
  return members.flatMap((parts, index) => (index > 0 ? [',', ...parts] : parts));
}
