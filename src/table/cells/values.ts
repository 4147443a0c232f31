import { formatDecimal } from '../../common/values/money.js';
import type { Column } from '../model/columns.js';
import { type Cell, type CellContext, SCIENTIFIC, tidy, trimmedText } from './cell.js';
import { readDay } from './dates.js';
import { readFloat, readNumber, refuseScientific } from './numbers.js';

/** The value of a cell, or a blank if it has an error. `undefined` stands for a cell that is not given. */
export function readCell(column: Column, cell: Cell | undefined, context: CellContext): unknown {
  if (typeof cell === 'object' && cell.is === 'fault') {
    context.refuse('cell', cell.text);
    return readByKind(column, '', context);
  }
  if (column.required && trimmedText(cell ?? '') === '')
    context.refuse('required', 'it is required, and is blank');
  if (!column.read) return readByKind(column, cell ?? '', context);
  return cell === undefined ? undefined : column.read(cell, context);
}

function readByKind(column: Column, cell: Cell, context: CellContext): unknown {
  switch (column.kind) {
    case 'number':
      return readNumber(cell, column.scale ?? 0, context);
    case 'float':
      return readFloat(cell, context);
    case 'date':
      return readDay(cell, context);
    case 'identifier':
      return readIdentifier(cell, column.width, context, column.exact);
    default:
      return readPlainText(cell, context);
  }
}

/** A cell's text as it looks on the screen, without the blanks around it even if it was quoted. */
export function readPlainText(cell: Cell, context: CellContext): string {
  return tidy(readText(cell, context)).trim();
}

/** A cell's text. A verbatim cell is taken exactly as it is. */
export function readText(cell: Cell, context: CellContext): string {
  if (typeof cell !== 'string' && cell.is === 'verbatim') return cell.text;
  const text = trimmedText(cell);
  const isScientific = text.charCodeAt(text.length - 3) === 0x2b && SCIENTIFIC.test(text);
  return isScientific ? (refuseScientific(context) ?? '') : tidy(text);
}

export function readIdentifier(
  cell: Cell,
  width: number | undefined,
  context: CellContext,
  isExact = false,
): string {
  const text = trimmedText(cell);
  if (text === '') return '';
  const digits = isDigits(text) ? text : recoverDigits(cell, width, context);
  if (digits === null) return '';
  if (width === undefined || digits.length === width) return digits;
  if (digits.length > width)
    return context.refuse('too-long', `expected at most ${width} digits, found ${digits.length}`) ?? '';
  const isNumber = typeof cell !== 'string' && cell.is === 'number';
  if (isExact && context.conventions.keepsZeros && !isNumber)
    return context.refuse('too-short', `expected ${width} digits, found ${digits.length}`) ?? '';
  context.remark('note', 'leading-zeros', `leading zeros were restored, to make ${width} digits`);
  return digits.padStart(width, '0');
}

function isDigits(text: string): boolean {
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code < 0x30 || code > 0x39) return false;
  }
  return true;
}

function recoverDigits(cell: Cell, width: number | undefined, context: CellContext): string | null {
  if (typeof cell !== 'string' && cell.is === 'date')
    return context.refuse('identifier', 'expected digits, found a date');
  const text = trimmedText(cell);
  if (/^\d([.,]\d+)?e\+?\d+$/i.test(text)) return refuseScientific(context);
  // Programs add `.0` to digits that they took for a number, and people add `'` to stop them doing so.
  const bare = /^'?(\d+)(?:\.00?)?$/.exec(text)?.[1];
  if (bare) return bare;
  // A spreadsheet leaves 123-45-6789 alone, so when it is short a digit is missing, not a zero.
  const joined = /^\d+([- ]\d+)+$/.test(text) ? text.replace(/\D/g, '') : undefined;
  if (joined !== undefined && joined.length === width) return joined;
  return context.refuse('identifier', width ? `expected ${width} digits` : 'expected only digits');
}

/** A value as every kind of table writes it; `''` when blank. */
export function valueText(column: Column, value: unknown): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'bigint') return formatDecimal(value, column.scale ?? 0);
  if (value === null || value === undefined) return '';
  return Object.is(value, -0) ? '-0' : String(value);
}
