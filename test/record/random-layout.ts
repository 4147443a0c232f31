import type { Random } from '../../src/common/values/random.js';
import type { Item, RecordLayout, Value, Values } from '../../src/record/layout/layout.js';

export interface Drawn {
  readonly item: Item;
  draw(): Value;
}

interface Kinds {
  readonly computational: boolean;
  readonly characters: string;
}

const EDITED = [
  ['+9(9).99', 11, true],
  ['-(8)9.99', 10, true],
  ['9(5).99-', 7, true],
  ['ZZ,ZZ9.99', 7, false],
  ['$$,$$9.99CR', 6, true],
  ['**,***.**', 7, false],
  ['+++.++', 4, true],
  ['Z(4)', 4, false],
  ['99/99/99', 6, false],
] as const;

export function randomField(random: Random, name: string, { computational, characters }: Kinds): Drawn {
  const number =
    (digits: number, signed: boolean, factor = 1n) =>
    () =>
      BigInt(random.digits(random.integer(1, digits))) * factor * (signed && random.chance(0.5) ? -1n : 1n);
  const width = random.integer(1, 30);
  const text = () =>
    Array.from({ length: random.integer(0, width) }, () => random.pick([...characters])).join('');
  const kind = random.pick([
    'text',
    'justified',
    'identifier',
    'edited',
    'zoned',
    'zoned',
    ...(computational ? (['packed', 'packed', 'binary', 'native-binary'] as const) : []),
  ] as const);
  if (kind === 'text') return { item: { name, picture: `X(${width})` }, draw: () => text().trimEnd() };
  if (kind === 'justified')
    return { item: { name, picture: `X(${width})`, justified: true }, draw: () => text().trim() };
  if (kind === 'identifier')
    return { item: { name, picture: `9(${width})`, identifier: true }, draw: () => random.digits(width) };
  if (kind === 'edited') {
    const [picture, digits, signed] = random.pick(EDITED);
    return { item: { name, picture }, draw: number(digits, signed) };
  }
  const signed = random.chance(0.6);
  const [places, zeros] = random.pick([
    [0, 0],
    [2, 0],
    [random.integer(1, 7), 0],
    [0, 3],
  ]) as [number, number];
  const picture = `${signed ? 'S' : ''}9(${width})${places ? `V9(${places})` : 'P'.repeat(zeros)}`;
  const draw = number(width + places, signed, 10n ** BigInt(zeros));
  if (kind !== 'zoned')
    return {
      item: { name, picture, usage: kind, sync: random.chance(0.3), littleEndian: random.chance(0.3) },
      draw,
    };
  const sign = signed
    ? { position: random.pick(['leading', 'trailing'] as const), separate: random.chance(0.5) }
    : undefined;
  return { item: { name, picture, sign }, draw: () => (random.chance(0.1) ? null : draw()) };
}

/** Groups, tables, counted tables and FILLER around random fields, with a way to draw its values. */
export function randomLayout(random: Random, kinds: Kinds) {
  let names = 0;
  const members = (depth: number): { items: Item[]; draw(): Values } => {
    const parts = Array.from({ length: random.integer(1, 5) }, (): { items: Item[]; draw(): Values } => {
      const name = `F${names++}`;
      const inner = depth < 3 && random.chance(0.3) ? members(depth + 1) : undefined;
      const { item, draw } = inner
        ? { item: { name, items: inner.items }, draw: inner.draw }
        : randomField(random, name, kinds);
      const filler = random.chance(0.15) ? [{ name: 'FILLER', picture: 'X(3)' }] : [];
      const max = random.integer(1, 3);
      const shape = random.pick(['one', 'one', 'one', 'table', 'counted']);
      if (shape === 'one') return { items: [...filler, item], draw: () => ({ [name]: draw() }) };
      if (shape === 'table')
        return {
          items: [{ ...item, occurs: { min: max, max } }],
          draw: () => ({ [name]: Array.from({ length: max }, draw) }),
        };
      const counter = `${name}-COUNT`;
      return {
        items: [
          { name: counter, picture: '9' },
          { ...item, occurs: { min: 0, max, dependingOn: counter } },
        ],
        draw() {
          const length = random.integer(0, max);
          return { [counter]: BigInt(length), [name]: Array.from({ length }, draw) };
        },
      };
    });
    return {
      items: parts.flatMap(({ items }) => items),
      draw: () => Object.assign({}, ...parts.map(({ draw }) => draw())),
    };
  };
  const { items, draw } = members(0);
  const layout: RecordLayout = { name: 'R', items };
  return { layout, draw: (): Values => ({ ...draw(), _record: 'R' }) };
}
