import { LayoutError } from '../../common/errors/errors.js';
import { isNotMinusZero, type DecimalParts } from '../../record/fields/decimal.js';
import { isBlank } from '../../record/fields/fast-rules.js';
import { allOf, indexes, unitAt, type Site } from '../../record/fields/field.js';
import { isField, type FieldSlot, type Slot } from '../../record/layout/structure.js';
import type { Units } from '../../common/encoding/charset.js';
import type { FieldSet } from '../../record/codec/field-set.js';
import { asciiTable, follow, type PrintPart, type PrintStyle } from './print-parts.js';
import type { PrintTarget } from './print.js';
import { asPlace, Source } from '../../record/codec/source.js';
import { type Stretch, type TextField, VECTOR } from './vectors/plans.js';
import type { Vectors } from './vectors/vectors.js';

const WORD = 4;

export class PrintCompiler {
  readonly source = new Source();
  private readonly first: Uint8Array;
  private readonly rest: Uint8Array;

  constructor(
    private readonly fields: FieldSet,
    private readonly style: PrintStyle,
    private readonly target: PrintTarget,
  ) {
    this.first = asciiTable(fields.charset, style.first);
    this.rest = asciiTable(fields.charset, style.rest);
  }

  /**
   * Within a statement, `out` is the output and `p` the place in it. `outWords` shows `out` in words. With `vectors`,
   * the code is only for records that those have translated.
   */
  procedure(parts: readonly PrintPart[], from: Slot, vectors?: Vectors): string {
    const statements = vectors
      ? this.inStretches(parts, from, vectors)
      : parts.map((part) => this.statement(part, from));
    const [out, outWords] = [
      this.source.constant(this.target.bytes),
      this.source.constant(this.target.words),
    ];
    return this.source.procedure(
      'b, o, w',
      statements,
      (body) => `const out = ${out}, outWords = ${outWords}; let p = ${asPlace('w.at')}; ${body} w.at = p;`,
    );
  }

  /** Neighbouring text fields are printed in one call, and again in the usual way if that declines any of them. */
  private inStretches(parts: readonly PrintPart[], from: Slot, vectors: Vectors): string[] {
    const { source, style } = this;
    const quote = Buffer.from(style.quote);
    const statements: string[] = [];
    let [pending, stretch]: [PrintPart[], Stretch[number][]] = [[], []];
    const endStretch = (): void => {
      if (pending.every((part) => typeof part === 'string')) statements.push(literalBytes(pending.join('')));
      else
        statements.push(`v = ${source.constant(vectors.printer(stretch, style.first))}(o + ${source.constant(vectors)}.shift | 0, p);
          if (v >= 0) p = v; else { w.at = p; ${this.procedure(pending, from)}(b, o, w); p = w.at; }`);
      [pending, stretch] = [[], []];
    };
    for (const part of parts) {
      const piece = typeof part === 'string' ? Buffer.from(part) : this.asTextField(part, from);
      if (piece) {
        pending.push(part);
        stretch.push(...(piece instanceof Uint8Array ? [piece] : [quote, piece, quote]));
      } else {
        endStretch();
        statements.push(this.statement(part, from));
      }
    }
    endStretch();
    return statements;
  }

  private asTextField(part: Exclude<PrintPart, string>, from: Slot): TextField | undefined {
    if (!('field' in part)) return undefined;
    const { slot, shift, entries } = follow(part.field, from);
    if (!isField(slot) || !this.isText(slot) || entries.some(({ table }) => table.counter)) return undefined;
    const isDigits = slot.storage.kind === 'identifier';
    return isDigits && slot.size > VECTOR
      ? undefined
      : { offset: slot.offset + shift, length: slot.size, isDigits };
  }

  /** Whether its value is its characters, without trailing blanks. */
  private isText(slot: FieldSlot): boolean {
    const { kind, form } = slot.storage;
    if (kind === 'text') return !slot.item.justified;
    return kind === 'identifier' && form === 'zoned' && this.fields.of(slot).codec.sound !== undefined;
  }

  private statement(part: PrintPart, from: Slot): string {
    if (typeof part === 'string') return literalBytes(part);
    const { slot, shift, entries } = follow('field' in part ? part.field : part.table, from);
    const counted = entries
      .filter(({ table }) => table.counter)
      .map((entry) => `${entry.index} < ${this.count(entry.table, entry.shift)}`);
    if ('field' in part) {
      if (!isField(slot)) throw new LayoutError(`${slot.item.name} is a group, not a field`);
      return `if (${allOf(counted)}) { ${this.field(slot, shift)} }`;
    }
    return `if (${allOf(counted)}) for (let i = 0, count = ${this.count(slot, shift)}; i < count; i++) {
      if (i > 0) { ${literalBytes(part.separator)} }
      w.at = p; ${this.procedure(part.entry, slot)}(b, o + ${shift} + i * ${slot.size}, w); p = w.at;
    }`;
  }

  private count(table: Slot, shift: number): string {
    if (!table.counter) return String(table.item.occurs?.max ?? 1);
    return `${this.source.constant(this.fields)}.entryCount(${this.source.constant(table)}, b, w.start, o + ${shift} - w.start)`;
  }

  private field(slot: FieldSlot, shift: number): string {
    const { source, style } = this;
    const field = this.fields.of(slot);
    const { codec } = field;
    const { kind, picture } = slot.storage;
    const site = { source, offset: slot.offset + shift };
    const printCell = (units: Units, base: number, target: PrintTarget, at: number): number =>
      at + target.bytes.write(style.cell(field.valueAt(units, base, target), picture.scale), at);
    const plain = `p = ${source.constant(printCell)}(b, o + ${shift}, w, p);`;
    if (this.isText(slot))
      return this.text(site, slot, kind === 'text' ? 'true' : (codec.sound?.(site) ?? 'false'), plain);
    if (kind !== 'number' || !codec.sound) return plain;
    const quick = codec.parts
      ? decimalStatements(codec.parts(site), picture.scale)
      : `p = ${source.constant(printNumber)}(${codec.number?.(site)}, ${picture.scale}, out, p);`;
    const blank =
      codec.parts && !slot.item.blankWhenZero
        ? `if (${isBlank({ ...field.site(source), ...site })}) { ${literalBytes(style.cell(null, picture.scale))} } else`
        : '';
    return `if (${codec.sound(site)}) { ${quick} } else ${blank} ${plain}`;
  }

  /** Copies first and judges after: a unit that may not be printed as it is makes `low` negative. */
  private text(site: Site, { size }: FieldSlot, sound: string, plain: string): string {
    const quote = literalBytes(this.style.quote);
    const [first, rest] = [this.source.constant(this.first), this.source.constant(this.rest)];
    const { charset } = this.fields;
    return `n = o + ${site.offset + size}; while (n > o + ${site.offset} && b[n - 1] === ${charset.blank}) n--;
      high = p; low = 0; ${quote}
      if (n > o + ${site.offset}) {
        low = (out[p++] = ${first}[${unitAt(site, 0)}] | 0) - 1;
        for (let i = o + ${site.offset + 1}; i < n; i++) low |= (out[p++] = ${rest}[b[i]] | 0) - 1;
      }
      if (low >= 0 && ${sound}) { ${quote} } else { p = high; ${plain} }`;
  }
}

/** Each digit is stored, and the place moves on once one of them is not zero. */
function decimalStatements(parts: DecimalParts, scale: number): string {
  const digits = [...indexes(Math.max(0, scale + 1 - parts.digits.length)).map(() => '0'), ...parts.digits];
  const units = digits.length - scale - 1;
  const statements = digits.map((digit, index) => {
    if (index < units) return `n = ${digit}; out[p] = 48 + n; p += ((low |= n) + 15) >> 4;`;
    return `out[p++] = 48 + ${digit}; ${index === units && scale > 0 ? literalBytes('.') : ''}`;
  });
  const isMinus = `${parts.negative} && ${isNotMinusZero(parts)}`;
  return `if (${isMinus}) { ${literalBytes('-')} } low = 0; ${statements.join('\n')}`;
}

function printNumber(number: number, scale: number, out: Buffer, at: number): number {
  if (number < 0) out[at++] = 0x2d;
  let left = Math.abs(number);
  let digits = 1;
  for (let bound = 10; left >= bound; bound *= 10) digits++;
  const end = at + Math.max(digits, scale + 1) + (scale > 0 ? 1 : 0);
  for (let index = end - 1; index >= at; index--) {
    if (scale > 0 && index === end - 1 - scale) out[index--] = 0x2e;
    const higher = Math.floor(left / 10);
    out[index] = 0x30 + left - 10 * higher;
    left = higher;
  }
  return end;
}

function literalBytes(text: string): string {
  const bytes = Buffer.from(text);
  if (bytes.length < WORD)
    return `${Array.from(bytes, (byte, at) => `out[p+${at}] = ${byte};`).join(' ')} p += ${bytes.length};`;
  // The last word overlaps the one before, so that none reaches beyond the text.
  const stores = indexes(Math.ceil(bytes.length / WORD))
    .map((index) => Math.min(WORD * index, bytes.length - WORD))
    .map((at) => `outWords.setInt32(p+${at}, ${bytes.readInt32LE(at)}, true);`);
  return `${stores.join(' ')} p += ${bytes.length};`;
}
