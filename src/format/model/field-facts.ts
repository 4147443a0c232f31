import type { Item } from '../../record/layout/layout.js';
import type { Format, RecordType } from './format.js';

export function isRequired({ rules = [] }: Item): boolean {
  return rules.some((rule) => 'required' in rule && rule.severity !== 'warning');
}

export function allowedCodes({ rules }: Item): readonly string[] | undefined {
  return rules?.find((rule) => 'oneOf' in rule)?.oneOf;
}

/** The codes by which this field identifies the record's type, if it does. */
export function recordTypeCodes({ when }: RecordType, item: Item): readonly string[] | undefined {
  return when && 'field' in when && when.field === item.name ? when.oneOf : undefined;
}

/** The one value that a field can have: a constant, or the code of its record's type. */
export function fixedValue(type: RecordType, item: Item): string | undefined {
  const [code, rival] =
    recordTypeCodes(type, item) ?? (item.initial === undefined ? [] : (allowedCodes(item) ?? []));
  return rival === undefined ? code : undefined;
}

export function isControl({ controls = [] }: Format, type: RecordType, item: Item): boolean {
  return controls.some(({ record, field }) => record === type.name && field === item.name);
}

/** Whether the writer fills a field for which it is given no value. */
export function fillsItself(format: Format, type: RecordType, item: Item): boolean {
  return (
    item.initial !== undefined || recordTypeCodes(type, item) !== undefined || isControl(format, type, item)
  );
}
