import { LayoutError } from '../errors.js';
import { isNotMinusZero, type DecimalParts } from '../fields/decimal.js';
import { isBlank } from '../fields/fast-rules.js';
import { allOf, indexes, unitAt, type FieldValue, type Site } from '../fields/field.js';
import type { PlacedField, RecordLayout } from '../layout.js';
import { isField, membersOf, structureOf, type FieldSlot, type Slot } from '../structure.js';
import type { Charset, Units } from '../text/charset.js';
import { codecOf } from './codec.js';
import type { FieldSet } from './field-set.js';
import { Source } from './source.js';
import { copyWords, literalBytes, suitsWords, wordsOf } from './words.js';

type Path = PlacedField['path'];

/**
 * A piece of a printed record: text as it stands; a field, which prints nothing if its path leads beyond a table's
 * count; or the counted entries of a table, whose own paths begin at the entry.
 */
export type PrintPart =
  | string
  | { readonly field: Path }
  | { readonly table: Path; readonly entry: readonly PrintPart[]; readonly separator: string };

/** How values are printed. `cell` is the whole truth, and the rest says which of its results need no string. */
export interface PrintStyle {
  /** Gives plain decimal text with every place for a number, and at most eight bytes for each character of text. */
  cell(value: FieldValue, scale: number): string;
  /** `cell` only puts `quote` around ASCII text whose first character matches `first` and whose others match `rest`. */
  readonly first: RegExp;
  readonly rest: RegExp;
  readonly quote: string;
}

/** Where printing goes, which generated code knows as `w`. */
export class PrintTarget {
  readonly bytes: Buffer;
  readonly words: DataView;
  at = 0;
  /** Of the record in hand. */
  start = 0;
  wellFormed = false;
  private units: Units;
  private unitWords: DataView;

  constructor(size: number) {
    this.units = this.bytes = Buffer.allocUnsafeSlow(size);
    this.unitWords = this.words = wordsOf(this.bytes);
  }

  /** The same chunk of the file serves for many records. */
  wordsIn(units: Units): DataView {
    if (units !== this.units) this.unitWords = wordsOf((this.units = units));
    return this.unitWords;
  }
}

type Print = (units: Units, start: number, target: PrintTarget) => void;

const BYTES_PER_CHARACTER = 8;
/** Room for a sign, a point, quotes, implied zeros or a float. */
const BYTES_PER_CELL = 64;

/** Far beyond any place in a chunk. Masking by it changes nothing, and shows V8 that no offset can overflow. */
const PLACE_MASK = 2 ** 29 - 1;

/** Prints records of one layout as UTF-8, straight from their bytes. */
export class Printer {
  /** The most bytes that one record can print as. */
  readonly room: number;
  private charset: Charset | undefined;
  private target: PrintTarget | undefined;
  private print: Print | undefined;

  constructor(
    readonly layout: RecordLayout,
    private readonly parts: readonly PrintPart[],
    private readonly style: PrintStyle,
  ) {
    this.room = roomFor(parts, structureOf(layout).root);
  }

  /** The code closes over its target, which lets V8 drop most of its checks of it. */
  compiledFor(charset: Charset, target: PrintTarget): Print {
    if (this.print && charset === this.charset && target === this.target) return this.print;
    const { fields, structure } = codecOf(this.layout, charset);
    const compiler = new PrintCompiler(fields, this.style, target);
    this.target = target;
    this.charset = charset;
    return (this.print = compiler.source.compile(compiler.procedure(this.parts, structure.root)) as Print);
  }
}

interface Found {
  readonly slot: Slot;
  /** How far it lies from its first place. */
  readonly shift: number;
  /** The entries that the path goes through. */
  readonly entries: readonly { readonly table: Slot; readonly shift: number; readonly index: number }[];
}

function follow(path: Path, from: Slot): Found {
  return path.reduce<Found>(
    ({ slot, shift, entries }, step) => {
      if (typeof step === 'number')
        return {
          slot,
          shift: shift + step * slot.size,
          entries: [...entries, { table: slot, shift, index: step }],
        };
      const member = membersOf(slot).find(({ item }) => item.name === step);
      if (!member) throw new LayoutError(`${slot.item.name} has no member ${step}`);
      return { slot: member, shift, entries };
    },
    { slot: from, shift: 0, entries: [] },
  );
}

function roomFor(parts: readonly PrintPart[], from: Slot): number {
  return parts.reduce((room, part) => {
    if (typeof part === 'string') return room + Buffer.byteLength(part);
    if ('field' in part)
      return room + follow(part.field, from).slot.size * BYTES_PER_CHARACTER + BYTES_PER_CELL;
    const { slot } = follow(part.table, from);
    return room + (slot.item.occurs?.max ?? 1) * roomFor([part.separator, ...part.entry], slot);
  }, 0);
}

class PrintCompiler {
  readonly source = new Source();
  /** The ASCII byte of each unit that can be printed as it is, or 0. */
  private readonly first: Uint8Array;
  private readonly rest: Uint8Array;

  constructor(
    private readonly fields: FieldSet,
    private readonly style: PrintStyle,
    private readonly target: PrintTarget,
  ) {
    const tableOf = (allowed: RegExp): Uint8Array =>
      Uint8Array.from({ length: 256 }, (_, unit) => {
        const code = fields.charset.codePoint(unit);
        return code < 0x80 && allowed.test(String.fromCharCode(code)) ? code : 0;
      });
    this.first = tableOf(style.first);
    this.rest = tableOf(style.rest);
  }

  /** Within a statement, `out` is the output and `p` the place in it. `words` and `outWords` show `b` and `out`. */
  procedure(parts: readonly PrintPart[], from: Slot): string {
    const statements = parts.map((part) => this.statement(part, from));
    const [out, outWords] = [
      this.source.constant(this.target.bytes),
      this.source.constant(this.target.words),
    ];
    return this.source.procedure(
      'b, o, w',
      statements,
      (body) =>
        `const out = ${out}, outWords = ${outWords}, words = w.wordsIn(b); let p = w.at | 0; o &= ${PLACE_MASK}; ${body} w.at = p;`,
    );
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
    const { kind, form, picture } = slot.storage;
    const site = { source, offset: slot.offset + shift };
    const printCell = (units: Units, base: number, target: PrintTarget, at: number): number =>
      at + target.bytes.write(style.cell(field.valueAt(units, base, target), picture.scale), at);
    const plain = `p = ${source.constant(printCell)}(b, o + ${shift}, w, p);`;
    const isText =
      (kind === 'text' && !slot.item.justified) || (kind === 'identifier' && form === 'zoned' && codec.sound);
    if (isText)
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
    const verdict = `if (low >= 0 && ${sound}) { ${quote} } else { p = high; ${plain} }`;
    if (suitsWords(size, charset, this.rest))
      return `high = p; ${quote} ${copyWords(site, size, charset, this.rest)}
        if (n > 0 && ${first}[${unitAt(site, 0)}] === 0) low = -1;
        ${verdict}`;
    return `n = o + ${site.offset + size}; while (n > o + ${site.offset} && b[n - 1] === ${charset.blank}) n--;
      high = p; low = 0; ${quote}
      if (n > o + ${site.offset}) {
        low = (out[p++] = ${first}[${unitAt(site, 0)}] | 0) - 1;
        for (let i = o + ${site.offset + 1}; i < n; i++) low |= (out[p++] = ${rest}[b[i]] | 0) - 1;
      }
      ${verdict}`;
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
