import type { RecordBatch } from '../../record/codec/batch.js';
import { LayoutError } from '../../common/errors/errors.js';
import type { PlacedField, Value, Values } from '../../record/layout/layout.js';
import type { Issue } from '../../common/errors/findings.js';
import type { Control, Format, RecordType } from '../model/format.js';
import { formatDecimal } from '../../common/values/money.js';
import { AmountField, findAmountScale } from './amounts.js';
import { fieldColumns, requireField, toMinorUnits } from './field-access.js';

/** What a header or trailer states, against what was counted. */
export interface ControlResult {
  readonly field: string;
  readonly stated: string;
  readonly computed: string;
}

/** What one control field should state, in minor units of `scale` decimal places. */
export interface Total {
  readonly control: Control;
  readonly field: PlacedField;
  readonly scale: number;
  readonly units: bigint;
}

interface Counter extends Omit<Total, 'units'> {
  units: bigint;
}

interface Adder {
  add(values: Values): void;
  addBatch(batch: RecordBatch): void;
}

/** The running counts and sums behind a format's control totals, for reading, writing and copying alike. */
export class Totals {
  private readonly counters: Counter[] = [];
  private readonly adders = new Map<string, Adder[]>();

  constructor(format: Format) {
    for (const control of format.controls ?? []) {
      const field = requireField(typeNamed(format, control.record), control.field);
      const covered = control.of?.map((name) => typeNamed(format, name)) ?? format.records.filter(isDetail);
      const summedScale = control.sum ? findAmountScale(covered, control.sum) : 0;
      if (summedScale === undefined) throw new LayoutError(`no record has the field ${control.sum} to sum`);
      const scale = Math.max(field.scale, summedScale);
      const counter: Counter = { control, field, scale, units: 0n };
      this.counters.push(counter);
      for (const type of covered)
        this.adders.set(type.name, [...(this.adders.get(type.name) ?? []), createAdder(counter, type)]);
    }
  }

  covers(type: RecordType): boolean {
    return this.adders.has(type.name);
  }

  add(type: RecordType, values: Values): void {
    const adders = this.adders.get(type.name);
    if (adders) for (const { add } of adders) add(values);
  }

  addBatch(type: RecordType, batch: RecordBatch): void {
    for (const { addBatch } of this.adders.get(type.name) ?? []) addBatch(batch);
  }

  /** Returns the totals that a header or trailer should state now, and resets them to zero. */
  take(type: RecordType): Total[] {
    return this.counters
      .filter(({ control }) => control.record === type.name)
      .map((counter) => {
        const units = counter.control.unsigned && counter.units < 0n ? -counter.units : counter.units;
        counter.units = 0n;
        return { ...counter, units };
      });
  }
}

function createAdder(counter: Counter, type: RecordType): Adder {
  const { control, scale } = counter;
  const summed = control.sum ? new AmountField(type, control.sum, scale) : undefined;
  // A control's own `share` is in the scale of this type's field.
  const shareScale = control.sum ? findAmountScale([type], control.sum) : undefined;
  const shareFactor = 10n ** BigInt(scale - (shareScale ?? scale));
  const isCovered = compileCoverage(control);
  const add = (values: Values): void => {
    if (!isCovered(values)) return;
    counter.units += control.share ? control.share(values) * shareFactor : (summed?.sum(values) ?? 1n);
  };
  const addBatch = (batch: RecordBatch): void => {
    if (control.where || control.share)
      for (let index = 0; index < batch.count; index++) add(batch.lazyRecord(index));
    else counter.units += summed?.sumBatch(batch) ?? BigInt(batch.count);
  };
  return { add, addBatch };
}

function compileCoverage({ where }: Control): (values: Values) => boolean {
  if (!where) return () => true;
  const codes = new Set<Value | undefined>(where.oneOf.flatMap((code) => [code, toMinorUnits(code) ?? code]));
  return (values) => codes.has(values[where.field]);
}

export function isDetail(type: RecordType): boolean {
  return type.role === 'detail';
}

export function typeNamed(format: Format, name: string): RecordType {
  const type = format.records.find((each) => each.name === name);
  if (!type) throw new LayoutError(`${format.id} has no record type ${name}`);
  return type;
}

/** The totals as values of their fields. */
export function totalsAsValues(totals: readonly Total[]): Values {
  const asValue = ({ field, scale, units }: Total): Value => {
    const divisor = 10n ** BigInt(scale - field.scale);
    if (units % divisor !== 0n)
      throw new LayoutError(`${field.item.name} has too few decimal places for its total`);
    return field.kind === 'number' ? units / divisor : String(units / divisor).padStart(field.length, '0');
  };
  return Object.fromEntries(totals.map((total) => [total.control.field, asValue(total)]));
}

/** Compares a total with what its record states. */
export function verifyTotal(total: Total, values: Values): { result: ControlResult; imbalance?: Issue } {
  const { control, field, scale, units } = total;
  const given = toMinorUnits(values[control.field]);
  const stated =
    given === undefined ? 'nothing' : formatDecimal(given * 10n ** BigInt(scale - field.scale), scale);
  const computed = formatDecimal(units, scale);
  const result = { field: control.field, stated, computed };
  if (stated === computed) return { result };
  const counted = control.sum ? `the records add up to ${computed}` : `the records count ${computed}`;
  const message = control.describe?.(stated, computed) ?? `states ${stated}, but ${counted}`;
  return {
    result,
    imbalance: {
      severity: 'error',
      code: 'control-total',
      field: control.field,
      columns: fieldColumns(field),
      message,
    },
  };
}
