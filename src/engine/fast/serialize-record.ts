/*
 * Compiles a line template into a function that turns a record's code units into UTF-8, with no string in between.
 * Each field has a fast path for ordinary content, and otherwise calls the slow path, which decodes the value and
 * formats it as the table writers do. For `STATE PIC XX` and `AMOUNT PIC 99V9` in ASCII, as CSV, it generates this
 * (with the constants named here, and the wrapping of `compileSerializer` left out):
 *
 *   { const cellStart = at;
 *     let length = 2, seen = 0;
 *     while (length > 0 && units[base+0 + length - 1] === 32) length--;
 *     for (let i = 0; i < length; i++) seen |= out[at + i] = safe[units[base+0 + i]] ?? 128;
 *     if (length === 0 || ((seen | (safeFirst[units[base+0]] ?? 128)) & 0x80808080) === 0) { at += length; }
 *     else { at = cellStart; at = slowPath(units, base+0, context, at); } }
 *   out[at+0] = 44; at += 1;
 *   if ((units[base+2] ^ 48) < 10 && (units[base+3] ^ 48) < 10 && (units[base+4] ^ 48) < 10) {
 *     let digit, anyDigit = 0;
 *     digit = (units[base+2] & 15); out[at] = 48 + digit; anyDigit |= digit; at += (anyDigit + 15) >> 4;
 *     out[at++] = 48 + (units[base+3] & 15);
 *     out[at+0] = 46; at += 1;
 *     out[at++] = 48 + (units[base+4] & 15);
 *   } else if (units[base+2] === 32 && units[base+3] === 32 && units[base+4] === 32) { at += 0; }
 *   else at = slowPath(units, base+0, context, at);
 */
import type { Charset, Units } from '../../common/encoding/charset.js';
import { LayoutError } from '../../common/errors/errors.js';
import type { Codec } from '../../record/codec/codec.js';
import {
  allOf,
  boundedIndex,
  CodeBuilder,
  indexes,
  RECORD_PARAMETERS,
  unitAt,
} from '../../record/codec/codegen.js';
import type { FieldSet } from '../../record/codec/field-set.js';
import { type DecimalParts, isNotMinusZero } from '../../record/fields/decimal.js';
import { type FieldSite, isBlank } from '../../record/fields/fast-rules.js';
import type { PlacedField } from '../../record/layout/layout.js';
import { type FieldSlot, isField, namedMembers, type Slot } from '../../record/layout/structure.js';
import type { CellStyle, LineTemplate, Part } from './line-templates.js';

const WORD = 4;
/** Longer text is copied in a loop, to keep the generated code small. */
const LONGEST_UNROLLED = 128;
/** In a translation table, this marks a code unit that cannot be copied as it is. No ASCII byte has the bit. */
const UNSAFE = 0x80;
const BYTES_PER_CHARACTER = 8;
/** Room for a sign, a point, quotes, implied zeros or a float. */
const BYTES_PER_CELL = 64;

/** The `context` of a serializer: its output buffer, and the record that it is reading. */
export class SerializerContext {
  readonly out: Buffer;
  /** The index in `out` of the next byte to write. */
  at = 0;
  /** The index in the code units at which the record begins. */
  start = 0;
  wellFormed = false;
  /** The record's code units, for reading four bytes at once. */
  unitWords: DataView = new DataView(new ArrayBuffer(0));
  private units: Units | undefined;

  constructor(size: number) {
    this.out = Buffer.allocUnsafeSlow(size);
  }

  readFrom(units: Units, wellFormed: boolean): void {
    if (units !== this.units) this.unitWords = new DataView(units.buffer, units.byteOffset, units.byteLength);
    this.units = units;
    this.wellFormed = wellFormed;
  }
}

/** Appends one full-size record to the output, which must have `longestLine` bytes free. */
export type Serialize = (units: Units, base: number, context: SerializerContext) => void;

/** The result serves only this context. It holds the output as a constant, so V8 drops most bounds checks. */
export function compileSerializer(
  codec: Codec,
  template: LineTemplate,
  context: SerializerContext,
): Serialize {
  const compiler = new Compiler(codec.fields, template.style, context.out);
  return compiler.code.compile(compiler.procedure(template.parts, codec.structure.root)) as Serialize;
}

/** The most bytes that these parts can take for one record or array entry. */
export function longestLine(parts: readonly Part[], scope: Slot): number {
  const longest = (part: Part): number => {
    if (typeof part === 'string') return Buffer.byteLength(part);
    if ('field' in part) return resolve(part.field, scope).slot.size * BYTES_PER_CHARACTER + BYTES_PER_CELL;
    const { slot } = resolve(part.array, scope);
    return (slot.item.occurs?.max ?? 1) * longestLine([part.separator, ...part.entry], slot);
  };
  return parts.reduce((sum, part) => sum + longest(part), 0);
}

interface Resolved {
  slot: Slot;
  /** How far the path's array indexes move the slot from its offset. */
  shift: number;
  /** The entries of DEPENDING ON arrays that the path leads through, which a record may lack. */
  readonly optionalEntries: { readonly array: Slot; readonly shift: number; readonly index: number }[];
}

function resolve(path: PlacedField['path'], scope: Slot): Resolved {
  const found: Resolved = { slot: scope, shift: 0, optionalEntries: [] };
  for (const step of path) {
    const { slot, shift } = found;
    if (typeof step === 'number') {
      if (slot.counter) found.optionalEntries.push({ array: slot, shift, index: step });
      found.shift += step * slot.size;
    } else {
      const member = namedMembers(slot).find(({ item }) => item.name === step);
      if (!member) throw new LayoutError(`${slot.item.name} has no member ${step}`);
      found.slot = member;
    }
  }
  return found;
}

class Compiler {
  readonly code = new CodeBuilder();
  private readonly tables: TranslationTables;

  constructor(
    private readonly fields: FieldSet,
    private readonly style: CellStyle,
    private readonly out: Buffer,
  ) {
    this.tables = translationTables(fields.charset, style);
  }

  /** Declares the function that writes a record or an array entry, and returns its name. */
  procedure(parts: readonly Part[], scope: Slot): string {
    const { code, out } = this;
    const outWords = new DataView(out.buffer, out.byteOffset, out.length);
    const statements = parts.map((part) => this.part(part, scope));
    const wrap = (body: string): string => `
      const out = ${code.constant(out)}, outWords = ${code.constant(outWords)}, unitWords = context.unitWords;
      let at = ${boundedIndex('context.at')};
      ${body}
      context.at = at;`;
    return code.procedure(RECORD_PARAMETERS, statements, wrap);
  }

  private part(part: Part, scope: Slot): string {
    if (typeof part === 'string') return writeText(part);
    const { slot, shift, optionalEntries } = resolve('field' in part ? part.field : part.array, scope);
    const isPresent = allOf(
      optionalEntries.map((entry) => `${entry.index} < ${this.entryCount(entry.array, entry.shift)}`),
    );
    if ('field' in part) {
      if (!isField(slot)) throw new LayoutError(`${slot.item.name} is a group, not a field`);
      return `if (${isPresent}) { ${this.field(slot, shift)} }`;
    }
    return `if (${isPresent}) for (let i = 0, count = ${this.entryCount(slot, shift)}; i < count; i++) {
      if (i > 0) { ${writeText(part.separator)} }
      context.at = at;
      ${this.procedure(part.entry, slot)}(units, base + ${shift} + i * ${slot.size}, context);
      at = context.at;
    }`;
  }

  private entryCount(array: Slot, shift: number): string {
    if (!array.counter) return String(array.item.occurs?.max ?? 1);
    const { code, fields } = this;
    return `${code.constant(fields)}.entryCount(${code.constant(array)}, units, context.start, base + ${shift} - context.start)`;
  }

  private field(slot: FieldSlot, shift: number): string {
    const { code, style, out } = this;
    const { kind, form, picture } = slot.storage;
    const field = this.fields.get(slot);
    const { codec } = field;
    const site = { ...field.site(code), offset: slot.offset + shift };
    const formatCell = (units: Units, base: number, context: SerializerContext, at: number): number =>
      at + out.write(style.format(field.valueAt(units, base, context), picture.scale), at);
    const slowPath = `at = ${code.constant(formatCell)}(units, base+${shift}, context, at);`;

    if (kind === 'text') return slot.item.justified ? slowPath : this.text(site, 'true', slowPath);
    const isValid = codec.isValid?.(site);
    if (!isValid) return slowPath;
    if (kind === 'identifier') return form === 'zoned' ? this.text(site, isValid, slowPath) : slowPath;
    if (!codec.parts)
      return `if (${isValid}) at = ${code.constant(writeNumber)}(${codec.number?.(site)}, ${picture.scale}, out, at);
        else ${slowPath}`;
    const isNull = slot.item.blankWhenZero ? 'false' : isBlank(site);
    return `if (${isValid}) { ${writeDigits(codec.parts(site), picture.scale)} }
      else if (${isNull}) { ${writeText(style.format(null, picture.scale))} }
      else ${slowPath}`;
  }

  /** Copies the text first and judges it afterwards, since testing each character on the way costs a branch. */
  private text(site: FieldSite, isValid: string, slowPath: string): string {
    const { size } = site.slot;
    const hasWords = !site.charset.wide && size >= WORD && size <= LONGEST_UNROLLED;
    const quote = writeText(this.style.quote);
    const first = `(${this.code.constant(this.tables.safeFirst)}[${unitAt(site, 0)}] ?? ${UNSAFE})`;
    return `{
      const cellStart = at;
      ${quote}
      ${hasWords ? this.copyByWords(site) : this.copyByUnits(site)}
      if (length === 0 || (((seen | ${first}) & 0x80808080) === 0 && ${isValid})) { at += length; ${quote} }
      else { at = cellStart; ${slowPath} }
    }`;
  }

  /** Translates a field into `out`. Declares its `length` without trailing blanks, and `seen`: all its bytes, ORed. */
  private copyByUnits({ code, offset, slot, charset }: FieldSite): string {
    return `let length = ${slot.size}, seen = 0;
      while (length > 0 && units[base+${offset} + length - 1] === ${charset.blank}) length--;
      for (let i = 0; i < length; i++)
        seen |= out[at + i] = ${code.constant(this.tables.safe)}[units[base+${offset} + i]] ?? ${UNSAFE};`;
  }

  /**
   * Does what `copyByUnits` does, four bytes at a time and with no branch for the processor to mispredict. The trailing
   * blanks are copied too, and the next part overwrites them. If the size is no multiple of four, the first two words overlap.
   */
  private copyByWords({ code, offset, slot: { size }, charset }: FieldSite): string {
    const pairs = code.constant(this.tables.safePairs);
    const overlap = (WORD - (size % WORD)) % WORD;
    const steps = indexes(Math.ceil(size / WORD)).map((index) => {
      const column = Math.max(0, index * WORD - overlap);
      // A word of four blanks adds to the blanks before it. Any other word begins the count afresh.
      const earlierBlanks = index === 0 ? -overlap : `(blanks & -(blanksInWord >> 2))`;
      return `word = unitWords.getInt32(base+${offset + column}, true);
        blanksInWord = Math.clz32(word ^ ${Math.imul(charset.blank, 0x01010101)}) >> 3;
        blanks = blanksInWord + ${earlierBlanks} | 0;
        word = ${pairs}[word & 0xffff] | ${pairs}[word >>> 16] << 16;
        outWords.setInt32(at+${column}, word, true); seen |= word;`;
    });
    return `let word, blanksInWord, blanks, seen = 0; ${steps.join('\n')} const length = ${size} - blanks | 0;`;
  }
}

/** Each table gives the ASCII byte of a code unit, or `UNSAFE`. */
interface TranslationTables {
  readonly safeFirst: Uint8Array;
  readonly safe: Uint8Array;
  /** `safe`, for two bytes at once. */
  readonly safePairs: Uint16Array;
}

function translationTables(charset: Charset, style: CellStyle): TranslationTables {
  const table = (allowed: RegExp): Uint8Array =>
    Uint8Array.from({ length: 0x100 }, (_, unit) => {
      const codePoint = charset.codePoint(unit);
      return codePoint < UNSAFE && allowed.test(String.fromCharCode(codePoint)) ? codePoint : UNSAFE;
    });
  const safe = table(style.safe);
  const safePairs = new Uint16Array(0x10000);
  for (let pair = 0; pair < safePairs.length; pair++)
    safePairs[pair] = ((safe[pair >> 8] as number) << 8) | (safe[pair & 0xff] as number);
  return { safeFirst: table(style.safeFirst), safe, safePairs };
}

/** Statements that write a decimal from its digits. A leading zero is stored too, but `at` does not move past it. */
function writeDigits(parts: DecimalParts, scale: number): string {
  const digits = [...parts.digits];
  while (digits.length <= scale) digits.unshift('0');
  const ones = digits.length - scale - 1;
  const statements = digits.map((digit, index) => {
    if (index < ones)
      return `digit = ${digit}; out[at] = 48 + digit; anyDigit |= digit; at += (anyDigit + 15) >> 4;`;
    return `${index === ones + 1 ? writeText('.') : ''} out[at++] = 48 + ${digit};`;
  });
  return `if (${parts.negative} && ${isNotMinusZero(parts)}) { ${writeText('-')} }
    let digit, anyDigit = 0;
    ${statements.join('\n')}`;
}

/** Statements that write fixed text. The last word overlaps the one before it, so that none reaches beyond the text. */
function writeText(text: string): string {
  const bytes = Buffer.from(text);
  const stores =
    bytes.length < WORD
      ? Array.from(bytes, (byte, index) => `out[at+${index}] = ${byte};`)
      : indexes(Math.ceil(bytes.length / WORD))
          .map((word) => Math.min(WORD * word, bytes.length - WORD))
          .map((index) => `outWords.setInt32(at+${index}, ${bytes.readInt32LE(index)}, true);`);
  return `${stores.join(' ')} at += ${bytes.length};`;
}

/** Writes the value of a binary field, given in minor units, as a decimal. Returns the index after it. */
function writeNumber(number: number, scale: number, out: Buffer, at: number): number {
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
