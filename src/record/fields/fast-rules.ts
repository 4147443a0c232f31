import type { FieldTest } from '../layout/layout.js';
import type { FieldSlot } from '../layout/structure.js';
import { isAll, type Charset, type Units } from '../../common/encoding/charset.js';
import { COMMON_YEAR, parseDatePattern } from '../../common/values/dates.js';
import { allOf, anyOf, indexes, unitAt, type FieldRef } from '../codec/codegen.js';
import { type FieldCodec } from './field.js';

/** A longer field is compared in a loop, and not by one comparison for each code unit. */
const LONGEST_UNROLLED = 12;
const MOST_COMPARISONS = 64;
/** A code of up to this many bytes is looked up as one number. */
const LONGEST_NUMBERED_CODE = 6;

/** A field in generated code, with all that is known of it. */
export interface FieldSite extends FieldRef {
  readonly slot: FieldSlot;
  readonly codec: FieldCodec;
  readonly charset: Charset;
}

/** An expression that is true only if a valid field passes the rule. When it is false, the slow path decides. */
export function passesRule(rule: FieldTest, site: FieldSite): string {
  const { slot, codec } = site;
  const { kind, form, length, picture } = slot.storage;
  if ('required' in rule) return kind === 'text' ? `!${isBlank(site)}` : 'true';
  if ('min' in rule || 'max' in rule)
    return codec.number ? inRange(codec.number(site), rule.min, rule.max) : 'false';
  const isPlainDigits =
    form === 'zoned' && !slot.storage.signed && length === picture.digits && picture.impliedZeros === 0;
  if ((form !== 'text' && !isPlainDigits) || slot.item.justified) return 'false';
  if ('oneOf' in rule) return isOneOf(rule.oneOf, site);
  if ('characters' in rule) return hasOnly(rule.characters, site);
  if ('leftJustified' in rule) return `${unitAt(site, 0)} !== ${site.charset.blank}`;
  if ('date' in rule) return isDate(rule.date, rule.orZeros === true, site);
  if ('ssn' in rule) return isSsn(site);
  return 'false';
}

export function isBlank(site: FieldSite): string {
  const { length } = site.slot.storage;
  const { blank } = site.charset;
  if (length <= LONGEST_UNROLLED)
    return allOf(indexes(length).map((index) => `${unitAt(site, index)} === ${blank}`));
  const rest = `${site.code.constant(isAll)}(units, base+${site.offset}, base+${site.offset + length}, ${blank})`;
  return allOf([`${unitAt(site, 0)} === ${blank}`, rest]);
}

function inRange(number: string, min: bigint | undefined, max: bigint | undefined): string {
  return allOf([
    ...(min === undefined ? [] : [`${number} >= ${Number(min)}`]),
    ...(max === undefined ? [] : [`${number} <= ${Number(max)}`]),
  ]);
}

function isText(text: string, site: FieldSite): string {
  const { length } = site.slot.storage;
  const units = Array.from(text, (character) => site.charset.unit(character));
  if (units.length > length) return 'false';
  return allOf(
    indexes(length).map((index) => `${unitAt(site, index)} === ${units[index] ?? site.charset.blank}`),
  );
}

function isOneOf(codes: readonly string[], site: FieldSite): string {
  const { length } = site.slot.storage;
  if (codes.length * length <= MOST_COMPARISONS) return anyOf(codes.map((code) => isText(code, site)));
  if (length > LONGEST_NUMBERED_CODE || site.charset.wide) return 'false';
  const numbers = codes
    .map((code) => Array.from(code.padEnd(length), (character) => site.charset.unit(character)))
    .filter((bytes) => bytes.length === length && !bytes.includes(-1))
    .map((bytes) => bytes.reduce((sum, byte) => sum * 256 + byte));
  const number = indexes(length).map((index) => `${unitAt(site, index)} * ${256 ** (length - 1 - index)}`);
  return `${site.code.constant(new Set(numbers))}.has(${number.join(' + ')})`;
}

function hasOnly(characters: string, site: FieldSite): string {
  const { code, offset, slot, charset } = site;
  const allowed = new Uint8Array(256);
  for (const character of characters) allowed[charset.unit(character)] = 1;
  if (allowed[charset.blank] === 1 && slot.storage.length <= MOST_COMPARISONS) {
    // With no branch to mispredict, looking at every code unit is faster than stopping at the first blank.
    const lookups = indexes(slot.storage.length).map(
      (index) => `${code.constant(allowed)}[${unitAt(site, index)}]`,
    );
    return `(${lookups.join(' & ')}) === 1`;
  }
  const end = offset + slot.storage.length;
  return `${code.constant(hasOnlyThenBlanks)}(units, base+${offset}, base+${end}, ${code.constant(allowed)}, ${charset.blank})`;
}

function hasOnlyThenBlanks(
  units: Units,
  at: number,
  end: number,
  allowed: Uint8Array,
  blank: number,
): boolean {
  while (at < end && allowed[units[at] ?? 0] === 1) at++;
  return isAll(units, at, end, blank);
}

function areDigits(site: FieldSite, positions: readonly number[]): string[] {
  if (site.slot.storage.form === 'zoned') return [];
  return positions.map((index) => `(${unitAt(site, index)} ^ ${site.charset.zero}) < 10`);
}

function numberAt(site: FieldRef, start: number, length: number): string {
  return `(${indexes(length)
    .map((index) => `(${unitAt(site, start + index)} & 15) * ${10 ** (length - 1 - index)}`)
    .join(' + ')})`;
}

/** Knows only common years. 29 February and day 366 are left to the slow path. */
function isDate(pattern: string, orZeros: boolean, site: FieldSite): string {
  const { shape, parts } = parseDatePattern(pattern);
  if (shape.length !== site.slot.storage.length) return 'false';
  const month = parts.find(({ token }) => token === 'MM');
  const columns = Array.from(shape).flatMap((character, index) =>
    character === '0'
      ? areDigits(site, [index])
      : [`${unitAt(site, index)} === ${site.charset.unit(character)}`],
  );
  site.code.useVariables('part');
  const ranges = parts.map(({ token, index, min, max }) => {
    let last = String(token === 'DDD' ? 365 : max);
    if (token === 'dd' && month)
      last = `${site.code.constant(COMMON_YEAR)}[${numberAt(site, month.index, 2)}]`;
    return `(part = ${numberAt(site, index, token.length)}) >= ${min} && part <= ${last}`;
  });
  return anyOf([allOf([...columns, ...ranges]), ...(orZeros ? [isText(shape, site)] : [])]);
}

function isSsn(site: FieldSite): string {
  if (site.slot.storage.length !== 9) return 'false';
  site.code.useVariables('area');
  const area = `(area = ${numberAt(site, 0, 3)}) > 0 && area !== 666 && area < 900`;
  return allOf([
    ...areDigits(site, indexes(9)),
    area,
    `${numberAt(site, 3, 2)} > 0`,
    `${numberAt(site, 5, 4)} > 0`,
  ]);
}
