import { addDays, formatDate } from '../../common/values/dates.js';
import type { Random } from '../../common/values/random.js';
import { syntheticSsn } from '../../common/values/ssn.js';
import type { FieldRule, Item, PlacedField, Value, Values } from '../../record/layout/layout.js';
import { placeFields } from '../../record/layout/placement.js';
import type { RecordType } from '../model/format.js';

const WORDS = ['ALDER', 'BIRCH', 'CEDAR', 'ELM', 'HAZEL', 'LARCH', 'MAPLE', 'OAK', 'ROWAN', 'WILLOW'];
/** Small enough that the totals of a large sample still fit their fields. */
const LARGEST_NUMBER = 99_999n;

/** Returns a function that draws synthetic values for a record, at random, from its fields' pictures and rules. */
export function createDrawer(type: RecordType, random: Random): (index: number) => Values {
  const placed = placeFields(type);
  const fields = new Map(placed.map((field) => [field.item, field]));
  const codes = type.when && 'field' in type.when ? type.when : undefined;
  const arraySizes = new Map<string | undefined, number>();
  const noteArrays = (items: readonly Item[]): void => {
    for (const { occurs, items: members = [] } of items) {
      if (occurs) arraySizes.set(occurs.dependingOn, occurs.max);
      noteArrays(members);
    }
  };
  noteArrays(type.items);

  const drawOne = (item: Item, index: number): Value => {
    const field = fields.get(item);
    if (!field) return drawAll(item.items ?? [], index);
    const fixed = item.name === codes?.field ? codes.oneOf[0] : arraySizes.get(item.name);
    if (fixed !== undefined) return toValue(field, String(fixed));
    return drawField(field, random, index, type.unique?.includes(item.name) ?? false);
  };
  const drawAll = (items: readonly Item[], index: number): Values =>
    Object.fromEntries(
      items
        .filter((item) => !item.redefines && item.name !== 'FILLER')
        .map((item) => [
          item.name,
          item.occurs
            ? Array.from({ length: item.occurs.max }, () => drawOne(item, index))
            : drawOne(item, index),
        ]),
    );
  return (index) => drawAll(type.items, index);
}

function toValue({ kind, digits }: PlacedField, text: string): Value {
  if (kind === 'number') return BigInt(text);
  return kind === 'identifier' && text !== '' ? text.padStart(digits, '0') : text;
}

function drawField(field: PlacedField, random: Random, index: number, unique: boolean): Value {
  const { item, kind, length, digits } = field;
  const rules = item.rules ?? [];
  for (const rule of rules) {
    if ('oneOf' in rule) return toValue(field, random.pick(rule.oneOf));
    if ('ssn' in rule) return syntheticSsn(index);
    if ('date' in rule)
      return formatDate(`${addDays('2020-01-01', random.integer(0, 2000))}T09:30:00`, rule.date);
    // Text cannot be drawn from a pattern, and a blank passes it.
    if ('pattern' in rule) return item.initial ?? (kind === 'number' ? null : '');
  }
  if (unique) return toValue(field, String(index + 1));
  if (kind === 'float') return random.integer(0, 9_999) / 4;
  if (kind === 'number') return drawNumber(digits, rules, random);
  if (kind === 'identifier') return random.digits(digits);
  const allowed = rules.find((rule) => 'characters' in rule)?.characters.replaceAll(' ', '');
  const word = random.pick(WORDS).slice(0, length);
  const fits = !allowed || [...word].every((letter) => allowed.includes(letter));
  return fits ? word : Array.from({ length }, () => random.pick([...allowed])).join('');
}

function drawNumber(digits: number, rules: readonly FieldRule[], random: Random): bigint {
  const ranges = rules.filter((rule) => 'min' in rule || 'max' in rule) as { min?: bigint; max?: bigint }[];
  const min = ranges.find((range) => range.min !== undefined)?.min ?? 0n;
  const max = ranges.find((range) => range.max !== undefined)?.max ?? 10n ** BigInt(digits) - 1n;
  const span = max - min < LARGEST_NUMBER ? max - min : LARGEST_NUMBER;
  return min + BigInt(random.integer(0, Number(span)));
}
