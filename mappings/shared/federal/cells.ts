import { column, type Column, type Issue } from '#sdk/format';
import type { Range, Slot } from './elements.js';

export type Row = Readonly<Record<string, string>>;

/** A column for each slot, under its number or its name. Cells are read as text, to be judged by the checker. */
export function columnsOf(
  slots: readonly Slot[],
  mayBeAbsent: readonly number[] = [],
): Record<string, Column<string>> {
  return Object.fromEntries(
    slots.map(({ element, column: name, field, headings }) => [
      name,
      column.text({ headings: [...headings, field], optional: mayBeAbsent.includes(element.number) }),
    ]),
  );
}

export function columnOf(slots: readonly Slot[], element: number): string {
  return slots.find((slot) => slot.element.number === element)?.column ?? '';
}

interface FittedRow {
  /** By the names of the layout's fields. */
  readonly values: Record<string, string>;
  /** An error is a cell that its field cannot hold. A wrong value that fits is kept, as the state gave it. */
  readonly remarks: Issue[];
}

const NOT_ASCII = /[^ -~]/;
const HAS_FRACTION = /\.\d*[1-9]/;

export function fitRow(slots: readonly Slot[], row: Row): FittedRow {
  const values: Record<string, string> = {};
  const remarks: Issue[] = [];
  for (const { element, column: field, field: name, width } of slots) {
    const cell = row[field] ?? '';
    const { kind } = element.range;
    const value = (values[name] = fitCell(cell, kind, width));
    if (NOT_ASCII.test(value)) {
      const message = `character ${value.search(NOT_ASCII) + 1} is not printable ASCII`;
      remarks.push({ severity: 'error', code: 'not-ascii', field, message });
    } else if (value.length > width) {
      const message = `the value has ${value.length} characters, and the element holds ${width}`;
      remarks.push({ severity: 'error', code: 'too-long', field, message });
    } else if (kind === 'rounded' && value !== cell && HAS_FRACTION.test(cell)) {
      const message = 'rounded to the nearest whole number, as the report requires';
      remarks.push({ severity: 'warning', code: 'rounded', field, message });
    }
  }
  return { values, remarks };
}

export function isError({ severity }: Issue): boolean {
  return severity === 'error';
}

export function fitCell(cell: string, kind: Range['kind'], width: number): string {
  if (cell === '' || kind === 'text') return cell;
  if (/^\d+$/.test(cell)) return zeroFilled(kind === 'month' ? withoutDay(cell) : cell, kind, width);
  if (kind === 'key') return withoutSsnHyphens(cell, width).padStart(width, '0');
  if (kind === 'day') return writtenDate(cell) ?? cell;
  if (kind === 'month') return writtenDate(cell)?.slice(0, 6) ?? cell;
  const whole = kind === 'rounded' ? nearestWhole(cell) : /^(\d+)\.0+$/.exec(cell)?.[1];
  return whole === undefined ? cell : zeroFilled(whole, kind, width);
}

/** Spare leading zeros mean nothing in a number, but in a key they may tell two cases apart. */
function zeroFilled(digits: string, kind: Range['kind'], width: number): string {
  const isSpare = digits.length > width && kind !== 'key';
  return (isSpare ? digits.replace(/^0+/, '') : digits).padStart(width, '0');
}

function withoutDay(digits: string): string {
  return digits.length === 8 ? digits.slice(0, 6) : digits;
}

function withoutSsnHyphens(cell: string, width: number): string {
  return width === 9 && /^\d{3}-\d\d-\d{4}$/.test(cell) ? cell.replaceAll('-', '') : cell;
}

const WRITTEN_DATES = [
  /^(?<year>\d{4})-(?<month>\d\d)(-(?<day>\d\d)([T ][\d:.]+)?)?$/,
  /^(?<month>\d\d?)\/((?<day>\d\d?)\/)?(?<year>\d{4})$/,
];

/** The digits of an ISO or American date, year first. It has no day if none was written. */
function writtenDate(cell: string): string | undefined {
  const parts = WRITTEN_DATES.map((form) => form.exec(cell)?.groups).find(Boolean);
  return parts && [parts.year, parts.month, parts.day].map((part) => part?.padStart(2, '0') ?? '').join('');
}

function nearestWhole(cell: string): string | undefined {
  const [, whole, tenths = '0'] = /^\$?(\d+|\d{1,3}(?:,\d{3})+)(?:\.(\d)\d*)?$/.exec(cell) ?? [];
  return whole && String(BigInt(whole.replaceAll(',', '')) + (tenths >= '5' ? 1n : 0n));
}
