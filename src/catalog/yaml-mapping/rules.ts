import type { Value, Values } from '../../record/layout/layout.js';
import type { Problems, KeyPath } from '../../common/yaml/problems.js';
import { UsageError } from '../../common/errors/errors.js';
import { filtered, type Outcome, rejected } from '../../engine/mapping/mapping.js';
import { convertDate } from '../../common/values/dates.js';
import { ISO_DAY, type Place, type Places } from './ends.js';
import { entryNamed } from './fields.js';
import type { DeclaredCondition, DeclaredRule } from './schema.js';
import { asText, literal } from './values.js';

type Test = (input: Values) => boolean;

/** Gives the function that says what the first rule that applies to a record does with it. */
export function screenOf(
  rules: readonly DeclaredRule[],
  places: Places,
  problems: Problems,
): (input: Values) => Outcome | undefined {
  const compiled = rules.map((rule, index) => {
    const path = ['rules', index];
    const { when, unless } = rule;
    if (!when && !unless) problems.add(path, 'give when, unless or both');
    const applies = when ? testOf(when, [...path, 'when'], places, problems) : () => true;
    const isSpared = unless ? testOf(unless, [...path, 'unless'], places, problems) : () => false;
    return { applies, isSpared, outcome: problems.attempt(path, () => outcomeOf(rule, places)) };
  });
  return (input) => compiled.find(({ applies, isSpared }) => applies(input) && !isSpared(input))?.outcome;
}

function outcomeOf({ filter, reject, code, field }: DeclaredRule, places: Places): Outcome {
  if (field !== undefined) entryNamed('input field', field, places);
  if (reject !== undefined && filter === undefined) return rejected(code ?? 'rule', field, reject);
  if (filter === undefined || reject !== undefined)
    throw new UsageError('give either filter, with its reason, or reject, with its message');
  if ((code ?? field) !== undefined) throw new UsageError('code and field go with reject');
  return filtered(filter);
}

/** Holds when it holds of every field that it names. */
function testOf(condition: DeclaredCondition, path: KeyPath, places: Places, problems: Problems): Test {
  const tests = Object.entries(condition).flatMap(
    ([name, stated]) =>
      problems.attempt([...path, name], (): Test => {
        const place = entryNamed('input field', name, places);
        const [holds, blank] = [fieldTestOf(stated, place), literal('', place)];
        return (input) => holds(input[name] ?? blank);
      }) ?? [],
  );
  return (input) => tests.every((test) => test(input));
}

function fieldTestOf(
  { oneOf, not, min, max }: DeclaredCondition[string],
  place: Place,
): (value: Value | undefined) => boolean {
  if ((oneOf ?? not ?? min ?? max) === undefined)
    throw new UsageError('give a value, a list, not, min or max');
  const [wanted, barred] = [oneOf, not].map(
    (texts) => texts && new Set<unknown>(texts.map((text) => literal(text, place))),
  );
  const [low, high] = [min, max].map((text) => (text === undefined ? undefined : boundOf(text, place)));
  const isInRange = (value: Value | undefined): boolean => {
    const rank = place.dateForm ? convertDate(asText(value, place), place.dateForm, ISO_DAY) : value;
    if (typeof rank !== 'string' && typeof rank !== 'bigint') return false;
    return (low === undefined || rank >= low) && (high === undefined || rank <= high);
  };
  return (value) =>
    (wanted?.has(value) ?? true) && !barred?.has(value) && ((min ?? max) === undefined || isInRange(value));
}

function boundOf(text: string, place: Place): string | bigint {
  if (!place.dateForm && place.kind !== 'number')
    throw new UsageError('min and max are for numbers and dates');
  if (place.dateForm?.includes('yyyy') === false)
    throw new UsageError('min and max need a date with its century');
  const bound = place.dateForm ? convertDate(text, ISO_DAY, ISO_DAY) : literal(text, place);
  if (bound === undefined || bound === null)
    throw new UsageError(`expected ${place.dateForm ? `a date as ${ISO_DAY}` : 'a number'} for min and max`);
  return bound;
}
