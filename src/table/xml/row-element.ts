import { FileError } from '../../common/errors/errors.js';
import { isTypeHeading } from '../binding/leaves.js';
import { Scope } from '../binding/tree.js';
import type { RowTypes } from '../model/columns.js';
import { localName, type Markup } from './tags.js';

const TAGS_SURVEYED = 100_000;

/** All the elements that one path leads to. */
interface Kind {
  readonly name: string;
  readonly depth: number;
  readonly children: Map<string, Kind>;
  /** The columns that are found inside. */
  readonly columns: Set<unknown>;
  count: number;
}

/**
 * The element that stands for a row: the outermost that repeats and holds most of the columns, or else the
 * innermost that holds them all. `undefined` for a document with nothing in its root.
 */
export function findRowElement(markup: Iterable<Markup>, types: RowTypes): string | undefined {
  const kinds = survey(
    markup,
    [...types.columns.values()].map((columns) => new Scope(columns)),
  );
  const [root, child] = kinds;
  const total = root?.columns.size ?? 0;
  if (total === 0) return child?.name;
  const outermostFirst = kinds.toSorted((a, b) => a.depth - b.depth);
  const repeating = outermostFirst.find((kind) => kind.count > 1 && kind.columns.size > total / 2);
  return (repeating ?? outermostFirst.findLast((kind) => kind.columns.size === total))?.name;
}

function survey(markup: Iterable<Markup>, scopes: readonly Scope[]): Kind[] {
  const kinds: Kind[] = [];
  const open: Kind[] = [];
  const credit = (name: string): void => {
    const path = [...open.map((kind) => kind.name), name].join('.');
    const leaves = isTypeHeading(name) ? [name] : scopes.flatMap((scope) => scope.find(path) ?? []);
    for (const kind of open) for (const leaf of leaves) kind.columns.add(leaf);
  };
  let seen = 0;
  try {
    for (const { name, text, opens, closes } of markup) {
      if (opens) {
        let kind = open.at(-1)?.children.get(name);
        const isNew = !kind;
        kind ??= { name, depth: open.length, children: new Map(), columns: new Set(), count: 0 };
        if (isNew) kinds.push(kind);
        if (isNew) credit(name);
        kind.count++;
        open.at(-1)?.children.set(name, kind);
        open.push(kind);
        if (isNew)
          for (const [, attribute = ''] of text.matchAll(/\s([^\s=]+)\s*=/g)) credit(localName(attribute));
      }
      if (closes) open.pop();
      if (++seen >= TAGS_SURVEYED) break;
    }
  } catch (error) {
    // The reading proper meets the same fault, and knows in which row it lies.
    if (!(error instanceof FileError)) throw error;
  }
  return kinds;
}
