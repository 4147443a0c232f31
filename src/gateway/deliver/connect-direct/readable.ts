import { closeSync, openSync, statSync, writeFileSync } from 'node:fs';
import type { ReturnedReports } from '../../../catalog/catalog.js';
import { FileError } from '../../../common/errors/errors.js';
import type { InputFile } from '../../../engine/mapping/options.js';
import { openRecords } from '../../../record/file/reader.js';

/** How many lines are read to detect a report's record length. */
const SAMPLE_LINES = 400;
const LINES_PER_WRITE = 2_000;

export interface Readable {
  readonly lines: number;
  /** The end of the first submission's dataset name that the report quotes. */
  readonly quotes?: string;
}

/** Writes a mainframe's report as UTF-8 lines without their padding. Throws a `FileError` if it is not whole. */
export function makeReadable(
  input: InputFile,
  to: string,
  { recordLengths, submissionName }: ReturnedReports,
  recordLength?: number,
): Readable {
  const fixedLength = recordLength ?? detectRecordLength(input, recordLengths);
  const output = openSync(to, 'w', 0o600);
  let lines = 0;
  let pending = '';
  let quotes: string | undefined;
  try {
    for (const line of readLines(input, fixedLength)) {
      quotes ??= submissionName.exec(line)?.[0];
      pending += `${line}\r\n`;
      if (++lines % LINES_PER_WRITE > 0) continue;
      writeFileSync(output, pending);
      pending = '';
    }
    writeFileSync(output, pending);
  } finally {
    closeSync(output);
  }
  return { lines, quotes: quotes ?? submissionName.exec(input.name ?? '')?.[0] };
}

function* readLines({ path, encoding, framing }: InputFile, fixedLength: number): Generator<string> {
  const cursor = openRecords(path, { layouts: [], fixedLength, encoding, framing });
  try {
    // Low values are padding, and no other control character may reach a reader's terminal.
    while (cursor.next())
      yield cursor
        .text(1, cursor.length)
        .replace(/\p{Cc}/gu, ' ')
        .trimEnd();
  } finally {
    cursor.close();
  }
}

/** Usually only one length divides the file's size. If two do, the wrong one is that which cuts through words. */
function detectRecordLength(input: InputFile, lengths: ReturnedReports['recordLengths']): number {
  const { size } = statSync(input.path);
  const [first, second] = lengths.filter((length) => size % length === 0);
  if (first && second)
    return shareOfFullLines(input, second) < shareOfFullLines(input, first) ? second : first;
  if (first) return first;
  if (!isFixed(input)) return lengths[0];
  throw new FileError(
    'partial-record',
    `its ${size} bytes are no whole number of records of ${lengths.join(' or ')}: ` +
      'it is cut short, or the route needs from.recordLength',
  );
}

function isFixed({ path, encoding, framing }: InputFile): boolean {
  // The whole file is given as one record, so that its framing is detected whatever its size.
  const cursor = openRecords(path, { layouts: [], fixedLength: statSync(path).size, encoding, framing });
  cursor.close();
  return cursor.form.framing === 'fixed';
}

/** A full line is one whose text runs to the last column. */
function shareOfFullLines(input: InputFile, length: number): number {
  let count = 0;
  let full = 0;
  for (const line of readLines(input, length)) {
    if (line.length === length) full++;
    if (++count === SAMPLE_LINES) break;
  }
  return full / Math.max(1, count);
}
