import { text, type Field, type Issue } from '#sdk/format';

/** What an element may hold. `Context` is whatever else its standard depends on, such as the report period. */
export interface Range<Context = unknown> {
  readonly width: number;
  /** How a table's cell is brought into the field: see cells.ts. Dollars and hours are `rounded`. */
  readonly kind: 'digits' | 'rounded' | 'day' | 'month' | 'key' | 'text';
  /** Tests a value, which is never blank. */
  holds(value: string, context: Context): boolean;
  expected(context: Context): string;
  /** The names of its columns, for an element such as race that has one for each choice. */
  readonly parts?: readonly string[];
}

/** A numbered data element of a federal report. */
export interface Element<Context = unknown> {
  readonly number: number;
  /** The element's name in the bulletin. */
  readonly name: string;
  readonly range: Range<Context>;
  /** Its name in the layout. */
  readonly field: string;
  readonly columns: readonly [first: number, last: number];
  readonly optional?: boolean;
  readonly personal?: boolean;
  readonly headings?: readonly string[];
}

type Traits = Pick<Element, 'optional' | 'personal' | 'headings'>;
export type ElementRow<Context> = readonly [
  number: number,
  field: string,
  name: string,
  range: Range<Context>,
  traits?: Traits,
];

export const optional: Traits = { optional: true };
export const personal: Traits = { personal: true };

export function twoDigits(number: number): string {
  return String(number).padStart(2, '0');
}

/** The element numbers from `first` to `last`. */
export function span(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

/** Places the rows of a bulletin's table side by side. */
export function layOut<Context>(
  firstColumn: number,
  rows: readonly ElementRow<Context>[],
): Element<Context>[] {
  let next = firstColumn;
  return rows.map(([number, field, name, range, traits]) => {
    const columns = [next, (next += range.width) - 1] as const;
    return { number, name, range, field: `E${twoDigits(number)}-${field}`, columns, ...traits };
  });
}

/**
 * One field of a record, and the column of an extract that fills it. Most elements are one field; an element with
 * parts, such as race, is one for each part.
 */
export interface ElementField {
  readonly element: Element<never>;
  /** Which of the element's parts it is, counted from 0. */
  readonly part?: number;
  /** Such as `06` or `08a`. */
  readonly label: string;
  /** The column's name. A bare number would not do: an object lists such keys out of their order. */
  readonly column: string;
  /** The field's name in the layout. */
  readonly field: string;
  /** Its name in the bulletin. */
  readonly name: string;
  readonly width: number;
  readonly headings: readonly string[];
}

export function listFields(elements: readonly Element<never>[]): ElementField[] {
  const taken = new Set<string>();
  return elements.flatMap(splitIntoParts).map((part) => {
    const { label, name } = part;
    // A name that the bulletin repeats belongs to its first use.
    const wanted = [label, name, ...part.headings];
    const headings = wanted.filter((heading) => !taken.has(heading) && taken.add(heading));
    return { ...part, column: `${label} ${name}`, headings };
  });
}

function splitIntoParts(element: Element<never>): Omit<ElementField, 'column'>[] {
  const { field, name, range, headings = [] } = element;
  const label = twoDigits(element.number);
  if (!range.parts) return [{ element, label, field, name, width: range.width, headings }];
  return range.parts.map((partName, part) => {
    const letter = 'abcdef'.charAt(part);
    return {
      element,
      part,
      label: label + letter,
      field: field.replace('-', `${letter.toUpperCase()}-`),
      name: `${name}: ${partName}`,
      width: 1,
      headings: [partName],
    };
  });
}

/**
 * The items of a record's layout. Every one is text, because the federal systems take a record with a letter among
 * its digits and count the value as out of range. A numeric picture would reject the record, or lose the value.
 */
export function toItems(elements: readonly Element<never>[]): Field<Record<string, string>>[] {
  return listFields(elements).map(({ element, field, width, name, headings }) =>
    text(field, width, { description: name, headings, personal: element.personal }),
  );
}

/** An element's value in a record's text, or `''` when it is blank. */
export function valueIn(record: string, { columns }: Element<never>): string {
  const value = record.slice(columns[0] - 1, columns[1]);
  return value.startsWith(' ') && value.trim() === '' ? '' : value;
}

export type ErrorKind = 'missing' | 'out-of-range' | 'inconsistent';
export type ErrorCounts = Record<ErrorKind | 'subject', number>;

export function newErrorCounts(): ErrorCounts {
  return { subject: 0, missing: 0, 'out-of-range': 0, inconsistent: 0 };
}

export function totalErrors(counts: ErrorCounts): number {
  return counts.missing + counts['out-of-range'] + counts.inconsistent;
}

export function warningOn({ field, columns }: Element<never>, code: string, message: string): Issue {
  return { severity: 'warning', code, field, columns, message };
}
