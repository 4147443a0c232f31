import type { TableOptions } from '../../table/table.js';
import type { Values } from '../../record/layout.js';
import type { Format } from '../format.js';
import { used } from '../mapping.js';
import type { CheckOptions, InputFile, OutputFile } from '../options.js';
import { readFormat } from '../reader.js';
import type { RunResult } from '../result.js';
import { Account } from '../running/account.js';
import { RunProgress } from '../running/progress.js';
import { unsound } from '../running/source.js';
import { amountFields } from '../structure/amount.js';
import { createFormatWriter, type FormatWriter } from '../writer.js';
import { Conversion } from './conversion.js';
import { RowFindings, type RowPlaces } from './places.js';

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
