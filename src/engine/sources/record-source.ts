import type { RecordBatch } from '../../record/codec/batch.js';
import type { RecordCursor } from '../../record/file/file.js';
import type { Format, ReadRecord, RecordType } from '../../format/model/format.js';
import { type At, filtered, type Outcome, used } from '../mapping/mapping.js';
import type { InputFile } from '../mapping/options.js';
import { fileName, type FormatReader, readFormat } from '../../format/validate/reader.js';
import { amountFields } from '../../format/validate/amount.js';
import { locate } from '../../format/validate/record-check.js';
import type { RunTaker } from '../../format/validate/batches.js';
import { isDetail } from '../../format/validate/totals.js';
import { Account } from '../results/account.js';
import type { RunProgress } from '../results/progress.js';
import { RejectedRecords } from '../sinks/rejects.js';
import { scanRecords } from './scan.js';
import { type InputSource, unsound } from './source.js';

export interface RecordFile {
  /** The input's name in its mapping. */
  readonly name: string;
  readonly format: Format;
  readonly file: InputFile;
  readonly amount?: string;
}

export function recordSource(input: RecordFile): InputSource {
  return {
    scan: (which, only) => scanRecords(input.format, input.file, which, only),
    settle: (settle, progress, only) =>
      settleRecords(input, progress, {
        detail: ({ type, values }, at, cursor) =>
          type.ignored
            ? filtered(type.ignored)
            : settle((only ? cursor.pick(type, only) : values) as never, at),
        runs: {
          take(type, run, cursor) {
            if (type.ignored) return filtered(type.ignored);
            const valuesOf = cursor.valuesIn(run, only);
            return (index, at) => settle(valuesOf(index) as never, at);
          },
        },
      }),
    close: () => undefined,
  };
}

/** Settles one record of a run. */
type SettleOne = (index: number, at: At) => Outcome;

export interface RecordVisitor {
  /** Settles a sound detail record. */
  detail(record: ReadRecord, at: At, cursor: RecordCursor): Outcome;
  /** Sees a sound header, trailer or marker. Where this is given, those are accounted for too. */
  control?(record: ReadRecord, at: At, cursor: RecordCursor): void;
  /** Settles a run of faultless details just as `detail` would: all used or all filtered, or else each in its turn. */
  readonly runs?: Pick<RunTaker, 'narrow'> & {
    take(type: RecordType, run: RecordBatch, cursor: RecordCursor): Outcome | SettleOne;
  };
}

/** Reads a file with all of its checks, accounts for each record, and keeps the rejected ones. */
export function settleRecords(
  input: RecordFile,
  progress: RunProgress,
  visitor: RecordVisitor,
): FormatReader {
  const { format, name } = input;
  const file = fileName(input.file);
  const { findings, options } = progress;
  const reader = readFormat(format, input.file, {
    ...options,
    findings,
    report: progress.textReporter(file),
  });
  const amounts = amountFields(format, input.amount ?? format.amount);
  const account = new Account(amounts?.scale);
  const rejectsFile = progress.reportFile(`${file}.rejected`);
  const rejects = rejectsFile && new RejectedRecords(format, rejectsFile.path);

  const placeOf = (type: RecordType, number: number): At => ({
    file,
    number,
    type: type.name,
    remark: (remark) => findings.add({ file, record: number }, locate(type, remark)),
  });

  /** Only the amounts of the records that are not used are read one by one. The rest is what the run's total leaves. */
  const settleInTurn = (type: RecordType, run: RecordBatch, settle: SettleOne, total: bigint): void => {
    const { cursor } = reader;
    const first = cursor.number - run.count + 1;
    let [usedCount, usedAmount] = [run.count, total];
    for (let index = 0; index < run.count; index++) {
      const at = placeOf(type, first + index);
      const outcome = settle(index, at);
      if (outcome.is === 'used') continue;
      const values = run.view(index);
      const amount = amounts?.of(type, values) ?? 0n;
      account.enter(outcome, amount);
      usedCount -= 1;
      usedAmount -= amount;
      if (outcome.is !== 'rejected') continue;
      for (const remark of outcome.remarks) at.remark(remark);
      rejects?.keep({ type, values }, cursor.framedBytesIn(run, index), cursor.form);
    }
    account.enter(used, usedAmount, usedCount);
  };

  let details = 0;
  const { runs } = visitor;
  const taker: RunTaker | undefined = runs && {
    narrow: runs.narrow,
    take(type, run) {
      details += run.count;
      const total = amounts?.ofRun(type, run) ?? 0n;
      const outcome = runs.take(type, run, reader.cursor);
      if (typeof outcome === 'function') settleInTurn(type, run, outcome, total);
      else account.enter(outcome, total, run.count);
    },
  };
  for (const record of reader.records(taker)) {
    const { type, number } = record;
    const at = placeOf(type, number);
    if (!isDetail(type)) {
      rejects?.control(record, reader.cursor);
      if (record.sound) visitor.control?.(record, at, reader.cursor);
      if (visitor.control) account.enter(record.sound ? used : unsound, 0n);
      continue;
    }
    const outcome = record.sound ? visitor.detail(record, at, reader.cursor) : unsound;
    details += 1;
    account.enter(outcome, amounts?.of(type, record.values) ?? 0n);
    if (outcome.is !== 'rejected') continue;
    for (const remark of outcome.remarks) at.remark(remark);
    rejects?.keep(record, reader.cursor.framedBytes(), reader.cursor.form);
  }

  if (reader.failed) progress.failed = true;
  const { form, count: records, controls, nameParts } = reader;
  const rejectsPath = rejects?.close();
  progress.inputs.push({
    name,
    file,
    format: format.id,
    form,
    records,
    details,
    nameParts,
    ...account.counted(),
    controls,
    rejectsPath,
  });
  return reader;
}
