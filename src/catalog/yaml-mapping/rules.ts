import type { Value, Values } from '../../record/layout/layout.js';
import type { Problems, KeyPath } from '../../common/yaml/problems.js';
import { UsageError } from '../../common/errors/errors.js';
import { filtered, type Outcome, rejected } from '../../engine/mapping/mapping.js';
import { convertDate } from '../../common/values/dates.js';
import { ISO_DAY, type FieldInfo, type FieldInfos } from './sides.js';
import { requireEntry } from './fields.js';
import type { YamlCondition, YamlRule } from './schema.js';
import { toText, parseLiteral } from './values.js';

type Test = (input: Values) => boolean;

/** Returns a function that gives the outcome of the first rule that applies to a record, if any does. */
export function compileRules(
  rules: readonly YamlRule[],
  infos: FieldInfos,
  problems: Problems,
): (input: Values) => Outcome | undefined {
  const compiled = rules.map((rule, index) => {
    const path = ['rules', index];
    const { when, unless } = rule;
    if (!when && !unless) problems.add(path, 'give when, unless or both');
    const applies = when ? compileCondition(when, [...path, 'when'], infos, problems) : () => true;
    const isExempt = unless ? compileCondition(unless, [...path, 'unless'], infos, problems) : () => false;
    return { applies, isExempt, outcome: problems.attempt(path, () => toOutcome(rule, infos)) };
  });
  return (input) => compiled.find(({ applies, isExempt }) => applies(input) && !isExempt(input))?.outcome;
}

function toOutcome({ filter, reject, code, field }: YamlRule, infos: FieldInfos): Outcome {
  if (field !== undefined) requireEntry('input field', field, infos);
  if (reject !== undefined && filter === undefined) return rejected(code ?? 'rule', field, reject);
  if (filter === undefined || reject !== undefined)
    throw new UsageError('give either filter, with its reason, or reject, with its message');
  if ((code ?? field) !== undefined) throw new UsageError('code and field go with reject');
  return filtered(filter);
}

/** A condition holds if every field that it names passes its test. */
function compileCondition(
  condition: YamlCondition,
  path: KeyPath,
  infos: FieldInfos,
  problems: Problems,
): Test {
  const tests = Object.entries(condition).flatMap(
    ([name, stated]) =>
      problems.attempt([...path, name], (): Test => {
        const info = requireEntry('input field', name, infos);
        const holds = compileFieldTest(stated, info);
        const blank = parseLiteral('', info);
        return (input) => holds(input[name] ?? blank);
      }) ?? [],
  );
  return (input) => tests.every((test) => test(input));
}

function compileFieldTest(
  { oneOf, not, min, max }: YamlCondition[string],
  info: FieldInfo,
): (value: Value | undefined) => boolean {
  if ((oneOf ?? not ?? min ?? max) === undefined)
    throw new UsageError('give a value, a list, not, min or max');
  const [wanted, barred] = [oneOf, not].map(
    (texts) => texts && new Set<unknown>(texts.map((text) => parseLiteral(text, info))),
  );
  const [low, high] = [min, max].map((text) => (text === undefined ? undefined : parseBound(text, info)));
  const isInRange = (value: Value | undefined): boolean => {
    const comparable = info.datePattern ? convertDate(toText(value, info), info.datePattern, ISO_DAY) : value;
    if (typeof comparable !== 'string' && typeof comparable !== 'bigint') return false;
    return (low === undefined || comparable >= low) && (high === undefined || comparable <= high);
  };
  return (value) =>
    (wanted?.has(value) ?? true) && !barred?.has(value) && ((min ?? max) === undefined || isInRange(value));
}

function parseBound(text: string, info: FieldInfo): string | bigint {
  if (!info.datePattern && info.kind !== 'number')
    throw new UsageError('min and max are for numbers and dates');
  if (info.datePattern?.includes('yyyy') === false)
    throw new UsageError('min and max need a date with its century');
  const bound = info.datePattern ? convertDate(text, ISO_DAY, ISO_DAY) : parseLiteral(text, info);
  if (bound === undefined || bound === null)
    throw new UsageError(
      `expected ${info.datePattern ? `a date as ${ISO_DAY}` : 'a number'} for min and max`,
    );
  return bound;
}
