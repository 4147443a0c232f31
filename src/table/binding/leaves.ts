import { type Column, type Columns, type Row, type RowTypes, TYPE_COLUMN } from '../model/columns.js';
import type { Named } from './headings.js';

/** Names and zero-based list indexes, from the row down. */
export type Path = readonly (string | number)[];

/** A column as a flat table has it: out of its groups, and once for each entry of its lists. */
export interface Leaf extends Named {
  readonly column: Column;
  readonly path: Path;
  /** The column is optional, or lies in a group or list that is. */
  readonly optional: boolean;
}

/** A name on the way to a leaf, in each of its spellings, with the number of the entry if it is a list. */
interface Step {
  readonly names: readonly [string, ...string[]];
  readonly entry?: number;
}

interface Found {
  readonly column: Column;
  readonly path: Path;
  readonly steps: readonly Step[];
  readonly optional: boolean;
}

/**
 * A leaf is headed by its own name, as in `ZIP` or `AMOUNT(2)`, and with as many of its groups' names as it takes
 * to tell it from the others, as in `MAIL.ZIP`. Without `listEntries`, a list is itself a leaf.
 */
export function listLeaves(columns: Columns, listEntries?: number): Leaf[] {
  const found = [...walk(columns, { path: [], steps: [], optional: false }, listEntries)];
  const uses = new Map<string, number>();
  for (const heading of found.flatMap(({ steps }) => possibleHeadings(steps)))
    uses.set(heading, (uses.get(heading) ?? 0) + 1);
  return found.map(({ steps, ...leaf }) => {
    const headings = possibleHeadings(steps);
    const heading = headings.find((candidate) => uses.get(candidate) === 1) ?? headings.at(-1) ?? '';
    return { ...leaf, heading, aliases: [...headings, ...listAliases(steps)] };
  });
}

function* walk(columns: Columns, above: Omit<Found, 'column'>, listEntries?: number): Iterable<Found> {
  for (const [name, column] of Object.entries(columns)) {
    const names = listSpellings(name, column);
    const optional = above.optional || column.optional === true;
    const here = { path: [...above.path, name], steps: [...above.steps, { names }], optional };
    if (column.kind === 'group') yield* walk(column.entries ?? {}, here, listEntries);
    else if (column.kind !== 'list' || listEntries === undefined) yield { column, ...here };
    else {
      for (let index = 0; index < (column.max ?? listEntries); index++) {
        const steps = [...above.steps, { names, entry: index + 1 }];
        const entry = { path: [...here.path, index], steps, optional: optional || index > 0 };
        if (column.each) yield { column: column.each, ...entry };
        else yield* walk(column.entries ?? {}, entry, listEntries);
      }
    }
  }
}

function listSpellings(name: string, column: Column): Step['names'] {
  const singular =
    column.kind === 'list' && /..s$/i.test(name) ? [name.replace(/ies$/i, 'ys').slice(0, -1)] : [];
  return [name, ...(column.headings ?? []), ...singular];
}

function subscript(steps: readonly Step[]): string {
  const entries = steps.flatMap(({ entry }) => entry ?? []);
  return entries.length > 0 ? `(${entries.join(' ')})` : '';
}

/** The headings that a leaf could have, from the shortest to the fullest. */
function possibleHeadings(steps: readonly Step[]): string[] {
  const names = steps.map((step) => step.names[0]);
  return names.map((_, index) => names.slice(-index - 1).join('.') + subscript(steps));
}

/** Other headings, such as `income 2 amount`, `income amount 2` and `amount 2`, in every spelling of the last two names. */
function listAliases(steps: readonly Step[]): string[] {
  const own = steps.at(-1)?.names ?? [];
  const outer = steps.slice(0, -1);
  const parent = outer.findLast(({ entry }) => entry !== undefined) ?? outer.at(-1);
  const numbers = subscript(steps);
  return [
    steps.map(({ names, entry }) => `${names[0]} ${entry ?? ''}`).join(' '),
    ...own.flatMap((name) => [
      name + numbers,
      ...(parent?.names ?? []).flatMap((group) => [
        `${group} ${numbers} ${name}`,
        `${group} ${name} ${numbers}`,
      ]),
    ]),
  ];
}

export function valueAt(row: Row, path: Path): unknown {
  let value: unknown = row;
  for (const step of path) value = (value as Record<string | number, unknown> | null | undefined)?.[step];
  return value;
}

export function isTypeHeading(heading: string): boolean {
  return heading.trim().toLowerCase() === TYPE_COLUMN;
}

/** The type that a row names, whatever its case, or the usual one where it names none. */
export function findType(types: RowTypes, given: string): string | undefined {
  if (given === '') return types.usual;
  if (types.columns.has(given)) return given;
  return [...types.columns.keys()].find((name) => name.toLowerCase() === given.toLowerCase());
}

export function expectedTypes(types: RowTypes): string {
  return `expected one of the record types ${[...types.columns.keys()].join(', ')}`;
}
