import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import type { Issue } from '../../common/errors/findings.js';
import type { SinkTarget } from '../../common/io/sink.js';
import { WriteBehind } from '../../common/io/sync.js';
import { readInBatches } from '../../engine/fast/read-batches.js';
import type { SerializerThread } from '../../engine/fast/second-thread/handle.js';
import { LineSerializer } from '../../engine/fast/serialize-lines.js';
import { used } from '../../engine/mapping/mapping.js';
import type { InputFile, PipelineOptions } from '../../engine/mapping/options.js';
import { runPipeline, type Step } from '../../engine/pipeline.js';
import { ResultBuilder } from '../../engine/results/builder.js';
import type { RunResult } from '../../engine/results/result.js';
import { RecordSource } from '../../engine/sources/record-source.js';
import type { Format, ReadRecord } from '../../format/model/format.js';
import { buildRowTypes, BYTES_COLUMN } from '../../format/tabular/row-types.js';
import { prescan, toBeReread } from '../../format/validate/cursor.js';
import type { TableKind } from '../../table/model/table.js';
import { createTypedTable } from '../../table/model/write.js';
import { withTagBeside } from '../files.js';
import { pendingOutput, refuseReplacing } from '../output-file.js';

interface ToTableOptions extends PipelineOptions {
  readonly kind: TableKind;
  /** Writes text that looks like a formula to CSV as it is. */
  readonly raw?: boolean;
  /** Whether the table has the `_bytes` column. By default it does if the records need it. */
  readonly bytes?: boolean;
  /** Called now and then with the share of the file that has been read. */
  readonly onProgress?: (share: number) => void;
}

/** A flat table has its header before its rows, so this many records decide whether it has `_bytes`. */
const RECORDS_PRESCANNED = 1_000;
const PROGRESS_EVERY = 4_096;
/** A smaller file is done before a second thread has paid for its start. */
const LEAST_BYTES_FOR_THREAD = 32e6;
const WRITE_BEHIND_MS = 60;

const BYTES_DROPPED: Issue = {
  severity: 'warning',
  code: 'bytes-dropped',
  message:
    'it has bytes that its values do not give, such as data in FILLER; to keep them for writing back, pass --bytes',
};

/** The `read` command. `target` is an open descriptor, or a file or folder in which the table appears if all goes well. */
export async function runRead(
  format: Format,
  file: InputFile,
  target: SinkTarget,
  options: ToTableOptions,
): Promise<RunResult> {
  if (typeof target === 'number') return recordsToTable(format, withTagBeside(file), target, options);
  refuseReplacing(file.path, target);
  const pending = pendingOutput(target);
  const behind = new WriteBehind(pending.path, WRITE_BEHIND_MS);
  const onProgress = (share: number): void => {
    behind.nudge();
    options.onProgress?.(share);
  };
  const result = await recordsToTable(format, withTagBeside(file), pending.path, { ...options, onProgress });
  if (result.status === 'ok') pending.keep(`${basename(file.path)}.${options.kind}`);
  return result;
}

/** Checks a file and writes its valid records as a table. If the result is `held`, the caller removes the table. */
export async function recordsToTable(
  format: Format,
  file: InputFile,
  destination: SinkTarget,
  options: ToTableOptions,
): Promise<RunResult> {
  const { kind } = options;
  const isLarge = statSync(file.path).size >= LEAST_BYTES_FOR_THREAD;
  const thread =
    isLarge && (kind === 'csv' || kind === 'jsonl') && availableParallelism() > 1
      ? new (await import('../../engine/fast/second-thread/handle.js')).SerializerThread()
      : undefined;
  try {
    return await writeTable(format, toBeReread(file), destination, options, thread);
  } finally {
    await thread?.stop();
  }
}

async function writeTable(
  format: Format,
  file: InputFile,
  destination: SinkTarget,
  options: ToTableOptions,
  thread: SerializerThread | undefined,
): Promise<RunResult> {
  const { kind, raw, bytes, onProgress } = options;
  const results = new ResultBuilder(options);
  const source = new RecordSource({ format, file }, results);
  const withBytes = bytes ?? (kind === 'jsonl' || kind === 'xml' || hasUnmappedBytes(format, file));
  const name = kind === 'xlsx' ? (format.sheet ?? format.id) : undefined;
  const types = buildRowTypes(format, { withBytes });
  const table = createTypedTable(destination, types, { kind, raw, name });
  thread?.begin({ format, kind, raw, withBytes, descriptor: table.descriptor });
  const serializer = new LineSerializer(format, types, { kind, raw }, table.addLines, thread);

  let nextProgress = PROGRESS_EVERY;
  const showProgress = (): void => {
    const { number, offset, input } = source.cursor;
    if (number < nextProgress) return;
    nextProgress = number + PROGRESS_EVERY;
    onProgress?.(offset / input.size);
  };
  const step: Step<ReadRecord> = {
    takesControls: true,
    process({ type, values }, at) {
      showProgress();
      const unmapped = bytes === false ? undefined : source.cursor.unmappedBytes(type);
      if (unmapped !== undefined && !withBytes) at.remark(BYTES_DROPPED);
      if (!serializer.addRecord(source.cursor, type, unmapped))
        table.add(unmapped === undefined ? values : { ...values, [BYTES_COLUMN]: unmapped }, type.name);
      return used;
    },
  };
  const fastPath = readInBatches(source, {
    narrow(type, batch) {
      if (!serializer.accepts(type)) batch.count = 0;
      else if (bytes !== false) batch.keepCanonical();
    },
    process(type, batch) {
      showProgress();
      serializer.addBatch(batch, type);
      return used;
    },
  });
  try {
    runPipeline({ source, step, fastPath }, results);
    serializer.flush();
    await Promise.all([thread?.stop(), table.close()]);
    return results.build();
  } finally {
    // The thread writes to the table's descriptor, so it must stop before that is closed.
    await thread?.stop();
    table.abandon();
  }
}

function hasUnmappedBytes(format: Format, file: InputFile): boolean {
  for (const { record, type } of prescan(format, file)) {
    if (record.number > RECORDS_PRESCANNED) break;
    if (type && record.unmappedBytes(type) !== undefined) return true;
  }
  return false;
}
