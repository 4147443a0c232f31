import { BYTES_COLUMN } from '../../format/tabular/row-types.js';
import type { FieldValue } from '../../record/fields/field.js';
import type { PlacedField } from '../../record/layout/layout.js';
import { flatten } from '../../table/binding/flat.js';
import { listLeaves } from '../../table/binding/leaves.js';
import { valueText } from '../../table/cells/values.js';
import { csvText } from '../../table/csv/write.js';
import { type Column, type Columns, type RowTypes, TYPE_COLUMN } from '../../table/model/columns.js';
import { LIMITS } from '../../table/model/limits.js';

type Path = PlacedField['path'];

/**
 * A part of a line: fixed text; a field, which is left out if its path leads beyond an array's count; or the counted
 * entries of an array, whose own paths begin at the entry.
 */
export type Part =
  | string
  | { readonly field: Path }
  | { readonly array: Path; readonly entry: readonly Part[]; readonly separator: string };

/** How values are written. `format` defines that, and the other members say when a fast path gives the same. */
export interface CellStyle {
  /** Must write a number as a plain decimal with all its places, and text in at most eight bytes a character. */
  format(value: FieldValue, scale: number): string;
  /** ASCII text needs only `quote` around it if its first character matches `safeFirst`, and all match `safe`. */
  readonly safeFirst: RegExp;
  readonly safe: RegExp;
  readonly quote: string;
}

/** How the records of one type are written as lines of CSV or JSON Lines. */
export interface LineTemplate {
  readonly parts: readonly Part[];
  readonly style: CellStyle;
  /** The rest of the line, with the record's unmapped bytes if it has any. */
  ending(unmappedBytes: string | undefined): string;
  /** A CSV line of this length has only commas. Readers would skip it, so its first cell must be quoted. */
  readonly blankLength?: number;
}

export function csvTemplate(types: RowTypes, type: string, raw: boolean): LineTemplate {
  const { headings } = flatten(types);
  const leaves = listLeaves(types.columns.get(type) ?? {}, LIMITS.listEntries.written);
  const paths = new Map(leaves.map(({ heading, path }) => [heading, path]));
  const cells = headings.map((heading): Part[] => {
    if (heading === BYTES_COLUMN) return [];
    const path = paths.get(heading);
    if (path) return [{ field: path }];
    return heading === TYPE_COLUMN ? [csvText(type, raw)] : [];
  });
  const hasBytes = headings.at(-1) === BYTES_COLUMN;
  return {
    parts: joinWithCommas(cells),
    style: {
      format: (value, scale) => (typeof value === 'string' ? csvText(value, raw) : numberText(value, scale)),
      safeFirst: /[^\0- ",;'=+\-@]/,
      safe: /[^\0-\x1f",;+]/, // eslint-disable-line no-control-regex
      quote: '',
    },
    ending: (unmappedBytes) => `${hasBytes ? csvText(unmappedBytes ?? '', raw) : ''}\n`,
    blankLength: headings.length,
  };
}

const JSON_STYLE: CellStyle = {
  format: (value, scale) =>
    typeof value === 'string' || value === null ? JSON.stringify(value) : numberText(value, scale),
  safeFirst: /[ !#-[\]-~]/,
  safe: /[ !#-[\]-~]/,
  quote: '"',
};

export function jsonTemplate(types: RowTypes, type: string): LineTemplate {
  const { [BYTES_COLUMN]: bytes, ...columns } = types.columns.get(type) ?? {};
  const members = jsonMembers(columns, []);
  if (types.columns.size > 1) members.unshift([`"${TYPE_COLUMN}":${JSON.stringify(type)}`]);
  const key = `${members.length > 0 ? ',' : ''}"${BYTES_COLUMN}":`;
  return {
    parts: ['{', ...joinWithCommas(members)],
    style: JSON_STYLE,
    ending: (unmappedBytes) =>
      `${bytes && unmappedBytes !== undefined ? key + JSON.stringify(unmappedBytes) : ''}}\n`,
  };
}

function jsonMembers(columns: Columns, path: readonly string[]): Part[][] {
  return Object.entries(columns).map(([name, column]) => [
    `${JSON.stringify(name)}:`,
    ...jsonValue(column, [...path, name]),
  ]);
}

function jsonValue({ kind, each, entries = {} }: Column, path: readonly string[]): Part[] {
  if (kind === 'group') return ['{', ...joinWithCommas(jsonMembers(entries, path)), '}'];
  if (kind !== 'list') return [{ field: path }];
  const entry = jsonValue(each ?? { kind: 'group', entries }, []);
  return ['[', { array: path, entry, separator: ',' }, ']'];
}

function joinWithCommas(members: readonly Part[][]): Part[] {
  return members.flatMap((parts, index) => (index > 0 ? [',', ...parts] : parts));
}

function numberText(value: FieldValue, scale: number): string {
  return valueText({ kind: 'number', scale }, value);
}
