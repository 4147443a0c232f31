import type { Encoding } from '../../common/encoding/encodings.js';
import { longestRecord } from '../framing/descriptors.js';
import type { OutputBytes } from '../framing/output.js';
import { hasDescriptors, type Framing } from '../framing/framings.js';
import type { RecordLayout, Values } from '../layout/layout.js';
import type { Issue } from '../../common/errors/findings.js';
import { placeFields } from '../layout/placement.js';
import { getCharset, trimmedEnd, type Charset, type Units } from '../../common/encoding/charset.js';
import { unicodeBytes } from '../../common/encoding/unicode.js';
import { getCodec, type Codec } from './codec.js';
import { RecordContext } from './field-set.js';
import { applyPatches, parseUnmappedBytes } from './unmapped-bytes.js';
import { storedLength, storedSpans } from './spans.js';

export interface EncodedRecord {
  readonly layout: RecordLayout;
  readonly values: Values;
  /** The unmapped bytes that a cursor gave for the record. Any of them that would change a value are left out. */
  readonly residue?: string;
}

interface EncoderOptions {
  readonly encoding: Encoding;
  readonly framing: Framing;
  /** The length to which every record is padded, if they all have one length. */
  readonly fixedLength: number | undefined;
}

type Buffered = Pick<OutputBytes, 'bytes' | 'length' | 'makeRoom' | 'add'>;

/** Turns values into the bytes that a file stores, without line ends or descriptor words. */
export class RecordEncoder {
  private readonly charset: Charset;
  private readonly context = new RecordContext();
  /** Marks the code units that would be read as the end of a line. */
  private readonly lineEnds: Uint8Array | undefined;
  private readonly longest: number;
  private codec: Codec | undefined = undefined;
  private wideUnits: Units = new Uint32Array(0);

  constructor(private readonly options: EncoderOptions) {
    const { encoding, framing, fixedLength } = options;
    this.charset = getCharset(encoding);
    this.context.wellFormed = true;
    this.longest = hasDescriptors(framing) ? longestRecord(framing) : Infinity;
    if (hasDescriptors(framing) || fixedLength !== undefined) return;
    this.lineEnds = new Uint8Array(256);
    for (const character of this.charset.ebcdic || framing === 'nl' ? '\r\n\u0085' : '\r\n')
      this.lineEnds[this.charset.unit(character)] = 1;
  }

  /** Adds the record to the output, even if it has issues, and returns those. */
  encode({ layout, values, residue }: EncodedRecord, output: Buffered): Issue[] | undefined {
    const { charset, context } = this;
    const codec = this.codec?.layout === layout ? this.codec : (this.codec = getCodec(layout, charset));
    const size = Math.max(codec.length, this.options.fixedLength ?? 0);
    const unmapped = residue ? parseUnmappedBytes(residue, charset, size) : undefined;
    const room = Math.max(size, unmapped?.length ?? 0);
    if (!charset.wide) output.makeRoom(room);
    else if (this.wideUnits.length < room) this.wideUnits = charset.allocate(room);
    const units = charset.wide ? this.wideUnits : output.bytes;
    const start = charset.wide ? 0 : output.length;

    fill.call(units, charset.blank, start, start + room);
    context.start = start;
    context.issues = undefined;
    codec.encode(units, start, context, values);
    if (unmapped) applyPatches(codec, units.subarray(start, start + size), unmapped.patches);
    else if (residue)
      this.refuse(
        'bad-residue',
        'expected the other bytes of the record as they were read; restore them or leave them out',
      );
    if (this.lineEnds) this.refuseLineEnds(this.lineEnds, layout, units, start, start + codec.length);
    const end = start + (this.options.fixedLength ?? this.shorten(codec, units, start, unmapped?.length));

    const before = output.length;
    if (charset.wide) output.add(unicodeBytes(charset.text(units, start, end), charset.encoding));
    else output.length = end;
    if (output.length - before > this.longest) {
      this.refuse(
        'record-length',
        `${this.options.framing} framing holds records of up to ${this.longest} bytes, and this has ${output.length - before}`,
      );
      output.length = before;
    }
    return context.issues;
  }

  /** Encodes a full-size record of a batch where it will be stored. Returns `false` if it has any issue. */
  encodeInPlace(codec: Codec, units: Units, start: number, values: Values): boolean {
    const { context, lineEnds } = this;
    const end = start + codec.length;
    fill.call(units, this.charset.blank, start, end);
    context.start = start;
    context.issues = undefined;
    codec.encode(units, start, context, values);
    if (lineEnds) this.refuseLineEnds(lineEnds, codec.layout, units, start, end);
    return context.issues === undefined;
  }

  /** Closes up the entries beyond each array's count, and returns the length that is left. */
  private shorten(codec: Codec, units: Units, start: number, lengthRead: number | undefined): number {
    const { layout, structure, fields, varies, slack } = codec;
    const { blank } = this.charset;
    let { length } = codec;
    if (varies) {
      const spans = storedSpans(structure.root, (array, shift) =>
        Math.max(0, fields.entryCount(array, units, start, shift)),
      );
      for (const span of spans)
        units.copyWithin(start + span.stored, start + span.offset, start + span.offset + span.length);
      length = storedLength(spans);
    }
    if (lengthRead !== undefined) {
      if (lengthRead >= length) units.fill(blank, start + length, start + lengthRead);
      // Blanks in a binary field are a value, so only a record without one can lose them.
      if (lengthRead >= length - slack || !structure.computational)
        return Math.max(lengthRead, trimmedEnd(units, start, start + length, blank) - start);
    }
    return trimmedEnd(units, layout.trimmed ? start : start + length - slack, start + length, blank) - start;
  }

  private refuseLineEnds(
    lineEnds: Uint8Array,
    layout: RecordLayout,
    units: Units,
    start: number,
    end: number,
  ): void {
    let at = start;
    while (at < end && lineEnds[units[at] ?? 0] !== 1) at++;
    if (at === end) return;
    const field = placeFields(layout).find((placed) => at - start < placed.start - 1 + placed.length);
    const isText = (field?.item.usage ?? 'display') === 'display';
    const message = isText
      ? 'the value has a line end, which would split the record'
      : 'a byte of the number would be read as a line end; use --framing fixed or rdw';
    this.refuse(
      'line-end',
      message,
      field && { field: field.item.name, columns: [field.start, field.start + field.length - 1] },
    );
  }

  private refuse(code: string, message: string, where?: Pick<Issue, 'field' | 'columns'>): void {
    (this.context.issues ??= []).push({ severity: 'error', code, message, ...where });
  }
}

/** A Buffer's own `fill` is slowed by the checks of its arguments. */
const fill = Uint8Array.prototype.fill as (this: Units, unit: number, start: number, end: number) => unknown;
