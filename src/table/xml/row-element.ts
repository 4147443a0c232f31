/** Works out which element of an XML document stands for a row. */
import { localName } from './escape.js';
import type { Text } from '../../common/encoding/decode.js';
import { FileError } from '../../common/errors/errors.js';
import { isTypeHeading } from '../binding/leaves.js';
import { Scope } from '../binding/tree.js';
import type { RowTypes } from '../model/columns.js';
import { scanTags } from './tags.js';

const TAGS_SCANNED = 100_000;

/** All the elements at one path, such as `/file/batch/child`. */
interface ElementPath {
  readonly name: string;
  readonly depth: number;
  readonly children: Map<string, ElementPath>;
  /** The columns that are found inside. */
  readonly columns: Set<unknown>;
  count: number;
}

/**
 * The element that stands for a row: the outermost that repeats and holds most of the columns, or else the
 * innermost that holds them all. `undefined` for a document with nothing in its root.
 */
export function findRowElement(text: Text, types: RowTypes): string | undefined {
  const scopes = [...types.columns.values()].map((columns) => new Scope(columns));
  const paths = collectPaths(text, scopes);
  const [root, child] = paths;
  const total = root?.columns.size ?? 0;
  if (total === 0) return child?.name;
  const outermostFirst = paths.toSorted((a, b) => a.depth - b.depth);
  const repeating = outermostFirst.find(({ count, columns }) => count > 1 && columns.size > total / 2);
  return (repeating ?? outermostFirst.findLast(({ columns }) => columns.size === total))?.name;
}

/** The paths in the first part of a document, in the order in which they first appear. */
function collectPaths(text: Text, scopes: readonly Scope[]): ElementPath[] {
  const paths: ElementPath[] = [];
  const open: ElementPath[] = [];

  /** If a name is a column's, every open element holds that column. */
  const noteColumn = (name: string): void => {
    const dotted = [...open.map((path) => path.name), name].join('.');
    const leaves = isTypeHeading(name) ? [name] : scopes.flatMap((scope) => scope.find(dotted) ?? []);
    for (const path of open) for (const leaf of leaves) path.columns.add(leaf);
  };

  const enter = (name: string, attributes: readonly string[]): void => {
    const known = open.at(-1)?.children.get(name);
    if (known) {
      known.count++;
      open.push(known);
      return;
    }
    noteColumn(name);
    const path: ElementPath = { name, depth: open.length, children: new Map(), columns: new Set(), count: 1 };
    paths.push(path);
    open.at(-1)?.children.set(name, path);
    open.push(path);
    attributes.map(localName).forEach(noteColumn);
  };

  let scanned = 0;
  try {
    for (const { name, opens, attributes } of scanTags(text.pieces(), () => 1)) {
      if (opens) enter(name, attributes);
      else open.pop();
      if (++scanned >= TAGS_SCANNED) break;
    }
  } catch (error) {
    // Reading the rows meets the same error later, and knows in which row it lies.
    if (!(error instanceof FileError)) throw error;
  }
  return paths;
}
