import type { z } from 'zod';
import type { Columns, RowOf } from '../../table/model/columns.js';
import type { TableKind } from '../../table/model/table.js';
import type { Issue } from '../../common/errors/findings.js';
import type { Format, RecordToWrite, RecordType, ValuesIn } from '../../format/model/format.js';
import type { Random } from '../../common/values/random.js';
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
  /** Offers that state to `crossdock state`. */
  readonly stateEditor?: StateEditor;
  /**
   * What a rejected record does unless the route says otherwise: `hold` the file, which is the default, or `skip`.
   * `always-hold` is for a file that must be complete, and cannot be overridden.
   */
  readonly onError?: 'hold' | 'skip' | 'always-hold';
  /** Inputs and outputs that depend on the settings. They take the place of those of the same names. */
  vary?(settings: S): { readonly inputs?: Partial<I>; readonly outputs?: Partial<O> };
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
   * It is only consulted, with `scan`, and its records are not accounted for. Any bad one holds the run, unless
   * it is `skippable`: then the mapping is safe without that record, which is rejected like any other.
   */
  readonly lookup?: boolean | 'skippable';
  /** The field whose amounts are accounted for. */
  readonly amount?: string;
  /** When it is not given and this other input is a workbook, it is read from a sheet of that. */
  readonly orSheetOf?: string;
}
export interface FormatInput<F extends Format = Format> extends InputOptions {
  readonly format: F;
  /** The fields that the mapping reads, which a site's replacement layout must have. By default, all. */
  readonly uses?: readonly string[];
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
  /**
   * The mapping sees to it that no key is written twice. Keys are then checked many at a time, which is quicker,
   * and one that is repeated after all holds the file, where it would have rejected its record.
   */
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

/** Not meant for this partner. The reason is counted in the report, so it holds nothing of the record. */
export function filtered(reason: string): Outcome {
  return { is: 'filtered', reason };
}

export function rejected(code: string, field: string | undefined, message: string): Outcome {
  return { is: 'rejected', remarks: [{ severity: 'error', code, field, message }] };
}

/** Where the record in hand stands. */
export interface At<Type extends string = string> {
  readonly file: string;
  readonly number: number;
  readonly type: Type;
  /** A warning or a note on this record. */
  remark(remark: Issue): void;
}

/** Names the fields that are read of every record, which can then be decoded together. That is quicker. */
interface Only<K> {
  readonly only: readonly K[];
}

/** An input that was not given is empty. A route that collates gives several files as one input. */
export interface Input<V> {
  readonly given: boolean;
  /**
   * Looks ahead at the sound detail records, as often as needed, without accounting for them. With `unchecked`
   * it gives the unsound ones too, in which a field with bad bytes is `null`.
   */
  scan(options?: { readonly unchecked?: boolean }): Iterable<V>;
  scan<K extends keyof V>(options: Only<K> & { readonly unchecked?: boolean }): Iterable<Pick<V, K>>;
  /**
   * Settles every detail record, in order, exactly once. A record that fails its own checks is rejected
   * without being shown, and so is one whose output fails that output's checks.
   */
  each(settle: (values: V, at: At) => Outcome): void;
  each<K extends keyof V>(settle: (values: Pick<V, K>, at: At) => Outcome, options: Only<K>): void;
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
  /** The sound headers and trailers of all its files, in order. */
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
   * Writes all of the records or none. If one fails its checks this throws, and `each` rejects the record in
   * hand; so change state only after writing. Control fields are computed, and a header or trailer that
   * stands once is added if it is not written.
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
  /** A new, empty collection on disk, for joins and sorts of any size. */
  spill<T>(): Collection<T>;
  /** A finding on the run as a whole. An error holds it, whatever `onError` says. */
  remark(remark: Issue): void;
  /** A named figure for the report, such as the total of fees. */
  figure(label: string, value: string): void;
  /** A workbook for staff, kept with the reports if it has any rows. It may hold personal data. */
  worklist<C extends Columns>(name: string, columns: C): (row: Partial<RowOf<C>>) => void;
}

export function defineMapping<const I extends Inputs, const O extends Outputs, S>(
  mapping: Mapping<I, O, S>,
): Mapping<I, O, S> {
  return mapping;
}
