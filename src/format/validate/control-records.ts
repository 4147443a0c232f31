import type { Issue } from '../../common/errors/findings.js';
import type { RecordBatch } from '../../record/codec/batch.js';
import type { Values } from '../../record/layout/layout.js';
import type { Format, RecordType } from '../model/format.js';
import { type ControlResult, Totals, verifyTotal } from './totals.js';

/** A result lists only the first control totals of a file, so that it stays small. */
const CONTROLS_SHOWN = 50;

interface ControlRecord {
  readonly number: number;
  readonly values: Values;
}

/** Verifies the headers and trailers of one file as it is read: their order, counts and sums. */
export class ControlRecordCheck {
  readonly controls: ControlResult[] = [];
  private readonly order: RecordOrder;
  private readonly totals: Totals;
  /** The latest header of each type. Its totals are verified at the next one, or at the end of the file. */
  private readonly openHeaders = new Map<RecordType, ControlRecord>();

  constructor(
    format: Format,
    private readonly fail: (issue: Issue, record?: number) => void,
  ) {
    this.order = new RecordOrder(format);
    this.totals = new Totals(format);
  }

  add(type: RecordType, number: number, values: Values): void {
    const message = this.order.next(type);
    if (message) this.fail({ severity: 'error', code: 'record-order', message }, number);
    if (type.role === 'header') {
      this.verify(type, this.openHeaders.get(type));
      this.openHeaders.set(type, { number, values });
    }
    this.totals.add(type, values);
    if (type.role === 'trailer') this.verify(type, { number, values });
  }

  /** Adds details that follow one of their own type, and so need no check of their order. */
  addBatch(type: RecordType, batch: RecordBatch): void {
    this.totals.addBatch(type, batch);
  }

  end(): void {
    for (const [type, header] of this.openHeaders) this.verify(type, header);
    for (const { name, role } of [...this.order.missingHeaders(), ...this.order.missingTrailers()]) {
      const message = `the file has no ${name} record${role === 'trailer' ? ' at its end, so it may be cut short' : ''}`;
      this.fail({ severity: 'error', code: `missing-${role}`, message });
    }
  }

  private verify(type: RecordType, record: ControlRecord | undefined): void {
    const totals = this.totals.take(type);
    if (!record) return;
    for (const total of totals) {
      const { result, imbalance } = verifyTotal(total, record.values);
      if (this.controls.length < CONTROLS_SHOWN) this.controls.push(result);
      if (imbalance) this.fail(imbalance, record.number);
    }
  }
}

/** Follows the record types of one file, and says where a header or trailer is missing or out of place. */
export class RecordOrder {
  private readonly seen = new Set<RecordType>();
  private headersDue: RecordType[];
  private readonly trailers: RecordType[];
  /** Repeating trailers that have closed every detail so far. */
  private readonly closed = new Set<RecordType>();
  private ended: RecordType | undefined;
  private hasDetails = false;

  constructor(format: Format) {
    const required = format.records.filter((type) => !type.optional);
    this.headersDue = required.filter((type) => type.role === 'header');
    this.trailers = required.filter((type) => type.role === 'trailer');
  }

  /** Headers that must still come before a record of this type; with no type, before the file ends. */
  missingHeaders(before?: RecordType): readonly RecordType[] {
    if (this.headersDue.length === 0 || before?.role === 'detail') return this.headersDue;
    if (before && !before.repeats && before.role !== 'trailer') return [];
    return this.headersDue.filter((header) => !header.repeats);
  }

  /** Trailers that must still come before the file ends: a batch's first, then the file's. */
  missingTrailers(): RecordType[] {
    const ofBatch = this.trailers.filter((type) => type.repeats && this.hasDetails && !this.closed.has(type));
    return [...ofBatch, ...this.trailers.filter((type) => !type.repeats && !this.seen.has(type))];
  }

  /** Takes the next record's type, and says what is wrong if it is out of order. */
  next(type: RecordType): string | undefined {
    const missing = this.missingHeaders(type);
    const error = this.findOrderError(type, missing);
    if (this.headersDue.length > 0) {
      this.headersDue = this.headersDue.filter((header) => header !== type && !missing.includes(header));
    }
    if (type.role === 'detail') {
      this.hasDetails = true;
      if (this.closed.size > 0) this.closed.clear();
    } else {
      this.seen.add(type);
      if (type.role === 'trailer' && type.repeats) this.closed.add(type);
      else if (type.role === 'trailer') this.ended = type;
    }
    return error;
  }

  private findOrderError(type: RecordType, missing: readonly RecordType[]): string | undefined {
    const { role, repeats, name } = type;
    if (missing[0]) return `expected the ${missing[0].name} record before this one`;
    if ((role === 'header' || role === 'trailer') && !repeats && this.seen.has(type)) {
      return `is a second ${name} record, and a file has only one`;
    }
    if (!this.ended || role === 'trailer' || role === 'marker') return undefined;
    const error = `comes after the ${this.ended.name} record, which ends the file`;
    this.ended = undefined;
    return error;
  }
}
