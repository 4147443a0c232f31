import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { RecordFileError } from '../../record/errors.js';
import type { RecordCursor } from '../../record/file/file.js';
import type { TableKind } from '../../table/model/table.js';
import type { SinkTarget } from '../../common/io/sink.js';
import { createTypedTable } from '../../table/model/write.js';
import type { Issue } from '../../common/errors/findings.js';
import type { Format, ReadRecord } from '../../format/model/format.js';
import { type At, type Outcome, used } from '../../engine/mapping/mapping.js';
import type { CheckOptions, InputFile } from '../../engine/mapping/options.js';
import { openCursor, toBeReread } from '../../format/validate/reader.js';
import type { RunResult } from '../../engine/results/result.js';
import { RunProgress } from '../../engine/results/progress.js';
import { type RecordVisitor, settleRecords } from '../../engine/sources/record-source.js';
import { createIdentifier } from '../../format/validate/identify.js';
import { LineSerializer } from '../../engine/fast/serialize-lines.js';
import { BYTES_COLUMN, buildRowTypes } from '../../format/tabular/row-types.js';
import type { SerializerThread } from '../../engine/fast/second-thread/handle.js';

export interface ToTableOptions extends CheckOptions {
  readonly kind: TableKind;
  /** Writes text that looks like a formula to CSV as it is. */
  readonly raw?: boolean;
  /** Whether the table has `_bytes`. By default it has where the records need it. */
  readonly bytes?: boolean;
  readonly onError?: 'hold' | 'skip';
  /** Called now and then with the share of the file that has been read. */
  readonly onProgress?: (share: number) => void;
}

/** A flat table has its header before its rows, so these records decide whether it has `_bytes`. */
const RECORDS_SURVEYED = 1_000;
const PROGRESS_EVERY = 4_096;
/** A smaller file is done before a second thread has paid for its start. */
const LEAST_FOR_THREAD = 32e6;

const BYTES_DROPPED: Issue = {
  severity: 'warning',
  code: 'bytes-dropped',
  message:
    'it has bytes that its values do not give, such as data in FILLER; to keep them for writing back, pass --bytes',
};

/** Checks a file and writes its sound records as a table. If the result is `held`, the caller removes the table. */
export async function recordsToTable(
  format: Format,
  file: InputFile,
  destination: SinkTarget,
  options: ToTableOptions,
): Promise<RunResult> {
  const { kind } = options;
  const { size } = statSync(file.path);
  const isWorthThread =
    size >= LEAST_FOR_THREAD && (kind === 'csv' || kind === 'jsonl') && availableParallelism() > 1;
  const thread = isWorthThread
    ? new (await import('../../engine/fast/second-thread/handle.js')).SerializerThread()
    : undefined;
  try {
    return await copyRecords(format, toBeReread(file), destination, { ...options, size, thread });
  } finally {
    await thread?.stop();
  }
}

async function copyRecords(
  format: Format,
  file: InputFile,
  destination: SinkTarget,
  {
    size,
    thread,
    ...options
  }: ToTableOptions & { readonly size: number; readonly thread?: SerializerThread },
): Promise<RunResult> {
  const { kind, raw, bytes, onProgress } = options;
  const withBytes = bytes ?? (kind === 'jsonl' || kind === 'xml' || needsBytes(format, file));
  const name = kind === 'xlsx' ? (format.sheet ?? format.id) : undefined;
  const types = buildRowTypes(format, { withBytes });
  const table = createTypedTable(destination, types, { kind, raw, name });
  thread?.begin({ format, kind, raw, withBytes, descriptor: table.descriptor });
  const serializer = new LineSerializer(format, types, { kind, raw }, table.addLines, thread);

  let nextProgress = PROGRESS_EVERY;
  const showProgress = ({ number, offset }: RecordCursor): void => {
    if (number < nextProgress) return;
    nextProgress = number + PROGRESS_EVERY;
    onProgress?.(offset / size);
  };
  const copy = ({ type, values }: ReadRecord, at: At, cursor: RecordCursor): Outcome => {
    showProgress(cursor);
    const residue = bytes === false ? undefined : cursor.residue(type);
    if (residue !== undefined && !withBytes) at.remark(BYTES_DROPPED);
    if (!serializer.addRecord(cursor, type, residue))
      table.add(residue === undefined ? values : { ...values, [BYTES_COLUMN]: residue }, type.name);
    return used;
  };
  const runs: RecordVisitor['runs'] = {
    narrow(type, run) {
      if (!serializer.accepts(type)) run.count = 0;
      else if (bytes !== false) run.keepCanonical();
    },
    take(type, run, cursor) {
      showProgress(cursor);
      serializer.addBatch(run, type);
      return used;
    },
  };
  try {
    const progress = new RunProgress(options);
    settleRecords({ name: 'file', format, file }, progress, { detail: copy, control: copy, runs });
    serializer.flush();
    await Promise.all([thread?.stop(), table.close()]);
    return progress.result([]);
  } finally {
    // It must not outlive the table's descriptor.
    await thread?.stop();
    table.abandon();
  }
}

function needsBytes(format: Format, file: InputFile): boolean {
  let cursor: RecordCursor | undefined;
  try {
    cursor = openCursor(format, file);
    const identify = createIdentifier(format);
    while (cursor.number < RECORDS_SURVEYED && cursor.next()) {
      const type = identify(cursor);
      if (type && cursor.residue(type) !== undefined) return true;
    }
  } catch (error) {
    // The reading proper meets the same fault, and reports it.
    if (!(error instanceof RecordFileError)) throw error;
  } finally {
    cursor?.close();
  }
  return false;
}
