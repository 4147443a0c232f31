import type { TableOptions } from '../../table/model/table.js';
import type { Values } from '../../record/layout/layout.js';
import type { Format } from '../../format/model/format.js';
import { used } from '../../engine/mapping/mapping.js';
import type { CheckOptions, InputFile, OutputFile } from '../../engine/mapping/options.js';
import { readFormat } from '../../format/validate/reader.js';
import type { RunResult } from '../../engine/results/result.js';
import { Account } from '../../engine/results/account.js';
import { RunProgress } from '../../engine/results/progress.js';
import { unsound } from '../../engine/sources/source.js';
import { amountFields } from '../../format/validate/amount.js';
import { createFormatWriter, type FormatWriter } from '../../format/write/writer.js';
import { Conversion } from '../../format/tabular/conversion.js';
import { RowFindings, type RowPlaces } from '../../format/tabular/places.js';

export interface FromTableOptions extends CheckOptions {
  readonly table?: TableOptions;
  /** Called now and then with the share of the table that has been read. */
  readonly onProgress?: (share: number) => void;
}

/** Writes a table as a file of a format. Any error holds it, and then there is no file. */
export async function tableToRecords(
  format: Format,
  input: InputFile,
  output: OutputFile,
  options: FromTableOptions = {},
): Promise<RunResult> {
  const progress = new RunProgress(options);
  const amounts = amountFields(format, format.amount);
  const account = new Account(amounts?.scale);
  // Rules that span records, and types that are told by place, show only in the finished file.
  const isReadAgain = format.checker !== undefined || format.identify !== undefined;
  const conversion = new Conversion(format, input, progress, {
    ...options,
    isReadAgain,
    settled(row, type, isSound) {
      const amount = type?.role === 'detail' ? amounts?.of(type, row.values as Values) : undefined;
      account.enter(isSound ? used : unsound, amount ?? 0n);
    },
    settledRun: (type, run) => account.enter(used, amounts?.ofRun(type, run) ?? 0n, run.count),
  });
  const writer = createFormatWriter(format, output);
  let result: RunResult | undefined;
  try {
    await conversion.writeTo(writer);
    const counted = account.counted();
    progress.inputs.push({
      name: 'table',
      file: conversion.places.file,
      records: counted.read,
      details: counted.read,
      ...counted,
      controls: [],
    });
    const nameParts =
      isReadAgain && progress.passes ? readAgain(format, output, writer, conversion.places, progress) : {};
    return (result = progress.result([writer.result('file', nameParts)]));
  } finally {
    if (result?.status !== 'ok') writer.abandon();
  }
}

/** Gives the parts of the dataset name that come from the records. */
function readAgain(
  format: Format,
  { path }: OutputFile,
  { form }: FormatWriter,
  places: RowPlaces,
  progress: RunProgress,
): Record<string, string> {
  const findings = new RowFindings(places, progress.findings);
  const report = progress.textReporter(places.file);
  const reader = readFormat(
    format,
    { path, name: places.file, ...form },
    { ...progress.options, findings, report },
  );
  for (const { sound } of reader.records()) progress.failed ||= !sound;
  progress.failed ||= reader.failed;
  return reader.nameParts;
}
