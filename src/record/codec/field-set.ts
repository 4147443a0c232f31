import type { Charset, Units } from '../../common/encoding/charset.js';
import type { Issue } from '../../common/errors/findings.js';
import { binaryCodec } from '../fields/binary.js';
import type { DecimalCodec } from '../fields/decimal.js';
import { editedCodec } from '../fields/edited.js';
import { type FieldSite, isBlank, passesRule } from '../fields/fast-rules.js';
import { type FieldCodec, fieldError, type FieldIssue, type FieldValue } from '../fields/field.js';
import { floatCodec } from '../fields/float.js';
import { identifierCodec } from '../fields/identifier.js';
import { packedCodec } from '../fields/packed.js';
import { compileRules, listRules, type RuleTest } from '../fields/rules.js';
import { textCodec } from '../fields/text.js';
import { zonedCodec } from '../fields/zoned.js';
import { counterOffset, entryIndexes, type FieldSlot, isFiller, type Slot } from '../layout/structure.js';
import { allOf, anyOf, boundedIndex, CodeBuilder, RECORD_PARAMETERS, unitAt } from './codegen.js';
import { type Span, storedOffset } from './spans.js';

const NOT_KNOWN_WELL_FORMED = { wellFormed: false };
const NUMERIC_CODECS = { zoned: zonedCodec, edited: editedCodec, packed: packedCodec, binary: binaryCodec };

/** What is known of the record that is being checked or encoded, and what is found in it. One serves many records. */
export class RecordContext {
  /** The index in the code units at which the record begins. */
  start = 0;
  /** Every code unit is known to be a character. */
  wellFormed = false;
  /** The parts of the record that the file stores, if it leaves out the entries beyond an array's count. */
  spans: readonly Span[] | undefined = undefined;
  issues: Issue[] | undefined = undefined;
  /** Cleared when the record is found to have bytes that its values do not reproduce. */
  isCanonical = true;

  /** Adds an issue about the item at index `at` of the code units, with the item's name, columns and array entry. */
  report(slot: Slot, at: number, { severity, code, message, index }: FieldIssue, length = slot.size): void {
    const offset = at - this.start;
    const first = (this.spans ? storedOffset(this.spans, offset) : offset) + 1;
    const entries = entryIndexes(slot, offset - slot.offset).map((entry) => entry + 1);
    // An issue about a whole array names no entry of it.
    if (length !== slot.size) entries.pop();
    const column = index === undefined ? '' : ` in column ${first + index}`;
    const entry = entries.length > 0 ? ` (entry ${entries.join(', ')})` : '';
    (this.issues ??= []).push({
      severity,
      code,
      message: message + column + entry,
      field: slot.item.name,
      columns: [first, first + length - 1],
    });
  }
}

/**
 * One field of a layout in one encoding, with its rules. `base` is the index at which its record or array entry begins,
 * and `at` the field's own. The members that are functions compile themselves on their first call.
 */
export class Field {
  readonly codec: FieldCodec & Pick<DecimalCodec, 'parts'>;
  private readonly testRules: RuleTest;

  constructor(
    readonly slot: FieldSlot,
    private readonly charset: Charset,
  ) {
    this.codec = createFieldCodec(slot, charset);
    this.testRules = compileRules(slot);
  }

  valueAt: (units: Units, base: number, context: Pick<RecordContext, 'wellFormed'>) => FieldValue = (
    ...args
  ) => {
    const code = new CodeBuilder();
    const body = `return ${this.valueExpression(code)};`;
    this.valueAt = code.compile(code.declare(RECORD_PARAMETERS, body)) as Field['valueAt'];
    return this.valueAt(...args);
  };

  /** Fills `numbers` with the field's value in each of some valid records, or `NaN` where it needs the slow path. */
  numbersAt: (units: Units, starts: Int32Array, count: number, numbers: Float64Array) => void = (...args) => {
    const code = new CodeBuilder();
    const { codec, slot } = this;
    const site = this.site(code);
    const wasChecked = !slot.isRedefinition && !isFiller(slot.item);
    const isValid =
      codec.hasOneSpelling && wasChecked
        ? `${unitAt(site, 0)} !== ${this.charset.blank}`
        : codec.isValid?.(site);
    const body = `for (let i = 0; i < count; i++) {
      const base = ${boundedIndex('starts[i]')};
      numbers[i] = ${isValid && codec.number ? `${isValid} ? ${codec.number(site)} : NaN` : 'NaN'};
    }`;
    this.numbersAt = code.compile(code.declare('units, starts, count, numbers', body)) as Field['numbersAt'];
    this.numbersAt(...args);
  };

  /** Writes a value as `write` does, but reports nothing. Returns `false` if the value is refused. */
  put: (units: Units, base: number, value: unknown) => boolean = (...args) => {
    const code = new CodeBuilder();
    const { offset, size } = this.slot;
    const clear = `for (let i = ${offset}; i < ${offset + size}; i++) units[base+i] = ${this.charset.blank};`;
    const body = `${clear}
      if (${this.codec.put?.(this.site(code)) ?? 'false'}) return true;
      ${clear}
      return ${code.constant(this.codec)}.write(units, base+${offset}, value) === undefined;`;
    this.put = code.compile(code.declare('units, base, value', body)) as Field['put'];
    return this.put(...args);
  };

  /** Checks the picture and the rules, on the slow path. */
  check(units: Units, at: number, context: RecordContext): void {
    const { value, issue } = this.codec.read(units, at);
    if (issue) context.report(this.slot, at, issue);
    if (issue?.severity !== 'error')
      for (const broken of this.testRules(value)) context.report(this.slot, at, broken);
  }

  /** Writes a value, on the slow path. Returns `false`, and reports why, if the value is refused. */
  write(units: Units, at: number, value: unknown, context: RecordContext): boolean {
    units.fill(this.charset.blank, at, at + this.slot.size);
    const issue = this.codec.write(units, at, value ?? null);
    if (issue) context.report(this.slot, at, issue);
    return !issue;
  }

  /** Whether writing the field's value would give the same code units. */
  roundTrips(units: Units, at: number): boolean {
    const written = this.charset.allocate(this.slot.size).fill(this.charset.blank);
    this.codec.write(written, 0, this.codec.read(units, at).value);
    return written.every((unit, index) => unit === units[at + index]);
  }

  site(code: CodeBuilder): FieldSite {
    return { code, offset: this.slot.offset, slot: this.slot, codec: this.codec, charset: this.charset };
  }

  valueExpression(code: CodeBuilder): string {
    const { codec } = this;
    const site = this.site(code);
    const slowPath = `${code.constant(codec)}.read(units, base+${site.offset}).value`;
    return codec.isValid && codec.value
      ? `${codec.isValid(site)} ? ${codec.value(site)} : ${slowPath}`
      : slowPath;
  }

  /** A statement with the effect of `check`, which it calls only if the field may have an issue. */
  checkStatement(code: CodeBuilder): string {
    const site = this.site(code);
    const rules = listRules(this.slot);
    const { form } = this.slot.storage;
    const passes = allOf([
      this.codec.isValid?.(site) ?? 'false',
      ...rules.map((rule) => passesRule(rule, site)),
    ]);
    if (passes === '(true)') return '';
    const blankIsNull =
      form === 'text' || form === 'packed' || (form === 'zoned' && !this.slot.item.blankWhenZero);
    const mayBeBlank = blankIsNull && !rules.some((rule) => 'required' in rule);
    const hasNoIssue = anyOf(mayBeBlank ? [passes, isBlank(site)] : [passes]);
    return `if (!${hasNoIssue}) ${code.constant(this)}.check(units, base+${site.offset}, context);`;
  }
}

/** The fields of one layout in one encoding. */
export class FieldSet {
  private readonly fields = new Map<Slot, Field>();

  constructor(readonly charset: Charset) {}

  get(slot: FieldSlot): Field {
    let field = this.fields.get(slot);
    if (!field) this.fields.set(slot, (field = new Field(slot, this.charset)));
    return field;
  }

  /**
   * How many entries an array has, or -1 if its counter holds no count that it allows. The record begins at `start`.
   * `shift` is how far the indexes of outer arrays move this one from its offset.
   */
  entryCount({ item: { occurs }, counter }: Slot, units: Units, start: number, shift: number): number {
    if (!counter || !occurs) return occurs?.max ?? 1;
    const base = start + counterOffset(counter, shift) - counter.offset;
    const value = this.get(counter).valueAt(units, base, NOT_KNOWN_WELL_FORMED);
    const count = value === null || value === '' ? -1 : Number(value);
    return count >= occurs.min && count <= occurs.max ? count : -1;
  }

  /** Like `entryCount`, but reports a bad count and takes it as 0. */
  checkedCount(array: Slot, units: Units, base: number, context: RecordContext): number {
    const shift = base - context.start;
    const count = this.entryCount(array, units, context.start, shift);
    const { counter, item } = array;
    if (count >= 0 || !counter) return count;
    const at = context.start + counterOffset(counter, shift);
    const isReported =
      !counter.isRedefinition && this.get(counter).codec.read(units, at).issue?.severity === 'error';
    if (!isReported) {
      const range = `from ${item.occurs?.min} to ${item.occurs?.max}`;
      context.report(counter, at, fieldError('bad-count', `expected a count of ${item.name} ${range}`));
    }
    return 0;
  }
}

function createFieldCodec(slot: FieldSlot, charset: Charset): FieldCodec {
  const { form, kind } = slot.storage;
  if (form === 'text') return textCodec(slot, charset);
  if (form === 'float') return floatCodec(slot);
  const numeric = NUMERIC_CODECS[form](slot, charset);
  return kind === 'identifier' ? identifierCodec(slot, charset, numeric) : numeric;
}
