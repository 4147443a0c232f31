import type { RecordBatch } from '../../record/codec/batch.js';
import { LayoutError } from '../../common/errors/errors.js';
import type { PlacedField, Value, Values } from '../../record/layout/layout.js';
import type { Issue } from '../../common/errors/findings.js';
import type { Control, Format, RecordType } from '../model/format.js';
import { formatDecimal } from '../../common/values/money.js';
import type { ControlResult } from '../../engine/results/result.js';
import { columnsOf, requireField, type Summand, summandOf, unitsOf } from './field-access.js';

/** What one control field should state, in units of `scale` decimal places. */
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
  addRun(run: RecordBatch): void;
}

/** The running counts and sums behind a format's controls. The reader and the writer share it. */
export class Totals {
  private readonly counters: Counter[] = [];
  private readonly adders = new Map<string, Adder[]>();

  constructor(format: Format) {
    for (const control of format.controls ?? []) {
      const field = requireField(typeNamed(format, control.record), control.field);
      const covered = control.of?.map((name) => typeNamed(format, name)) ?? format.records.filter(isDetail);
      const summed = covered.map((type) => (control.sum ? summandOf(type, control.sum) : undefined));
      if (control.sum && !summed.some(Boolean))
        throw new LayoutError(`no record has the field ${control.sum} to sum`);
      const scale = Math.max(field.scale, ...summed.map((each) => each?.scale ?? 0));
      const counter: Counter = { control, field, scale, units: 0n };
      this.counters.push(counter);
      covered.forEach((type, index) => {
        const adder = adderFor(counter, summed[index]);
        this.adders.set(type.name, [...(this.adders.get(type.name) ?? []), adder]);
      });
    }
  }

  covers(type: RecordType): boolean {
    return this.adders.has(type.name);
  }

  add(type: RecordType, values: Values): void {
    const adders = this.adders.get(type.name);
    if (adders) for (const { add } of adders) add(values);
  }

  addRun(type: RecordType, run: RecordBatch): void {
    for (const { addRun } of this.adders.get(type.name) ?? []) addRun(run);
  }

  /** The totals that a header or trailer should state now. They start again from zero. */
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

function adderFor(counter: Counter, summed: Summand | undefined): Adder {
  const { control } = counter;
  const factor = summed ? 10n ** BigInt(counter.scale - summed.scale) : 1n;
  const own = (values: Values): bigint => (control.sum ? (summed?.of(values) ?? 0n) : 1n);
  const isCovered = coverageOf(control);
  const share = control.share?.bind(control) ?? own;
  const add = (values: Values): void => {
    if (isCovered(values)) counter.units += share(values) * factor;
  };
  const addRun = (run: RecordBatch): void => {
    if (control.where || control.share) for (let index = 0; index < run.count; index++) add(run.view(index));
    else counter.units += (control.sum ? (summed?.ofRun(run) ?? 0n) : BigInt(run.count)) * factor;
  };
  return { add, addRun };
}

function coverageOf({ where }: Control): (values: Values) => boolean {
  if (!where) return () => true;
  const codes = new Set<Value | undefined>(where.oneOf.flatMap((code) => [code, unitsOf(code) ?? code]));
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
  const given = unitsOf(values[control.field]);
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
      columns: columnsOf(field),
      message,
    },
  };
}
