import { plural } from '../../common/values/text.js';
import { FileError } from '../../common/errors/errors.js';
import { readGrid } from '../binding/grid.js';
import { demandHeader, findHeader, fittest, type GridRow, indexTypes } from '../binding/header.js';
import { CellContext } from '../cells/cell.js';
import type { RowReader, TableOptions } from '../model/table.js';
import { readHead, type Text } from '../../common/encoding/decode.js';
import { CsvRow, scanCsv } from './scan.js';

export const DELIMITERS = [',', ';', '\t', '|'];

export function openCsv(text: Text, options: TableOptions): RowReader {
  const stated = options.delimiter ?? /^"?sep=(.)"?[\r\n]/i.exec(readHead(text, 10))?.[1];
  const scan = (delimiter: string): Iterable<CsvRow> =>
    scanCsv(text.pieces(), delimiter, options.raw === true);
  let head = '';
  return {
    envelope: () => ({ head, tail: '', extension: '.csv' }),
    *rows(types) {
      const indexes = indexTypes(types);
      const candidates = (stated ? [stated] : DELIMITERS).map((delimiter) => ({
        delimiter,
        header: findHeader(untilError(scan(delimiter)), indexes),
      }));
      const { delimiter = ',', header: found } = fittest(candidates) ?? {};
      // If an error hid the header, scanning again throws it, which says more than a missing header would.
      if (!found) scan(delimiter)[Symbol.iterator]().next();
      const header = demandHeader(found, indexes);
      head = header.row.source();
      const context = new CellContext({ ...options, semicolons: delimiter === ';' });
      if (text.assumption) context.remarkOnce('note', 'encoding', text.assumption);
      const onShortRow = (row: GridRow, expected: number): void => reportShortRow(row, expected, context);
      yield* readGrid({ header, indexes, context, rows: scan(delimiter), prefix: '', onShortRow }, types);
    },
  };
}

/** Under the wrong delimiter, quotes need not pair. A real error is met again when the rows are read. */
function* untilError(rows: Iterable<CsvRow>): Iterable<CsvRow> {
  try {
    yield* rows;
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
  }
}

/** Some programs leave out a row's last cells when they are empty, but a cut file or a footer looks alike. */
function reportShortRow(row: GridRow, expected: number, context: CellContext): void {
  const found = row.cells.length;
  const cause = `the row has ${plural(found, 'cell')} and the header has ${expected}`;
  if (row instanceof CsvRow && !row.hasLineEnd)
    context.refuse('short-row', `${cause}; the file may be cut short`);
  else if (found === 1) context.refuse('short-row', `${cause}; remove it if it is a comment`);
  else context.remark('warning', 'short-row', `${cause}; the last are taken as blank`);
}
