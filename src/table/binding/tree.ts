import { type Cell, type CellContext, takeIssues, trimmedText } from '../cells/cell.js';
import { readCell } from '../cells/values.js';
import { type Column, type Columns, type Row, type RowTypes, TYPE_COLUMN } from '../model/columns.js';
import type { TableRow } from '../model/table.js';
import { HeadingIndex, listNames, missingColumns, nearestHeading } from './headings.js';
import { expectedTypes, findType, isTypeHeading, type Leaf, listLeaves } from './leaves.js';

/** An XML element or a JSON value. */
export type Tree = Cell | Branch | { readonly items: readonly Tree[] };

export interface Branch {
  /** A name may repeat. */
  readonly members: readonly (readonly [name: string, value: Tree])[];
}

export interface TreeRow {
  readonly number: number;
  /** The row's values, or why it could not be parsed. */
  readonly tree: Branch | string;
  source(): string;
}

function isCell(tree: Tree): tree is Cell {
  return typeof tree === 'string' || 'is' in tree;
}

function isBranch(tree: Tree): tree is Branch {
  return typeof tree !== 'string' && 'members' in tree;
}

/** The columns of a row or of a list's entry. A name finds its column however deeply it is nested. */
export class Scope {
  readonly leaves: readonly Leaf[];
  private readonly index: HeadingIndex<Leaf>;
  private readonly found = new Map<string, Leaf | undefined>();

  constructor(readonly columns: Columns) {
    this.leaves = listLeaves(columns);
    this.index = new HeadingIndex(this.leaves);
  }

  /** Finds the column for a dotted path. The longest ending that matches decides, so that `worker.name` finds `workerName` before `name`. */
  find(path: string): Leaf | undefined {
    if (this.found.has(path)) return this.found.get(path);
    const dot = path.indexOf('.');
    const leaf = this.index.find(path)?.target ?? (dot < 0 ? undefined : this.find(path.slice(dot + 1)));
    if (this.found.size < 100_000) this.found.set(path, leaf);
    return leaf;
  }
}

/** What one branch gives for each column, and the names in it that match no column. */
interface Gathered {
  readonly given: Map<Leaf, { path: string; tree: Tree }[]>;
  readonly unclaimed: string[];
}

function gather(scope: Scope, branch: Branch, above: string, into: Gathered): Gathered {
  for (const [name, tree] of branch.members) {
    if (above === '' && isTypeHeading(name)) continue;
    const path = above + name;
    const leaf = scope.find(path);
    if (isBranch(tree) && leaf?.column.kind !== 'list') gather(scope, tree, `${path}.`, into);
    else if (leaf && into.given.has(leaf)) into.given.get(leaf)?.push({ path, tree });
    else if (leaf) into.given.set(leaf, [{ path, tree }]);
    else if (tree !== '') into.unclaimed.push(name);
  }
  return into;
}

class TreeReader {
  private readonly scopes = new Map<Columns | undefined, Scope>();
  private row = 0;

  constructor(
    private readonly types: RowTypes,
    private readonly context: CellContext,
  ) {}

  read({ number, tree, source }: TreeRow): TableRow<Row> {
    this.row = number;
    const type = typeof tree === 'string' ? undefined : this.readType(tree);
    if (typeof tree === 'string') this.context.refuse('syntax', tree);
    const scope = this.getScope(this.types.columns.get(type ?? this.types.usual ?? ''));
    const isValid = typeof tree !== 'string' && type !== undefined;
    const values = isValid ? this.readBranch(scope, tree, '') : undefined;
    const problems = takeIssues(this.context);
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
    this.context.takeProblems();
    return values;
  }

  private readType(branch: Branch): string | undefined {
    if (this.types.columns.size === 1) return this.types.usual;
    const given = branch.members.find(([name]) => isTypeHeading(name))?.[1] ?? '';
    const type = isCell(given) ? findType(this.types, trimmedText(given)) : undefined;
    this.context.column = TYPE_COLUMN;
    if (type === undefined) this.context.refuse('record-type', expectedTypes(this.types));
    return type;
  }

  private getScope(columns: Columns | undefined): Scope {
    let scope = this.scopes.get(columns);
    if (!scope) this.scopes.set(columns, (scope = new Scope(columns ?? {})));
    return scope;
  }

  /** Within a list, `suffix` is the entry's number, for use in messages. */
  private readBranch(scope: Scope, branch: Branch, suffix: string): Row {
    const gathered = gather(scope, branch, '', { given: new Map(), unclaimed: [] });
    this.checkNames(scope, gathered);
    return this.build(scope, gathered.given, suffix);
  }

  /** Blank values are often left out of XML and JSON, so a column is missing only if it seems misspelt. */
  private checkNames(scope: Scope, { given, unclaimed }: Gathered): void {
    const absent = given.size === scope.leaves.length ? [] : scope.leaves.filter((leaf) => !given.has(leaf));
    if (given.size === 0 && unclaimed.length > 0 && this.row === 1)
      throw missingColumns(absent, unclaimed, false, this.row);
    for (const name of unclaimed)
      this.context.remarkOnce(
        'warning',
        'unknown-column',
        `${JSON.stringify(name)} is not a column, and is not read`,
      );
    const needed = absent.filter((leaf) => !leaf.optional && leaf.column.kind !== 'list');
    const misspelt = needed.filter((leaf) => nearestHeading(leaf, unclaimed)?.isClose);
    if (misspelt.length > 0) throw missingColumns(misspelt, unclaimed, true, this.row);
    const blank = needed.filter((leaf) => !leaf.column.required).map((leaf) => leaf.heading);
    if (blank.length > 0)
      this.context.remarkOnce('note', 'absent-column', `not given, and taken as blank: ${listNames(blank)}`);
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
    this.context.column = name;
    if (again.length > 0)
      return readCell(column, { is: 'fault', text: 'it is given more than once' }, this.context);
    const isPlain = tree === undefined || isCell(tree);
    return readCell(
      column,
      isPlain ? tree : { is: 'fault', text: 'expected one value, found several' },
      this.context,
    );
  }

  private readList({ column, heading }: Leaf, trees: readonly Tree[], suffix: string): unknown[] {
    const scope = this.getScope(column.entries);
    const all = trees.flatMap((tree) => listEntries(tree, scope));
    const isEmpty = trees.length === 1 && trees[0] === '';
    const entries = isEmpty ? [] : column.max === undefined ? all.filter((tree) => tree !== '') : all;
    this.context.column = numbered(heading, suffix);
    if (entries.length > (column.max ?? Infinity))
      this.context.refuse('too-many', `expected at most ${column.max} entries, found ${entries.length}`);
    return entries.slice(0, column.max).map((tree, index) => {
      const entry = `${suffix} ${index + 1}`.trim();
      if (column.each) return this.readValue(column.each, numbered(heading, entry), [tree]);
      this.context.column = numbered(heading, entry);
      if (tree !== '' && !isBranch(tree)) this.context.refuse('cell', 'expected an entry with named values');
      return this.readBranch(scope, isBranch(tree) ? tree : { members: [] }, entry);
    });
  }
}

function numbered(heading: string, suffix: string): string {
  return suffix ? `${heading}(${suffix})` : heading;
}

/** The entries of a list, which may be given as an array, as an element that only wraps them, or as one entry. */
function listEntries(tree: Tree, scope: Scope): readonly Tree[] {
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
  context: CellContext,
): Iterable<TableRow<Row>> {
  const reader = new TreeReader(types, context);
  for (const row of rows) yield reader.read(row);
}
