import type { Value } from '../../record/layout/layout.js';
import { UsageError } from '../../common/errors/errors.js';
import type { Issue } from '../../common/errors/findings.js';
import { formatDecimal, parseDecimal } from '../../common/values/money.js';
import { convertDate, isNoDate } from '../../common/values/dates.js';
import type { Place } from './ends.js';

export type Scalar = string | bigint | null;

/** Why a value cannot be carried over. It rejects the record, and quotes nothing of it. */
export class Refusal {
  readonly remark: Issue;

  constructor(code: string, field: string, message: string) {
    this.remark = { severity: 'error', code, field, message };
  }
}

export type Conversion = (value: Value | undefined) => Scalar | Refusal;

export function isBlank(value: Value | undefined): boolean {
  return value === undefined || value === null || value === '';
}

/** The value that text in the mapping stands for in a field. Throws a `UsageError` if the field cannot hold it. */
export function literal(text: string, { name, kind, scale, width, dateForm }: Place): Scalar {
  if (text === '') return kind === 'number' ? null : '';
  if (kind === 'number') {
    const units = parseDecimal(text, scale);
    if (units !== undefined) return units;
    throw new UsageError(`${name} takes a number with at most ${scale} decimal places`);
  }
  if (kind === 'identifier' && !/^\d+$/.test(text)) throw new UsageError(`${name} takes only digits`);
  if (width !== undefined && [...text].length > width)
    throw new UsageError(`${name} holds only ${width} characters`);
  if (dateForm && !isNoDate(text) && convertDate(text, dateForm, dateForm) === undefined)
    throw new UsageError(`${name} takes a date as ${dateForm}`);
  return kind === 'identifier' ? text.padStart(width ?? 0, '0') : text;
}

/** As `literal`, for a value that is to be written, and so must be one of the field's codes. */
export function literalToWrite(text: string, place: Place): Scalar {
  const value = literal(text, place);
  const { name, codes, needsValue } = place;
  if (text === '' && needsValue) throw new UsageError(`${name} is required, and cannot be blank`);
  if (text !== '' && codes && !codes.some((code) => literal(code, place) === value))
    throw new UsageError(`${name} takes one of ${codes.join(', ')}`);
  return value;
}

/** A value as its file has it. */
export function asText(value: Value | undefined, { width = 0, scale, zeroFilled }: Place): string {
  if (typeof value !== 'bigint') return typeof value === 'string' ? value : '';
  return formatDecimal(value, scale).padStart(zeroFilled ? width : 0, '0');
}

/** Copies a value exactly. Throws a `UsageError` for fields between which that would take a guess. */
export function copying(from: Place, to: Place): Conversion {
  if (from.kind === 'number' && to.kind === 'number') return rescaling(from, to);
  if (from.kind === 'number' && !from.zeroFilled)
    throw new UsageError(`${from.name} is a number and ${to.name} is not; declare them as the same kind`);
  if (to.kind === 'number' && to.scale > 0)
    throw new UsageError(
      `${to.name} has decimal places, and ${from.name} is not a number, so nothing says where its point stands`,
    );
  return (value) => fitted(asText(value, from), from, to);
}

/** Text as the value of a field of any kind. */
export function fitted(text: string, from: Pick<Place, 'name'>, to: Place): Scalar | Refusal {
  if (to.kind === 'text') return text;
  if (text === '') return to.kind === 'number' ? null : '';
  if (!/^\d+$/.test(text))
    return new Refusal('bad-number', from.name, `expected only digits, for ${to.name}`);
  if (to.kind === 'number') return BigInt(text);
  const { width = text.length } = to;
  return text.length > width
    ? new Refusal('too-long', from.name, `has ${text.length} digits, and ${to.name} holds ${width}`)
    : text;
}

function rescaling(from: Place, to: Place): Conversion {
  const factor = 10n ** BigInt(Math.abs(to.scale - from.scale));
  return (units) => {
    if (typeof units !== 'bigint') return null;
    if (to.scale >= from.scale) return units * factor;
    return units % factor === 0n
      ? units / factor
      : new Refusal(
          'too-precise',
          from.name,
          `has more decimal places than the ${to.scale} that ${to.name} holds`,
        );
  };
}
