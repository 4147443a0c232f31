import { type Cell, type CellContext, takeIssues, trimmedText } from '../cells/cell.js';
import { readCell } from '../cells/values.js';
import { type Column, type Columns, type Row, type RowTypes, TYPE_COLUMN } from '../model/columns.js';
import type { TableRow } from '../model/table.js';
import { HeadingIndex, listNames, missingColumns, nearestHeading } from './headings.js';
import { expectedTypes, findType, isTypeHeading, type Leaf, leavesOf } from './leaves.js';

/** An XML element or a JSON value. */
export type Tree = Cell | Branch | { readonly items: readonly Tree[] };

export interface Branch {
  /** A name may repeat. */
  readonly members: readonly (readonly [name: string, value: Tree])[];
}

export interface TreeRow {
  readonly number: number;
  /** Or why the row could not be parsed. */
  readonly tree: Branch | string;
  source(): string;
}

function isCell(tree: Tree): tree is Cell {
  return typeof tree === 'string' || 'is' in tree;
}

function isBranch(tree: Tree): tree is Branch {
  return typeof tree !== 'string' && 'members' in tree;
}

/** The columns of a row or of a list's entry, which names reach through any nesting. */
export class Scope {
  readonly leaves: readonly Leaf[];
  private readonly index: HeadingIndex<Leaf>;
  private readonly found = new Map<string, Leaf | undefined>();

  constructor(readonly columns: Columns) {
    this.leaves = leavesOf(columns);
    this.index = new HeadingIndex(this.leaves);
  }

  /** The fullest ending of a dotted path decides, so that `worker.name` finds `workerName` before `name`. */
  find(path: string): Leaf | undefined {
    if (this.found.has(path)) return this.found.get(path);
    const dot = path.indexOf('.');
    const leaf = this.index.find(path)?.target ?? (dot < 0 ? undefined : this.find(path.slice(dot + 1)));
    if (this.found.size < 100_000) this.found.set(path, leaf);
    return leaf;
  }
}

/** What one branch gives for each column, and the names in it that are no column's. */
interface Gathered {
  readonly given: Map<Leaf, { path: string; tree: Tree }[]>;
  readonly spare: string[];
}

function gather(scope: Scope, branch: Branch, above: string, into: Gathered): Gathered {
  for (const [name, tree] of branch.members) {
    if (above === '' && isTypeHeading(name)) continue;
    const path = above + name;
    const leaf = scope.find(path);
    if (isBranch(tree) && leaf?.column.kind !== 'list') gather(scope, tree, `${path}.`, into);
    else if (leaf && into.given.has(leaf)) into.given.get(leaf)?.push({ path, tree });
    else if (leaf) into.given.set(leaf, [{ path, tree }]);
    else if (tree !== '') into.spare.push(name);
  }
  return into;
}

class TreeReader {
  private readonly scopes = new Map<Columns | undefined, Scope>();
  private row = 0;

  constructor(
    private readonly types: RowTypes,
    private readonly reading: CellContext,
  ) {}

  read({ number, tree, source }: TreeRow): TableRow<Row> {
    this.row = number;
    const type = typeof tree === 'string' ? undefined : this.typeOf(tree);
    if (typeof tree === 'string') this.reading.refuse('syntax', tree);
    const scope = this.scopeOf(this.types.columns.get(type ?? this.types.usual ?? ''));
    const isSound = typeof tree !== 'string' && type !== undefined;
    const values = isSound ? this.readBranch(scope, tree, '') : undefined;
    const problems = takeIssues(this.reading);
    return {
      number,
      type: type ?? '',
      values: values ?? this.blankRow(scope),
      problems,
      cell: () => undefined,
      source,
    };
  }

  private blankRow(scope: Scope): Row {
    const values = this.build(scope, new Map(), '');
    this.reading.takeProblems();
    return values;
  }

  private typeOf(branch: Branch): string | undefined {
    if (this.types.columns.size === 1) return this.types.usual;
    const given = branch.members.find(([name]) => isTypeHeading(name))?.[1] ?? '';
    const type = isCell(given) ? findType(this.types, trimmedText(given)) : undefined;
    this.reading.column = TYPE_COLUMN;
    if (type === undefined) this.reading.refuse('record-type', expectedTypes(this.types));
    return type;
  }

  private scopeOf(columns: Columns | undefined): Scope {
    let scope = this.scopes.get(columns);
    if (!scope) this.scopes.set(columns, (scope = new Scope(columns ?? {})));
    return scope;
  }

  /** `suffix` numbers the entry, within a list. */
  private readBranch(scope: Scope, branch: Branch, suffix: string): Row {
    const gathered = gather(scope, branch, '', { given: new Map(), spare: [] });
    this.remarkOnNames(scope, gathered);
    return this.build(scope, gathered.given, suffix);
  }

  /** Blank values are often left out of XML and JSON, so a column is missing only if it seems misspelt. */
  private remarkOnNames(scope: Scope, { given, spare }: Gathered): void {
    const absent = given.size === scope.leaves.length ? [] : scope.leaves.filter((leaf) => !given.has(leaf));
    if (given.size === 0 && spare.length > 0 && this.row === 1)
      throw missingColumns(absent, spare, false, this.row);
    for (const name of spare)
      this.reading.remarkOnce(
        'warning',
        'unknown-column',
        `${JSON.stringify(name)} is no column, and is not read`,
      );
    const needed = absent.filter((leaf) => !leaf.optional && leaf.column.kind !== 'list');
    const misspelt = needed.filter((leaf) => nearestHeading(leaf, spare)?.isClose);
    if (misspelt.length > 0) throw missingColumns(misspelt, spare, true, this.row);
    const blank = needed.filter((leaf) => !leaf.column.required).map((leaf) => leaf.heading);
    if (blank.length > 0)
      this.reading.remarkOnce('note', 'absent-column', `not given, and taken as blank: ${listNames(blank)}`);
  }

  private build(scope: Scope, given: Gathered['given'], suffix: string): Row {
    const row: Record<string, unknown> = {};
    for (const leaf of scope.leaves) {
      let holder = row;
      for (const group of leaf.path.slice(0, -1)) holder = (holder[group] ??= {}) as Record<string, unknown>;
      const trees = given.get(leaf)?.map(({ tree }) => tree) ?? [];
      holder[leaf.path.at(-1) ?? ''] =
        leaf.column.kind === 'list'
          ? this.readList(leaf, trees, suffix)
          : this.readValue(leaf.column, numbered(leaf.heading, suffix), trees);
    }
    return row;
  }

  private readValue(column: Column, name: string, [tree, ...again]: readonly Tree[]): unknown {
    this.reading.column = name;
    if (again.length > 0)
      return readCell(column, { is: 'fault', text: 'it is given more than once' }, this.reading);
    const isPlain = tree === undefined || isCell(tree);
    return readCell(
      column,
      isPlain ? tree : { is: 'fault', text: 'expected one value, found several' },
      this.reading,
    );
  }

  private readList({ column, heading }: Leaf, trees: readonly Tree[], suffix: string): unknown[] {
    const scope = this.scopeOf(column.entries);
    const all = trees.flatMap((tree) => entriesOf(tree, scope));
    const isEmpty = trees.length === 1 && trees[0] === '';
    const entries = isEmpty ? [] : column.max === undefined ? all.filter((tree) => tree !== '') : all;
    this.reading.column = numbered(heading, suffix);
    if (entries.length > (column.max ?? Infinity))
      this.reading.refuse('too-many', `expected at most ${column.max} entries, found ${entries.length}`);
    return entries.slice(0, column.max).map((tree, index) => {
      const place = `${suffix} ${index + 1}`.trim();
      if (column.each) return this.readValue(column.each, numbered(heading, place), [tree]);
      this.reading.column = numbered(heading, place);
      if (tree !== '' && !isBranch(tree)) this.reading.refuse('cell', 'expected an entry with named values');
      return this.readBranch(scope, isBranch(tree) ? tree : { members: [] }, place);
    });
  }
}

function numbered(heading: string, suffix: string): string {
  return suffix ? `${heading}(${suffix})` : heading;
}

/** An array, an element that only wraps the entries, or one entry. */
function entriesOf(tree: Tree, scope: Scope): readonly Tree[] {
  if (isCell(tree)) return [tree];
  if (!isBranch(tree)) return tree.items;
  const [first = ''] = tree.members[0] ?? [];
  const isUniform = tree.members.every(
    ([name, value]) => name === first && (scope.leaves.length === 0 || value === '' || !isCell(value)),
  );
  const isColumn = Object.hasOwn(scope.columns, first) || scope.find(first)?.column.kind === 'list';
  return isUniform && !isColumn ? tree.members.map(([, value]) => value) : [tree];
}

export function* readTrees(
  rows: Iterable<TreeRow>,
  types: RowTypes,
  reading: CellContext,
): Iterable<TableRow<Row>> {
  const reader = new TreeReader(types, reading);
  for (const row of rows) yield reader.read(row);
}
