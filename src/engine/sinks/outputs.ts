import { rmSync } from 'node:fs';
import type { Issue } from '../../common/errors/findings.js';
import { formatDecimal } from '../../common/values/money.js';
import type { OutputFile } from '../../format/model/files.js';
import type { Format } from '../../format/model/format.js';
import { type ReaderOptions, readFormat } from '../../format/validate/reader.js';
import type { FormatWriter, WrittenFile } from '../../format/write/writer.js';
import type { Values } from '../../record/layout/layout.js';
import type { TableKind, TableWriter } from '../../table/model/table.js';
import { BatchWriter } from '../fast/batch-writer.js';
import type { FormatOutput, TableOutput } from '../mapping/mapping.js';
import type { ResultBuilder } from '../results/builder.js';
import type { OutputResult } from '../results/result.js';

type NameParts = Readonly<Record<string, string>>;

/** One output of a mapping: a file of records, or a table. */
export interface OutputWriter {
  /** What findings call it. */
  readonly label: string;
  /** Writes all of the records or, if the issues that it returns include an error, none. */
  write(records: readonly Values[]): readonly Issue[];
  finish(nameParts: NameParts): Promise<OutputResult>;
  /** Removes the file. */
  abandon(): void;
}

export function openRecordOutput(
  name: string,
  { format, neverRepeats }: FormatOutput,
  file: OutputFile,
  results: ResultBuilder,
): OutputWriter {
  const writer = new BatchWriter(format, file);
  const onlyType = format.records.length === 1 ? format.records[0]?.name : undefined;
  return {
    label: format.id,
    write(records) {
      const issues = writer.write(
        records.map((values) => ({ type: onlyType ?? String(values._record), values })),
      );
      if (issues.length === 0) return issues;
      if (neverRepeats && issues.some(({ code }) => code === 'repeated-key')) results.failed = true;
      // A file with a checker is read back, and its warnings are given then.
      return format.checker ? issues.filter(({ severity }) => severity === 'error') : issues;
    },
    async finish(nameParts) {
      const found = finishRecordFile(format, writer, file.name ?? format.id, results);
      return describeOutput(name, format, writer.summarize(), { ...found, ...nameParts });
    },
    abandon: () => writer.abandon(),
  };
}

/** Completes a file and puts it through its format's checker. Returns the parts of its name that the checker found. */
export function finishRecordFile(
  format: Format,
  writer: FormatWriter,
  name: string,
  results: ResultBuilder,
): NameParts {
  for (const issue of writer.finish()) results.report({ file: name }, issue);
  return format.checker && !results.failed ? readBack(format, writer.summarize(), name, results) : {};
}

/**
 * Checks a file that has just been written, for the rules that show only in the finished file. Any error fails the
 * run. Returns the parts of the dataset name that come from the records.
 */
export function readBack(
  format: Format,
  { path, form }: WrittenFile,
  name: string,
  results: ResultBuilder,
  locate?: ReaderOptions['locate'],
): NameParts {
  const reader = readFormat(format, { path, name, ...form }, { ...results.readerOptions(name), locate });
  for (const { sound } of reader.records()) results.failed ||= !sound;
  results.failed ||= reader.failed;
  return reader.nameParts;
}

export function describeOutput(
  name: string,
  format: Format,
  written: WrittenFile,
  nameParts: NameParts,
): OutputResult {
  const { id, datasetName, replacesList = false, movesMoney = false } = format;
  const { path, form, records, details, amount } = written;
  return {
    name,
    path,
    format: id,
    form,
    records,
    details,
    amount,
    datasetName,
    nameParts,
    replacesList,
    movesMoney,
  };
}

/** The dataset name of a table output when it is written as this kind. */
export function nameTableDataset(declared: TableOutput, kind: TableKind): string {
  return declared.datasetName.replace(new RegExp(`\\.${declared.kind}$`), `.${kind}`);
}

/** Every one of `files` gets the same rows, each as its own kind of table. The result describes the first. */
export async function openTableOutput(
  name: string,
  declared: TableOutput,
  files: readonly [OutputFile, ...OutputFile[]],
): Promise<OutputWriter> {
  const { createTableFile } = await import('../../table/model/write.js');
  const { columns, rootName = name, rowName, amount: amountColumn, movesMoney = false } = declared;
  const tables: TableWriter<Values>[] = files.map(({ path, kind = declared.kind }) =>
    createTableFile(path, columns, { kind, name: rootName, rowName }),
  );
  let rows = 0;
  let total = 0n;
  return {
    label: name,
    write(records) {
      for (const row of records) {
        for (const table of tables) table.add(row);
        rows += 1;
        const value = amountColumn === undefined ? undefined : row[amountColumn];
        if (typeof value === 'bigint') total += value;
      }
      return [];
    },
    async finish(nameParts) {
      for (const table of tables) await table.close();
      const [{ path, kind = declared.kind }] = files;
      const datasetName = nameTableDataset(declared, kind);
      const amount =
        amountColumn === undefined ? undefined : formatDecimal(total, columns[amountColumn]?.scale ?? 2);
      return {
        name,
        path,
        records: rows,
        details: rows,
        amount,
        datasetName,
        nameParts,
        replacesList: false,
        movesMoney,
      };
    },
    abandon() {
      for (const table of tables) table.abandon();
      for (const { path } of files) rmSync(path, { force: true });
    },
  };
}
