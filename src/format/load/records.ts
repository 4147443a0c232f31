import { ItemError } from '../../record/layout/structure.js';
import type { RecordLayout } from '../../record/layout/layout.js';
import { placeFields, recordLength } from '../../record/layout/placement.js';
import type { Control, RecordType, Selector } from '../model/format.js';
import { findField } from '../validate/field-access.js';
import { type KeyPath, given, type Problems } from '../../common/yaml/problems.js';
import type { FieldBuilder } from './fields.js';
import type { YamlControl, YamlRecord } from './schema.js';
import { listChoices, fieldSelector, findLayout } from './select.js';

const USUAL_POSITIONS: Partial<Record<RecordType['role'], 'first' | 'last'>> = {
  header: 'first',
  trailer: 'last',
};

export interface LayoutContext {
  readonly problems: Problems;
  readonly fields: FieldBuilder;
  /** The records of the layout's copybook, if it has one. */
  readonly copybook: readonly RecordLayout[] | undefined;
}

export function fieldNames(layouts: readonly RecordLayout[]): string[] {
  return [...new Set(layouts.flatMap(placeFields).map(({ item }) => item.name))];
}

/** Builds a record type from its YAML, or returns `undefined` if its fields cannot be laid out. */
export function buildRecord(
  declared: YamlRecord,
  path: KeyPath,
  context: LayoutContext,
): RecordType | undefined {
  const { from, when, length, fields, ...options } = declared;
  const { problems } = context;
  const problemsBefore = problems.found.length;
  const layout = buildLayout(declared, path, context);
  if (!layout || problems.found.length > problemsBefore) return undefined;
  const type: RecordType = { ...layout, ...given(options) };
  try {
    const found = recordLength(type);
    if (length !== undefined && length !== found)
      problems.add([...path, 'length'], `the fields add up to ${found}`);
  } catch (error) {
    if (!(error instanceof ItemError)) throw error;
    return problems.add(context.fields.paths.get(error.item) ?? path, `${error.item.name}: ${error.reason}`);
  }
  for (const name of type.unique ?? [])
    problems.knows(
      [...path, 'unique'],
      'field',
      name,
      fieldNames([type]).filter((each) => findField(type, each)),
    );
  return { ...type, ...given({ when: when && parseSelector(type, when, [...path, 'when'], problems) }) };
}

/** A record's fields: those of the copybook that it names, amended, or else its own. */
function buildLayout(
  { name, from, fields }: YamlRecord,
  path: KeyPath,
  { problems, copybook, fields: builder }: LayoutContext,
): RecordLayout | undefined {
  const isNamed = listChoices(copybook ?? []).some((choice) => choice.toUpperCase() === name.toUpperCase());
  if (!copybook || (from === undefined && fields && !isNamed)) {
    if (from !== undefined)
      return problems.add([...path, 'from'], 'the layout names no copybook to take the record from');
    return fields
      ? { name, items: builder.buildItems(fields, [...path, 'fields']) }
      : problems.add([...path, 'fields'], 'it is required');
  }
  const layout = problems.attempt([...path, from === undefined ? 'name' : 'from'], () =>
    findLayout(copybook, from ?? name),
  );
  return layout && { ...layout, items: builder.amendItems(layout.items, fields ?? [], [...path, 'fields']) };
}

/** A header or trailer that occurs once and has no `when` is identified by its position in the file. */
export function withUsualPosition(type: RecordType): RecordType {
  const position = USUAL_POSITIONS[type.role];
  return type.when || type.repeats || type.optional || !position ? type : { ...type, when: { position } };
}

function parseSelector(
  type: RecordType,
  when: NonNullable<YamlRecord['when']>,
  path: KeyPath,
  problems: Problems,
): Selector | undefined {
  const { field, oneOf, position, length } = when;
  const keys = Object.keys(given(when)).sort().join();
  if (keys === 'position' && position) return { position };
  if (keys === 'length' && length !== undefined) return { length };
  if (keys === 'field,oneOf' && field && oneOf)
    return problems.attempt([...path, 'field'], () => fieldSelector(type, field, oneOf));
  return problems.add(path, 'expected field and oneOf, or position, or length');
}

export function buildControl(
  { where, ...control }: YamlControl,
  path: KeyPath,
  types: readonly RecordType[],
  problems: Problems,
): Control {
  const named = (key: string, name: string): RecordType[] => {
    problems.knows(
      [...path, key],
      'record',
      name,
      types.map((type) => type.name),
    );
    return types.filter((type) => type.name === name);
  };
  for (const type of named('record', control.record)) {
    if (type.role !== 'header' && type.role !== 'trailer')
      problems.add([...path, 'record'], `${type.name} needs the role header or trailer`);
    problems.knows([...path, 'field'], 'field', control.field, fieldNames([type]));
  }
  const covered =
    control.of?.flatMap((name) => named('of', name)) ?? types.filter(({ role }) => role === 'detail');
  if (control.sum !== undefined) problems.knows([...path, 'sum'], 'field', control.sum, fieldNames(covered));
  if (where) problems.knows([...path, 'where', 'field'], 'field', where.field, fieldNames(covered));
  return given({ ...control, where });
}
