import { FileError } from '../../common/errors/errors.js';

const MIB = 2 ** 20;

/** Each limit is well above real use, and keeps a wrong or hostile file from taking all memory. */
export const LIMITS = {
  /** Characters in one CSV row, JSON line, XML record or row of a sheet. */
  rowLength: 16 * MIB,
  /** Levels of XML elements or JSON values. */
  nesting: 64,
  /** Rows that may stand above the header. */
  titleRows: 50,
  /** Numbered columns of a list that states no `max`. */
  listEntries: { read: 99, written: 10 },
  /** Unpacked bytes of one sheet, which is streamed. */
  sheetBytes: 2048 * MIB,
  /** Unpacked bytes of a workbook's shared text, which is held in memory. */
  sharedTextBytes: 128 * MIB,
  /** Unpacked bytes of a workbook's list of sheets, or of its styles. */
  workbookPartBytes: 32 * MIB,
  /** Excel's own limits. */
  sheet: { rows: 1_048_576, columns: 16_384, cellLength: 32_767, digits: 15 },
} as const;

export function mebibytes(bytes: number): string {
  return `${bytes / MIB} MiB`;
}

export function checkRowLength(length: number, row: number, hint = ''): void {
  if (length <= LIMITS.rowLength) return;
  throw new FileError(
    'limit',
    `the row is longer than the limit of ${mebibytes(LIMITS.rowLength)}${hint}`,
    row,
  );
}
