import type { Codec } from '../../record/codec/codec.js';
import { encodeFull } from '../../record/codec/unmapped-bytes.js';
import type { RecordBatch } from '../../record/codec/batch.js';
import type { PlacedField } from '../../record/layout/layout.js';
import { placeFields } from '../../record/layout/placement.js';
import type { Units } from '../../common/encoding/charset.js';
import { CellContext } from '../../table/cells/cell.js';
import type { Column } from '../../table/model/columns.js';
import type { RowsAhead } from '../../table/model/table.js';
import { keepsFullDigits, keepsPlainText } from '../../format/tabular/field-column.js';

const MOST_REMEMBERED = 4_096;
/** V8 copies a slice of up to this length. A longer one would keep all of its piece of the file in memory. */
const LONGEST_REMEMBERED = 12;

/** Puts a plain cell, which is the text of `rows` from `from` to `to`, into the record at `start`, or gives `false`. */
type PutCell = (rows: RowsAhead, from: number, to: number, units: Units, start: number) => boolean;

/** Makes up to `most` records in a run, from the rows ahead. It stops at a row on which anything might be said. */
export type FillRun = (run: RecordBatch, most: number) => void;

/** Gives `undefined` for a layout in which what is written for one cell depends on the others. */
export function runFiller(codec: Codec, rows: RowsAhead): FillRun | undefined {
  const isIndependent = codec.structure.fields.every(
    ({ secondary, tables, item }) => !secondary && (tables.length === 0 || item.initial === undefined),
  );
  if (!isIndependent) return undefined;
  const fields = new Map(placeFields(codec.layout).map((field) => [JSON.stringify(field.path), field]));
  const puts = rows.cells.map((cell): PutCell => {
    if (typeof cell === 'string') return demandText(cell);
    const field = fields.get(JSON.stringify(cell.path));
    return field ? fieldPut(codec, field, cell.column, new CellContext(cell.conventions)) : demandText('');
  });
  const untouched = encodeFull(codec, {});

  const putRow = (units: Units, start: number): boolean => {
    const { bounds } = rows;
    units.set(untouched, start);
    for (let cell = 0; cell < puts.length; cell++) {
      const put = puts[cell] as PutCell;
      if (!put(rows, bounds[2 * cell] as number, bounds[2 * cell + 1] as number, units, start)) return false;
    }
    return true;
  };
  return (run, most) => {
    while (run.count < most && rows.next() && putRow(run.units, run.starts[run.count] as number)) run.count++;
  };
}

function demandText(expected: string): PutCell {
  return ({ text }, from, to) => to - from === expected.length && text.startsWith(expected, from);
}

function fieldPut(codec: Codec, placed: PlacedField, column: Column, reading: CellContext): PutCell {
  const field = codec.fieldOf(placed);
  const { slot } = field;
  const offset = placed.start - 1;
  const copy = copyText(offset, placed.length, codec.charset.latin1Units);
  if (keepsPlainText(slot, column)) return copy;
  const copiedLength = keepsFullDigits(slot, column) ? placed.length : -1;

  const read = (cell: string): unknown => {
    const value = column.read?.(cell, reading);
    return reading.takeProblems().length > 0 ? undefined : value;
  };
  const repeats = slot.item.rules?.some((rule) => 'date' in rule || 'oneOf' in rule);
  const valueOf = repeats ? remembering(read) : read;
  return (rows, from, to, units, start) => {
    if (to - from === copiedLength) return copy(rows, from, to, units, start);
    const value = valueOf(rows.text.slice(from, to));
    return value !== undefined && field.put(units, start + offset - slot.offset, value);
  };
}

/** Dates and codes are slow to read, and a file has few different ones. */
function remembering(read: (cell: string) => unknown): typeof read {
  const known = new Map<string, unknown>();
  return (cell) => {
    let value = known.get(cell);
    if (value !== undefined) return value;
    value = read(cell);
    if (known.size < MOST_REMEMBERED && cell.length <= LONGEST_REMEMBERED) known.set(cell, value);
    return value;
  };
}

function copyText(offset: number, length: number, unitOf: Int16Array): PutCell {
  return ({ codes }, from, to, units, start) => {
    if (to - from > length) return false;
    let missing = 0;
    for (let at = start + offset; from < to; from++)
      missing |= units[at++] = unitOf[codes[from] as number] as number;
    return missing >= 0;
  };
}
