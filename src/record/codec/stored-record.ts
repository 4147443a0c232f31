import { hasDescriptors, type Framing } from '../framing/framings.js';
import type { Problem, RecordLayout, Values } from '../layout/layout.js';
import { trimmedEnd, type Charset, type Units } from '../../common/encoding/charset.js';
import { codecOf, type Codec } from './codec.js';
import { Work } from './field-set.js';
import { withLengthProblem } from './length.js';
import type { Printer, PrintTarget } from '../../engine/fast/print.js';
import { describeDifferences, encodeFull } from './residue.js';
import { storedLength, storedOffset, storedSpans, type Span } from './spans.js';

export const NO_PROBLEMS: readonly Problem[] = Object.freeze([]);

/** What the framing of a file means for the length of its records. */
export interface Framed {
  readonly framing: Framing;
  /** The length to which shorter layouts may be padded. */
  readonly paddedLength: number;
}

/** One record as a file stores it, which can be checked and viewed under any layout. It is loaded again and again. */
export class StoredRecord {
  length = 0;
  units: Units;
  start = 0;
  protected wellFormed = false;
  /** A view holds on to `units`, so they must not be written over. */
  protected viewed = false;

  /** The record at full size, as `codec` needs it. */
  private full: Units;
  private fullStart = 0;
  private codec: Codec | undefined = undefined;
  private isExpanded = false;
  /** What is stored of the layout last used, if that varies. */
  spans: readonly Span[] | undefined = undefined;
  private readonly work = new Work();
  private readonly verdict = { start: 0, fullTables: false, canonical: true };

  constructor(
    readonly charset: Charset,
    readonly framed: Framed,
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

  check(layout: RecordLayout): readonly Problem[] {
    const codec = this.expand(layout);
    const { work, spans } = this;
    work.start = this.fullStart;
    work.wellFormed = this.wellFormed;
    work.problems = undefined;
    work.storedOffset = spans && storedOffset.bind(undefined, spans);
    codec.check(this.full, this.fullStart, work);
    const expected = spans ? storedLength(spans) : codec.length;
    const problems = work.problems ?? NO_PROBLEMS;
    return this.length === expected ? problems : withLengthProblem(this, codec, expected, problems);
  }

  view(layout: RecordLayout): Values {
    const codec = this.expand(layout);
    if (this.full === this.units) this.viewed = true;
    return codec.view(this.full, this.fullStart, this.wellFormed);
  }

  pick(layout: RecordLayout, names: readonly string[]): Values {
    const codec = this.expand(layout);
    const { make, hasViews } = codec.pickOf(names);
    if (hasViews && this.full === this.units) this.viewed = true;
    return make(this.full, this.fullStart, this.wellFormed);
  }

  print(printer: Printer, target: PrintTarget): void {
    this.expand(printer.layout);
    target.start = this.fullStart;
    target.wellFormed = this.wellFormed;
    printer.forRecord(this.charset, target)(this.full, this.fullStart, target);
  }

  residue(layout: RecordLayout): string | undefined {
    const codec = this.expand(layout);
    const { length, spans, verdict, charset } = this;
    const expected = spans ? storedLength(spans) : codec.length;
    verdict.start = this.fullStart;
    verdict.fullTables = !spans;
    verdict.canonical = true;
    codec.testCanonical(this.full, this.fullStart, verdict);
    if (verdict.canonical && length === expected && codec.slack === 0) return undefined;

    const words = verdict.canonical && length <= expected ? [] : this.differences(codec);
    // Trimmed lines are too common to be worth a residue each.
    const { framing } = this.framed;
    const keepsLength = hasDescriptors(framing) || (framing !== 'fixed' && length > expected);
    const usual =
      trimmedEnd(
        this.units,
        this.start + expected - codec.slack,
        this.start + Math.min(length, expected),
        charset.blank,
      ) - this.start;
    if (keepsLength && (length !== usual || length < expected - codec.slack)) words.push(`=${length}`);
    return words.length > 0 ? `${charset.encoding} ${words.join(' ')}` : undefined;
  }

  private differences(codec: Codec): string[] {
    const { spans, full, fullStart } = this;
    const extra = spans ? 0 : Math.max(0, this.length - codec.length);
    const written = encodeFull(codec, codec.view(full, fullStart, this.wellFormed), extra);
    const stored = spans ?? [{ offset: 0, stored: 0, length: written.length }];
    return describeDifferences(full.subarray(fullStart), written, stored, codec);
  }

  /** Makes `full` hold the record with its trimmed blanks restored and every field at its full-size offset. */
  private expand(layout: RecordLayout): Codec {
    let { codec } = this;
    if (codec?.layout !== layout) this.codec = codec = codecOf(layout, this.charset);
    else if (this.isExpanded) return codec;
    this.isExpanded = true;
    const spans = (this.spans =
      codec.varies && this.framed.framing !== 'fixed' ? this.findSpans(codec) : undefined);
    const isInPlace = spans
      ? spans.length === 1 && this.length >= storedLength(spans)
      : this.length >= codec.length;
    this.full = isInPlace
      ? this.units
      : this.copy(spans ?? [{ offset: 0, stored: 0, length: codec.length }], codec.length);
    this.fullStart = isInPlace ? this.start : 0;
    return codec;
  }

  private findSpans({ structure, fields, length }: Codec): Span[] {
    return storedSpans(structure.root, (table, shift, spans) => {
      const isInPlace = spans.length === 1 && this.length >= storedLength(spans);
      const count = isInPlace
        ? fields.entryCount(table, this.units, this.start, shift)
        : fields.entryCount(table, this.copy(spans, Math.min(length, table.offset + shift)), 0, shift);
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
