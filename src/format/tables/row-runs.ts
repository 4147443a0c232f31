import type { Codec } from '../../record/codec/codec.js';
import { encodeFull } from '../../record/codec/residue.js';
import type { RecordRun } from '../../record/codec/run.js';
import type { PlacedField } from '../../record/layout.js';
import { placeFields } from '../../record/placement.js';
import type { Units } from '../../record/text/charset.js';
import { Reading } from '../../table/cells/cell.js';
import type { Column } from '../../table/columns.js';
import type { RowsAhead } from '../../table/table.js';
import { keepsPlainText } from './field-column.js';

/** Puts a plain cell, which is `text` from `from` to `to`, into the record at `start`, or gives `false`. */
type PutCell = (text: string, from: number, to: number, units: Units, start: number) => boolean;

/** Makes up to `most` records in a run, from the rows ahead. It stops at a row on which anything might be said. */
export type FillRun = (run: RecordRun, most: number) => void;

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
    return field ? fieldPut(codec, field, cell.column, new Reading(cell.conventions)) : demandText('');
  });
  const untouched = encodeFull(codec, {});

  const putRow = (units: Units, start: number): boolean => {
    const { text, bounds } = rows;
    units.set(untouched, start);
    for (let cell = 0; cell < puts.length; cell++) {
      const put = puts[cell] as PutCell;
      if (!put(text, bounds[2 * cell] as number, bounds[2 * cell + 1] as number, units, start)) return false;
    }
    return true;
  };
  return (run, most) => {
    while (run.count < most && rows.next() && putRow(run.units, run.starts[run.count] as number)) run.count++;
  };
}

function demandText(expected: string): PutCell {
  return (text, from, to) => to - from === expected.length && text.startsWith(expected, from);
}

function fieldPut(codec: Codec, placed: PlacedField, column: Column, reading: Reading): PutCell {
  const field = codec.fieldOf(placed);
  const { slot } = field;
  const offset = placed.start - 1;
  if (keepsPlainText(slot, column)) return copyText(offset, placed.length, codec.charset.latin1Units);

  // Codes, dates and blanks often repeat from row to row.
  let lastCell: string | undefined;
  let value: unknown;
  return (text, from, to, units, start) => {
    const cell = text.slice(from, to);
    if (cell !== lastCell) {
      value = column.read?.(cell, reading);
      if (reading.takeProblems().length > 0) value = undefined;
      lastCell = cell;
    }
    return value !== undefined && field.put(units, start + offset - slot.offset, value);
  };
}

function copyText(offset: number, length: number, unitOf: Int16Array): PutCell {
  return (text, from, to, units, start) => {
    if (to - from > length) return false;
    let missing = 0;
    for (let at = start + offset; from < to; from++)
      missing |= units[at++] = unitOf[text.charCodeAt(from)] as number;
    return missing >= 0;
  };
}
