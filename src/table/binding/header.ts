import { FileError } from '../../common/errors/errors.js';
import { type Cell, type CellContext, trimmedText } from '../cells/cell.js';
import { type RowTypes, TYPE_COLUMN } from '../model/columns.js';
import { LIMITS } from '../model/limits.js';
import { type RowsAhead } from '../model/table.js';
import { HeadingIndex, listNames, missingColumns, nearestHeading } from './headings.js';
import { isTypeHeading, type Leaf, listLeaves } from './leaves.js';

/** A row of a CSV file or a sheet. Readers skip rows with nothing in them. */
export interface GridRow {
  readonly number: number;
  readonly cells: readonly Cell[];
  source(): string;
  ahead?(cells: RowsAhead['cells'], isOrdinaryStart: (cell: string) => boolean): RowsAhead;
}

export type Indexes = ReadonlyMap<string, HeadingIndex<Leaf>>;

export function indexTypes(types: RowTypes): Indexes {
  return new Map(
    [...types.columns].map(([type, columns]) => [
      type,
      new HeadingIndex(listLeaves(columns, LIMITS.listEntries.read)),
    ]),
  );
}

/** Where a type's columns stand, counted from 0. */
export interface Placement {
  readonly positions: ReadonlyMap<Leaf, number>;
  readonly repeated: readonly Leaf[];
}

/** A row, taken as the header. */
export class Header {
  readonly headings: readonly string[];
  /** -1 if there is no column for the row's type. */
  readonly typePosition: number;
  readonly placements = new Map<string, Placement>();
  /** The positions that some type reads. */
  readonly claimed = new Set<number>();

  constructor(
    readonly row: GridRow,
    private readonly indexes: Indexes,
  ) {
    this.headings = row.cells.map(trimmedText);
    this.typePosition = indexes.size > 1 ? this.headings.findIndex(isTypeHeading) : -1;
    if (this.typePosition >= 0) this.claimed.add(this.typePosition);
    for (const [type, index] of indexes) this.placements.set(type, this.place(index));
  }

  /** The header has every column that some type needs. */
  get isComplete(): boolean {
    return this.claimed.size > 0 && [...this.indexes.keys()].some((type) => this.missing(type).length === 0);
  }

  /** Throws if a type's rows cannot be read under this header. */
  demand(type: string): void {
    const missing = this.missing(type);
    if (missing.length > 0)
      throw missingColumns(missing, this.unclaimed, this.isSurelyHeader, this.row.number);
    const repeated = this.placements.get(type)?.repeated.map((leaf) => leaf.heading) ?? [];
    if (repeated.length === 0) return;
    throw new FileError(
      'duplicate-column',
      `the header has ${listNames(repeated)} more than once; remove or rename one`,
      this.row.number,
    );
  }

  /** Throws unless there is a column for the row's type. */
  demandType(): void {
    if (this.typePosition >= 0) return;
    const types = listNames([...this.indexes.keys()]);
    throw new FileError(
      'missing-column',
      `the column ${TYPE_COLUMN} is missing, which gives each row's record type: ${types}`,
      this.row.number,
    );
  }

  /** Notes the columns that are not read, and warns of any that looks like a misspelling of an absent one. */
  reportUnclaimed(context: CellContext): void {
    const { unclaimed } = this;
    if (unclaimed.length === 0) return;
    const names = this.isSurelyHeader ? listNames(unclaimed) : `${unclaimed.length} with other headings`;
    context.remarkOnce('note', 'unknown-column', `these columns are not read: ${names}`);
    for (const [type, index] of this.indexes) {
      for (const leaf of index.targets) {
        if (this.placements.get(type)?.positions.has(leaf) || leaf.path.some((step) => Number(step) > 0))
          continue;
        const nearest = nearestHeading(leaf, unclaimed);
        if (!nearest?.isClose) continue;
        context.remarkOnce(
          'warning',
          'unknown-column',
          `the column ${JSON.stringify(nearest.heading)} is not read; did you mean ${leaf.heading}?`,
        );
      }
    }
  }

  private get unclaimed(): string[] {
    return this.headings.filter((heading, position) => heading !== '' && !this.claimed.has(position));
  }

  /** So many cells name columns that this cannot be a row of data, and its cells are safe to quote. */
  private get isSurelyHeader(): boolean {
    return (
      this.claimed.size >= this.unclaimed.length ||
      [...this.claimed].filter((position) => /\p{L}{3}/u.test(this.headings[position] ?? '')).length >= 2
    );
  }

  private missing(type: string): Leaf[] {
    const positions = this.placements.get(type)?.positions;
    return this.indexes.get(type)?.targets.filter((leaf) => !leaf.optional && !positions?.has(leaf)) ?? [];
  }

  private place(index: HeadingIndex<Leaf>): Placement {
    const best = new Map<Leaf, { position: number; rank: number; isTied: boolean }>();
    this.headings.forEach((heading, position) => {
      const match = position === this.typePosition ? undefined : index.find(heading);
      if (!match) return;
      const rival = best.get(match.target);
      if (!rival || match.rank < rival.rank)
        best.set(match.target, { position, rank: match.rank, isTied: false });
      else if (match.rank === rival.rank) rival.isTied = true;
    });
    for (const { position } of best.values()) this.claimed.add(position);
    return {
      positions: new Map([...best].map(([leaf, { position }]) => [leaf, position])),
      repeated: [...best].flatMap(([leaf, { isTied }]) => (isTied ? [leaf] : [])),
    };
  }
}

/** The row near the top that names the most columns. */
export function findHeader(rows: Iterable<GridRow>, indexes: Indexes): Header | undefined {
  let best: Header | undefined;
  let seen = 0;
  for (const row of rows) {
    const header = new Header(row, indexes);
    if (!best || header.claimed.size > best.claimed.size) best = header;
    if ((best.isComplete && best.claimed.size > 1 && best !== header) || ++seen > LIMITS.titleRows) break;
  }
  return best?.claimed.size === 0 ? (impliedHeader(best.row, indexes) ?? best) : best;
}

/** Makes up the header of a bare list of identifiers. It needs none, since any other line is refused as a row. */
function impliedHeader(first: GridRow, indexes: Indexes): Header | undefined {
  const [leaf, another] = [...indexes.values()].flatMap(({ targets }) => targets);
  const [cell = '', ...others] = first.cells.map(trimmedText);
  if (leaf?.column.kind !== 'identifier' || another || others.some(Boolean) || !/^\d/.test(cell))
    return undefined;
  return new Header({ number: 0, cells: [leaf.heading], source: () => `${leaf.heading}\r\n` }, indexes);
}

/** The candidate whose header names the most columns. */
export function fittest<T extends { readonly header?: Header }>(candidates: readonly T[]): T | undefined {
  const fit = ({ header }: T): number => header?.claimed.size ?? -1;
  return candidates.toSorted((a, b) => fit(b) - fit(a))[0];
}

/** Throws unless the header names some column. */
export function demandHeader(header: Header | undefined, indexes: Indexes): Header {
  if (!header) throw new FileError('empty', 'the table is empty, without even a header row');
  if (header.claimed.size > 0) return header;
  const [index] = indexes.values();
  const leaves = index?.targets.filter((leaf) => !leaf.path.some((step) => Number(step) > 0)) ?? [];
  const needed = leaves.filter((leaf) => !leaf.optional);
  const { message } = missingColumns(needed.length > 0 ? needed : leaves, header.headings, false);
  throw new FileError('missing-column', `no header row was found: ${message}`);
}
