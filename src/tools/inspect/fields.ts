import { formatDecimal } from '../../common/values/money.js';
import type { Item, PlacedField, RecordLayout, Value, Values } from '../../record/layout/layout.js';

const USAGE_WORDS = {
  display: '',
  binary: 'COMP',
  'native-binary': 'COMP-5',
  packed: 'COMP-3',
  float: 'COMP-1',
  double: 'COMP-2',
} as const;

/** A field's name with its subscripts, counted from 1 as in COBOL. */
export function subscriptedName({ item, path }: PlacedField): string {
  const subscripts = path.flatMap((step) => (typeof step === 'number' ? step + 1 : []));
  return subscripts.length > 0 ? `${item.name}(${subscripts.join(',')})` : item.name;
}

export function describePicture({ item: { picture = '', usage = 'display' } }: PlacedField): string {
  return `${picture} ${USAGE_WORDS[usage]}`.trim();
}

/** The fields that are marked as personal, or lie in a group that is. */
export function personalItems({ items }: RecordLayout): Set<Item> {
  const collect = (item: Item, inPersonalGroup: boolean): Item[] => {
    const isPersonal = inPersonalGroup || item.personal === true;
    if (item.items) return item.items.flatMap((member) => collect(member, isPersonal));
    return isPersonal ? [item] : [];
  };
  return new Set(items.flatMap((item) => collect(item, false)));
}

export function formatValue(values: Values, { path, scale }: PlacedField): string | null {
  let value: Value | undefined = values;
  for (const step of path) value = (value as Values | null | undefined)?.[step];
  if (typeof value === 'bigint')
    return scale < 0 ? String(value * 10n ** BigInt(-scale)) : formatDecimal(value, scale);
  return typeof value === 'string' || typeof value === 'number' ? String(value) : null;
}
