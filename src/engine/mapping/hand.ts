import type { Values } from '../../record/layout/layout.js';
import type { Issue } from '../../common/errors/findings.js';
import type { At, Outcome } from './mapping.js';
import { hasError } from '../../format/validate/record-check.js';
import type { RunProgress } from '../results/progress.js';
import type { OutputSink } from '../sinks/sinks.js';
import type { Settle } from '../sources/source.js';

/** Unwinds a mapping from a write that was refused. */
export class OutputRefused extends Error {
  constructor(readonly remarks: readonly Issue[]) {
    super('an output refused a record');
  }
}

/** A remark on a record being written, reworded for the input record that it came from. */
export function onBehalfOf(output: string, { severity, code, field, message }: Issue): Issue {
  return { severity, code, field, message: `${message} (when written to ${output})` };
}

/** Ties what a mapping writes to the input record in hand, so that a refusal rejects that record. */
export class RecordInHand {
  private at: At | undefined;
  private hasWritten = false;
  private readonly sinksUsed = new Set<OutputSink>();

  constructor(private readonly progress: RunProgress) {}

  guard(settle: Settle): Settle {
    return (values, at): Outcome => {
      this.at = at;
      this.hasWritten = false;
      try {
        return settle(values, at);
      } catch (error) {
        if (!(error instanceof OutputRefused)) throw error;
        // Skipping the record would still send the part of it that has been written.
        if (this.hasWritten) this.progress.failed = true;
        return { is: 'rejected', remarks: error.remarks };
      } finally {
        this.at = undefined;
      }
    };
  }

  write(sink: OutputSink, records: readonly Values[]): void {
    const said = sink.write(records);
    if (said.length > 0) {
      const remarks = said.map((remark) => onBehalfOf(sink.label, remark));
      if (hasError(remarks)) throw new OutputRefused(remarks);
      for (const remark of remarks) {
        if (this.at) this.at.remark(remark);
        else this.progress.remark({ file: sink.label }, remark);
      }
    }
    this.hasWritten = true;
    if (records.length > 0) this.sinksUsed.add(sink);
  }

  hasWrittenTo(sink: OutputSink): boolean {
    return this.sinksUsed.has(sink);
  }
}
