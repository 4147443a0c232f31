import { Document, isScalar, visit } from 'yaml';
import type { FieldRule, Item } from '../../record/layout/layout.js';
import { recordLength } from '../../record/layout/placement.js';
import { resolveStorage } from '../../record/layout/storage.js';
import type { Format, RecordType } from '../model/format.js';
import { formatDecimal } from '../../common/values/money.js';
import { hasCode } from '../adapt/code.js';

/** The keys of a format that are exported as they are, in this order. */
const HEAD_KEYS = ['id', 'title', 'source', 'provenance', 'assumptions'] as const;
const FILE_KEYS = [
  'encoding',
  'framing',
  'fixedLength',
  'refusesEbcdic',
  'datasetName',
  'sheet',
  'amount',
  'replacesList',
  'movesMoney',
  'whenEmpty',
] as const;
const RECORD_KEYS = [
  'repeats',
  'optional',
  'ignored',
  'shortest',
  'trimmed',
  'toleratesPadding',
  'unique',
] as const;

/** The keys whose values are short enough for one line. */
const INLINE_KEYS = ['oneOf', 'headings', 'unique', 'of', 'when', 'where', 'sign', 'occurs'];

/** A layout that loads back as the same format. Its code cannot be written, so `basedOn` refers to it. */
export function toYaml(format: Format): string {
  const { controls } = format;
  const document = new Document(
    {
      ...pick(format, HEAD_KEYS),
      basedOn: hasCode(format) ? (format.basedOn ?? format.id) : undefined,
      ...pick(format, FILE_KEYS),
      records: format.records.map(exportRecord),
      controls: controls?.length ? controls.map(({ share, describe, ...control }) => control) : undefined,
    },
    { aliasDuplicateObjects: false },
  );
  visit(document, {
    Pair(_, { key, value }) {
      if (isScalar(key) && INLINE_KEYS.includes(String(key.value)))
        Object.assign(value as object, { flow: true });
    },
  });
  return document.toString({ lineWidth: 110 });
}

function pick<T>(source: T, keys: readonly (keyof T)[]): object {
  return Object.fromEntries(keys.map((key) => [key, source[key]]));
}

function exportRecord(type: RecordType): object {
  const { name, role, when, items } = type;
  return {
    name,
    role,
    when,
    length: recordLength(type),
    ...pick(type, RECORD_KEYS),
    fields: items.map(exportField),
  };
}

function exportField(item: Item): object {
  const { name, picture, items, initial, rules, ...rest } = item;
  if (items) return { name, ...rest, fields: items.map(exportField) };
  const decimal = (units: bigint | undefined): string | undefined =>
    units === undefined ? undefined : formatDecimal(units, resolveStorage(item).picture.scale);
  const exportRule = (rule: FieldRule): object =>
    'min' in rule || 'max' in rule ? { ...rule, min: decimal(rule.min), max: decimal(rule.max) } : rule;
  return {
    name,
    picture,
    ...rest,
    initial: typeof initial === 'bigint' ? decimal(initial) : initial,
    rules: rules?.length ? rules.map(exportRule) : undefined,
  };
}
