import { basename } from 'node:path';
import { isEbcdic } from '../../common/encoding/encodings.js';
import { DataError, FileError, UsageError } from '../../common/errors/errors.js';
import { type Issue, toFinding } from '../../common/errors/findings.js';
import { describeFileType, type FileType, identifyFileType } from '../../common/io/file-type.js';
import { rejected, used } from '../../engine/mapping/mapping.js';
import { runPipeline, type Step } from '../../engine/pipeline.js';
import { ResultBuilder } from '../../engine/results/builder.js';
import { RecordSource } from '../../engine/sources/record-source.js';
import type { Format, ReadRecord, RecordType } from '../../format/model/format.js';
import { ANY_TEXT } from '../../format/validate/cursor.js';
import { RecordCopier } from '../../record/file/copier.js';
import { detectDescriptors } from '../../record/file/detect/framing.js';
import { transcodeFile, type TranscodeOptions } from '../../record/file/transcode/whole-file.js';
import { InputBytes } from '../../record/framing/window.js';
import { placeFields } from '../../record/layout/placement.js';
import { isComputational, resolveStorage } from '../../record/layout/storage.js';
import { pendingOutput } from '../output-file.js';

interface Options extends TranscodeOptions {
  readonly format?: Format;
  readonly framing?: string;
}

const PROGRESS_EVERY = 4_096;

/** The `transcode` command. Returns any warnings, and throws a `DataError` if the file cannot be recoded. */
export function runTranscode(path: string, target: string, options: Options): string[] {
  const { format, framing, swapLineEnds } = options;
  const isByRecord = (format !== undefined || framing !== undefined) && !format?.delimiting;
  if (isByRecord && swapLineEnds)
    throw new UsageError('--swap-lf-nl goes without a layout or --framing, which convert line ends anyway');
  const output = pendingOutput(target);
  const name = output.inFolder ? basename(path) : undefined;
  try {
    output.finalPath(name);
    let warnings: string[] = [];
    if (isByRecord) transcodeRecords(path, output.path, options);
    else warnings = transcodeWhole(path, output.path, options);
    output.keep(name);
    return warnings;
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    const { code, message, record } = error;
    throw new DataError([toFinding({ file: basename(path), record }, { severity: 'error', code, message })]);
  } finally {
    output.discard();
  }
}

/** Recodes every byte, and returns warnings. A well-known binary file is not refused: armored OpenPGP, for one, is text. */
function transcodeWhole(path: string, outputPath: string, options: Options): string[] {
  const type = identifyFile(path);
  try {
    transcodeFile(path, outputPath, options);
  } catch (error) {
    throw type && error instanceof FileError ? new FileError('not-records', describeFileType(type)) : error;
  }
  if (type) return [`${basename(path)} was recoded as text, but ${describeFileType(type)}`];
  return warnOfDescriptors(path);
}

function identifyFile(path: string): FileType | undefined {
  const input = new InputBytes(path);
  try {
    return identifyFileType(input);
  } finally {
    input.close();
  }
}

/** Recodes the text of each record and leaves its packed and binary fields alone. It keeps invalid records too. */
function transcodeRecords(path: string, outputPath: string, options: Options): void {
  const { format = ANY_TEXT, from, to, framing, onProgress } = options;
  const results = new ResultBuilder({});
  const file = { path, encoding: from, framing };
  const source = new RecordSource(
    { format: { ...format, amount: undefined }, file, unchecked: true },
    results,
  );
  let copier: RecordCopier | undefined;
  const openCopier = (): RecordCopier => {
    const { form } = source.cursor;
    const output = {
      encoding: to,
      framing: translateFraming(form.framing, from, to),
      layouts: format.records,
    };
    return new RecordCopier(outputPath, form, output);
  };
  const step: Step<ReadRecord> = {
    takesControls: true,
    process({ number, type }) {
      const { cursor } = source;
      if (number % PROGRESS_EVERY === 0) onProgress?.(cursor.offset / cursor.input.size);
      copier ??= openCopier();
      const issues = format === ANY_TEXT ? [] : cursor.check(type);
      const issue = issues.find((each) => showsWrongLayout(each, type)) ?? copier.append(cursor, type);
      if (!issue) return used;
      return rejected(
        issue.code,
        undefined,
        issue.field ? `${issue.field}: ${issue.message}` : issue.message,
      );
    },
  };
  try {
    runPipeline({ source, step }, results);
    if (!results.passes) throw new DataError(results.findings.kept);
    (copier ??= openCopier()).close();
  } finally {
    copier?.abandon();
  }
}

/** Between EBCDIC and other text, the line ends 0x15 and LF stand for each other. */
function translateFraming(framing: string, from: string, to: string): string {
  return (framing === 'nl' || framing === 'lf') && isEbcdic(from) !== isEbcdic(to) ? 'lines' : framing;
}

/** Invalid text can be recoded as it is. These issues mean that the layout does not show where the text lies. */
function showsWrongLayout({ severity, code, field }: Issue, type: RecordType): boolean {
  if (severity !== 'error') return false;
  if (code === 'record-length' || code === 'bad-count') return true;
  return (
    code === 'bad-number' &&
    placeFields(type).some(({ item }) => item.name === field && isComputational(resolveStorage(item)))
  );
}

function warnOfDescriptors(path: string): string[] {
  const framing = detectDescriptors(path);
  if (!framing) return [];
  return [
    `${basename(path)} seems to have descriptor words, which were recoded as text; pass --framing ${framing} to keep them`,
  ];
}
