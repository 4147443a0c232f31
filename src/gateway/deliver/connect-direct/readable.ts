import { closeSync, openSync, statSync, writeFileSync } from 'node:fs';
import type { InputFile } from '../../../engine/mapping/options.js';
import { RecordFileError } from '../../../record/errors.js';
import { openRecords } from '../../../record/file/reader.js';

/** The record lengths of ACF's summary and detail report files. */
const REPORT_LENGTHS = [105, 86] as const;
/** Enough of a report to tell its record length by. */
const SAMPLE_LINES = 400;
const LINES_PER_WRITE = 2_000;
/** From the system's part on, since ACF's own sample report misprints what stands before it. */
const SUBMISSION_NAME = /\.(?:PAFC|PCCIS)(?:\.[A-Z0-9]{1,8})+\.T\d{4}\b/;

export interface Readable {
  readonly lines: number;
  /** The end of the first submission's dataset name that it quotes. */
  readonly quotes?: string;
}

/** Writes a mainframe's report as UTF-8 lines without their padding. Throws a `RecordFileError` if it is not whole. */
export function makeReadable(input: InputFile, recordLength: number | undefined, to: string): Readable {
  const fixedLength = recordLength ?? recordLengthOf(input);
  const output = openSync(to, 'w', 0o600);
  let [lines, pending] = [0, ''];
  let quotes: string | undefined;
  try {
    for (const line of linesOf(input, fixedLength)) {
      quotes ??= SUBMISSION_NAME.exec(line)?.[0];
      pending += `${line}\r\n`;
      if (++lines % LINES_PER_WRITE > 0) continue;
      writeFileSync(output, pending);
      pending = '';
    }
    writeFileSync(output, pending);
  } finally {
    closeSync(output);
  }
  return { lines, quotes: quotes ?? SUBMISSION_NAME.exec(input.name ?? '')?.[0] };
}

function* linesOf({ path, encoding, framing }: InputFile, fixedLength: number): Generator<string> {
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

/** By the size, which only one length divides as a rule. Where both do, the wrong one cuts through words. */
function recordLengthOf(input: InputFile): number {
  const { size } = statSync(input.path);
  const [first, second] = REPORT_LENGTHS.filter((length) => size % length === 0);
  if (first && second) return fullLines(input, second) < fullLines(input, first) ? second : first;
  if (first) return first;
  if (!isFixed(input)) return REPORT_LENGTHS[0];
  throw new RecordFileError(
    'partial-record',
    `its ${size} bytes are no whole number of records of ${REPORT_LENGTHS.join(' or ')}: ` +
      'it is cut short, or the route needs from.recordLength',
  );
}

function isFixed({ path, encoding, framing }: InputFile): boolean {
  // A length that divides every size, so that the framing is recognised and not refused.
  const cursor = openRecords(path, { layouts: [], fixedLength: statSync(path).size, encoding, framing });
  cursor.close();
  return cursor.form.framing === 'fixed';
}

/** The share of lines whose text runs to the last column. */
function fullLines(input: InputFile, length: number): number {
  let [count, full] = [0, 0];
  for (const line of linesOf(input, length)) {
    if (line.length === length) full++;
    if (++count === SAMPLE_LINES) break;
  }
  return full / Math.max(1, count);
}
