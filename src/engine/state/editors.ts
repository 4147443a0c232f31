/** State editors that a mapping declares instead of writing: one for a collection of entries, and one for counters. */
import { UsageError } from '../../common/errors/errors.js';
import type { Issue } from '../../common/errors/findings.js';
import { didYouMean } from '../../common/errors/nearest.js';
import { CellContext, takeIssues } from '../../table/cells/cell.js';
import { readCell, valueText } from '../../table/cells/values.js';
import { column, type Columns, type Row, type RowOf } from '../../table/model/columns.js';
import type {
  Author,
  Correction,
  State,
  StateChange,
  StateEditor,
  StateView,
  TableToLoad,
} from '../mapping/state-editor.js';

/** One collection of a state, seen as a table with a row for each entry. */
export interface EntryKind<C extends Columns, T> {
  /** What the entries are called, and one of them: `issuances` and `issuance`. Staff type these after `--kind`. */
  readonly entriesName: string;
  readonly entryName: string;
  readonly collection: string;
  /** The fields that staff see and set. The entry's key is the column `key`, which is added. */
  readonly columns: C;
  /** The columns, `key` among them, that are never printed and go only into a file. */
  readonly personal?: readonly ((keyof C & string) | 'key')[];
  toRow(entry: T, key: string, state: State): RowOf<C>;
  /**
   * Makes the entry from a whole row, and may keep other collections in step. `before` is absent for a new entry.
   * Throws a `UsageError`, which quotes no value, to refuse the row.
   */
  fromRow(row: RowOf<C>, edit: { key: string; before: T | undefined; state: State; author: Author }): T;
  /** Keeps other collections in step when an entry is forgotten. */
  onForget?(entry: T, key: string, state: State): void;
}

/** A collection of whole numbers, each the last that was used in its series. */
export interface CounterKind {
  readonly collection: string;
  /** What each key counts, such as `{ cases: 'the last cases file that went to eFunds' }`. */
  readonly titles: Readonly<Record<string, string>>;
  /** The title of a key that is not listed there, if it is a counter all the same. */
  titleOther?(key: string): string | undefined;
  readonly max: number;
}

/** This is stored. */
interface StoredCorrection extends Author {
  readonly what: string;
  /** Absent for a load. */
  readonly key?: string;
}

/** More entries than this are not printed. A file takes them all. */
const MOST_PRINTED = 1_000;

export function editEntries<C extends Columns, T>(kind: EntryKind<C, T>): StateEditor {
  const { entriesName, entryName } = kind;
  return {
    entriesName,
    entryName,
    show: (state, key) => showEntries(kind, state, key),
    export: (state, key) => ({ columns: withKey(kind.columns), rows: readRows(kind, state, key) }),
    load: (state, table, author) => loadEntries(kind, state, table, author),
    parseCorrection: (key, correction) => parseCorrection(kind, key, correction),
  };
}

export function editCounters({ collection, titles, titleOther, max }: CounterKind): StateEditor {
  const findTitle = (key: string) => (Object.hasOwn(titles, key) ? titles[key] : titleOther?.(key));
  const editor = editEntries({
    entriesName: 'counters',
    entryName: 'counter',
    collection,
    columns: { last: column.number(0, { required: true }) },
    toRow: (last: number) => ({ last: BigInt(last) }),
    fromRow({ last }, { key }) {
      if (findTitle(key) === undefined)
        throw new UsageError(`there is no such counter; the counters are ${Object.keys(titles).join(', ')}`);
      if (last === null || last < 0n || last > max) throw new UsageError(`last: expected 0 to ${max}`);
      return Number(last);
    },
  });

  function counters(state: State) {
    const stored = new Map(state.collection<number>(collection).entries());
    const keys = new Set([...Object.keys(titles), ...stored.keys()]);
    return Array.from(keys, (key) => ({ key, title: findTitle(key) ?? key, last: stored.get(key) ?? null }));
  }

  return {
    ...editor,
    counters,
    show(state, key) {
      const shown = counters(state).filter((each) => key === undefined || each.key === key);
      if (shown.length === 0) throw new UsageError(`there is no counter ${key}`);
      const corrections = listCorrections(state, collection, key);
      const rows = shown.map((each) => [each.key, String(each.last ?? '-'), each.title]);
      return {
        json: { counters: shown, corrections },
        table: [['COUNTER', 'LAST', 'WHAT IT IS'], ...rows],
        notes: corrections.map(describeCorrection),
      };
    },
    parseCorrection(key, correction) {
      const change = editor.parseCorrection(key, correction);
      const what = correction.forget ? 'forgotten' : `set to ${correction.fields.last}`;
      return { ...change, description: `counter ${key}: ${what}` };
    },
  };
}

function withKey<C extends Columns>(columns: C) {
  return { key: column.text({ required: true }), ...columns };
}

/** An entry that was forgotten is no error, because its corrections can still be shown. */
function* readRows<C extends Columns, T>(kind: EntryKind<C, T>, state: State, key?: string): Iterable<Row> {
  const entries = state.collection<T>(kind.collection);
  if (key === undefined) {
    for (const [each, entry] of entries.entries()) yield { key: each, ...kind.toRow(entry, each, state) };
    return;
  }
  const entry = entries.get(key);
  if (entry !== undefined) yield { key, ...kind.toRow(entry, key, state) };
  else if (listCorrections(state, kind.collection, key).length === 0) throw noSuchEntry(kind.entryName);
}

function showEntries<C extends Columns, T>(kind: EntryKind<C, T>, state: State, key?: string): StateView {
  const personal: readonly string[] = kind.personal ?? [];
  const printed = Object.entries(withKey<Columns>(kind.columns)).filter(([name]) => !personal.includes(name));
  const entries: Record<string, string>[] = [];
  let count = 0;
  for (const row of readRows(kind, state, key)) {
    if (count++ >= MOST_PRINTED) continue;
    entries.push(Object.fromEntries(printed.map(([name, each]) => [name, valueText(each, row[name])])));
  }
  const corrections = listCorrections(state, kind.collection, key).map((each) =>
    personal.includes('key') ? { ...each, key: undefined } : each,
  );
  const rows = entries.map((entry) => Object.values(entry).map((cell) => cell || '-'));
  const unprinted = count - entries.length;
  return {
    json: { count, entries, corrections },
    table: count > 0 ? [printed.map(([name]) => name), ...rows] : [],
    notes: [
      ...(unprinted > 0 ? [`and ${unprinted} more: name one, or pass -o FILE for all`] : []),
      ...(count > 0 && personal.length > 0 ? [`Pass -o FILE to get ${personal.join(', ')} too.`] : []),
      `${kind.entriesName}: ${count}`,
      ...corrections.map(describeCorrection),
    ],
  };
}

function loadEntries<C extends Columns, T>(
  kind: EntryKind<C, T>,
  state: State,
  table: TableToLoad,
  author: Author,
): string {
  const entries = state.collection<T>(kind.collection);
  const loaded = new Set<string>();
  let replaced = 0;
  table.each(withKey<Columns>(kind.columns), (row) => {
    const { key } = row;
    if (loaded.has(key)) return notLoaded('an earlier row has this key', 'key');
    loaded.add(key);
    const before = entries.get(key);
    if (before !== undefined) {
      if (!table.replace) return notLoaded('the state has this key already; --replace corrects it', 'key');
      replaced += 1;
    }
    try {
      entries.set(key, kind.fromRow(row as RowOf<C>, { key, before, state, author }));
      return undefined;
    } catch (error) {
      if (error instanceof UsageError) return notLoaded(error.message);
      throw error;
    }
  });
  const what = `loaded ${loaded.size} from ${table.file}, of which ${replaced} replaced an entry`;
  return recordCorrection(state, kind.collection, { ...author, what });
}

function notLoaded(message: string, field?: string): Issue {
  return { severity: 'error', code: 'not-loaded', field, message };
}

/** A key that the state lacks is entered, provided that the fields make a whole entry. */
function parseCorrection<C extends Columns, T>(
  kind: EntryKind<C, T>,
  key: string,
  { fields, forget }: Correction,
): StateChange {
  const names = Object.keys(fields);
  const known = Object.keys(kind.columns);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new UsageError(`${kind.entriesName} have no field ${unknown}${didYouMean(unknown, known)}`);
  if (!forget && names.length === 0)
    throw new UsageError(`pass --forget, or --field NAME=VALUE for one of: ${known.join(', ')}`);
  const what = forget ? 'forgotten' : `${names.join(', ')} set`;
  return {
    description: `one of the ${kind.entriesName}: ${what}`,
    apply(state, author) {
      const entries = state.collection<T>(kind.collection);
      const before = entries.get(key);
      if (forget) {
        if (before === undefined) throw noSuchEntry(kind.entryName);
        entries.delete(key);
        kind.onForget?.(before, key, state);
      } else {
        const kept = before === undefined ? undefined : kind.toRow(before, key, state);
        entries.set(
          key,
          kind.fromRow(readFields(kind.columns, fields, kept), { key, before, state, author }),
        );
      }
      const correction = { ...author, what: before === undefined ? `entered, with ${what}` : what };
      recordCorrection(state, kind.collection, { ...correction, key });
      return describeCorrection(correction);
    },
  };
}

/** Reads the fields that were typed as the cells of a row. The others are as in `kept`, or blank. */
function readFields<C extends Columns>(columns: C, fields: Correction['fields'], kept?: Row): RowOf<C> {
  const context = new CellContext({ keepsZeros: true });
  const row = Object.entries(columns).map(([name, each]) => {
    if (kept && fields[name] === undefined) return [name, kept[name]];
    const value = readCell(each, fields[name]?.trim(), context);
    const error = takeIssues(context).find(({ severity }) => severity === 'error');
    if (error) throw new UsageError(`${kept ? '' : 'the state lacks this key; '}${name}: ${error.message}`);
    return [name, value];
  });
  return Object.fromEntries(row) as RowOf<C>;
}

function noSuchEntry(entryName: string): UsageError {
  return new UsageError(`the state has no such ${entryName}`);
}

function listCorrections(state: State, collection: string, key?: string): StoredCorrection[] {
  const stored = state.collection<StoredCorrection>(`corrections/${collection}`).entries();
  return Array.from(stored, ([, each]) => each).filter((each) => key === undefined || each.key === key);
}

/** Stores a correction, and gives its description. */
function recordCorrection(state: State, collection: string, correction: StoredCorrection): string {
  const number = String(listCorrections(state, collection).length).padStart(9, '0');
  state.collection<StoredCorrection>(`corrections/${collection}`).set(number, correction);
  return describeCorrection(correction);
}

function describeCorrection({ at, who, why, what, key }: StoredCorrection): string {
  return `${at.replace('T', ' ')} ${who}: ${key === undefined ? '' : `${key} `}${what}. Reason: ${why}`;
}
