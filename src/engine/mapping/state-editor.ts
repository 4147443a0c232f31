import type { Issue } from '../../common/errors/findings.js';
import type { Columns, Row, RowOf } from '../../table/model/columns.js';
import type { Store } from '../state/store.js';

export type State = Pick<Store, 'collection'>;

/**
 * Lets staff see and change one kind of entry in a mapping's state with `crossdock state`, for when the partner came to hold something
 * other than through Crossdock. Like its mapping it does no I/O. A `key` names one entry, such as a debt.
 * `editEntries` and `editCounters` make one from a declaration.
 */
export interface StateEditor {
  /** What the entries are called, and one of them: `debts` and `debt`. */
  readonly entriesName: string;
  readonly entryName: string;
  /** Describes one entry, or all. The view is printed, so it holds no personal data. */
  show(state: State, key: string | undefined): StateView;
  /** Gives one entry, or all, for a file. The table may hold personal data, and `load` takes it back. */
  export(state: State, key: string | undefined): StateTable;
  /** Enters the rows of a table. Gives the line to print. */
  load(state: State, table: TableToLoad, author: Author): string;
  /** Throws a `UsageError` if what was typed makes no correction. */
  parseCorrection(key: string, correction: Correction): StateChange;
  /** For entries that number files or batches. They are to be confirmed after a restore. */
  counters?(state: State): readonly Counter[];
}

/** What `state correct` was given: the text of some fields, or else the word to forget the entry. */
export interface Correction {
  readonly fields: Readonly<Record<string, string>>;
  readonly forget: boolean;
}

export interface Counter {
  readonly key: string;
  readonly title: string;
  /** The last number that was used, if any was. */
  readonly last: number | null;
}

/** Who changes the state, why, and when, in wall time. */
export interface Author {
  readonly who: string;
  readonly why: string;
  readonly at: string;
}

export interface StateView {
  readonly json: object;
  /** The headings and then the rows, or nothing if there are no entries. */
  readonly table: readonly (readonly string[])[];
  /** The lines below the table. */
  readonly notes: readonly string[];
}

export interface StateTable {
  readonly columns: Columns;
  readonly rows: Iterable<Row>;
}

export interface TableToLoad {
  readonly file: string;
  /** A row may correct an entry that the state has already. Entries that the table does not list are kept. */
  readonly replace: boolean;
  /** Hands each valid row to `enter`, which may object. Throws at the end if any row had an error. */
  each<C extends Columns>(columns: C, enter: (row: RowOf<C>) => Issue | undefined): void;
}

export interface StateChange {
  /** For the gateway's log, so it holds no personal data. */
  readonly description: string;
  /** Gives the line to print. */
  apply(state: State, author: Author): string;
}
