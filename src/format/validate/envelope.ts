import type { RecordBatch } from '../../record/codec/batch.js';
import type { Values } from '../../record/layout/layout.js';
import type { Issue } from '../../common/errors/findings.js';
import type { Format, RecordType } from '../model/format.js';
import type { ControlResult } from '../../engine/results/result.js';
import { RecordOrder } from './order.js';
import { Totals, verifyTotal } from './totals.js';

/** A file of many batches shows only its first controls, so that a result stays small. */
const CONTROLS_SHOWN = 50;

interface Stating {
  readonly number: number;
  readonly values: Values;
}

/** Verifies the headers and trailers of one file as it is read: their places, counts and sums. */
export class EnvelopeCheck {
  readonly controls: ControlResult[] = [];
  private readonly order: RecordOrder;
  private readonly totals: Totals;
  private readonly openHeaders = new Map<RecordType, Stating>();

  constructor(
    format: Format,
    private readonly fail: (remark: Issue, record?: number) => void,
  ) {
    this.order = new RecordOrder(format);
    this.totals = new Totals(format);
  }

  record(type: RecordType, number: number, values: Values): void {
    const fault = this.order.next(type);
    if (fault) this.fail({ severity: 'error', code: 'record-order', message: fault }, number);
    if (type.role === 'header') {
      this.verify(type, this.openHeaders.get(type));
      this.openHeaders.set(type, { number, values });
    }
    this.totals.add(type, values);
    if (type.role === 'trailer') this.verify(type, { number, values });
  }

  /** Details that follow one of their own type, so that their place is in order. */
  run(type: RecordType, run: RecordBatch): void {
    this.totals.addRun(type, run);
  }

  end(): void {
    for (const [type, header] of this.openHeaders) this.verify(type, header);
    for (const { name, role } of [...this.order.missingHeaders(), ...this.order.missingTrailers()]) {
      const message = `the file has no ${name} record${role === 'trailer' ? ' at its end, so it may be cut short' : ''}`;
      this.fail({ severity: 'error', code: `missing-${role}`, message });
    }
  }

  private verify(type: RecordType, stating: Stating | undefined): void {
    const totals = this.totals.take(type);
    if (!stating) return;
    for (const total of totals) {
      const { result, imbalance } = verifyTotal(total, stating.values);
      if (this.controls.length < CONTROLS_SHOWN) this.controls.push(result);
      if (imbalance) this.fail(imbalance, stating.number);
    }
  }
}
