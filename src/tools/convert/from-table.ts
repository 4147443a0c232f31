import { BatchWriter } from '../../engine/fast/batch-writer.js';
import { writeRowsInBatches } from '../../engine/fast/write-row-batches.js';
import type { CheckOptions, InputFile, OutputFile } from '../../engine/mapping/options.js';
import { runPipeline, type Step } from '../../engine/pipeline.js';
import { ResultBuilder } from '../../engine/results/builder.js';
import type { RunResult } from '../../engine/results/result.js';
import { describeOutput, readBack } from '../../engine/sinks/outputs.js';
import {
  createRecordSchema,
  openInputTable,
  type RowRecord,
  TableSource,
} from '../../engine/sources/table-source.js';
import { WriteRows } from '../../engine/steps/write-rows.js';
import type { Format } from '../../format/model/format.js';
import { Amounts } from '../../format/validate/amounts.js';
import type { TableOptions } from '../../table/model/table.js';
import { withReports } from '../files.js';
import { datasetNameFor, pendingOutput, refuseReplacing } from '../output-file.js';

interface FromTableOptions extends CheckOptions {
  readonly table?: TableOptions;
  /** Called now and then with the share of the table that has been read. */
  readonly onProgress?: (share: number) => void;
}

const PROGRESS_EVERY = 4_096;

/** The `write` command. `output.path` is a file or a folder, in which the file appears only if all goes well. */
export async function runWrite(
  format: Format,
  input: InputFile,
  output: OutputFile,
  options: FromTableOptions & { readonly now: string },
): Promise<RunResult> {
  refuseReplacing(input.path, output.path);
  const pending = pendingOutput(output.path);
  const result = await withReports(options.reportFolder, () =>
    tableToRecords(format, input, { ...output, path: pending.path }, options),
  );
  const outputs = result.outputs.map((written) => ({
    ...written,
    path: pending.keep(datasetNameFor(pending, written, options.now)),
  }));
  return { ...result, outputs };
}

/** Writes a table as a file of a format. Any error holds it, and then there is no file. */
export async function tableToRecords(
  format: Format,
  input: InputFile,
  output: OutputFile,
  options: FromTableOptions = {},
): Promise<RunResult> {
  const results = new ResultBuilder(options);
  // Rules that span records, and types that are identified by position, show only in the finished file.
  const isReadAgain = format.checker !== undefined || format.identify !== undefined;
  const table = await openInputTable(input, format.sheet, options.table);
  let writer: BatchWriter | undefined;
  let result: RunResult | undefined;
  try {
    writer = new BatchWriter(format, output);
    const source = new TableSource(
      { name: 'table', file: input, table, schema: createRecordSchema(format) },
      results,
    );
    const writeRows = new WriteRows(format, source, writer, { isReadAgain });
    let nextProgress = PROGRESS_EVERY;
    const step: Step<RowRecord> = {
      process(record, at) {
        if (record.number >= nextProgress) {
          nextProgress = record.number + PROGRESS_EVERY;
          options.onProgress?.(table.progress());
        }
        return writeRows.process(record, at);
      },
    };
    runPipeline(
      { source, step, fastPath: writeRowsInBatches(writeRows, writer, new Amounts(format)) },
      results,
    );
    writeRows.finish(results);
    const written = writer.summarize();
    const nameParts =
      isReadAgain && results.passes
        ? readBack(format, written, source.file, results, (record, issue) =>
            writeRows.locations.locate(record, issue),
          )
        : {};
    result = results.build([describeOutput('file', format, written, nameParts)]);
    return result;
  } finally {
    table.close();
    if (result?.status !== 'ok') writer?.abandon();
  }
}
