import type { Format } from '../../format/model/format.js';
import { formatDecimal } from '../../common/values/money.js';
import type { FieldRule, PlacedField } from '../../record/layout/layout.js';
import { placeFields, recordLength } from '../../record/layout/placement.js';
import { subscriptedName, personalItems, describePicture } from '../../tools/inspect/fields.js';
import type { FormatDetails, FormatSummary } from '../shapes/reference.js';

export function summarizeFormat({
  id,
  title,
  provenance,
  encoding,
  framing,
  records,
}: Format): FormatSummary {
  return { id, title, provenance, encoding, framing, lengths: [...new Set(records.map(recordLength))] };
}

export function describeFormat(format: Format): FormatDetails {
  const { source, datasetName, assumptions = [] } = format;
  const records = format.records.map((type) => {
    const personal = personalItems(type);
    const fields = placeFields(type).map((field) => ({
      name: subscriptedName(field),
      start: field.start,
      length: field.length,
      picture: describePicture(field),
      personal: personal.has(field.item),
      notes: notesOn(field),
    }));
    return { name: type.name, role: type.role, length: recordLength(type), fields };
  });
  return { ...summarizeFormat(format), source, datasetName, assumptions, records };
}

function notesOn({ item, scale, isRedefinition }: PlacedField): string[] {
  const rules = (item.rules ?? []).map((rule) => describeRule(rule, scale));
  return [item.description ?? [], isRedefinition ? 'another view of these bytes' : [], rules].flat();
}

function describeRule(rule: FieldRule, scale: number): string {
  if ('required' in rule) return 'required';
  if ('oneOf' in rule) return `one of ${rule.oneOf.join(', ')}`;
  if ('called' in rule) return rule.called;
  if ('leftJustified' in rule) return 'left-justified';
  if ('date' in rule) return `a date as ${rule.date}`;
  if ('ssn' in rule) return 'a valid SSN';
  const bound = (words: string, units?: bigint): string[] =>
    units === undefined ? [] : [`${words} ${formatDecimal(units, Math.max(0, scale))}`];
  return [...bound('at least', rule.min), ...bound('at most', rule.max)].join(' and ');
}
