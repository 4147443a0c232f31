import type { Issue } from '../../common/errors/findings.js';
import { formatDecimal } from '../../common/values/money.js';
import type { RecordBatch } from '../../record/codec/batch.js';
import type { PlacedField, RecordLayout, Value, Values } from '../../record/layout/layout.js';
import { placeFields } from '../../record/layout/placement.js';
import type { Format, RecordType } from '../model/format.js';
import { findField, givenValue, toMinorUnits } from './field-access.js';

/** The amount that the records of one type hold under one name: a field, or the entries of a field in an array. */
export class AmountField {
  private readonly fields: readonly { readonly field: PlacedField; readonly factor: bigint }[];
  /** The field itself, if it is not in an array. */
  private readonly single: PlacedField | undefined;

  /** Every amount is given in minor units of `scale` decimal places. */
  constructor(layout: RecordLayout, name: string, scale: number) {
    this.single = findField(layout, name);
    this.fields = findAmountFields(layout, name).map((field) => ({
      field,
      factor: 10n ** BigInt(scale - field.scale),
    }));
  }

  /** A field that is blank or unreadable adds nothing. */
  sum(values: Values): bigint {
    let sum = 0n;
    for (const { field, factor } of this.fields)
      sum += (toMinorUnits(givenValue(values, field)) ?? 0n) * factor;
    return sum;
  }

  /** Adds as numbers while the sum is a safe integer, which is exact and much faster than `bigint`. */
  sumBatch(batch: RecordBatch): bigint {
    if (this.fields.length === 0) return 0n;
    const numbers = this.single && batch.numbers(this.single);
    let small = 0;
    let large = 0n;
    for (let index = 0; index < batch.count; index++) {
      const sum = small + (numbers?.[index] ?? NaN);
      if (Math.abs(sum) <= Number.MAX_SAFE_INTEGER) small = sum;
      else large += this.sum(batch.lazyRecord(index));
    }
    return large + BigInt(small) * (this.fields[0]?.factor ?? 1n);
  }

  /** Whether the field holds no number although it should. Bad bytes read as a blank, so the issues must tell. */
  isUnreadable(values: Values, issues: readonly Issue[]): boolean {
    return this.fields.some(({ field }) => {
      const value = givenValue(values, field);
      if (toMinorUnits(value) !== undefined) return false;
      const blamesField = ({ severity, field: name = field.item.name }: Issue): boolean =>
        severity === 'error' && name === field.item.name;
      return !isBlank(value) || issues.some(blamesField);
    });
  }

  /** Whether a record that passes its checks always has a readable amount, which is not so for a text field. */
  get isNumeric(): boolean {
    return this.fields.every(({ field }) => field.kind === 'number' || field.kind === 'identifier');
  }
}

function isBlank(value: Value | undefined): boolean {
  return value === undefined || value === null || value === '';
}

function findAmountFields(layout: RecordLayout, name: string): readonly PlacedField[] {
  const single = findField(layout, name);
  return single ? [single] : placeFields(layout).filter(({ item }) => item.name === name);
}

/** The most decimal places that a field of this name has in any of the types, or `undefined` if none has the field. */
export function findAmountScale(types: readonly RecordType[], name: string): number | undefined {
  const scales = types.flatMap((type) => findAmountFields(type, name)).map(({ scale }) => scale);
  return scales.length > 0 ? scales.reduce((a, b) => Math.max(a, b)) : undefined;
}

/** The amounts of a format's detail records, all in the finest scale that any of its record types uses. */
export class Amounts {
  /** Not set if the format has no amount, and then every amount is zero. */
  readonly scale: number | undefined;
  private readonly fields = new Map<RecordType, AmountField>();

  constructor(format: Format, name = format.amount) {
    if (name === undefined) return;
    const details = format.records.filter(({ role }) => role === 'detail');
    this.scale = findAmountScale(details, name) ?? 2;
    for (const type of details) this.fields.set(type, new AmountField(type, name, this.scale));
  }

  sum(type: RecordType, values: Values): bigint {
    return this.fields.get(type)?.sum(values) ?? 0n;
  }

  sumBatch(type: RecordType, batch: RecordBatch): bigint {
    return this.fields.get(type)?.sumBatch(batch) ?? 0n;
  }

  /** Like `sum`, but gives `undefined` for an amount that cannot be read, as in a record of an unknown type. */
  read(type: RecordType, values: Values, issues: readonly Issue[]): bigint | undefined {
    if (this.scale === undefined || type.role !== 'detail') return 0n;
    const field = this.fields.get(type);
    if (!field) return undefined;
    const mayBeUnreadable = issues.length > 0 || !field.isNumeric;
    return mayBeUnreadable && field.isUnreadable(values, issues) ? undefined : field.sum(values);
  }

  /** An amount as exact decimal text, or `undefined` if the format has no amount. */
  format(minorUnits: bigint): string | undefined {
    return this.scale === undefined ? undefined : formatDecimal(minorUnits, this.scale);
  }

  isNumeric(type: RecordType): boolean {
    return this.fields.get(type)?.isNumeric ?? true;
  }
}
