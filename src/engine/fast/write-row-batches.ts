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

import type { RecordType } from '../../format/model/format.js';
import type { Amounts } from '../../format/validate/amounts.js';
import { used } from '../mapping/mapping.js';
import type { FastPath } from '../pipeline.js';
import type { RowRecord } from '../sources/table-source.js';
import type { WriteRows } from '../steps/write-rows.js';
import type { BatchWriter } from './batch-writer.js';
import { nextBatchSize } from './read-batches.js';

const MOST_REMEMBERED = 4_096;
/** V8 copies a slice of up to this length. A longer one would keep all of its piece of the file in memory. */
const LONGEST_REMEMBERED = 12;

/** Encodes one cell, the text of `rows` from `from` to `to`, into the record at `start`. Returns `false` if it has an issue. */
type PutCell = (rows: RowsAhead, from: number, to: number, units: Units, start: number) => boolean;

/** Encodes up to `most` of the rows ahead into a batch. It stops at a row that may have an issue. */
type FillBatch = (batch: RecordBatch, most: number) => void;

/** The fast path from CSV to records: it encodes plain rows straight from their text, without making values of them. */
export function writeRowsInBatches(
  step: WriteRows,
  writer: BatchWriter,
  amounts: Amounts,
): FastPath<RowRecord> {
  const fillers = new Map<RecordType, FillBatch | undefined>();
  let size = 1;
  return (last, tally) => {
    const { type, row } = last;
    if (step.lastWritten !== last || type.role !== 'detail' || !amounts.isNumeric(type)) return;
    const rows = row.ahead?.();
    if (!rows || (fillers.has(type) && !fillers.get(type))) return;
    // Only the plain writer fills in a type code that the table does not give.
    if (type.when && 'field' in type.when && row.cell(type.when.field) === undefined) return;
    const fill = (batch: RecordBatch): void => {
      if (!fillers.has(type)) fillers.set(type, compileFiller(batch.codec, rows));
      fillers.get(type)?.(batch, size);
    };
    for (let batch = writer.writeBatch(type, fill); batch; batch = writer.writeBatch(type, fill)) {
      rows.skip(batch.count);
      size = nextBatchSize(batch.count);
      if (batch.count === 0) return;
      step.locations.extendTo(writer.count);
      step.statedTotals?.addBatch(type, batch);
      tally.add(used, amounts.sumBatch(type, batch), batch.count);
    }
  };
}

/** Returns `undefined` for a layout in which the bytes of one cell depend on other cells. */
function compileFiller(codec: Codec, rows: RowsAhead): FillBatch | undefined {
  const isIndependent = codec.structure.fields.every(
    ({ isRedefinition, arrays, item }) =>
      !isRedefinition && (arrays.length === 0 || item.initial === undefined),
  );
  if (!isIndependent) return undefined;
  const fields = new Map(placeFields(codec.layout).map((field) => [JSON.stringify(field.path), field]));
  const puts = rows.cells.map((cell): PutCell => {
    if (typeof cell === 'string') return expectText(cell);
    const field = fields.get(JSON.stringify(cell.path));
    return field ? compilePut(codec, field, cell.column, new CellContext(cell.conventions)) : expectText('');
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
  return (batch, most) => {
    while (batch.count < most && rows.next() && putRow(batch.units, batch.starts[batch.count] as number))
      batch.count++;
  };
}

function expectText(expected: string): PutCell {
  return ({ text }, from, to) => to - from === expected.length && text.startsWith(expected, from);
}

function compilePut(codec: Codec, placed: PlacedField, column: Column, context: CellContext): PutCell {
  const field = codec.findField(placed);
  const { slot } = field;
  const offset = placed.start - 1;
  const copy = copyText(offset, placed.length, codec.charset.latin1Units);
  if (keepsPlainText(slot, column)) return copy;
  const copiedLength = keepsFullDigits(slot, column) ? placed.length : -1;

  const read = (cell: string): unknown => {
    const value = column.read?.(cell, context);
    return context.takeProblems().length > 0 ? undefined : value;
  };
  const repeats = slot.item.rules?.some((rule) => 'date' in rule || 'oneOf' in rule);
  const readValue = repeats ? memoize(read) : read;
  return (rows, from, to, units, start) => {
    if (to - from === copiedLength) return copy(rows, from, to, units, start);
    const value = readValue(rows.text.slice(from, to));
    return value !== undefined && field.put(units, start + offset - slot.offset, value);
  };
}

/** Dates and codes are slow to read, and a file has few different ones. */
function memoize(read: (cell: string) => unknown): typeof read {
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
