import { createRequire } from 'node:module';
import type * as Fflate from 'fflate';
import { FileError } from '../../common/errors/errors.js';
import { type FlatTable, flatten } from '../binding/flat.js';
import { columnLetters } from '../binding/grid.js';
import { needsMarking } from '../cells/cell.js';
import { toExcelSerial } from '../cells/dates.js';
import { valueText } from '../cells/values.js';
import type { Column, RowTypes } from '../model/columns.js';
import type { RowWriter } from '../model/table.js';
import { LIMITS, mebibytes } from '../model/limits.js';
import type { TextSink } from '../../common/io/sink.js';
import { escapeXml, spellControls } from '../xml/escape.js';
import { fixedParts, numberStyle, sheetClosing, sheetOpening, sheetPart, STYLE } from './parts.js';

const BUFFERED_CHARACTERS = 256 * 1024;
/** A fixed time, so that the same rows give the same bytes. */
const MODIFIED = new Date(2000, 0, 1);

/** Streams the sheets of a workbook, one after another. */
export class WorkbookWriter {
  // fflate is loaded late, since only a workbook needs it, and by `require`, since creating a table is synchronous.
  private readonly fflate = createRequire(import.meta.url)('fflate') as typeof Fflate;
  private readonly zip: Fflate.Zip;
  private sheets = 0;

  constructor(sink: TextSink, sheetNames: readonly string[]) {
    this.zip = new this.fflate.Zip((error, bytes) => {
      if (error) throw error;
      sink.bytes(bytes);
    });
    for (const [name, xml] of Object.entries(fixedParts(sheetNames)))
      this.part(name).push(Buffer.from(xml), true);
  }

  /** Columns are formatted as text, so that what is typed into them stays as it was typed. */
  nextSheet(types: RowTypes): RowWriter {
    const table = flatten(types);
    if (table.headings.length > LIMITS.sheet.columns) throw overLimit(`${LIMITS.sheet.columns} columns`);
    return sheetWriter(table, this.part(sheetPart(this.sheets++)));
  }

  end(): void {
    this.zip.end();
  }

  private part(name: string): Fflate.ZipDeflate {
    const part = new this.fflate.ZipDeflate(name, { level: 1 });
    part.mtime = MODIFIED;
    this.zip.add(part);
    return part;
  }
}

function overLimit(limit: string): FileError {
  return new FileError('limit', `a sheet holds at most ${limit}; write CSV or JSON Lines`);
}

function sheetWriter(table: FlatTable, part: Fflate.ZipDeflate): RowWriter {
  const letters = table.headings.map((_, position) => columnLetters(position));
  const widths = table.headings.map((heading, at) =>
    Math.min(60, Math.max(12, heading.length + 4, (table.columns[at]?.width ?? 0) + 2)),
  );
  let pending = sheetOpening(widths.map((width) => ({ width, style: STYLE.text })));
  let rows = 0;
  let size = 0;
  const flush = (isLast: boolean): void => {
    const bytes = Buffer.from(pending);
    if ((size += bytes.length) > LIMITS.sheetBytes) throw overLimit(mebibytes(LIMITS.sheetBytes));
    part.push(bytes, isLast);
    pending = '';
  };
  const addRow = (cells: readonly string[]): void => {
    if (++rows > LIMITS.sheet.rows) throw overLimit(`${LIMITS.sheet.rows} rows`);
    pending += `<row r="${rows}">${cells.map((cell, at) => cell && `<c r="${letters[at]}${rows}"${cell}</c>`).join('')}</row>`;
    if (pending.length >= BUFFERED_CHARACTERS) flush(false);
  };
  addRow(table.headings.map((heading) => textCell(heading, STYLE.heading)));
  return {
    add(row, type) {
      const cells = table.cellsOf(row, type).map((cell) => valueCell(cell.column, cell.value(row)));
      // Quoted empty text keeps a record of blanks from being passed over as an empty row.
      addRow(cells.some(Boolean) ? cells : [textCell('', STYLE.quoted)]);
    },
    end() {
      pending += sheetClosing(`${letters.at(-1) ?? 'A'}${rows}`);
      flush(true);
    },
  };
}

/** A cell's XML after its address, or `''` for a blank. A number that a spreadsheet would round is written as text. */
function valueCell(column: Column, value: unknown): string {
  const text = valueText(column, value);
  if (text === '') return '';
  const serial = column.kind === 'date' ? toExcelSerial(text) : undefined;
  if (serial !== undefined) return ` s="${STYLE.date}"><v>${serial}</v>`;
  if (
    typeof value === 'string' ||
    !/^-?[\d.]+$/.test(text) ||
    text.replace(/^[-0.]+|\./g, '').length > LIMITS.sheet.digits ||
    text === '-0'
  )
    return textCell(text, needsMarking(text) ? STYLE.quoted : STYLE.text);
  return ` s="${typeof value === 'bigint' ? numberStyle(column.scale ?? 0) : STYLE.general}"><v>${text}</v>`;
}

function textCell(text: string, style: number): string {
  if (text.length > LIMITS.sheet.cellLength)
    throw overLimit(`${LIMITS.sheet.cellLength} characters in a cell`);
  const space = style === STYLE.quoted ? ' xml:space="preserve"' : '';
  return ` s="${style}" t="inlineStr"><is><t${space}>${escapeXml(spellControls(text))}</t></is>`;
}
