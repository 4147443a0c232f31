import { describeFileType, identifyFileType } from '../../common/io/file-type.js';
import { FileError } from '../../common/errors/errors.js';
import { getCodec } from '../codec/codec.js';
import { RecordBatch } from '../codec/batch.js';
import { StoredRecord } from '../codec/stored-record.js';
import type { PhysicalFormat, ReadOptions, RecordCursor } from './file.js';
import type { Framer } from '../framing/framer.js';
import { openFramer } from '../framing/open.js';
import { InputBytes } from '../framing/window.js';
import type { PlacedField, RecordLayout, Values } from '../layout/layout.js';
import { detectPhysicalFormat, type ResolvedFormat } from './detect/physical-format.js';
import { getCharset } from '../../common/encoding/charset.js';
import { Widener } from '../../common/encoding/unicode.js';

const ARENA_UNITS = 64 * 1024;

/** Throws a `FileError` if the file is not in the physical format given, and a `LayoutError` if that format is unknown. */
export function openRecords(path: string, options: ReadOptions): Cursor {
  const input = new InputBytes(path, options.preScan);
  try {
    const type = identifyFileType(input);
    if (type) throw new FileError('not-records', describeFileType(type));
    const form = detectPhysicalFormat(input, options);
    for (const layout of options.layouts) getCodec(layout, getCharset(form.encoding));
    return new Cursor(input, openFramer(input, form, options), form);
  } catch (error) {
    input.close();
    throw error;
  }
}

export class Cursor extends StoredRecord implements RecordCursor {
  readonly form: PhysicalFormat;
  number = 0;
  offset = 0;
  private readonly widener: Widener | undefined;
  private readonly batches = new Map<RecordLayout, RecordBatch>();

  constructor(
    readonly input: InputBytes,
    private readonly framer: Framer,
    { encoding, framing, fixedLength }: ResolvedFormat,
  ) {
    super(getCharset(encoding), framing, fixedLength);
    this.form = { encoding, framing };
    this.widener = this.charset.wide ? new Widener(encoding) : undefined;
  }

  next(): boolean {
    const { framer, widener } = this;
    if (this.isReferenced && !widener) {
      framer.window.pinned = true;
      this.isReferenced = false;
    }
    if (!framer.next()) return false;
    this.number = framer.number;
    this.offset = framer.offset;
    if (widener) this.loadWidened(widener);
    else
      this.load(
        framer.bytes,
        framer.start,
        framer.end - framer.start,
        this.charset.complete || framer.isAscii(),
      );
    return true;
  }

  ahead(layout: RecordLayout, alike: readonly PlacedField[], most: number): RecordBatch | undefined {
    const { framer, charset, length } = this;
    let batch = this.batches.get(layout);
    if (!batch) this.batches.set(layout, (batch = new RecordBatch(getCodec(layout, charset))));
    if (!batch.codec.allowsBatches || length !== batch.codec.length) return undefined;
    const { window } = framer;
    // The window may move on, and the current record is still needed to compare with those ahead.
    if (this.units === window.bytes) window.pinned = true;
    const count = framer.ahead(length, batch.starts, most);
    if (count === 0) return undefined;
    batch.load(window.bytes, count, charset.complete || framer.isAscii());
    for (const field of alike) batch.keepAlike(field, this.units, this.start);
    return batch;
  }

  skip({ count, starts }: RecordBatch): void {
    this.framer.skip(count, starts);
    this.number = this.framer.number;
    this.offset = this.framer.offset;
  }

  valuesIn(
    { codec, units, starts, wellFormed }: RecordBatch,
    names?: readonly string[],
  ): (index: number) => Values {
    const pick = names && codec.picker(names);
    if (!pick || pick.isPartlyLazy) this.keepUnits();
    return pick
      ? (index) => pick.decode(units, starts[index] as number, wellFormed)
      : (index) => codec.lazyRecord(units, starts[index] as number, wellFormed);
  }

  /** Keeps the current batch's code units from being overwritten, because records go on referring to them. */
  keepUnits(): void {
    this.framer.window.pinned = true;
  }

  framedBytesIn({ codec, starts }: RecordBatch, index: number): Uint8Array {
    return this.framer.framedBytesAt(starts[index] as number, codec.length);
  }

  isLast(): boolean {
    return this.framer.isLast();
  }

  framedBytes(): Uint8Array {
    return this.framer.framedBytes();
  }

  close(): void {
    this.input.close();
  }

  /** Decodes each record after the one before, so that lazy records of earlier ones stay valid. */
  private loadWidened(widener: Widener): void {
    const { bytes, start, end } = this.framer;
    let { units } = this;
    let at = this.start + this.length;
    if (at + end - start > units.length) {
      if (this.isReferenced || end - start > units.length)
        units = this.charset.allocate(Math.max(ARENA_UNITS, end - start));
      this.isReferenced = false;
      at = 0;
    }
    const stop = widener.widen(bytes, start, end, units, at, units.length);
    this.load(units, at, stop - at, widener.wellFormed);
  }
}
