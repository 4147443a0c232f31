import { codecOf } from '../../codec/codec.js';
import { storedLength } from '../../codec/spans.js';
import { encodingNamed, isEbcdic, type Encoding } from '../../../common/encoding/encodings.js';
import { RecordFileError } from '../../errors.js';
import { columnTypes, zonedColumns } from '../../fields/zoned.js';
import type { ReadOptions, RecordCursor } from '../file.js';
import { longestRecord } from '../../framing/descriptors.js';
import { framesOf, type FrameState } from '../../framing/frames.js';
import { lineEndsRead } from '../../framing/lines.js';
import { OutputBytes } from '../../framing/output.js';
import { framingNamed, hasDescriptors, isLines, type Framing } from '../../framing/framings.js';
import type { RecordLayout } from '../../layout/layout.js';
import type { Issue } from '../../../common/errors/findings.js';
import { placeFields, recordLength } from '../../layout/placement.js';
import { openCursor, type Cursor } from '../reader.js';
import { isComputational, resolveStorage } from '../../layout/storage.js';
import { charsetOf } from '../../../common/encoding/charset.js';
import { markWrittenFor, unicodeBytes } from '../../../common/encoding/unicode.js';
import { EXPANSION, Translator } from './translator.js';
import type { TranscodeOptions } from './whole-file.js';

export interface RecordTranscodeOptions
  extends Omit<TranscodeOptions, 'swapLineEnds'>, Omit<ReadOptions, 'encoding' | 'delimiting'> {
  /** The layout of the record in hand. With none, the whole record is text. */
  layoutOf(record: RecordCursor): RecordLayout | undefined;
}

/** What each column of a full-size record holds. */
const [TEXT, COMPUTATIONAL, SIGNED_DIGIT] = [0, 1, 2];
const NO_COLUMNS = new Uint8Array(0);

/** Recodes the text of each record, and leaves packed and binary fields and descriptor words alone. */
export function transcodeRecords(path: string, outputPath: string, options: RecordTranscodeOptions): void {
  const to = encodingNamed(options.to);
  for (const layout of options.layouts) codecOf(layout, charsetOf(to));
  const cursor = openCursor(path, { ...options, encoding: options.from });
  let output: OutputBytes | undefined;
  try {
    const framing = framingAfter(cursor, to);
    output = new OutputBytes(outputPath);
    if (!hasDescriptors(framing)) output.add(markWrittenFor(options.to));
    const recoder = new Recoder(cursor, output, to, framing);
    const frames = framesOf(output, framing, to);
    const state: FrameState = { previous: undefined, block: -1 };
    while (cursor.next()) {
      frames.open(state, '');
      const start = output.length;
      recoder.add(options.layoutOf(cursor));
      frames.close(state, start);
      if (!output.isFull) continue;
      output.flush();
      options.onProgress?.(cursor.offset / cursor.input.size);
    }
    frames.finish(state);
    output.close();
  } finally {
    cursor.close();
    output?.abandon();
  }
}

/** Between EBCDIC and other text, 0x15 and LF stand for each other. */
function framingAfter({ form }: RecordCursor, to: Encoding): Framing {
  const framing = framingNamed(form.framing);
  return (framing === 'nl' || framing === 'lf') && isEbcdic(form.encoding) !== isEbcdic(to)
    ? 'lines'
    : framing;
}

class Recoder {
  private readonly translator: Translator;
  private readonly columns = new Map<RecordLayout, Uint8Array>();
  private readonly lineEnds: readonly Buffer[];

  constructor(
    private readonly cursor: Cursor,
    private readonly output: OutputBytes,
    private readonly to: Encoding,
    private readonly framing: Framing,
  ) {
    this.translator = new Translator(cursor.charset.encoding, to);
    this.lineEnds = isLines(framing) && !charsetOf(to).wide ? lineEndsRead(framing, to) : [];
  }

  add(layout: RecordLayout | undefined): void {
    const { cursor, output, framing } = this;
    const columns = layout ? this.storedColumns(layout) : NO_COLUMNS;
    const start = output.length;
    output.makeRoom(EXPANSION * cursor.length);
    for (let from = 0, to: number; from < cursor.length; from = to) {
      const kind = columns[from] ?? TEXT;
      for (to = from + 1; to < cursor.length && (columns[to] ?? TEXT) === kind;) to++;
      if (kind === TEXT) this.addText(from, to);
      else for (let index = from; index < to; index++) this.addOther(kind, index);
    }
    if (this.lineEnds.some((lineEnd) => output.bytes.subarray(start, output.length).includes(lineEnd)))
      throw this.refusal('line-end', `a byte of the record would be read as a line end in ${this.to}`);
    if (hasDescriptors(framing) && output.length - start > longestRecord(framing))
      throw this.refusal(
        'record-length',
        `${framing} framing holds records of up to ${longestRecord(framing)} bytes`,
      );
  }

  private addText(from: number, to: number): void {
    const { cursor, output, translator } = this;
    const outcome = translator.translate(
      cursor.units,
      cursor.start + from,
      cursor.start + to,
      output.bytes,
      output.length,
    );
    if (typeof outcome !== 'number')
      throw this.refusal('bad-character', `in column ${outcome.index - cursor.start + 1}, ${outcome.cause}`);
    output.length = outcome;
  }

  /** A signed digit goes by its meaning, since the pages do not agree on which characters those bytes are. */
  private addOther(kind: number, index: number): void {
    const { cursor, output } = this;
    const { charset } = cursor;
    const unit = cursor.units[cursor.start + index] ?? 0;
    const target = charsetOf(this.to);
    const punched =
      (unit ^ charset.zero) < 10
        ? undefined
        : columnTypes(target).S.written[columnTypes(charset).S.meanings[unit] ?? -1];
    if (kind === COMPUTATIONAL) output.bytes[output.length++] = unit;
    else if (punched === undefined) this.addText(index, index + 1);
    else if (target.wide) output.add(unicodeBytes(String.fromCharCode(punched), this.to));
    else output.bytes[output.length++] = punched;
  }

  private storedColumns(layout: RecordLayout): Uint8Array {
    const { cursor } = this;
    let full = this.columns.get(layout);
    if (!full) this.columns.set(layout, (full = columnsOf(layout)));
    const misfit = cursor.check(layout).find((problem) => showsWrongLayout(problem, layout));
    if (misfit)
      throw this.refusal(misfit.code, `${misfit.field ? `${misfit.field}: ` : ''}${misfit.message}`);
    if (!cursor.spans) return full;
    const stored = new Uint8Array(storedLength(cursor.spans));
    for (const span of cursor.spans)
      stored.set(full.subarray(span.offset, span.offset + span.length), span.stored);
    return stored;
  }

  private refusal(code: string, message: string): RecordFileError {
    return new RecordFileError(code, message, this.cursor.number);
  }
}

/** Bad text can be recoded as it is. These problems mean that we cannot tell where the text lies. */
function showsWrongLayout({ severity, code, field }: Issue, layout: RecordLayout): boolean {
  if (severity !== 'error') return false;
  if (code === 'record-length' || code === 'bad-count') return true;
  return (
    code === 'bad-number' &&
    placeFields(layout).some(({ item }) => item.name === field && isComputational(resolveStorage(item)))
  );
}

/** Where views overlap, the first has the last word. */
function columnsOf(layout: RecordLayout): Uint8Array {
  const columns = new Uint8Array(recordLength(layout));
  for (const { item, start, length } of placeFields(layout).toReversed()) {
    const storage = resolveStorage(item);
    columns.fill(isComputational(storage) ? COMPUTATIONAL : TEXT, start - 1, start - 1 + length);
    const sign = storage.form === 'zoned' ? zonedColumns({ item, storage }).indexOf('S') : -1;
    if (sign >= 0) columns[start - 1 + sign] = SIGNED_DIGIT;
  }
  return columns;
}
