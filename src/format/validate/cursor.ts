import { FileError } from '../../common/errors/errors.js';
import type { Issue } from '../../common/errors/findings.js';
import type { ReadOptions, RecordCursor } from '../../record/file/file.js';
import { type Cursor, openRecords } from '../../record/file/reader.js';
import type { Values } from '../../record/layout/layout.js';
import { type InputFile, listDropped } from '../model/files.js';
import type { Format, RecordType, Selector } from '../model/format.js';
import { requireField, toMinorUnits } from './field-access.js';
import { createRecordCheck } from './record-check.js';
import { createUniqueKeys, type UniqueKeys } from './unique.js';

type ScannedFile = InputFile & Pick<ReadOptions, 'preScan'>;

/** Stands in for the format of a file that has none. It has no record types, so every record is just text. */
export const ANY_TEXT: Format = {
  id: 'text',
  title: '',
  provenance: 'provisional',
  encoding: '',
  framing: '',
  records: [],
};

/** Marks a file that will be opened more than once, so that its encoding is detected only the first time. */
export function toBeReread(file: InputFile): ScannedFile {
  return { ...file, preScan: {} };
}

/**
 * Walks a file of a format and identifies each record. It checks a record only when asked, and never the file as a
 * whole: `FormatReader` adds that. It throws a `FileError` where the file cannot be read any further.
 */
export class FormatCursor {
  /** The bytes of the current record. */
  readonly record: Cursor;
  /** The type of the current record, or `undefined` if it is unknown. */
  type: RecordType | undefined;
  /** The unique keys of the records that have been checked. */
  readonly keys: ReadonlyMap<RecordType, UniqueKeys | undefined>;
  /** The numbers of the records that a repair has dropped, if it has dropped any. */
  readonly dropped: ReadonlySet<number> | undefined;
  private readonly identify: (record: RecordCursor) => RecordType | undefined;
  private readonly checks: ReadonlyMap<RecordType, ReturnType<typeof createRecordCheck>>;

  constructor(
    readonly format: Format,
    file: ScannedFile,
  ) {
    const { path, encoding, framing, preScan } = file;
    this.dropped = listDropped(file);
    const { records: layouts, fixedLength, delimiting } = format;
    this.identify = createIdentifier(format);
    this.keys = new Map(layouts.map((type) => [type, createUniqueKeys(type)]));
    this.checks = new Map(
      layouts.map((type) => [type, createRecordCheck(format, type, this.keys.get(type))]),
    );
    this.record = openRecords(path, { layouts, fixedLength, delimiting, encoding, framing, preScan });
  }

  next(): boolean {
    if (!this.record.next()) return false;
    this.type = this.identify(this.record);
    return true;
  }

  /** Checks the current record's length, fields, rules and unique key. Call it at most once for a record. */
  check(type: RecordType, values: Values = this.record.lazyRecord(type)): readonly Issue[] {
    return this.checks.get(type)?.(this.record, values) ?? [];
  }

  close(): void {
    this.record.close();
  }
}

/** Yields the cursor at each record that is not dropped. It stops silently at an unreadable file, which the full read then reports. */
export function* prescan(format: Format, file: InputFile): Generator<FormatCursor, void> {
  let cursor: FormatCursor | undefined;
  try {
    cursor = new FormatCursor(format, file);
    while (cursor.next()) if (!cursor.dropped?.has(cursor.record.number)) yield cursor;
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
  } finally {
    cursor?.close();
  }
}

/** Creates the function that identifies the type of each record of one file. */
function createIdentifier(format: Format): (cursor: RecordCursor) => RecordType | undefined {
  if (format.identify) {
    const nameOf = format.identify();
    const byName = new Map(format.records.map((type) => [type.name, type]));
    return (cursor) => byName.get(nameOf(cursor) ?? '');
  }
  const selected = format.records.flatMap((type) =>
    type.when ? [{ type, fits: compileSelector(type, type.when) }] : [],
  );
  const unselected = format.records.filter((type) => !type.when);
  const otherwise = unselected.find((type) => type.role === 'detail') ?? unselected[0];
  return (cursor) => {
    for (const { type, fits } of selected) if (fits(cursor)) return type;
    return otherwise;
  };
}

function compileSelector(type: RecordType, when: Selector): (cursor: RecordCursor) => boolean {
  if ('length' in when) return (cursor) => cursor.length === when.length;
  if ('position' in when)
    return (cursor) => (when.position === 'first' ? cursor.number === 1 : cursor.isLast());
  const { kind, start, length } = requireField(type, when.field);
  if (kind === 'number') {
    const numbers = new Set(when.oneOf.map(toMinorUnits));
    return (cursor) => numbers.has(cursor.lazyRecord(type)[when.field] as bigint);
  }
  const texts = new Set(
    when.oneOf.map((code) => (kind === 'text' ? code.padEnd(length) : code.padStart(length, '0'))),
  );
  const isStoredAsText = [undefined, 'display'].includes(requireField(type, when.field).item.usage);
  return isStoredAsText
    ? (cursor) => texts.has(cursor.text(start, length))
    : (cursor) => texts.has(cursor.lazyRecord(type)[when.field] as string);
}

/** The message for a record of an unknown type, with the type codes that were expected. */
export function describeUnknownType(format: Format): string {
  const codes = new Map<string, string[]>();
  for (const type of format.records) {
    if (!type.when || !('field' in type.when)) continue;
    const { start, length } = requireField(type, type.when.field);
    const columns = length === 1 ? `column ${start}` : `columns ${start}-${start + length - 1}`;
    codes.set(columns, [...(codes.get(columns) ?? []), ...type.when.oneOf]);
  }
  const expected = [...codes].map(([columns, values]) => `${values.join(', ')} in ${columns}`).join(', or ');
  return `unknown record type for ${format.id}${expected && `: expected ${expected}`}`;
}
