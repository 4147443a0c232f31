import { codecOf } from '../codec/codec.js';
import { RecordEncoder } from '../codec/record-encoder.js';
import { RecordBatch } from '../codec/batch.js';
import { NO_ISSUES } from '../codec/stored-record.js';
import { encodingNamed } from '../../common/encoding/encodings.js';
import { LayoutError } from '../../common/errors/errors.js';
import type { EncodedRecord, RecordFileWriter, WriteOptions } from './file.js';
import { framesOf, type Frames, type FrameState } from '../framing/frames.js';
import { lineEndBytes } from '../framing/lines.js';
import { OutputBytes } from '../framing/output.js';
import { framingNamed, hasDescriptors, isLines } from '../framing/framings.js';
import type { RecordLayout, Values } from '../layout/layout.js';
import type { Issue } from '../../common/errors/findings.js';
import { fixedLengthOf } from './detect/form.js';
import { charsetOf } from '../../common/encoding/charset.js';
import { markWrittenFor } from '../../common/encoding/unicode.js';

/** A run of longer records would take more memory than it saves time. */
const LONGEST_IN_RUN = 8_192;

/** Records that are stored at full length, one after another. */
interface Runs {
  readonly byLayout: ReadonlyMap<RecordLayout, RecordBatch>;
  readonly lineEnd: Buffer;
}

/** Creates or empties the file. Throws a `LayoutError`, before that, if the layouts cannot be written in this form. */
export function createRecordFile(path: string, options: WriteOptions): RecordFileWriter {
  const encoding = encodingNamed(options.encoding);
  const framing = framingNamed(options.framing);
  const fixedLength = framing === 'fixed' && !options.delimiting ? fixedLengthOf(options) : undefined;
  const lineEnd = isLines(framing) ? lineEndBytes(framing, encoding) : Buffer.alloc(0);
  const byLayout = new Map<RecordLayout, RecordBatch>();
  for (const layout of options.layouts) {
    const codec = codecOf(layout, charsetOf(encoding));
    const { length } = codec;
    // A byte of a packed or binary number could be a line end.
    const isWhole = isLines(framing)
      ? !layout.trimmed && !codec.structure.computational
      : length === fixedLength;
    if (codec.hasRuns && isWhole && !options.delimiting && length <= LONGEST_IN_RUN)
      byLayout.set(layout, new RecordBatch(codec));
    if (length > (fixedLength ?? Infinity))
      throw new LayoutError(
        `${layout.name} has ${length} bytes, more than the fixed record length of ${fixedLength}`,
      );
  }
  const output = new OutputBytes(path);
  if (!hasDescriptors(framing)) output.add(markWrittenFor(options.encoding));
  return new Writer(
    output,
    new RecordEncoder({ encoding, framing, fixedLength }),
    framesOf(output, framing, encoding, options.delimiting),
    { byLayout, lineEnd },
  );
}

class Writer implements RecordFileWriter {
  count = 0;
  private readonly state: FrameState = { previous: undefined, block: -1 };
  /** Where the last record's own bytes lie in the buffer. */
  private lastStart = 0;
  private lastLength = 0;

  constructor(
    private readonly output: OutputBytes,
    private readonly encoder: RecordEncoder,
    private readonly frames: Frames,
    private readonly runs: Runs,
  ) {}

  append(records: readonly EncodedRecord[]): readonly Issue[] {
    const { output, state } = this;
    if (output.isFull) output.flush();
    const { length } = output;
    const { previous, block } = state;
    let problems = NO_ISSUES;
    let isKept = false;
    try {
      for (const record of records) {
        const found = this.add(record);
        if (found) problems = [...problems, ...found];
      }
      isKept = problems === NO_ISSUES || !problems.some(isError);
    } finally {
      if (isKept) this.count += records.length;
      else {
        output.length = length;
        Object.assign(state, { previous, block });
      }
    }
    return problems;
  }

  beginRun(layout: RecordLayout, most: number): RecordBatch | undefined {
    const { output, runs } = this;
    const run = runs.byLayout.get(layout);
    if (!run) return undefined;
    if (output.isFull) output.flush();
    const stride = run.codec.length + runs.lineEnd.length;
    output.makeRoom(most * stride);
    for (let index = 0; index <= most; index++) run.starts[index] = output.length + index * stride;
    run.load(output.bytes, 0, true);
    return run;
  }

  makeNext({ codec, units, starts, count }: RecordBatch, values: Values): boolean {
    return this.encoder.encodeInPlace(codec, units, starts[count] as number, values);
  }

  appendRun({ codec, count }: RecordBatch): void {
    for (let index = 0; index < count; index++) {
      this.output.length += codec.length;
      this.output.add(this.runs.lineEnd);
    }
    this.count += count;
  }

  problemsOf(records: readonly EncodedRecord[]): readonly Issue[] {
    return records.flatMap((record) => this.encodeAside(record).problems);
  }

  reserve(record: EncodedRecord): (values: Values) => readonly Issue[] {
    const { output } = this;
    this.add(record);
    this.count++;
    const [position, length] = [output.position + this.lastStart, this.lastLength];
    return (values) => {
      const { bytes, problems } = this.encodeAside({ ...record, values });
      if (problems.some(isError)) return problems;
      if (bytes.length !== length) {
        const message = `expected a record of the ${length} bytes that were reserved for it, found ${bytes.length}`;
        return [{ severity: 'error', code: 'record-length', message }];
      }
      output.overwrite(position, bytes);
      return problems;
    };
  }

  close(): void {
    this.frames.finish(this.state);
    this.output.close();
  }

  abandon(): void {
    this.output.abandon();
  }

  /** Makes a record beyond the end of the buffer, where it stays only until the next is made. */
  private encodeAside(record: EncodedRecord): { bytes: Buffer; problems: readonly Issue[] } {
    const { output } = this;
    const end = output.length;
    const problems = this.encoder.encode(record, output) ?? NO_ISSUES;
    const bytes = output.bytes.subarray(end, output.length);
    output.length = end;
    return { bytes, problems };
  }

  private add(record: EncodedRecord): readonly Issue[] | undefined {
    const { output, frames, state } = this;
    frames.open(state, record.layout.name);
    const start = output.length;
    const problems = this.encoder.encode(record, output);
    this.lastLength = output.length - start;
    this.lastStart = frames.close(state, start);
    return problems;
  }
}

function isError({ severity }: Issue): boolean {
  return severity === 'error';
}
