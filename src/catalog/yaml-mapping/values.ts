import type { Value } from '../../record/layout/layout.js';
import { UsageError } from '../../common/errors/errors.js';
import type { Issue } from '../../common/errors/findings.js';
import { formatDecimal, parseDecimal } from '../../common/values/money.js';
import { convertDate, isNoDate } from '../../common/values/dates.js';
import type { FieldInfo } from './sides.js';

export type Scalar = string | bigint | null;

/** Converts an input value for the output. An issue rejects the record. */
export type Conversion = (value: Value | undefined) => Scalar | Issue;

export function fieldError(code: string, field: string, message: string): Issue {
  return { severity: 'error', code, field, message };
}

export function isIssue(result: Scalar | Issue): result is Issue {
  return typeof result === 'object' && result !== null;
}

/** Parses text in the mapping as a field's value. Throws a `UsageError` if the field cannot hold it. */
export function parseLiteral(text: string, { name, kind, scale, width, datePattern }: FieldInfo): Scalar {
  if (text === '') return kind === 'number' ? null : '';
  if (kind === 'number') {
    const units = parseDecimal(text, scale);
    if (units !== undefined) return units;
    throw new UsageError(`${name} takes a number with at most ${scale} decimal infos`);
  }
  if (kind === 'identifier' && !/^\d+$/.test(text)) throw new UsageError(`${name} takes only digits`);
  if (width !== undefined && [...text].length > width)
    throw new UsageError(`${name} holds only ${width} characters`);
  if (datePattern && !isNoDate(text) && convertDate(text, datePattern, datePattern) === undefined)
    throw new UsageError(`${name} takes a date as ${datePattern}`);
  return kind === 'identifier' ? text.padStart(width ?? 0, '0') : text;
}

/** As `parseLiteral`, for a value that is to be written, and so must be one of the field's codes. */
export function parseOutputLiteral(text: string, info: FieldInfo): Scalar {
  const value = parseLiteral(text, info);
  const { name, codes, needsValue } = info;
  if (text === '' && needsValue) throw new UsageError(`${name} is required, and cannot be blank`);
  if (text !== '' && codes && !codes.some((code) => parseLiteral(code, info) === value))
    throw new UsageError(`${name} takes one of ${codes.join(', ')}`);
  return value;
}

/** Spells a value as its file does. */
export function toText(value: Value | undefined, { width = 0, scale, zeroFilled }: FieldInfo): string {
  if (typeof value !== 'bigint') return typeof value === 'string' ? value : '';
  return formatDecimal(value, scale).padStart(zeroFilled ? width : 0, '0');
}

/** Copies a value exactly. Throws a `UsageError` if a copy between these fields would need a guess. */
export function compileCopy(from: FieldInfo, to: FieldInfo): Conversion {
  if (from.kind === 'number' && to.kind === 'number') return compileRescale(from, to);
  if (from.kind === 'number' && !from.zeroFilled)
    throw new UsageError(`${from.name} is a number and ${to.name} is not; declare them as the same kind`);
  if (to.kind === 'number' && to.scale > 0)
    throw new UsageError(
      `${to.name} has decimal infos, and ${from.name} is not a number, so nothing says where its point stands`,
    );
  return (value) => fitText(toText(value, from), from, to);
}

/** Turns text from the field `from` into a value for the field `to`. */
export function fitText(text: string, from: Pick<FieldInfo, 'name'>, to: FieldInfo): Scalar | Issue {
  if (to.kind === 'text') return text;
  if (text === '') return to.kind === 'number' ? null : '';
  if (!/^\d+$/.test(text)) return fieldError('bad-number', from.name, `expected only digits, for ${to.name}`);
  if (to.kind === 'number') return BigInt(text);
  const { width = text.length } = to;
  return text.length > width
    ? fieldError('too-long', from.name, `has ${text.length} digits, and ${to.name} holds ${width}`)
    : text;
}

function compileRescale(from: FieldInfo, to: FieldInfo): Conversion {
  const factor = 10n ** BigInt(Math.abs(to.scale - from.scale));
  return (units) => {
    if (typeof units !== 'bigint') return null;
    if (to.scale >= from.scale) return units * factor;
    return units % factor === 0n
      ? units / factor
      : fieldError(
          'too-precise',
          from.name,
          `has more decimal infos than the ${to.scale} that ${to.name} holds`,
        );
  };
}
