import { LayoutError } from '../../common/errors/errors.js';
import type { FieldRule, FieldTest } from '../layout/layout.js';
import { isValidSsn } from '../../common/values/ssn.js';
import type { FieldSlot } from '../layout/structure.js';
import { isRealDate, parseDatePattern } from '../../common/values/dates.js';
import { describeCharacter, fault, type Fault, type FieldValue } from './field.js';

/** A date rule takes a two-digit year to be in the 2000s, which only matters for 29 February of the year 00. */
const CENTURY_START = 2000;

/** The plain implementation of a field's rules: the faults of a value that its picture allows. */
export type RuleTest = (value: FieldValue) => Fault[];

/** Is handed a value that is not blank, and the same as text. */
type Test = (text: string, value: string | bigint | number) => Fault | undefined;

const MOST_CODES_LISTED = 12;
const REQUIRED = fault('required', 'expected a value, found blanks');

/** Those that the item declares, and the one that `PIC A` implies. */
export function rulesOf({ item, storage }: FieldSlot): readonly FieldRule[] {
  const declared = item.rules ?? [];
  if (storage.picture.category !== 'alphabetic') return declared;
  return [{ pattern: '[\\p{L} ]*\\0*', called: 'letters and blanks' }, ...declared];
}

export function ruleTest(slot: FieldSlot): RuleTest {
  const tests = rulesOf(slot).map((rule) => ({ rule, test: testOf(rule, slot) }));
  const { digits } = slot.storage.picture;
  return (value) => {
    const text =
      typeof value === 'bigint' && value >= 0n ? value.toString().padStart(digits, '0') : String(value);
    const faults: Fault[] = [];
    for (const { rule, test } of tests) {
      const found =
        value === null || value === '' ? ('required' in rule ? REQUIRED : undefined) : test(text, value);
      if (found) faults.push({ ...found, severity: rule.severity ?? 'error', code: rule.code ?? found.code });
    }
    return faults;
  };
}

function testOf(rule: FieldTest, slot: FieldSlot): Test {
  if ('required' in rule) return () => undefined;
  if ('oneOf' in rule) return codeTest(rule.oneOf);
  if ('characters' in rule) return characterTest(rule.characters, rule.called, !slot.item.justified);
  if ('leftJustified' in rule)
    return unless(
      (text) => !text.startsWith(' '),
      'not-left-justified',
      'expected text that begins in the first column, found a blank',
    );
  if ('date' in rule) {
    const form = parseDatePattern(rule.date);
    const isZeros = (text: string): boolean =>
      rule.orZeros === true && (text === form.shape || text === '0'.repeat(form.shape.length));
    const expected = `a real ${/[yMdD]/.test(rule.date) ? 'date' : 'time'} in the form ${rule.date}`;
    return unless(
      (text) => isRealDate(text, form, CENTURY_START) || isZeros(text),
      'bad-date',
      `expected ${expected}${rule.orZeros ? ', or zeros' : ''}`,
    );
  }
  if ('pattern' in rule) {
    const pattern = wholeMatch(rule.pattern, slot.item.name);
    return unless((text) => pattern.test(text), 'bad-pattern', `expected ${rule.called}`);
  }
  if ('ssn' in rule)
    return unless(isValidSsn, 'bad-ssn', 'expected a Social Security number that could have been issued');
  return rangeTest(rule.min, rule.max, slot.storage.picture.scale);
}

function unless(passes: (text: string) => boolean, code: string, message: string): Test {
  const failure = fault(code, message);
  return (text) => (passes(text) ? undefined : failure);
}

function wholeMatch(pattern: string, name: string): RegExp {
  try {
    // Unicode mode refuses harmless escapes such as `\-`, so it is used only where it is needed.
    const flags = /\\[pP]\{/.test(pattern) ? 'u' : '';
    return new RegExp(`^(?:${new RegExp(pattern, flags).source})$`, flags);
  } catch {
    throw new LayoutError(`${name}: the pattern ${pattern} is not a regular expression`);
  }
}

function codeTest(codes: readonly string[]): Test {
  const texts = new Set(codes.map((code) => code.trimEnd()));
  const numbers = new Set<unknown>(codes.filter((code) => /^[+-]?\d+$/.test(code)).map(BigInt));
  const listed = codes.map((code) => code.trim() || 'blank').join(', ');
  const expected =
    codes.length > MOST_CODES_LISTED
      ? `one of the ${codes.length} codes listed for it`
      : codes.length > 1
        ? `one of ${listed}`
        : listed;
  const failure = fault('unknown-code', `expected ${expected}`);
  return (text, value) => (texts.has(text) || numbers.has(value) ? undefined : failure);
}

function characterTest(characters: string, called: string, beginsAtLeft: boolean): Test {
  const allowed = new Set(characters);
  return (text) => {
    const found = Array.from(text);
    const index = found.findIndex((character) => !allowed.has(character));
    if (index < 0) return undefined;
    const stray = found[index] ?? '';
    const kind = allowed.has(stray.toUpperCase()) ? 'a small letter' : describeCharacter(stray);
    return fault('bad-character', `expected ${called}, found ${kind}`, beginsAtLeft ? index : undefined);
  };
}

function rangeTest(min: bigint | undefined, max: bigint | undefined, scale: number): Test {
  const shown = (units: bigint): string => {
    const digits = (units < 0n ? -units : units).toString().padStart(scale + 1, '0');
    return (
      (units < 0n ? '-' : '') + (scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits)
    );
  };
  return (text, value) => {
    if (typeof value === 'string' && !/^ *[+-]?\d+$/.test(text))
      return fault('bad-number', 'expected digits');
    const number = typeof value === 'string' ? BigInt(text) : value;
    if (min !== undefined && number < min)
      return fault('out-of-range', `expected at least ${shown(min)}, found less`);
    if (max !== undefined && number > max)
      return fault('out-of-range', `expected at most ${shown(max)}, found more`);
    return undefined;
  };
}
