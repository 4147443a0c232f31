import { getCodec } from '../codec/codec.js';
import { RecordEncoder } from '../codec/record-encoder.js';
import { RecordBatch } from '../codec/batch.js';
import { NO_ISSUES } from '../codec/stored-record.js';
import { encodingNamed } from '../../common/encoding/encodings.js';
import { LayoutError } from '../../common/errors/errors.js';
import type { EncodedRecord, RecordFileWriter, WriteOptions } from './file.js';
import { createFrames, type Frames, type FrameState } from '../framing/frames.js';
import { lineEndBytes } from '../framing/lines.js';
import { OutputBytes } from '../framing/output.js';
import { framingNamed, hasDescriptors, isLines } from '../framing/framings.js';
import type { RecordLayout, Values } from '../layout/layout.js';
import { isError, type Issue } from '../../common/errors/findings.js';
import { resolveFixedLength } from './detect/physical-format.js';
import { getCharset } from '../../common/encoding/charset.js';
import { markWrittenFor } from '../../common/encoding/unicode.js';

/** A batch of longer records would take more memory than it saves time. */
const LONGEST_IN_BATCH = 8_192;

/** A reusable batch for each layout whose records are stored at full length, and what follows each record. */
interface Batches {
  readonly byLayout: ReadonlyMap<RecordLayout, RecordBatch>;
  readonly lineEnd: Buffer;
}

/** Creates or empties the file. Throws a `LayoutError`, before that, if the layouts cannot be written in this physical format. */
export function createRecordFile(path: string, options: WriteOptions): RecordFileWriter {
  const encoding = encodingNamed(options.encoding);
  const framing = framingNamed(options.framing);
  const fixedLength = framing === 'fixed' && !options.delimiting ? resolveFixedLength(options) : undefined;
  const lineEnd = isLines(framing) ? lineEndBytes(framing, encoding) : Buffer.alloc(0);
  const byLayout = new Map<RecordLayout, RecordBatch>();
  for (const layout of options.layouts) {
    const codec = getCodec(layout, getCharset(encoding));
    const { length } = codec;
    // A byte of a packed or binary number could be a line end.
    const isWhole = isLines(framing)
      ? !layout.trimmed && !codec.structure.computational
      : length === fixedLength;
    if (codec.allowsBatches && isWhole && !options.delimiting && length <= LONGEST_IN_BATCH)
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
    createFrames(output, framing, encoding, options.delimiting),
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
    private readonly batches: Batches,
  ) {}

  append(records: readonly EncodedRecord[]): readonly Issue[] {
    const { output, state } = this;
    if (output.isFull) output.flush();
    const { length } = output;
    const { previous, block } = state;
    let issues = NO_ISSUES;
    let isKept = false;
    try {
      for (const record of records) {
        const found = this.add(record);
        if (found) issues = [...issues, ...found];
      }
      isKept = issues === NO_ISSUES || !issues.some(isError);
    } finally {
      if (isKept) this.count += records.length;
      else {
        output.length = length;
        Object.assign(state, { previous, block });
      }
    }
    return issues;
  }

  beginBatch(layout: RecordLayout, most: number): RecordBatch | undefined {
    const { output, batches } = this;
    const batch = batches.byLayout.get(layout);
    if (!batch) return undefined;
    if (output.isFull) output.flush();
    const stride = batch.codec.length + batches.lineEnd.length;
    output.makeRoom(most * stride);
    for (let index = 0; index <= most; index++) batch.starts[index] = output.length + index * stride;
    batch.load(output.bytes, 0, true);
    return batch;
  }

  encodeNext({ codec, units, starts, count }: RecordBatch, values: Values): boolean {
    return this.encoder.encodeInPlace(codec, units, starts[count] as number, values);
  }

  appendBatch({ codec, count }: RecordBatch): void {
    for (let index = 0; index < count; index++) {
      this.output.length += codec.length;
      this.output.add(this.batches.lineEnd);
    }
    this.count += count;
  }

  check(records: readonly EncodedRecord[]): readonly Issue[] {
    return records.flatMap((record) => this.encodeAside(record).issues);
  }

  reserve(record: EncodedRecord): (values: Values) => readonly Issue[] {
    const { output } = this;
    this.add(record);
    this.count++;
    const position = output.position + this.lastStart;
    const length = this.lastLength;
    return (values) => {
      const { bytes, issues } = this.encodeAside({ ...record, values });
      if (issues.some(isError)) return issues;
      if (bytes.length !== length) {
        const message = `expected a record of the ${length} bytes that were reserved for it, found ${bytes.length}`;
        return [{ severity: 'error', code: 'record-length', message }];
      }
      output.overwrite(position, bytes);
      return issues;
    };
  }

  close(): void {
    this.frames.finish(this.state);
    this.output.close();
  }

  abandon(): void {
    this.output.abandon();
  }

  /** Encodes a record beyond the end of the buffer, where it lasts only until the next is encoded. */
  private encodeAside(record: EncodedRecord): { bytes: Buffer; issues: readonly Issue[] } {
    const { output } = this;
    const end = output.length;
    const issues = this.encoder.encode(record, output) ?? NO_ISSUES;
    const bytes = output.bytes.subarray(end, output.length);
    output.length = end;
    return { bytes, issues };
  }

  private add(record: EncodedRecord): readonly Issue[] | undefined {
    const { output, frames, state } = this;
    frames.open(state, record.layout.name);
    const start = output.length;
    const issues = this.encoder.encode(record, output);
    this.lastLength = output.length - start;
    this.lastStart = frames.close(state, start);
    return issues;
  }
}
