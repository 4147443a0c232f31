/** The record of the money that TOP has reported, by which each offset and reversal acts once. */
import type { Collection, State } from '#sdk/mapping';
import { canonicalId, joinIds, splitIds } from '../../shared/identity.js';

/** An offset or a reversal, as it is known again. */
export interface Posting {
  readonly debtId: string;
  readonly reference: string;
  readonly kind: string;
  readonly cycle?: string;
  readonly date: string;
  readonly amount: bigint;
}

interface Dated {
  readonly date: string;
  readonly amount: bigint;
}

/** What became of the money under one trace number. This is stored: only add optional members. */
export interface Trace {
  /** Absent where the offset was taken before the state began. */
  readonly offset?: Dated;
  readonly reversals: readonly Dated[];
  /** The agency's own refunds. One that was reversed is here again, below zero. */
  readonly refunds: readonly Dated[];
}

const UNKNOWN: Trace = { reversals: [], refunds: [] };

export class Traces {
  /** The day on which each collection was posted. The keys are stored, so their form may never change. */
  private readonly posted: Collection<string>;
  /** By trace number and debt. */
  private readonly traces: Collection<Trace>;
  private isIndexed = false;

  constructor(state: State) {
    this.posted = state.collection('posted');
    this.traces = state.collection('traces');
  }

  /** The day on which the very same record was posted. */
  findPosted(posting: Posting): string | undefined {
    return this.posted.get(toKey(posting));
  }

  *listOffsets(debtId: string): Iterable<Posting & { readonly postedOn: string }> {
    for (const [key, postedOn] of this.posted.entries(`${debtId}|`)) {
      const posting = fromKey(key);
      if (posting.debtId === debtId && posting.kind === 'payment') yield { ...posting, postedOn };
    }
  }

  get(reference: string, debtId: string): Trace {
    return this.index().get(traceKey(reference, debtId)) ?? UNKNOWN;
  }

  /** Whether the offset with this trace number was taken for another debt. */
  belongsElsewhere(reference: string, debtId: string): boolean {
    if (reference === '' || this.get(reference, debtId).offset) return false;
    const entries = Array.from(this.index().entries(traceKey(reference, '')));
    return entries.some(([key, { offset }]) => offset && splitIds(key)[1] !== debtId);
  }

  notePosted(posting: Posting, today: string): void {
    this.index();
    this.addToTrace(posting);
    this.posted.set(toKey(posting), today);
  }

  noteRefund(reference: string, debtId: string, refund: Dated): void {
    const trace = this.get(reference, debtId);
    this.traces.set(traceKey(reference, debtId), { ...trace, refunds: [...trace.refunds, refund] });
  }

  /** An earlier version kept only `posted`, from which the traces are made on their first use. */
  private index(): Collection<Trace> {
    if (this.isIndexed) return this.traces;
    this.isIndexed = true;
    const [any] = this.traces.entries();
    if (!any) for (const [key] of this.posted.entries()) this.addToTrace(fromKey(key));
    return this.traces;
  }

  private addToTrace({ reference, debtId, kind, date, amount }: Posting): void {
    if (reference === '') return;
    const trace = this.get(reference, debtId);
    const change =
      kind === 'reversal'
        ? { reversals: [...trace.reversals, { date, amount }] }
        : { offset: { date, amount: amount + (trace.offset?.amount ?? 0n) } };
    this.traces.set(traceKey(reference, debtId), { ...trace, ...change });
  }
}

function traceKey(reference: string, debtId: string): string {
  return joinIds(canonicalId(reference), debtId);
}

function toKey({ debtId, reference, kind, cycle, date, amount }: Posting): string {
  return [debtId, reference, kind, cycle, date, amount].join('|');
}

/** A key is read from its end, because a debt number may hold the separator. */
function fromKey(key: string): Posting {
  const parts = key.split('|');
  const [reference = '', kind = '', cycle, date = '', amount = '0'] = parts.slice(-5);
  return { debtId: parts.slice(0, -5).join('|'), reference, kind, cycle, date, amount: BigInt(amount) };
}
