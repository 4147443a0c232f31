import type { RecordRun } from '../../record/codec/run.js';
import { RecordFileError } from '../../record/errors.js';
import type { RecordCursor } from '../../record/file.js';
import type { Values } from '../../record/layout.js';
import type { Format, ReadRecord, RecordType } from '../format.js';
import { type At, filtered, type Outcome, used } from '../mapping.js';
import type { InputFile } from '../options.js';
import { fileName, type FormatReader, openCursor, readFormat } from '../reader.js';
import { amountFields } from '../structure/amount.js';
import { createIdentifier } from '../structure/identify.js';
import { createRecordCheck, hasError, locate } from '../structure/record-check.js';
import type { RunTaker } from '../structure/runs.js';
import { isDetail } from '../structure/totals.js';
import { Account } from './account.js';
import type { RunProgress } from './progress.js';
import { RejectedRecords } from './rejects.js';
import { type InputSource, type Only, type Scanned, unsound } from './source.js';

export interface RecordFile {
  /** The input's name in its mapping. */
  readonly name: string;
  readonly format: Format;
  readonly file: InputFile;
  readonly amount?: string;
}

export function recordSource(input: RecordFile): InputSource {
  return {
    scan: (which, only) => scanRecords(input, which, only),
    settle: (settle, progress, only) =>
      settleRecords(input, progress, {
        detail: ({ type, values }, at, cursor) =>
          type.ignored
            ? filtered(type.ignored)
            : settle((only ? cursor.pick(type, only) : values) as never, at),
      }),
    close: () => undefined,
  };
}

function* scanRecords({ format, file }: RecordFile, which: Scanned, only?: Only): Iterable<Values> {
  let cursor;
  try {
    cursor = openCursor(format, file);
    const identify = createIdentifier(format);
    const checks = new Map(format.records.map((type) => [type, createRecordCheck(format, type)]));
    while (cursor.next()) {
      const type = identify(cursor);
      if (!type || type.ignored || isDetail(type) === (which === 'controls')) continue;
      if (which === 'unchecked' || !hasError(checks.get(type)?.(cursor, cursor.view(type)) ?? []))
        yield only ? cursor.pick(type, only) : cursor.view(type);
    }
  } catch (error) {
    if (!(error instanceof RecordFileError)) throw error;
  } finally {
    cursor?.close();
  }
}

export interface RecordVisitor {
  /** Settles a sound detail record. */
  detail(record: ReadRecord, at: At, cursor: RecordCursor): Outcome;
  /** Sees a sound header, trailer or marker. Where this is given, those are accounted for too. */
  control?(record: ReadRecord, at: At, cursor: RecordCursor): void;
  /** Settles a run of faultless details, all used or all filtered, just as `detail` would one by one. */
  readonly runs?: Pick<RunTaker, 'narrow'> & {
    take(type: RecordType, run: RecordRun, cursor: RecordCursor): Outcome;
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

  let details = 0;
  const { runs } = visitor;
  const taker: RunTaker | undefined = runs && {
    narrow: runs.narrow,
    take(type, run) {
      details += run.count;
      account.enter(runs.take(type, run, reader.cursor), amounts?.ofRun(type, run) ?? 0n, run.count);
    },
  };
  for (const record of reader.records(taker)) {
    const { type, number } = record;
    const at: At = {
      file,
      number,
      type: type.name,
      remark: (remark) => findings.add({ file, record: number }, locate(type, remark)),
    };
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
    rejects?.keep(record, reader.cursor);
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
