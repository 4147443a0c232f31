import { LayoutError } from '../../common/errors/errors.js';
import type { FieldRule, FieldTest } from '../layout/layout.js';
import { formatDecimal } from '../../common/values/money.js';
import { isValidSsn } from '../../common/values/ssn.js';
import type { FieldSlot } from '../layout/structure.js';
import { isRealDate, parseDatePattern } from '../../common/values/dates.js';
import { describeCharacter, fieldError, type FieldIssue, type FieldValue } from './field.js';

/** A date rule takes a two-digit year to be in the 2000s, which only matters for 29 February of the year 00. */
const CENTURY_START = 2000;

/** Tests a value that its picture allows against the field's rules. This slow path defines the rules' meaning. */
export type RuleTest = (value: FieldValue) => FieldIssue[];

/** Tests one rule. It is given a value that is not blank, both as text and as it is. */
type Test = (text: string, value: string | bigint | number) => FieldIssue | undefined;

const MOST_CODES_LISTED = 12;
const REQUIRED = fieldError('required', 'expected a value, found blanks');

/** The rules that the item declares, and the one that `PIC A` implies. */
export function listRules({ item, storage }: FieldSlot): readonly FieldRule[] {
  const declared = item.rules ?? [];
  if (storage.picture.category !== 'alphabetic') return declared;
  return [{ pattern: '[\\p{L} ]*\\0*', called: 'letters and blanks' }, ...declared];
}

export function compileRules(slot: FieldSlot): RuleTest {
  const tests = listRules(slot).map((rule) => ({ rule, test: compileTest(rule, slot) }));
  const { digits } = slot.storage.picture;
  return (value) => {
    const text =
      typeof value === 'bigint' && value >= 0n ? value.toString().padStart(digits, '0') : String(value);
    const issues: FieldIssue[] = [];
    for (const { rule, test } of tests) {
      const found = value === null || value === '' ? testBlank(rule) : test(text, value);
      if (found) issues.push({ ...found, severity: rule.severity ?? 'error', code: rule.code ?? found.code });
    }
    return issues;
  };
}

function testBlank(rule: FieldTest): FieldIssue | undefined {
  return 'required' in rule ? REQUIRED : undefined;
}

function compileTest(rule: FieldTest, slot: FieldSlot): Test {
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
    const pattern = parseDatePattern(rule.date);
    const isZeros = (text: string): boolean =>
      rule.orZeros === true && (text === pattern.shape || text === '0'.repeat(pattern.shape.length));
    const expected = `a real ${/[yMdD]/.test(rule.date) ? 'date' : 'time'} in the form ${rule.date}`;
    return unless(
      (text) => isRealDate(text, pattern, CENTURY_START) || isZeros(text),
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
  const failure = fieldError(code, message);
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
  const failure = fieldError('unknown-code', `expected ${describeCodes(codes)}`);
  return (text, value) => (texts.has(text) || numbers.has(value) ? undefined : failure);
}

function describeCodes(codes: readonly string[]): string {
  if (codes.length > MOST_CODES_LISTED) return `one of the ${codes.length} codes listed for it`;
  const listed = codes.map((code) => code.trim() || 'blank').join(', ');
  return codes.length > 1 ? `one of ${listed}` : listed;
}

function characterTest(characters: string, called: string, beginsAtLeft: boolean): Test {
  const allowed = new Set(characters);
  return (text) => {
    const found = Array.from(text);
    const index = found.findIndex((character) => !allowed.has(character));
    if (index < 0) return undefined;
    const stray = found[index] ?? '';
    const kind = allowed.has(stray.toUpperCase()) ? 'a small letter' : describeCharacter(stray);
    return fieldError('bad-character', `expected ${called}, found ${kind}`, beginsAtLeft ? index : undefined);
  };
}

function rangeTest(min: bigint | undefined, max: bigint | undefined, scale: number): Test {
  return (text, value) => {
    if (typeof value === 'string' && !/^ *[+-]?\d+$/.test(text))
      return fieldError('bad-number', 'expected digits');
    const number = typeof value === 'string' ? BigInt(text) : value;
    if (min !== undefined && number < min)
      return fieldError('out-of-range', `expected at least ${formatDecimal(min, scale)}, found less`);
    if (max !== undefined && number > max)
      return fieldError('out-of-range', `expected at most ${formatDecimal(max, scale)}, found more`);
    return undefined;
  };
}
