import type { Random } from '../../common/values/random.js';
import { type Draft, setValue, toCustom } from '../../format/adapt/adapter.js';
import { areCompatible, listFields, type RecordPair } from '../../format/adapt/pairing.js';
import { fillsItself, isRequired } from '../../format/model/field-facts.js';
import type { Format, RecordToWrite, RecordType } from '../../format/model/format.js';
import { givenValue } from '../../format/validate/field-access.js';
import { createDrawer } from '../../format/write/draw.js';
import type { Values } from '../../record/layout/layout.js';
import { placeFields } from '../../record/layout/placement.js';
import { addedRecords, type Override } from './override.js';

/** The built-in sample in the custom layout. Added records and fields are drawn at random from their own rules. */
export function adaptSample(override: Override): Format['sample'] {
  const { builtIn, custom, pairs } = override;
  if (!builtIn.sample) return undefined;
  return function* (random, count) {
    const drawAdded = (role: RecordType['role']): RecordToWrite[] =>
      addedRecords(override)
        .filter((type) => type.role === role)
        .map((type) => ({ type: type.name, values: createDrawer(type, random)(0) }));
    const adapters = new Map(
      pairs.map((pair) => [pair.builtIn.name, createSampleAdapter(custom, pair, random)]),
    );
    yield* drawAdded('header');
    let index = 0;
    for (const { type, values } of builtIn.sample?.(random, count) ?? []) {
      const adapt = adapters.get(type);
      if (adapt) yield adapt(values, index++);
    }
    yield* drawAdded('trailer');
  };
}

/** Adapts a built-in sample record. It draws what that cannot supply, and cuts text to fit a narrower field. */
function createSampleAdapter(
  format: Format,
  pair: RecordPair,
  random: Random,
): (builtIn: Values, index: number) => RecordToWrite {
  const type = pair.custom;
  const adapt = toCustom(pair, () => true);
  const draw = createDrawer(type, random);
  const supplied = new Set(
    pair.scope.pairs.flatMap(({ builtIn, custom }) =>
      custom && areCompatible(builtIn, custom) ? custom : [],
    ),
  );
  const fields = listFields(type).flatMap((slot) => {
    const { item, isRedefinition } = slot;
    const placed = placeFields(type).find((field) => field.item === item);
    return placed && !item.occurs && !isRedefinition && !fillsItself(format, type, item)
      ? { slot, placed }
      : [];
  });
  return (builtIn, index) => {
    const values: Draft = adapt(builtIn);
    let drawn: Values | undefined;
    for (const { slot, placed } of fields) {
      const value = givenValue(values, placed);
      if (!supplied.has(slot) || ((value ?? '') === '' && isRequired(slot.item))) {
        drawn ??= draw(index);
        setValue(values, slot, givenValue(drawn, placed));
      } else if (typeof value === 'string' && placed.kind === 'text') {
        setValue(values, slot, value.slice(0, placed.length));
      }
    }
    return { type: type.name, values };
  };
}
