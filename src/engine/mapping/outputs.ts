import { UsageError } from '../../common/errors/errors.js';
import type { Issue } from '../../common/errors/findings.js';
import { thrownAtRecord } from '../../common/errors/thrown.js';
import { hasError } from '../../format/validate/record-check.js';
import type { Values } from '../../record/layout/layout.js';
import type { ResultBuilder } from '../results/builder.js';
import type { OutputResult } from '../results/result.js';
import { openRecordOutput, openTableOutput, type OutputWriter } from '../sinks/outputs.js';
import { createNameCheck } from './field-names.js';
import type { At, Handler, Mapping, Outcome, Output } from './mapping.js';
import type { OutputFile } from './options.js';

/** Thrown out of a mapping's `write` when the output refuses a record. */
export class OutputRefused extends Error {
  constructor(readonly issues: readonly Issue[]) {
    super('an output refused a record');
  }
}

/** Rewords an issue with a record that is being written, so that it can be reported at the input record. */
export function whenWrittenTo(output: string, { severity, code, field, message }: Issue): Issue {
  return { severity, code, field, message: `${message} (when written to ${output})` };
}

const WRITTEN_THEN_REJECTED: Issue = {
  severity: 'error',
  code: 'written-then-rejected',
  message:
    'the mapping wrote output for this record and then rejected it, so it cannot be skipped: once corrected, it would be sent twice',
};

interface OpenOutput {
  readonly writer: OutputWriter;
  readonly omitEmpty: boolean;
  readonly nameParts: Record<string, string>;
  isEmpty: boolean;
}

/** The outputs of one run of a mapping. It ties each write to the input record that is being processed. */
export class MappingOutputs {
  private readonly outputs: OpenOutput[] = [];
  private current: At | undefined;
  /** The number of records written to all outputs. */
  private written = 0;
  private refusal: readonly Issue[] | undefined;

  constructor(
    private readonly mapping: Mapping,
    private readonly results: ResultBuilder,
  ) {}

  /** A table can be written to several files at once. A file of records is written to the first alone. */
  async open(
    name: string,
    declared: Mapping['outputs'][string],
    files: readonly OutputFile[],
  ): Promise<Output<Values>> {
    const [file, ...copies] = files;
    if (!file) throw new UsageError(`${this.mapping.id} needs a file for its output ${name}`);
    const writer =
      'format' in declared
        ? openRecordOutput(name, declared, file, this.results)
        : await openTableOutput(name, declared, [file, ...copies]);
    const output: OpenOutput = {
      writer,
      omitEmpty: declared.omitEmpty ?? false,
      nameParts: {},
      isEmpty: true,
    };
    this.outputs.push(output);
    const checkNames = createNameCheck(`the output ${name}`, declared, this.mapping.inputs);
    return {
      write: (...records) => {
        for (const values of records) checkNames(values);
        this.write(output, records);
      },
      nameWith: (parts) => void Object.assign(output.nameParts, parts),
    };
  }

  /** Wraps a mapping's handler, so that a refused write rejects the record, and a rejected record is never sent. */
  guard(handle: Handler): Handler {
    return (values, at) => {
      const { current: outer, written } = this;
      let outcome: Outcome;
      this.current = at;
      try {
        outcome = handle(values, at);
      } catch (error) {
        if (!(error instanceof OutputRefused))
          throw thrownAtRecord(error, { file: at.file, record: at.number }, values);
        outcome = { is: 'rejected', remarks: error.issues };
      } finally {
        this.current = outer;
      }
      if (outcome.is !== 'rejected' || this.written === written) return outcome;
      this.results.failed = true;
      return { is: 'rejected', remarks: [...outcome.remarks, WRITTEN_THEN_REJECTED] };
    };
  }

  /** Calls a guarded handler while every write is refused with these errors. */
  refuseWrites(errors: readonly Issue[], handle: () => Outcome): Outcome {
    this.refusal = errors;
    try {
      return handle();
    } finally {
      this.refusal = undefined;
    }
  }

  /** Finishes the files even when rejected records hold the run, so that all that is wrong is reported at once. */
  async finish(): Promise<OutputResult[]> {
    const finished: OutputResult[] = [];
    for (const { writer, omitEmpty, isEmpty, nameParts } of this.outputs) {
      if (this.results.failed) break;
      if (omitEmpty && isEmpty) writer.abandon();
      else finished.push(await writer.finish(nameParts));
    }
    return finished;
  }

  abandon(): void {
    for (const { writer } of this.outputs) writer.abandon();
  }

  private write(output: OpenOutput, records: readonly Values[]): void {
    if (this.refusal) throw new OutputRefused(this.refusal);
    const issues = output.writer.write(records);
    if (issues.length > 0) this.report(output.writer.label, issues);
    this.written += records.length;
    if (records.length > 0) output.isEmpty = false;
  }

  private report(label: string, found: readonly Issue[]): void {
    if (hasError(found)) throw new OutputRefused(found.map((issue) => whenWrittenTo(label, issue)));
    const { current, results } = this;
    for (const issue of found) {
      if (!current) results.report({ file: label }, whenWrittenTo(label, issue));
      // A record that is written in the format in which it was read has had the same warnings already.
      else if (!results.findings.hasJustAdded({ file: current.file, record: current.number }, issue))
        current.remark(whenWrittenTo(label, issue));
    }
  }
}
