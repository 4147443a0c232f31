import type { Delimiting, PhysicalFormat, RawRecord } from '../../record/file/file.js';
import type { Item, RecordLayout, Values } from '../../record/layout/layout.js';
import type { ValuesOf } from './fields.js';
import type { Finding, Issue } from '../../common/errors/findings.js';
import type { Random } from '../../common/values/random.js';

/** `published` by the partner, `derived` from published widths, or `provisional` because none is public. */
export type Provenance = 'published' | 'derived' | 'provisional';

/** Declares a kind of file. Its control totals are computed from this when it is written, and verified when it is read. */
export interface Format<Types extends readonly RecordType[] = readonly RecordType[]> extends PhysicalFormat {
  readonly id: string;
  readonly title: string;
  /** The title of the document that it comes from. */
  readonly source?: string;
  readonly provenance: Provenance;
  /** For a YAML layout, the built-in format from which it inherits the rules that only code can state. */
  readonly basedOn?: string;
  /** What the document leaves open and an agency should confirm with its partner. */
  readonly assumptions?: readonly string[];
  readonly records: Types;
  readonly controls?: readonly Control[];
  /** See `fillDatasetName`. */
  readonly datasetName?: string;
  /** The field whose sum over the detail records is the file's amount. */
  readonly amount?: string;
  /** The partner replaces its whole list with each file, so a newer file supersedes an older one. */
  readonly replacesList?: boolean;
  /** The partner posts the file to accounts, so sending it twice moves money twice. */
  readonly movesMoney?: boolean;
  /** The record length in fixed framing, where it is not that of the longest record. */
  readonly fixedLength?: number;
  readonly delimiting?: Delimiting;
  /** The framing of an EBCDIC format when it is written in another encoding, where that is not the usual one. */
  readonly pcFraming?: string;
  /** Why the partner takes no EBCDIC, if it takes none. */
  readonly refusesEbcdic?: string;
  /** The type of the one record that a file holds when it would otherwise hold none. */
  readonly whenEmpty?: string;
  /** The sheet of a workbook that holds these records. */
  readonly sheet?: string;
  /** Identifies record types where `when` cannot, such as by section. Called once for each file. */
  identify?(): (record: RawRecord) => string | undefined;
  /** Gives the partner's own message for a record of the wrong length. */
  describeLength?(type: string, found: number, expected: number): string;
  /** Gives the partner's own issue for an unknown record type, or for a field that fails its picture or its rules. */
  describeFault?(fault: Issue, values: Values): Issue;
  /** Rules that span records, and reports. Called once for each file that is read. */
  checker?(context: CheckContext): FileChecker;
  /** Synthetic records, where values drawn from the field rules would not pass or not be believable. */
  sample?(random: Random, count: number): Iterable<RecordToWrite>;
}

export interface RecordType<Name extends string = string, V = unknown> extends RecordLayout {
  readonly name: Name;
  /** A header's controls cover the records after it, a trailer's those before it. A marker only divides. */
  readonly role: 'detail' | 'header' | 'trailer' | 'marker';
  /** The first type that fits is taken, and a type without `when` only if no other does. */
  readonly when?: Selector;
  /** A header or trailer occurs once in a file, first or last, unless it `repeats` or is `optional`. */
  readonly repeats?: boolean;
  /** It may be absent, and is written only when it is given. */
  readonly optional?: boolean;
  /** Why the partner ignores records of this type, if it does. They are filtered for this reason. */
  readonly ignored?: string;
  /** The shortest valid line. A shorter one was cut off, not trimmed. By default it must reach the last required field. */
  readonly shortest?: number;
  /** No two records have the same values in these fields. */
  readonly unique?: readonly string[];
  /** Rules across the fields of a record whose fields have passed their own. */
  check?(values: V): readonly Issue[];
  /** Never set: it only carries the type. */
  readonly valueTypes?: V;
}

export type Selector =
  | { readonly field: string; readonly oneOf: readonly string[] }
  | { readonly position: 'first' | 'last' }
  | { readonly length: number };

/** A field of a header or trailer that states a count or a sum of other records. */
export interface Control {
  readonly record: string;
  readonly field: string;
  /** The record types that it covers; by default, every detail type. */
  readonly of?: readonly string[];
  /** The field that is added up. Without it, records are counted. */
  readonly sum?: string;
  /** Only records with one of these values in this field are covered. */
  readonly where?: { readonly field: string; readonly oneOf: readonly string[] };
  /** What each record adds to the total, where a count or one field cannot say. */
  share?(values: Values): bigint;
  /** The total is stated without its sign. */
  readonly unsigned?: boolean;
  /** Gives the partner's own message for a total that is wrong. */
  describe?(stated: string, computed: string): string;
}

/** A record as read. `values` are `null` in fields with bad bytes. */
export interface ReadRecord {
  readonly number: number;
  readonly type: RecordType;
  readonly values: Values;
  readonly problems: readonly Issue[];
  /** Whether the record is valid: none of its issues is an error. */
  readonly sound: boolean;
}

export interface RecordToWrite {
  readonly type: string;
  readonly values: Values;
  /** The record's unmapped bytes, as the `_bytes` column gives them. */
  readonly residue?: string;
}

export interface CheckContext {
  readonly file: string;
  /** Wall time in the gateway's zone, as `yyyy-MM-ddTHH:mm:ss`. */
  readonly now: string;
  /** The settings as they were given, so possibly all text. The checker validates those that it knows. */
  readonly settings: Readonly<Record<string, unknown>>;
  /** An error with a `record` rejects that record, and one without fails the file. */
  remark(issue: Issue & { readonly record?: number }): void;
  /** Gives a part of the dataset name that comes from the records. */
  nameWith(parts: Readonly<Record<string, string>>): void;
  /** Set when reports are wanted. Writes `<file>.<suffix>`. */
  readonly report?: (suffix: string, lines: Iterable<string>) => void;
}

export interface FileChecker {
  /** Sees every record of a known type, valid or not, with its raw text. */
  record(record: ReadRecord, raw: RawRecord): void;
  /** Called once the controls are verified, with the errors found in the file so far. */
  end(errors: readonly Finding[]): void;
}

type RecordOptions<V> = Partial<Omit<RecordType<string, V>, 'name' | 'items' | 'unique' | 'valueTypes'>> & {
  readonly unique?: readonly (keyof V & string)[];
};

export function record<Name extends string, const F extends readonly Item[]>(
  name: Name,
  items: F,
  options: RecordOptions<ValuesOf<F>> = {},
): RecordType<Name, ValuesOf<F>> {
  return { name, items, role: 'detail', ...options };
}

export function defineFormat<const Types extends readonly RecordType[]>(
  format: Format<Types>,
): Format<Types> {
  return format;
}

/** The values of a record type. */
export type ValuesIn<Type> = Type extends RecordType<string, infer V> ? V : never;
