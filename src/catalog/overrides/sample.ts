import type { Value, Values } from '../../record/layout/layout.js';
import type { Format, RecordToWrite, RecordType } from '../../format/model/format.js';
import type { Random } from '../../common/values/random.js';
import { createDrawer } from '../../tools/sample/sample.js';
import { givenValue } from '../../format/validate/field-access.js';
import { placeFields } from '../../record/layout/placement.js';
import { fillsItself, isRequired } from '../../format/model/field-facts.js';
import { outward, put } from './bridge.js';
import { areAlike } from './misfit.js';
import { fieldsOf, type RecordPair } from './pairing.js';
import { addedRecords, type Replacement } from './replacement.js';

type Parts = Pick<Replacement, 'ours' | 'theirs' | 'pairs'>;

/** Our sample in the site's layout. What the site has added is drawn from its own rules. */
export function sampleOf(parts: Parts): Format['sample'] {
  const { ours, theirs, pairs } = parts;
  if (!ours.sample) return undefined;
  return function* (random, count) {
    const drawn = (role: RecordType['role']): RecordToWrite[] =>
      addedRecords(parts)
        .filter((type) => type.role === role)
        .map((type) => ({ type: type.name, values: createDrawer(type, random)(0) }));
    const makers = new Map(pairs.map((pair) => [pair.ours.name, recordMaker(theirs, pair, random)]));
    yield* drawn('header');
    let index = 0;
    for (const { type, values } of ours.sample?.(random, count) ?? []) {
      const make = makers.get(type);
      if (make) yield make(values, index++);
    }
    yield* drawn('trailer');
  };
}

function recordMaker(
  format: Format,
  pair: RecordPair,
  random: Random,
): (ours: Values, index: number) => RecordToWrite {
  const type = pair.theirs;
  const [move, draw] = [outward(pair, () => true), createDrawer(type, random)];
  const carried = new Set(
    pair.scope.pairs.flatMap(({ ours, theirs }) =>
      theirs && areAlike(ours.slot, theirs.slot) ? theirs.slot : [],
    ),
  );
  const fields = fieldsOf(type).flatMap((leaf) => {
    const { item, secondary } = leaf.slot;
    const placed = placeFields(type).find((field) => field.item === item);
    return placed && !item.occurs && !secondary && !fillsItself(format, type, item) ? { leaf, placed } : [];
  });
  return (ours, index) => {
    const values: Record<string, Value | undefined> = move(ours);
    let drawn: Values | undefined;
    for (const { leaf, placed } of fields) {
      const value = givenValue(values, placed);
      if (!carried.has(leaf.slot) || ((value ?? '') === '' && isRequired(placed.item)))
        put(values, leaf, givenValue((drawn ??= draw(index)), placed));
      else if (typeof value === 'string' && placed.kind === 'text')
        put(values, leaf, value.slice(0, placed.length));
    }
    return { type: type.name, values };
  };
}
