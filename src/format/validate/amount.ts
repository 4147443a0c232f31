import type { RecordBatch } from '../../record/codec/batch.js';
import type { Values } from '../../record/layout/layout.js';
import type { Format, RecordType } from '../model/format.js';
import { summandOf } from './field-access.js';
import { isDetail } from './totals.js';

export interface AmountFields {
  readonly scale: number;
  /** Zero for a record that has no such field, or none that can be read. */
  of(type: RecordType, values: Values): bigint;
  ofRun(type: RecordType, run: RecordBatch): bigint;
}

export function amountFields(format: Format, name: string | undefined): AmountFields | undefined {
  if (name === undefined) return undefined;
  const fields = new Map(format.records.filter(isDetail).map((type) => [type, summandOf(type, name)]));
  return {
    scale: [...fields.values()].find(Boolean)?.scale ?? 2,
    of: (type, values) => fields.get(type)?.of(values) ?? 0n,
    ofRun: (type, run) => fields.get(type)?.ofRun(run) ?? 0n,
  };
}
