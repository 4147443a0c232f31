import { type Charset, getCharset, trimmedEnd, type Units } from '../../common/encoding/charset.js';
import { encodingNamed } from '../../common/encoding/encodings.js';
import { markWrittenFor, unicodeBytes } from '../../common/encoding/unicode.js';
import { LayoutError } from '../../common/errors/errors.js';
import type { Issue } from '../../common/errors/findings.js';
import { getCodec } from '../codec/codec.js';
import { RecordContext } from '../codec/field-set.js';
import { type Span, storedLength, storedOffset, storedSpans } from '../codec/spans.js';
import { columnTypes, zonedColumns } from '../fields/zoned.js';
import { longestRecord } from '../framing/descriptors.js';
import { type Frames, createFrames, type FrameState } from '../framing/frames.js';
import { type Framing, framingNamed, hasDescriptors, isLines } from '../framing/framings.js';
import { lineEndBytes, lineEndsRead } from '../framing/lines.js';
import { OutputBytes } from '../framing/output.js';
import type { PlacedField, RecordLayout, Value } from '../layout/layout.js';
import { placeFields, recordLength } from '../layout/placement.js';
import { isComputational, resolveStorage } from '../layout/storage.js';
import { resolveFixedLength } from './detect/physical-format.js';
import type { PhysicalFormat, WriteOptions } from './file.js';
import { EXPANSION, Translator } from './transcode/translator.js';

/** The code units of one record. A cursor is one, once its record has been checked against a layout. */
export interface RecordUnits {
  readonly charset: Charset;
  readonly units: Units;
  readonly start: number;
  readonly length: number;
  /** Which parts of the full-size record are stored, if it has a DEPENDING ON array. */
  readonly spans: readonly Span[] | undefined;
}

/** Where a copied record lies in the new file, in bytes. */
export interface Extent {
  readonly position: number;
  readonly length: number;
}

/** The kinds of column, each of which is recoded in its own way. */
const TEXT = 0;
const COMPUTATIONAL = 1;
const SIGNED_DIGIT = 2;

/** A copy of a record that stays valid after its cursor has moved on. */
export function detachRecord({ charset, units, start, length, spans }: RecordUnits): RecordUnits {
  const copy = charset.allocate(length);
  copy.set(units.subarray(start, start + length));
  return { charset, units: copy, start: 0, length, spans };
}

/** A copy of a record with new values in some fields, and every other byte as it was. */
export function replaceFields(
  record: RecordUnits,
  layout: RecordLayout,
  values: ReadonlyMap<PlacedField, Value>,
): { record: RecordUnits; issues: readonly Issue[] } {
  const { charset, start, spans } = record;
  const codec = getCodec(layout, charset);
  const units = charset.allocate(Math.max(record.length, codec.length)).fill(charset.blank);
  units.set(record.units.subarray(start, start + record.length));
  const context = new RecordContext();
  for (const [field, value] of values) {
    const offset = spans ? storedOffset(spans, field.start - 1) : field.start - 1;
    codec.findField(field).write(units, offset, value, context);
  }
  const length = Math.max(record.length, trimmedEnd(units, 0, units.length, charset.blank));
  return { record: { charset, units, start: 0, length, spans }, issues: context.issues ?? [] };
}

/**
 * Copies records byte for byte into a new file, in any encoding and framing. It recodes text, FILLER included, and
 * leaves packed and binary fields alone. It never decodes a value, so it cannot change one.
 */
export class RecordCopier {
  /** The number of records that have been copied. */
  count = 0;
  /** Where the last of them lies. */
  last: Extent = { position: 0, length: 0 };
  private readonly charset: Charset;
  private readonly framing: Framing;
  private readonly fixedLength: number;
  private readonly keepsLengths: boolean;
  private readonly translator: Translator;
  private readonly lineEnds: readonly Buffer[];
  private readonly output: OutputBytes;
  private readonly frames: Frames;
  private readonly frameState: FrameState = { previous: undefined, block: -1 };
  private readonly columnKinds = new Map<RecordLayout, Uint8Array>();

  /** Throws a `LayoutError`, before it creates the file, if the layouts cannot be written in this physical format. */
  constructor(path: string, from: PhysicalFormat, to: WriteOptions) {
    const encoding = encodingNamed(to.encoding);
    const sourceFraming = framingNamed(from.framing);
    this.charset = getCharset(encoding);
    this.framing = framingNamed(to.framing);
    this.fixedLength = resolveFixedLength(to);
    this.keepsLengths = to.delimiting !== undefined || keepsLengths(sourceFraming, this.framing);
    for (const layout of to.layouts) this.requireRoom(layout);
    this.translator = new Translator(encodingNamed(from.encoding), encoding);
    this.lineEnds = this.listLineEnds(sourceFraming);
    this.output = new OutputBytes(path);
    if (!hasDescriptors(this.framing)) this.output.add(markWrittenFor(to.encoding));
    this.frames = createFrames(this.output, this.framing, encoding, to.delimiting);
  }

  /** Appends a record, or says why it cannot be copied. A record with no items in its layout is all text. */
  append(record: RecordUnits, layout: RecordLayout): Issue | undefined {
    const { output, frames, frameState } = this;
    if (output.isFull) output.flush();
    const end = output.length;
    const { previous } = frameState;
    frames.open(frameState, layout.name);
    const start = output.length;
    const issue = this.recode(record, layout);
    if (issue) {
      output.length = end;
      frameState.previous = previous;
      return issue;
    }
    const length = output.length - start;
    this.last = { position: output.position + frames.close(frameState, start), length };
    this.count += 1;
    return undefined;
  }

  /** Puts a record in the place of an earlier one of the same length, or says why it cannot. */
  replace({ position, length }: Extent, record: RecordUnits, layout: RecordLayout): Issue | undefined {
    const { output } = this;
    const end = output.length;
    const issue = this.recode(record, layout);
    const bytes = output.bytes.subarray(end, output.length);
    output.length = end;
    if (issue) return issue;
    if (bytes.length !== length)
      return error('record-length', `expected a record of ${length} bytes, found ${bytes.length}`);
    output.overwrite(position, bytes);
    return undefined;
  }

  /** Flushes, syncs and closes the file. */
  close(): void {
    this.frames.finish(this.frameState);
    this.output.close();
  }

  /** Closes the file, if it is still open, without flushing. The caller removes it. */
  abandon(): void {
    this.output.abandon();
  }

  private requireRoom(layout: RecordLayout): void {
    const { length } = getCodec(layout, this.charset);
    if (this.framing === 'fixed' && !this.keepsLengths && length > this.fixedLength)
      throw new LayoutError(
        `${layout.name} has ${length} bytes, more than the fixed record length of ${this.fixedLength}`,
      );
  }

  /** The byte sequences that no record may hold. A CR is allowed only in a record that was a line already. */
  private listLineEnds(sourceFraming: Framing): Buffer[] {
    const { framing } = this;
    if (!isLines(framing)) return [];
    const encoding = this.charset.wide ? 'utf8' : this.charset.encoding;
    const lineEnds = lineEndsRead(framing, encoding);
    return isLines(sourceFraming) ? lineEnds : [...lineEnds, lineEndBytes('cr', encoding)];
  }

  /** Adds the record's bytes to the output, without their frame. */
  private recode(given: RecordUnits, layout: RecordLayout): Issue | undefined {
    const { output, framing } = this;
    const record = this.keepsLengths ? given : this.resize(given, layout);
    const kinds = this.findColumnKinds(layout, record.spans);
    const start = output.length;
    output.makeRoom(EXPANSION * record.length);
    for (let from = 0; from < record.length;) {
      const kind = kinds[from] ?? TEXT;
      let to = from + 1;
      while (kind !== SIGNED_DIGIT && to < record.length && (kinds[to] ?? TEXT) === kind) to++;
      const issue = this.addColumns(record, kind, from, to, layout);
      if (issue) return issue;
      from = to;
    }
    if (this.lineEnds.length > 0 && this.hasLineEnd(record, start))
      return error(
        'line-end',
        `a byte of the record would be read as a line end in ${this.charset.encoding}`,
      );
    if (hasDescriptors(framing) && output.length - start > longestRecord(framing))
      return error(
        'record-length',
        `${framing} framing holds records of up to ${longestRecord(framing)} bytes`,
      );
    return undefined;
  }

  /** Gives a record the length that it has in the new framing: padded if that is fixed, else its layout's own. */
  private resize(record: RecordUnits, layout: RecordLayout): RecordUnits {
    const { charset } = record;
    const { structure, fields, varies, slack, length: fullLength } = getCodec(layout, charset);
    const units = charset.allocate(Math.max(fullLength, this.fixedLength)).fill(charset.blank);
    const stored = record.units.subarray(record.start, record.start + record.length);
    const whole = [{ offset: 0, stored: 0, length: fullLength }];
    for (const span of record.spans ?? whole)
      units.set(stored.subarray(span.stored, span.stored + span.length), span.offset);
    if (this.framing === 'fixed')
      return { charset, units, start: 0, length: this.fixedLength, spans: undefined };

    const spans = varies
      ? storedSpans(structure.root, (array, shift) => Math.max(0, fields.entryCount(array, units, 0, shift)))
      : undefined;
    for (const span of spans ?? []) units.copyWithin(span.stored, span.offset, span.offset + span.length);
    const end = storedLength(spans ?? whole);
    const length = trimmedEnd(units, layout.trimmed ? 0 : end - slack, end, charset.blank);
    return { charset, units, start: 0, length, spans };
  }

  private addColumns(
    record: RecordUnits,
    kind: number,
    from: number,
    to: number,
    layout: RecordLayout,
  ): Issue | undefined {
    const { output, charset } = this;
    const { units, start } = record;
    if (kind === COMPUTATIONAL || (record.charset === charset && !charset.wide)) {
      for (let at = start + from; at < start + to; at++) output.bytes[output.length++] = units[at] as number;
      return undefined;
    }
    if (kind === SIGNED_DIGIT && this.addOverpunch(record.charset, units[start + from] as number))
      return undefined;
    const outcome = this.translator.translate(units, start + from, start + to, output.bytes, output.length);
    if (typeof outcome === 'number') {
      output.length = outcome;
      return undefined;
    }
    const column = outcome.index - start + 1;
    const issue = error('bad-character', `in column ${column}, ${outcome.cause}`);
    return { ...issue, field: findFieldAt(layout, record.spans, column)?.item.name };
  }

  /** Recodes a signed digit by its meaning, because code pages do not agree on which characters those bytes are. */
  private addOverpunch(from: Charset, unit: number): boolean {
    const { output, charset } = this;
    const isPlainDigit = (unit ^ from.zero) < 10;
    const punched = isPlainDigit
      ? undefined
      : columnTypes(charset).S.written[columnTypes(from).S.meanings[unit] ?? -1];
    if (punched === undefined) return false;
    if (charset.wide) output.add(unicodeBytes(String.fromCharCode(punched), charset.encoding));
    else output.bytes[output.length++] = punched;
    return true;
  }

  /** Unicode is searched as UTF-8, because in UTF-16 half of a character can look like a line end. */
  private hasLineEnd({ charset, units, start, length }: RecordUnits, outputStart: number): boolean {
    const bytes = this.charset.wide
      ? Buffer.from(charset.text(units, start, start + length))
      : this.output.bytes.subarray(outputStart, this.output.length);
    return this.lineEnds.some((lineEnd) => bytes.includes(lineEnd));
  }

  private findColumnKinds(layout: RecordLayout, spans: readonly Span[] | undefined): Uint8Array {
    let full = this.columnKinds.get(layout);
    if (!full) this.columnKinds.set(layout, (full = listColumnKinds(layout)));
    if (!spans) return full;
    const stored = new Uint8Array(storedLength(spans));
    for (const span of spans) stored.set(full.subarray(span.offset, span.offset + span.length), span.stored);
    return stored;
  }
}

/** A fixed record has padding that no other has, and a line may have lost blanks that a descriptor word must count. */
function keepsLengths(from: Framing, to: Framing): boolean {
  if (from === 'fixed' || to === 'fixed') return from === to;
  return hasDescriptors(from) || isLines(to);
}

/** The kind of each column of a full-size record. Where redefinitions overlap, the first definition decides. */
function listColumnKinds(layout: RecordLayout): Uint8Array {
  if (layout.items.length === 0) return new Uint8Array(0);
  const kinds = new Uint8Array(recordLength(layout));
  for (const { item, start, length } of placeFields(layout).toReversed()) {
    const storage = resolveStorage(item);
    kinds.fill(isComputational(storage) ? COMPUTATIONAL : TEXT, start - 1, start - 1 + length);
    const sign = storage.form === 'zoned' ? zonedColumns({ item, storage }).indexOf('S') : -1;
    if (sign >= 0) kinds[start - 1 + sign] = SIGNED_DIGIT;
  }
  return kinds;
}

function findFieldAt(
  layout: RecordLayout,
  spans: readonly Span[] | undefined,
  column: number,
): PlacedField | undefined {
  if (spans || layout.items.length === 0) return undefined;
  return placeFields(layout).find(({ start, length }) => column >= start && column < start + length);
}

function error(code: string, message: string): Issue {
  return { severity: 'error', code, message };
}
