import { flatten } from '../binding/flat.js';
import { needsMarking } from '../cells/cell.js';
import { valueText } from '../cells/values.js';
import type { RowTypes } from '../model/columns.js';
import type { RowWriter } from '../model/table.js';
import type { TextSink } from '../../common/io/sink.js';

/** Text that is surely safe as it stands. Semicolons and tabs are quoted, since Excel may divide cells there. */
const PLAIN = /^[\dA-Za-z][\w ./:-]*(?<! )$/;
const NEEDS_QUOTES = /[",;\t\r\n]/;

/** Text that a spreadsheet would run. Apostrophes before it count too, so that text which already begins with the guard comes back as it was. */
const FORMULA = /^'* *[=+\-@\t\r]/;

/** Puts a `'` before a formula. */
function guard(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

/** Takes the guard off, and also the `="0123"` with which other programs keep leading zeros. */
export function unguard(text: string): string {
  if (text.startsWith("'")) return FORMULA.test(text) ? text.slice(1) : text;
  return /^="([^"]*)"$/.exec(text)?.[1] ?? text;
}

export function csvText(text: string, raw = false): string {
  if (text === '' || PLAIN.test(text)) return text;
  const guarded = raw ? text : guard(text);
  return NEEDS_QUOTES.test(guarded) || needsMarking(text) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

export function csvWriter(sink: TextSink, types: RowTypes, raw: boolean): RowWriter {
  const table = flatten(types);
  sink.text(`${table.headings.map((heading) => csvText(heading, raw)).join(',')}\n`);
  return {
    add(row, type) {
      const cells = table.cellsOf(row, type);
      let line: string | undefined;
      for (const cell of cells) {
        const value = cell.value(row);
        const text = typeof value === 'string' ? csvText(value, raw) : valueText(cell.column, value);
        line = line === undefined ? text : `${line},${text}`;
      }
      // Without the quotes, a record of blanks would be passed over as an empty row.
      sink.text(line?.length === cells.length - 1 ? `""${line}\n` : `${line ?? ''}\n`);
    },
    end() {},
  };
}
