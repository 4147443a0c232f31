import { binaryCodec } from '../fields/binary.js';
import type { DecimalCodec } from '../fields/decimal.js';
import { editedCodec } from '../fields/edited.js';
import { isBlank, passesRule, type RuleSite } from '../fields/fast-rules.js';
import {
  allOf,
  anyOf,
  fault,
  unitAt,
  type Fault,
  type FieldCodec,
  type FieldValue,
} from '../fields/field.js';
import { floatCodec } from '../fields/float.js';
import { identifierCodec } from '../fields/identifier.js';
import { packedCodec } from '../fields/packed.js';
import { rulesOf, ruleTest, type RuleTest } from '../fields/rules.js';
import { textCodec } from '../fields/text.js';
import { zonedCodec } from '../fields/zoned.js';
import type { Problem } from '../layout/layout.js';
import {
  counterOffset,
  entryIndexes,
  fullSize,
  isFiller,
  type FieldSlot,
  type Slot,
} from '../layout/structure.js';
import type { Charset, Units } from '../../common/encoding/charset.js';
import { asPlace, Source } from './source.js';

const NOTHING_KNOWN = { wellFormed: false };

/** The record in hand, which generated code knows as `w`. */
export class Work {
  /** Where the record begins in its units. */
  start = 0;
  /** Every unit is known to be a character. */
  wellFormed = false;
  problems: Problem[] | undefined = undefined;
  /** Gives the true offset where tables are stored at less than their full size. */
  storedOffset: ((offset: number) => number) | undefined = undefined;

  /** Reports a fault of the item that lies at `at` in the units. */
  report(slot: Slot, at: number, { severity, code, message, index }: Fault, length = slot.size): void {
    const offset = at - this.start;
    const first = (this.storedOffset?.(offset) ?? offset) + 1;
    const entries = entryIndexes(slot, offset - slot.offset).map((entry) => entry + 1);
    if (length !== slot.size) entries.pop();
    const column = index === undefined ? '' : ` in column ${first + index}`;
    const entry = entries.length > 0 ? ` (entry ${entries.join(', ')})` : '';
    (this.problems ??= []).push({
      severity,
      code,
      message: message + column + entry,
      field: slot.item.name,
      columns: [first, first + length - 1],
    });
  }
}

/** One field of a layout in one encoding, with its rules. */
export class Field {
  readonly codec: FieldCodec & Pick<DecimalCodec, 'parts'>;
  private readonly testRules: RuleTest;

  constructor(
    readonly slot: FieldSlot,
    private readonly charset: Charset,
  ) {
    this.codec = codecOf(slot, charset);
    this.testRules = ruleTest(slot);
  }

  /** What the plain `read` gives, where the field's record or table entry begins at `base`. */
  valueAt: (units: Units, base: number, known: Pick<Work, 'wellFormed'>) => FieldValue = (...args) => {
    const source = new Source();
    const value = this.valueExpression(source);
    this.valueAt = source.compile(source.declare('b, o, w', `return ${value};`)) as Field['valueAt'];
    return this.valueAt(...args);
  };

  /** Gives the value in each of some faultless records as an exact number, or `NaN` where it is out of the ordinary. */
  numbersAt: (units: Units, starts: Int32Array, count: number, numbers: Float64Array) => void = (...args) => {
    const source = new Source();
    const { sound, number, hasOneSpelling } = this.codec;
    const site = this.site(source);
    const isChecked = !this.slot.secondary && !isFiller(this.slot.item);
    const isSound =
      hasOneSpelling && isChecked ? `${unitAt(site, 0)} !== ${this.charset.blank}` : sound?.(site);
    const value = isSound && number ? `${isSound} ? ${number(site)} : NaN` : 'NaN';
    const loop = `for (let i = 0; i < count; i++) { const o = ${asPlace('starts[i]')}; numbers[i] = ${value}; }`;
    this.numbersAt = source.compile(source.declare('b, starts, count, numbers', loop)) as Field['numbersAt'];
    this.numbersAt(...args);
  };

  /** What the plain `write` does, but with no report: it is false if the value is refused. */
  put: (units: Units, base: number, value: unknown) => boolean = (...args) => {
    const source = new Source();
    const { offset, size } = this.slot;
    const quick = this.codec.put?.(this.site(source)) ?? 'false';
    const blank = `for (let i = ${offset}; i < ${offset + size}; i++) b[o+i] = ${this.charset.blank};`;
    const plain = `${source.constant(this.codec)}.write(b, o+${offset}, value) === undefined`;
    const body = `v = value; ${blank} if (${quick}) return true; ${blank} return ${plain};`;
    this.put = source.compile(source.declare('b, o, value', body)) as Field['put'];
    return this.put(...args);
  };

  /** The plain check of picture and rules. */
  check(units: Units, at: number, work: Work): void {
    const { value, fault } = this.codec.read(units, at);
    if (fault) work.report(this.slot, at, fault);
    if (fault?.severity !== 'error')
      for (const broken of this.testRules(value)) work.report(this.slot, at, broken);
  }

  /** The plain write. It is true if the value was written. */
  write(units: Units, at: number, value: unknown, work: Work): boolean {
    units.fill(this.charset.blank, at, at + this.slot.size);
    const refusal = this.codec.write(units, at, value ?? null);
    if (refusal) work.report(this.slot, at, refusal);
    return !refusal;
  }

  /** Whether writing what is read gives the same units. */
  writesBack(units: Units, at: number): boolean {
    const written = this.charset.allocate(this.slot.size).fill(this.charset.blank);
    this.codec.write(written, 0, this.codec.read(units, at).value);
    return written.every((unit, index) => unit === units[at + index]);
  }

  site(source: Source): RuleSite {
    return { source, offset: this.slot.offset, slot: this.slot, codec: this.codec, charset: this.charset };
  }

  /** An expression for what the plain `read` gives. */
  valueExpression(source: Source): string {
    const { codec } = this;
    const site = this.site(source);
    const plain = `${source.constant(codec)}.read(b, o+${site.offset}).value`;
    return codec.sound && codec.value ? `${codec.sound(site)} ? ${codec.value(site)} : ${plain}` : plain;
  }

  /** A statement that has the effect of `check`, and calls it only for a field that is out of the ordinary. */
  checkStatement(source: Source): string {
    const site = this.site(source);
    const rules = rulesOf(this.slot);
    const { form } = this.slot.storage;
    const passes = allOf([
      this.codec.sound?.(site) ?? 'false',
      ...rules.map((rule) => passesRule(rule, site)),
    ]);
    if (passes === '(true)') return '';
    const blankIsNull =
      form === 'text' || form === 'packed' || (form === 'zoned' && !this.slot.item.blankWhenZero);
    const mayBeBlank = blankIsNull && !rules.some((rule) => 'required' in rule);
    const usual = anyOf([passes, ...(mayBeBlank ? [isBlank(site)] : [])]);
    return `if (!${usual}) ${source.constant(this)}.check(b, o+${site.offset}, w);`;
  }
}

/** The fields of one layout in one encoding. */
export class FieldSet {
  private readonly fields = new Map<Slot, Field>();

  constructor(readonly charset: Charset) {}

  of(slot: FieldSlot): Field {
    let field = this.fields.get(slot);
    if (!field) this.fields.set(slot, (field = new Field(slot, this.charset)));
    return field;
  }

  /**
   * How many entries a table has, or -1 if its counter gives no number that the table allows. The record begins at
   * `start`, and the table lies `shift` columns after its first place.
   */
  entryCount({ item: { occurs }, counter }: Slot, units: Units, start: number, shift: number): number {
    if (!counter || !occurs) return occurs?.max ?? 1;
    const value = this.of(counter).valueAt(
      units,
      start + counterOffset(counter, shift) - counter.offset,
      NOTHING_KNOWN,
    );
    const count = value === null || value === '' ? -1 : Number(value);
    return count >= occurs.min && count <= occurs.max ? count : -1;
  }

  /** As `entryCount`, but a bad count is reported, and gives no entries. */
  checkedCount(table: Slot, units: Units, base: number, work: Work): number {
    const shift = base - work.start;
    const count = this.entryCount(table, units, work.start, shift);
    const { counter, item } = table;
    if (count >= 0 || !counter) return count;
    const at = work.start + counterOffset(counter, shift);
    if (counter.secondary || this.of(counter).codec.read(units, at).fault?.severity !== 'error') {
      const range = `from ${item.occurs?.min} to ${item.occurs?.max}`;
      work.report(counter, at, fault('bad-count', `expected a count of ${item.name} ${range}`));
    }
    return 0;
  }
}

/** Reports a fault of a table as a whole. */
export function reportTable(work: Work, table: Slot, base: number, found: Fault): void {
  work.report(table, base + table.offset, found, fullSize(table));
}

function codecOf(slot: FieldSlot, charset: Charset): FieldCodec {
  const { form, kind } = slot.storage;
  if (form === 'text') return textCodec(slot, charset);
  if (form === 'float') return floatCodec(slot);
  const numeric = { zoned: zonedCodec, edited: editedCodec, packed: packedCodec, binary: binaryCodec }[form](
    slot,
    charset,
  );
  return kind === 'identifier' ? identifierCodec(slot, charset, numeric) : numeric;
}
