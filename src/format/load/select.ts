import type { Item, RecordLayout } from '../../record/layout/layout.js';
import { placeFields, recordLength, withRedefinition } from '../../record/layout/placement.js';
import { sameName, isFiller } from '../../record/layout/structure.js';
import { UsageError } from '../../common/errors/errors.js';
import type { Format, RecordType, Selector } from '../model/format.js';
import { didYouMean } from '../../common/errors/nearest.js';

const RULE_SYNTAX = 'NAME:FIELD=VALUE, NAME:5-6=VALUE, NAME:first, NAME:last, NAME:length=80 or NAME';

interface Rule {
  readonly text: string;
  readonly name: string;
  readonly condition: string | undefined;
}

/** Joins 01 levels into one record, as redefinitions: in COBOL they share a record area. For use when no rule chooses. */
export function joinLayouts(layouts: readonly RecordLayout[]): RecordType {
  const [first = { name: 'RECORD', items: [] }] = layouts;
  if (layouts.length === 1) return { ...first, role: 'detail' };
  const items = layouts.map(({ name, items }, index) => ({
    name,
    items,
    ...(index > 0 && { redefines: first.name }),
  }));
  return { ...first, items, role: 'detail' };
}

export function listItemNames(items: readonly Item[]): string[] {
  return items.flatMap((item) => [
    ...(isFiller(item) ? [] : [item.name]),
    ...listItemNames(item.items ?? []),
  ]);
}

/** Finds a record by its name or by that of one of its redefinitions. `A+B` chooses redefinitions in two areas. */
export function findLayout<L extends RecordLayout>(layouts: readonly L[], name: string): L {
  const parts = name.split('+');
  const has = (layout: L, part: string): boolean =>
    listItemNames(layout.items).some((own) => sameName(own, part));
  const whole = layouts.find((layout) => sameName(layout.name, parts[0] ?? ''));
  const views = whole ? parts.slice(1) : parts;
  const [layout, rival] = (whole ? [whole] : layouts).filter((each) =>
    views.every((view) => has(each, view)),
  );
  if (!layout)
    throw new UsageError(`there is no record or view ${name}${didYouMean(name, listChoices(layouts))}`);
  if (rival) throw new UsageError(`several records have ${name}; name one, as in ${layout.name}+${name}`);
  if (views.length === 0) return layout;
  const spelt = views.map((view) => listItemNames(layout.items).find((own) => sameName(own, view)));
  return {
    ...layout,
    items: views.reduce<RecordLayout>(withRedefinition, layout).items,
    name: [whole?.name ?? [], spelt].flat().join('+'),
  };
}

/** The names of the records and of their redefinitions. */
export function listChoices(layouts: readonly RecordLayout[]): string[] {
  return layouts.flatMap(({ name, items }) => [name, ...listRedefinitions(items)]);
}

function listRedefinitions(items: readonly Item[]): string[] {
  const views = items.flatMap((item) => [
    ...(item.redefines ? [item.redefines, item.name] : []),
    ...listRedefinitions(item.items ?? []),
  ]);
  return [...new Set(views)];
}

/** Applies `--select` rules, which make one record type for each name in them. */
export function selectRecords(
  layouts: readonly (RecordLayout | RecordType)[],
  texts: readonly string[],
): Pick<Format, 'records' | 'fixedLength'> {
  const types = new Map<string, RecordType>();
  for (const rule of texts.map(parseRule)) {
    try {
      const layout = findLayout(layouts, rule.name);
      const when = mergeSelectors(
        types.get(layout.name),
        rule.condition === undefined ? undefined : parseSelector(layout, rule.condition),
      );
      types.set(layout.name, { role: 'detail', ...layout, when });
    } catch (error) {
      throw error instanceof UsageError ? new UsageError(`--select ${rule.text}: ${error.message}`) : error;
    }
  }
  const others = layouts.filter(
    (layout): layout is RecordType =>
      'role' in layout && !types.has(layout.name) && (layout.when !== undefined || layout.role !== 'detail'),
  );
  const records = [...types.values(), ...others];
  const defaults = records.filter(({ when }) => !when);
  if (defaults.length > 1)
    throw new UsageError(
      `--select: ${defaults.map(({ name }) => name).join(' and ')} have no condition, and only one may take the remaining records`,
    );
  const isByPosition = records.every(({ when }) => when && 'position' in when);
  return {
    records: isByPosition ? [...records, findRemaining(layouts, records)] : records,
    fixedLength: layouts.length > records.length ? Math.max(...layouts.map(recordLength)) : undefined,
  };
}

function parseRule(text: string): Rule {
  const [, name, condition] = /^([^:=]+)(?::(.+))?$/.exec(text) ?? [];
  if (name !== undefined) return { text, name: name.trim(), condition };
  throw new UsageError(`--select takes ${RULE_SYNTAX}, and was given ${text}`);
}

/** When all rules go by position, the records between them take the one layout that no rule names. */
function findRemaining(layouts: readonly RecordLayout[], chosen: readonly RecordType[]): RecordType {
  const names =
    layouts.length > 1 ? layouts.map(({ name }) => name) : listRedefinitions(layouts[0]?.items ?? []);
  const [name, rival] = names.filter((each) => !chosen.some((type) => sameName(type.name, each)));
  if (name !== undefined && rival === undefined) return { role: 'detail', ...findLayout(layouts, name) };
  throw new UsageError(
    `--select: name the layout of the other records too, as in --select ${name ?? layouts[0]?.name}`,
  );
}

function parseSelector(layout: RecordLayout, condition: string): Selector {
  if (condition === 'first' || condition === 'last') return { position: condition };
  const [, key, values = ''] = /^([^=]+)=(.*)$/.exec(condition) ?? [];
  if (key === undefined) throw new UsageError(`expected ${RULE_SYNTAX}`);
  if (key === 'length' && /^\d+$/.test(values)) return { length: Number(values) };
  return fieldSelector(layout, key.trim(), values.split(','));
}

/** Selects records by the value of a field. `key` is the field's name in any case, or its columns. */
export function fieldSelector(layout: RecordLayout, key: string, oneOf: readonly string[]): Selector {
  const fields = placeFields(layout).filter(
    ({ item, path }) => !isFiller(item) && path.every((step) => typeof step === 'string'),
  );
  const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(key) ?? [];
  const field =
    fields.find(({ item }) => sameName(item.name, key)) ??
    fields.find(({ start, length }) => start === Number(first) && start + length - 1 === Number(last));
  if (!field) {
    const names = fields.map(({ item }) => item.name);
    throw new UsageError(
      first
        ? `no field of ${layout.name} fills exactly the columns ${key}`
        : `${layout.name} has no field ${key}${didYouMean(key, names)}`,
    );
  }
  const { name } = field.item;
  if (field.kind !== 'text' && !oneOf.every((value) => /^\d+$/.test(value)))
    throw new UsageError(`${name} is a number, so its values must be digits`);
  if (field.kind === 'text' && oneOf.some((value) => value.length > field.length))
    throw new UsageError(`a value is longer than ${name}, which holds ${field.length}`);
  return { field: name, oneOf };
}

/** Two rules for one record type must test the same field, and their values are merged. */
function mergeSelectors(earlier: RecordType | undefined, when: Selector | undefined): Selector | undefined {
  if (!earlier) return when;
  const before = earlier.when;
  if (before && when && 'field' in before && 'field' in when && before.field === when.field)
    return { field: when.field, oneOf: [...before.oneOf, ...when.oneOf] };
  throw new UsageError(`an earlier rule chooses ${earlier.name} in another way`);
}
