import { type Charset, isAll, trimmedEnd, type Units } from '../../common/encoding/charset.js';
import type { Issue } from '../../common/errors/findings.js';
import { type Framing, hasDescriptors } from '../framing/framings.js';
import type { PlacedField, RecordLayout, Values } from '../layout/layout.js';
import { placeFields } from '../layout/placement.js';
import { isFiller } from '../layout/structure.js';
import { type Codec, getCodec } from './codec.js';
import { RecordContext } from './field-set.js';
import { type Span, storedLength, storedOffset, storedSpans } from './spans.js';
import { describeDifferences, encodeFull } from './unmapped-bytes.js';

export const NO_ISSUES: readonly Issue[] = Object.freeze([]);

/** A record with its trimmed blanks restored and every array at full size, so that each field is at its offset. */
export interface FullRecord {
  readonly codec: Codec;
  readonly units: Units;
  readonly start: number;
  /** Every code unit is known to be a character. */
  readonly wellFormed: boolean;
}

/** What it means that a record is not of the expected length: nothing, an error, or a warning with this reason. */
type LengthRuling = 'allowed' | 'error' | { readonly code: string; readonly reason: string };

/** One record as a file stores it, which can be checked and decoded under any layout. One object serves a whole file. */
export class StoredRecord {
  length = 0;
  units: Units;
  start = 0;
  /** The parts of the last-used layout that the record stores, if that varies from record to record. */
  spans: readonly Span[] | undefined = undefined;
  protected wellFormed = false;
  /** A lazy record refers to `units`, so they must not be overwritten. */
  protected isReferenced = false;

  /** The record at full size, in the layout of `codec`. Usually that is `units` itself. */
  private full: Units;
  private fullStart = 0;
  private codec: Codec | undefined = undefined;
  private isExpanded = false;
  private readonly context = new RecordContext();

  constructor(
    readonly charset: Charset,
    private readonly framing: Framing,
    /** The length to which the records of shorter layouts may be padded. */
    private readonly paddedLength: number,
  ) {
    this.units = this.full = charset.allocate(0);
  }

  load(units: Units, start: number, length: number, wellFormed: boolean): void {
    this.units = units;
    this.start = start;
    this.length = length;
    this.wellFormed = wellFormed;
    this.isExpanded = false;
  }

  text(start: number, length: number): string {
    const from = Math.min(start - 1, this.length);
    const to = Math.min(start - 1 + length, this.length);
    const text = this.charset.text(this.units, this.start + from, this.start + to);
    return to - from === length ? text : text + ' '.repeat(length - (to - from));
  }

  check(layout: RecordLayout): readonly Issue[] {
    const codec = this.expand(layout);
    const context = this.freshContext();
    codec.check(this.full, this.fullStart, context);
    const expected = this.spans ? storedLength(this.spans) : codec.length;
    const issues = context.issues ?? NO_ISSUES;
    return this.length === expected ? issues : this.addLengthIssue(issues, codec, expected);
  }

  lazyRecord(layout: RecordLayout): Values {
    const codec = this.expand(layout);
    if (this.full === this.units) this.isReferenced = true;
    return codec.lazyRecord(this.full, this.fullStart, this.wellFormed);
  }

  pick(layout: RecordLayout, names: readonly string[]): Values {
    const { decode, isPartlyLazy } = this.expand(layout).picker(names);
    if (isPartlyLazy && this.full === this.units) this.isReferenced = true;
    return decode(this.full, this.fullStart, this.wellFormed);
  }

  atFullSize(layout: RecordLayout): FullRecord {
    const codec = this.expand(layout);
    return { codec, units: this.full, start: this.fullStart, wellFormed: this.wellFormed };
  }

  unmappedBytes(layout: RecordLayout): string | undefined {
    const codec = this.expand(layout);
    const { length, start, spans, charset, framing } = this;
    const expected = spans ? storedLength(spans) : codec.length;
    const context = this.freshContext();
    codec.checkCanonical(this.full, this.fullStart, context);
    if (context.isCanonical && length === expected && codec.slack === 0) return undefined;

    const words = context.isCanonical && length <= expected ? [] : this.differences(codec);
    // Trimmed lines are so common that their length is not kept.
    const keepsLength = hasDescriptors(framing) || (framing !== 'fixed' && length > expected);
    const withoutSlack = expected - codec.slack;
    const usualLength =
      trimmedEnd(this.units, start + withoutSlack, start + Math.min(length, expected), charset.blank) - start;
    if (keepsLength && (length !== usualLength || length < withoutSlack)) words.push(`=${length}`);
    return words.length > 0 ? `${charset.encoding} ${words.join(' ')}` : undefined;
  }

  private freshContext(): RecordContext {
    const { context } = this;
    context.start = this.fullStart;
    context.wellFormed = this.wellFormed;
    context.spans = this.spans;
    context.issues = undefined;
    context.isCanonical = true;
    return context;
  }

  private differences(codec: Codec): string[] {
    const { spans, full, fullStart } = this;
    const extra = spans ? 0 : Math.max(0, this.length - codec.length);
    const written = encodeFull(codec, codec.lazyRecord(full, fullStart, this.wellFormed), extra);
    const stored = spans ?? [{ offset: 0, stored: 0, length: written.length }];
    return describeDifferences(full.subarray(fullStart), written, stored, codec);
  }

  private addLengthIssue(issues: readonly Issue[], codec: Codec, expected: number): readonly Issue[] {
    const { length, charset } = this;
    // After a bad count, the length to expect is not known.
    if (this.spans && issues.some(({ code }) => code === 'bad-count')) return issues;
    const ruling = length < expected ? this.ruleOnShort(codec, expected) : this.ruleOnLong(codec, expected);
    if (ruling === 'allowed') return issues;
    const message = `expected a record of ${expected} ${charset.wide ? 'characters' : 'bytes'}, found ${length}`;
    if (ruling !== 'error')
      return [{ severity: 'warning', code: ruling.code, message: `${message}; ${ruling.reason}` }, ...issues];
    const inRecord = issues.filter(({ columns }) => !columns || columns[1] <= length);
    return [{ severity: 'error', code: 'record-length', message }, ...inRecord];
  }

  /** Senders trim blanks from lines. That never cuts a packed or binary field, and it is rare with descriptor words. */
  private ruleOnShort(codec: Codec, expected: number): LengthRuling {
    const { length, spans } = this;
    const isDescribed = hasDescriptors(this.framing);
    if (length >= expected - codec.slack || (!isDescribed && !codec.structure.computational))
      return 'allowed';
    const stored = (offset: number): number => (spans ? storedOffset(spans, offset) : offset);
    const isCut = (field: PlacedField): boolean =>
      stored(field.start - 1 + field.length) > Math.max(length, stored(field.start - 1));
    const cut = placeFields(codec.layout).filter(
      (field) => !field.isRedefinition && !isFiller(field.item) && isCut(field),
    );
    if (cut.some(({ item }) => (item.usage ?? 'display') !== 'display')) return 'error';
    if (cut.length === 0 || !isDescribed || codec.layout.trimmed) return 'allowed';
    return spans ? 'error' : { code: 'short-record', reason: 'the rest was read as blanks' };
  }

  private ruleOnLong({ layout }: Codec, expected: number): LengthRuling {
    const { units, start, length } = this;
    const isPaddedWith = (padding: number): boolean =>
      isAll(units, start + expected, start + length, padding);
    const isBlank = isPaddedWith(this.charset.blank);
    const isFixed = this.framing === 'fixed';
    if (isBlank ? isFixed || length === this.paddedLength : isFixed && isPaddedWith(0)) return 'allowed';
    // A program that writes several layouts through one record area leaves the end of the last long one there.
    if (!layout.toleratesPadding || !(isBlank || isFixed)) return 'error';
    const reason = isBlank ? 'the rest is blank' : 'the rest is not blank, and was passed over';
    return { code: 'padded-record', reason };
  }

  /** Makes `full` hold the record at full size. It copies the record only if that is short or has gaps. */
  private expand(layout: RecordLayout): Codec {
    let { codec } = this;
    if (codec?.layout !== layout) this.codec = codec = getCodec(layout, this.charset);
    else if (this.isExpanded) return codec;
    this.isExpanded = true;
    const spans = codec.varies && this.framing !== 'fixed' ? this.findSpans(codec) : undefined;
    const isInPlace = spans ? this.isInPlace(spans) : this.length >= codec.length;
    this.spans = spans;
    this.full = isInPlace
      ? this.units
      : this.copy(spans ?? [{ offset: 0, stored: 0, length: codec.length }], codec.length);
    this.fullStart = isInPlace ? this.start : 0;
    return codec;
  }

  private isInPlace(spans: readonly Span[]): boolean {
    return spans.length === 1 && this.length >= storedLength(spans);
  }

  private findSpans({ structure, fields, length }: Codec): Span[] {
    return storedSpans(structure.root, (array, shift, spans) => {
      const count = this.isInPlace(spans)
        ? fields.entryCount(array, this.units, this.start, shift)
        : fields.entryCount(array, this.copy(spans, Math.min(length, array.offset + shift)), 0, shift);
      return Math.max(count, 0);
    });
  }

  private copy(spans: readonly Span[], fullLength: number): Units {
    const full = this.charset.allocate(fullLength).fill(this.charset.blank);
    for (const { offset, stored, length } of spans)
      full.set(
        this.units.subarray(this.start + stored, this.start + Math.min(stored + length, this.length)),
        offset,
      );
    return full;
  }
}
