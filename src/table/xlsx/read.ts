import { FileError } from '../../common/errors/errors.js';
import { readGrid } from '../binding/grid.js';
import {
  demandHeader,
  findHeader,
  fittest,
  type GridRow,
  type Header,
  type Indexes,
  indexTypes,
} from '../binding/header.js';
import { headingKey, listNames } from '../binding/headings.js';
import { CellContext } from '../cells/cell.js';
import type { RowReader, TableOptions } from '../model/table.js';
import type { ByteSource } from '../../common/io/source.js';
import { sheetRows } from './sheet.js';
import { readWorkbook, type Sheet } from './workbook.js';
import { Archive } from './zip.js';

interface Candidate {
  readonly sheet: Sheet;
  readonly header?: Header;
}

export function openXlsx(source: ByteSource, options: TableOptions): RowReader {
  const archive = new Archive(source);
  const workbook = readWorkbook(archive);
  let head = '';

  /** The sheet that was asked for, or else the one whose headings fit. A visible sheet comes before a hidden one. */
  function chooseSheet(indexes: Indexes): Candidate | undefined {
    const named =
      workbook.sheets.find(({ name }) => name === options.sheet) ??
      workbook.sheets.find(({ name }) => options.sheet && headingKey(name) === headingKey(options.sheet));
    const candidates = (named ? [named] : workbook.sheets).map((sheet) => ({
      sheet,
      header: findHeader(sheetRows(archive, workbook, sheet), indexes),
    }));
    const best = fittest(candidates)?.header?.claimed.size ?? 0;
    const fitting = candidates.filter(({ header }) => header?.isComplete && header.claimed.size > best / 2);
    const visible = fitting.filter(({ sheet }) => !sheet.isHidden);
    if (visible.length <= 1) return visible[0] ?? fitting[0] ?? fittest(candidates);
    const names = listNames(visible.map(({ sheet }) => sheet.name));
    throw new FileError(
      'ambiguous-sheet',
      `several sheets have these columns (${names}); pass --sheet with the one to read`,
    );
  }

  /** A sheet leaves out a row's last cells if they are empty, but a rejected row is kept as CSV, which needs them. */
  function* paddedRows(sheet: Sheet, width: number): Iterable<GridRow> {
    for (const row of sheetRows(archive, workbook, sheet)) {
      while (row.cells.length < width) row.cells.push('');
      yield row;
    }
  }

  return {
    envelope: () => ({ head, tail: '', extension: '.csv' }),
    *rows(types) {
      const indexes = indexTypes(types);
      const chosen = chooseSheet(indexes);
      const header = demandHeader(chosen?.header, indexes);
      if (!chosen) return;
      const { name } = chosen.sheet;
      head = header.row.source();
      const context = new CellContext(options);
      if (options.sheet && headingKey(options.sheet) !== headingKey(name))
        context.remarkOnce('note', 'sheet', `there is no sheet ${options.sheet}, so ${name} is read`);
      const prefix = /^\w+$/.test(name) ? `${name}!` : `'${name}'!`;
      yield* readGrid(
        { header, indexes, context, prefix, rows: paddedRows(chosen.sheet, header.headings.length) },
        types,
      );
    },
  };
}
