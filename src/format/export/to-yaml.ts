import { Document, isScalar, visit } from 'yaml';
import type { FieldRule, Item } from '../../record/layout/layout.js';
import { recordLength } from '../../record/layout/placement.js';
import { resolveStorage } from '../../record/layout/storage.js';
import type { Format, RecordType } from '../model/format.js';
import { formatDecimal } from '../../common/values/money.js';
import { hasCode } from '../adapt/code.js';

export function toYaml(format: Format): string {
  const { id, title, source, provenance, assumptions, encoding, framing, fixedLength, refusesEbcdic } =
    format;
  const { datasetName, sheet, amount, replacesList, movesMoney, whenEmpty, controls } = format;
  const document = new Document(
    {
      ...{
        id,
        title,
        source,
        provenance,
        assumptions,
        basedOn: hasCode(format) ? (format.basedOn ?? id) : undefined,
      },
      ...{
        encoding,
        framing,
        fixedLength,
        refusesEbcdic,
        datasetName,
        sheet,
        amount,
        replacesList,
        movesMoney,
        whenEmpty,
      },
      records: format.records.map(recordOf),
      controls: controls?.length ? controls.map(({ share, describe, ...control }) => control) : undefined,
    },
    { aliasDuplicateObjects: false },
  );
  visit(document, {
    Pair(_, { key, value }) {
      const isShort =
        isScalar(key) &&
        ['oneOf', 'headings', 'unique', 'of', 'when', 'where', 'sign', 'occurs'].includes(String(key.value));
      if (isShort) Object.assign(value as object, { flow: true });
    },
  });
  return document.toString({ lineWidth: 110 });
}

function recordOf(type: RecordType): object {
  const { name, role, when, repeats, optional, ignored, shortest, trimmed, toleratesPadding, unique, items } =
    type;
  const length = recordLength(type);
  return {
    name,
    role,
    when,
    length,
    repeats,
    optional,
    ignored,
    shortest,
    trimmed,
    toleratesPadding,
    unique,
    fields: items.map(fieldOf),
  };
}

function fieldOf(item: Item): object {
  const { name, picture, items, initial, rules, ...rest } = item;
  if (items) return { name, ...rest, fields: items.map(fieldOf) };
  const decimal = (units: bigint | undefined): string | undefined =>
    units === undefined ? undefined : formatDecimal(units, resolveStorage(item).picture.scale);
  const ruleOf = (rule: FieldRule): object =>
    'min' in rule || 'max' in rule ? { ...rule, min: decimal(rule.min), max: decimal(rule.max) } : rule;
  return {
    name,
    picture,
    ...rest,
    initial: typeof initial === 'bigint' ? decimal(initial) : initial,
    rules: rules?.length ? rules.map(ruleOf) : undefined,
  };
}
