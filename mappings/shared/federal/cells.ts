/** Takes a state's table cells to the fixed-width fields of a federal report. */
import {
  column,
  expandYear,
  parseWrittenDate,
  readPlainText,
  type Cell,
  type CellContext,
  type Column,
  type Issue,
} from '#sdk/format';
import type { ElementField, Range } from './elements.js';

export type Row = Readonly<Record<string, string>>;

/** A column for each field, under its number or its name. Cells are read as text, since the checker judges them. */
export function toColumns(
  fields: readonly ElementField[],
  mayBeAbsent: readonly number[] = [],
): Record<string, Column<string>> {
  return Object.fromEntries(
    fields.map(({ element, column: name, field, headings }) => {
      const text = column.text({
        headings: [...headings, field],
        optional: mayBeAbsent.includes(element.number),
      });
      const isDate = element.range.kind === 'day' || element.range.kind === 'month';
      return [name, isDate ? { ...text, read: readDateCell } : text];
    }),
  );
}

export function findColumn(fields: readonly ElementField[], element: number): string {
  return fields.find((each) => each.element.number === element)?.column ?? '';
}

interface FittedRow {
  /** The values, by the names of the layout's fields. */
  readonly values: Record<string, string>;
  /** Only a cell that its field cannot hold is an error. A wrong value that fits is kept as the state gave it. */
  readonly remarks: Issue[];
}

const DIGITS = /^\d+$/;
const NOT_ASCII = /[^ -~]/;
const HAS_FRACTION = /\.\d*[1-9]/;

export function fitRow(fields: readonly ElementField[], row: Row): FittedRow {
  const values: Record<string, string> = {};
  const remarks: Issue[] = [];
  for (const { element, column: field, field: name, width } of fields) {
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

/** A cell as its field holds it. What cannot be understood is left as it is, for the checker to report. */
export function fitCell(cell: string, kind: Range['kind'], width: number): string {
  if (cell === '' || kind === 'text') return cell;
  if (DIGITS.test(cell)) return zeroFilled(kind === 'month' ? withoutDay(cell) : cell, kind, width);
  if (kind === 'key') return withoutSsnHyphens(cell, width).padStart(width, '0');
  if (kind === 'day') return toYearFirst(cell)?.replaceAll('-', '') ?? cell;
  if (kind === 'month') return toYearFirst(cell)?.replaceAll('-', '').slice(0, 6) ?? cell;
  const whole = kind === 'rounded' ? nearestWhole(cell) : /^(\d+)\.0+$/.exec(cell)?.[1];
  return whole === undefined ? cell : zeroFilled(whole, kind, width);
}

/** Extra leading zeros are dropped from a number, but not from a key, where they may tell two cases apart. */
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

/**
 * A date's cell, put year first by the table's `--date-order` and `--century-start`. A date that may have its day first
 * is refused unless the order is stated, because the table's other dates would then be misread with nothing to show it.
 */
function readDateCell(cell: Cell, context: CellContext): string {
  const text = readPlainText(cell, context);
  if (DIGITS.test(text)) return text;
  if (!context.conventions.dateOrder && parseWrittenDate(text)?.doubt) {
    const advice = 'the day may come before the month; pass --date-order dmy if it does, or --date-order mdy';
    context.refuse('date-order', advice);
  }
  return toYearFirst(text, context.conventions) ?? text;
}

/** A written date as `yyyy-MM-dd` or `yyyy-MM`, real or not. Neither a century nor an order is guessed. */
function toYearFirst(
  text: string,
  { dateOrder, centuryStart }: CellContext['conventions'] = {},
): string | undefined {
  const date = parseWrittenDate(text, dateOrder);
  if (!date || date.doubt === 'ambiguous') return undefined;
  const rest = date.day ? `${date.month}-${date.day}` : date.month;
  if (date.year.length === 4) return `${date.year}-${rest}`;
  return centuryStart === undefined ? undefined : `${expandYear(Number(date.year), centuryStart)}-${rest}`;
}

function nearestWhole(cell: string): string | undefined {
  const [, whole, tenths = '0'] = /^\$?(\d+|\d{1,3}(?:,\d{3})+)(?:\.(\d)\d*)?$/.exec(cell) ?? [];
  return whole && String(BigInt(whole.replaceAll(',', '')) + (tenths >= '5' ? 1n : 0n));
}
