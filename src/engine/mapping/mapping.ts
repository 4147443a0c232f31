import type { z } from 'zod';
import type { Columns, RowOf } from '../../table/model/columns.js';
import type { TableKind } from '../../table/model/table.js';
import type { Issue } from '../../common/errors/findings.js';
import type { Format, RecordToWrite, RecordType, ValuesIn } from '../../format/model/format.js';
import type { Random } from '../../common/values/random.js';
import type { OpenItemKind, OpenItems } from '../state/open-items.js';
import type { Collection, Store } from '../state/store.js';
import type { StateEditor } from './state-editor.js';

/** A typed function from named inputs to named outputs. It does no I/O of its own. */
export interface Mapping<I extends Inputs = Inputs, O extends Outputs = Outputs, S = unknown> {
  readonly id: string;
  readonly title: string;
  readonly inputs: I;
  readonly outputs: O;
  /** A strict object. Values arrive as text from `--set` and from config alike: see `setting`. */
  readonly settings: z.ZodType<S>;
  /** Names the state that it keeps. Mappings that give the same name share it. */
  readonly state?: string;
  /** It can also run without its state, and then starts from an empty one that is thrown away. */
  readonly stateIsOptional?: boolean;
  /** Offers that state to `crossdock state`, with one editor for each kind of entry. The first is the default. */
  readonly stateEditors?: readonly StateEditor[];
  /** The kinds of open item in that state that its reports, its routes' alerts and `crossdock state` show. */
  readonly openItems?: readonly OpenItemKind[];
  /**
   * What a rejected record does unless the route says otherwise: `hold` the file, which is the default, or `skip`.
   * `always-hold` is for a file that must be complete, and cannot be overridden.
   */
  readonly onError?: 'hold' | 'skip' | 'always-hold';
  /** What depends on the settings. Inputs and outputs take the place of those of the same names. */
  vary?(settings: S): {
    readonly inputs?: Partial<I>;
    readonly outputs?: Partial<O>;
    readonly openItems?: readonly OpenItemKind[];
  };
  /** If it names the `person` of its rows, it may be called again from the start, so it keeps nothing outside `run`. */
  run(run: Run<I, O, S>): void;
  /** A route for `crossdock demo`, with a synthetic file for each input. */
  readonly demo?: Demo;
}

export interface Demo {
  readonly settings: Readonly<Record<string, unknown>>;
  /** File names hold no time, so that they serve as the route's `match`. */
  files(random: Random, now: string): Readonly<Record<string, DemoFile>>;
}

export type DemoFile = { readonly name: string } & (
  { readonly records: Iterable<RecordToWrite> } | { readonly text: string }
);

interface InputOptions {
  readonly optional?: boolean;
  /**
   * The input is only looked up in, with `scan`, and has no tally. An invalid record in it holds the run. With
   * `skippable` the mapping is safe without that record, which is then rejected like any other.
   */
  readonly lookup?: boolean | 'skippable';
  /** The field whose amounts are tallied. */
  readonly amount?: string;
  /** Names another input. If this one is not given and that one is a workbook, this one is read from a sheet of it. */
  readonly orSheetOf?: string;
  /** It states how things stand, without stamps. One that repeats an earlier one, after a different one, holds the run. */
  readonly snapshot?: boolean;
}
export interface FormatInput<F extends Format = Format> extends InputOptions {
  readonly format: F;
  /** The fields that the mapping reads, which a custom layout must have to override the format. By default, all. */
  readonly uses?: readonly string[];
  /** Further fields that it reads, which are blank if a custom layout lacks them. */
  readonly usesIfPresent?: readonly string[];
}
export interface TableInput<C extends Columns = Columns> extends InputOptions {
  readonly columns: C;
  readonly sheet?: string;
}
export type Inputs = Readonly<Record<string, FormatInput | TableInput>>;

interface OutputOptions {
  /** No file is made when nothing was written to it. */
  readonly omitEmpty?: boolean;
}
export interface FormatOutput<F extends Format = Format> extends OutputOptions {
  readonly format: F;
  /** A repeated key holds the run, where it would otherwise reject its record. No mapping needs it. */
  readonly neverRepeats?: boolean;
}
export interface TableOutput<C extends Columns = Columns> extends OutputOptions {
  readonly columns: C;
  /** The default; the extension of the file asked for overrides it. */
  readonly kind: TableKind;
  readonly datasetName: string;
  readonly amount?: string;
  readonly rootName?: string;
  readonly rowName?: string;
  readonly movesMoney?: boolean;
}
export type Outputs = Readonly<Record<string, FormatOutput | TableOutput>>;

/** What became of one input record. */
export type Outcome =
  | { readonly is: 'used' }
  | { readonly is: 'filtered'; readonly reason: string }
  | { readonly is: 'rejected'; readonly remarks: readonly Issue[] };

export const used: Outcome = { is: 'used' };

/** The record is not meant for this partner. The report counts records by reason, so a reason must quote no data. */
export function filtered(reason: string): Outcome {
  return { is: 'filtered', reason };
}

export function rejected(code: string, field: string | undefined, message: string): Outcome {
  return { is: 'rejected', remarks: [{ severity: 'error', code, field, message }] };
}

/** Where the current record stands. */
export interface At<Type extends string = string> {
  readonly file: string;
  readonly number: number;
  readonly type: Type;
  /** The record is a row of CSV or xlsx, from which a spreadsheet may have dropped leading zeros. */
  readonly fromSpreadsheet?: boolean;
  /** Reports a warning or a note on this record. */
  remark(issue: Issue): void;
}

/** The function that a mapping gives to `each`, whatever the type of its values. */
export type Handler = (values: never, at: At) => Outcome;

/** What a mapping does about rejected rows. A row may be invalid here, and a field that is unreadable is then blank. */
export interface RowHooks<Row> {
  /** Whose row it is, in any input. When a row of a person is rejected, all their other rows in the run wait. */
  person?(row: Row): string | readonly string[] | undefined;
  /**
   * Takes the handler's place for a row that is invalid or must wait. It may send what only protects the person, such
   * as a withdrawal, or filter the row. If it returns nothing, the row is rejected.
   */
  protect?(row: Row, at: At, why: 'invalid' | 'waiting'): Outcome | undefined;
  /** Is told of every row that is rejected, for any reason. It may change state, but must not write. */
  onRejected?(row: Row, at: At, errors: readonly Issue[]): void;
}

/** Limits the values to these fields. No mapping needs it. */
interface Only<K> {
  readonly only: readonly K[];
}

/** An input that was not given is empty. A route that collates gives several files as one input. */
export interface Input<V> {
  readonly given: boolean;
  /**
   * Looks ahead at the valid detail records, as often as needed, without adding to the tally. With `unchecked`
   * it gives the invalid ones too, in which a field with bad bytes is `null`.
   */
  scan(options?: { readonly unchecked?: boolean }): Iterable<V>;
  scan<K extends keyof V>(options: Only<K> & { readonly unchecked?: boolean }): Iterable<Pick<V, K>>;
  /**
   * Calls the handler once for every valid detail record, in order. An invalid record is rejected without a call,
   * and so is one for which an output refuses a write. Rejecting a record after writing for it holds the run.
   */
  each(handle: (values: V, at: At) => Outcome, hooks?: RowHooks<Partial<V>>): void;
  each<K extends keyof V>(handle: (values: Pick<V, K>, at: At) => Outcome, options: Only<K>): void;
}

type Detail<F extends Format> = F['records'][number];
/** The values of any of a format's record types. `_record` tells which. */
export type RecordIn<F extends Format> =
  Detail<F> extends infer Type
    ? Type extends RecordType<infer Name, infer V>
      ? V & { readonly _record: Name }
      : never
    : never;

export interface RecordInput<F extends Format> extends Input<RecordIn<F>> {
  /** The valid headers and trailers of all its files, in order. */
  controls(): Iterable<RecordIn<F>>;
}

type Writable<F extends Format> = F['records'] extends readonly [infer Only]
  ? Partial<ValuesIn<Only>>
  : Detail<F> extends infer Type
    ? Type extends RecordType<infer Name, infer V>
      ? Partial<V> & { readonly _record: Name }
      : never
    : never;

export interface Output<V> {
  /**
   * Writes all of the records or none. If one fails its checks this throws, and `each` rejects the current
   * record, so change state only after writing. Control totals are computed, and a required header or trailer
   * is added if it is not written. A name that the output does not have throws a `UsageError`.
   *
   * It also throws for a row that is given again because its person waits. A handler that puts its records aside
   * for later must first call this with none, or they would go though their row is rejected.
   */
  write(...records: readonly V[]): void;
  /** Gives parts of the dataset name. */
  nameWith(parts: Readonly<Record<string, string>>): void;
}

export interface Run<I extends Inputs, O extends Outputs, S> {
  readonly inputs: {
    readonly [K in keyof I]: I[K] extends FormatInput<infer F>
      ? RecordInput<F>
      : I[K] extends TableInput<infer C>
        ? Input<RowOf<C>>
        : never;
  };
  readonly outputs: {
    readonly [K in keyof O]: O[K] extends FormatOutput<infer F>
      ? Output<Writable<F>>
      : O[K] extends TableOutput<infer C>
        ? Output<Partial<RowOf<C>>>
        : never;
  };
  readonly settings: S;
  /** Wall time in the gateway's zone, as `yyyy-MM-ddTHH:mm:ss`. */
  readonly now: string;
  /** Committed together with the outputs, and never by a run that is held. */
  readonly state: Pick<Store, 'collection'>;
  /** Whether the state outlasts the run. */
  readonly keepsState: boolean;
  /** What is owed and not yet done. They are part of the state. */
  readonly openItems: Pick<OpenItems, 'open' | 'close' | 'get' | 'list'>;
  /** Whether a row of this person is rejected somewhere in the run. */
  isWaiting(person: string): boolean;
  /** A new, empty collection on disk, for joins and sorts of any size. */
  spill<T>(): Collection<T>;
  /** Reports an issue with the run as a whole. An error holds the run, whatever `onError` says. */
  remark(issue: Issue): void;
  /** Adds a named metric to the report, such as the total of fees. */
  figure(label: string, value: string): void;
  /**
   * A workbook for staff, kept with the reports if it has any rows. It may hold personal data. A warning points to
   * it, unless it is only `forInformation`.
   */
  worklist<C extends Columns>(
    name: string,
    columns: C,
    options?: { readonly forInformation?: boolean },
  ): (row: Partial<RowOf<C>>) => void;
}

export function defineMapping<const I extends Inputs, const O extends Outputs, S>(
  mapping: Mapping<I, O, S>,
): Mapping<I, O, S> {
  return mapping;
}
