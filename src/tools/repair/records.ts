/** Repairs a file of records. Only the bytes of the named fields change, and a dropped record keeps its place. */
import { isError } from '../../common/errors/findings.js';
import { used } from '../../engine/mapping/mapping.js';
import { runPipeline, type Step } from '../../engine/pipeline.js';
import { ResultBuilder } from '../../engine/results/builder.js';
import { RecordSource } from '../../engine/sources/record-source.js';
import { fileName, type InputFile, type RecordEdit } from '../../format/model/files.js';
import type { Format, ReadRecord, RecordType } from '../../format/model/format.js';
import { buildRowTypes } from '../../format/tabular/row-types.js';
import { prescan } from '../../format/validate/cursor.js';
import { givenValue } from '../../format/validate/field-access.js';
import { isDetail } from '../../format/validate/totals.js';
import { RecordCopier, type RecordUnits, replaceFields } from '../../record/file/copier.js';
import type { Cursor } from '../../record/file/reader.js';
import type { PlacedField, Value } from '../../record/layout/layout.js';
import { placeFields } from '../../record/layout/placement.js';
import { compileStructure } from '../../record/layout/structure.js';
import type { Leaf } from '../../table/binding/leaves.js';
import { valueText } from '../../table/cells/values.js';
import type { RowTypes } from '../../table/model/columns.js';
import { indexColumns, readTyped } from '../../table/model/edits.js';
import { InvalidRepair, invalidRepair, type RecordText, type RepairableInput } from './input.js';

export function openRecordInput(format: Format, file: InputFile, newPath: () => string): RepairableInput {
  const repaired = (edits: readonly RecordEdit[]) => writeRepaired(format, { ...file, edits }, newPath());
  return {
    types: buildRowTypes(format),
    readTexts: async (edits, numbers) => readRecordTexts(format, repaired(edits), numbers),
    withSource: async (edits, results, use) =>
      use(new RecordSource({ format, file: repaired(edits) }, results)),
  };
}

/**
 * Copies a file to `path` with the fields of its edits replaced, and gives the file to read in its place. The copy
 * still has the dropped records, since the sender's TAG and totals count them. Throws a `InvalidRepair`.
 */
export function writeRepaired(format: Format, file: InputFile, path: string): InputFile {
  const edits = new Map(
    file.edits?.filter(({ fields }) => Object.keys(fields).length > 0).map((edit) => [edit.record, edit]),
  );
  if (edits.size === 0) return file;
  const { records: layouts, fixedLength, delimiting } = format;
  const types = buildRowTypes(format);
  const results = new ResultBuilder({});
  const whole = { ...file, edits: undefined, tagCount: undefined };
  const source = new RecordSource({ format, file: whole, unchecked: true }, results);
  let copier: RecordCopier | undefined;

  function copy({ number, type }: ReadRecord) {
    const { cursor } = source;
    const edit = edits.get(number);
    const layout = edit && !layouts.includes(type) ? chooseType(format, types, edit) : type;
    copier ??= new RecordCopier(path, cursor.form, { ...cursor.form, layouts, fixedLength, delimiting });
    const issue = copier.append(edit ? editRecord(cursor, layout, types, edit) : cursor, layout);
    if (issue) throw invalidRepair(number, issue);
    return used;
  }

  const step: Step<ReadRecord> = { takesControls: true, process: copy, processInvalid: copy };
  try {
    runPipeline({ source, step }, results);
    if (results.failed) throw new InvalidRepair('the file cannot be read to its end');
    copier?.close();
  } finally {
    copier?.abandon();
  }
  return { ...file, ...source.reader.form, name: fileName(file), path };
}

/** A record whose type code is wrong is taken for the one type that its new fields fit. */
function chooseType(format: Format, types: RowTypes, { record, fields }: RecordEdit): RecordType {
  const [type, rival] = format.records.filter(isDetail).filter((each) =>
    Object.entries(fields).every(([heading, text]) => {
      const leaf = indexColumns(types.columns.get(each.name) ?? {}).find(heading)?.target;
      return leaf && !readTyped(leaf, text).issues.some(isError);
    }),
  );
  if (type && !rival) return type;
  throw invalidRepair(record, {
    message: 'its type is unknown; set the field that gives its type, or drop it',
  });
}

function editRecord(cursor: Cursor, type: RecordType, types: RowTypes, edit: RecordEdit): RecordUnits {
  // The check is what tells the cursor which parts of a variable record are stored.
  cursor.check(type);
  const values = new Map<PlacedField, Value>();
  for (const [heading, text] of Object.entries(edit.fields)) {
    const refuse = (message: string) => invalidRepair(edit.record, { field: heading, message });
    const leaf = indexColumns(types.columns.get(type.name) ?? {}).find(heading)?.target;
    const field = leaf && findPlaced(type, leaf);
    if (!leaf || !field) throw refuse(`the record ${type.name} has no such field`);
    if (!canChangeInPlace(cursor, type, field)) throw refuse('it would change the length of the record');
    const { value, issues } = readTyped(leaf, text);
    const error = issues.find(isError);
    if (error) throw refuse(error.message);
    values.set(field, (value ?? (text === '' ? field.item.initial : null) ?? null) as Value);
  }
  const { record, issues } = replaceFields(cursor, type, values);
  const error = issues.find(isError);
  if (error) throw invalidRepair(edit.record, error);
  return record;
}

/** A record of variable length stores only the entries that its counts ask for. */
function canChangeInPlace({ spans }: Cursor, type: RecordType, field: PlacedField): boolean {
  if (!spans) return true;
  const isCount = [...compileStructure(type).counters.keys()].some(({ item }) => item === field.item);
  return (
    !isCount && spans.some(({ offset, length }) => offset < field.start && field.start <= offset + length)
  );
}

/** Without `numbers`, it gives every record. */
export function readRecordTexts(
  format: Format,
  file: InputFile,
  numbers?: ReadonlySet<number>,
): RecordText[] {
  const types = buildRowTypes(format);
  const texts: RecordText[] = [];
  for (const { record, type } of prescan(format, { ...file, edits: undefined })) {
    const { number } = record;
    if (numbers && !numbers.has(number)) continue;
    const fields = type ? readFields(record, type, types) : {};
    texts.push({ number, type: type?.name ?? 'unknown', isControl: !!type && !isDetail(type), fields });
  }
  return texts;
}

/** Redefinitions are left out, since they would give the same bytes twice. */
function readFields(record: Cursor, type: RecordType, types: RowTypes): Record<string, string> {
  const errors = record.check(type).filter(isError);
  const values = record.lazyRecord(type);
  const fields: Record<string, string> = {};
  for (const leaf of indexColumns(types.columns.get(type.name) ?? {}).targets) {
    const field = findPlaced(type, leaf);
    if (!field || field.isRedefinition) continue;
    const value = givenValue(values, field);
    const isUnreadable = value === null && errors.some((error) => error.field === field.item.name);
    const isText = !record.spans && [undefined, 'display'].includes(field.item.usage);
    const found =
      isUnreadable && isText ? record.text(field.start, field.length).replace(/\p{Cc}/gu, '?') : '';
    fields[leaf.heading] = isUnreadable
      ? `unreadable: ${found}`.trim()
      : valueText(leaf.column, value).trim();
  }
  return fields;
}

function findPlaced(type: RecordType, { path }: Leaf): PlacedField | undefined {
  return placeFields(type).find(
    (field) => field.path.length === path.length && field.path.every((step, depth) => step === path[depth]),
  );
}
