import type { Units } from '../../common/encoding/charset.js';
import { plural } from '../../common/values/text.js';
import { fieldError, type FieldIssue, wrongType } from '../fields/field.js';
import { listRules } from '../fields/rules.js';
import type { Values } from '../layout/layout.js';
import {
  type Area,
  counterOffset,
  type FieldSlot,
  fullSize,
  hasContent,
  isField,
  isFiller,
  namedMembers,
  namesIn,
  type Slot,
  type Structure,
} from '../layout/structure.js';
import { anyOf, CodeBuilder, literal, RECORD_PARAMETERS } from './codegen.js';
import type { FieldSet, RecordContext } from './field-set.js';

/** Writes a full-size record over blank code units, and adds its issues to the context. */
export type Encode = (units: Units, start: number, context: RecordContext, values: Values) => void;

/**
 * The names in each group around an item, from the record or array entry down. Generated code has the values of
 * these groups in `group0`, `group1` and so on.
 */
type Scopes = readonly ReadonlyMap<string, Slot>[];

const NO_VALUES: Values = Object.freeze({});

export function compileEncode(structure: Structure, fields: FieldSet): Encode {
  const compiler = new EncodeCompiler(structure, fields);
  return compiler.code.compile(compiler.group(structure.root, [])) as Encode;
}

class EncodeCompiler {
  readonly code = new CodeBuilder();
  private readonly counts: ArrayCounts;

  constructor(
    private readonly structure: Structure,
    private readonly fields: FieldSet,
  ) {
    this.counts = new ArrayCounts(fields);
  }

  /** Declares the function that writes a group. It takes the values of the outer groups, and then the group's own. */
  group(slot: Slot, outer: Scopes): string {
    const scopes = [...outer, namesIn(slot)];
    return this.code.procedure(
      parameters(scopes),
      slot.areas.map((area) => this.area(area, scopes)),
    );
  }

  /**
   * Of items that redefine each other, the first that has values is written. If that is the original, a longer
   * redefinition with values supplies the bytes beyond its end, and any issues of that redefinition are dropped.
   */
  private area(area: Area, scopes: Scopes): string {
    const [original] = area;
    if (area.length === 1) return this.member(original, scopes);
    const choices = area.map((slot) => ({
      slot,
      write: `${this.code.declare(parameters(scopes), this.member(slot, scopes))}(${parameters(scopes)});`,
      isGiven: this.isGiven(slot, scopes),
    }));
    const clear = (slot: Slot): string =>
      `units.fill(${this.fields.charset.blank}, base+${slot.offset}, base+${slot.offset + fullSize(slot)});`;
    const tails = choices
      .filter(({ slot }) => fullSize(slot) > fullSize(original))
      .sort((a, b) => fullSize(b.slot) - fullSize(a.slot))
      .map(({ slot, write, isGiven }) => `if (${isGiven}) { ${clear(slot)} ${write} }`);
    const writeTails = `const issues = context.issues;
      context.issues = undefined;
      ${tails.join('\n')}
      context.issues = issues;
      ${clear(original)}`;
    const branches = choices.map(
      ({ slot, write, isGiven }) =>
        `if (${isGiven}) { ${slot === original && tails.length > 0 ? writeTails : ''} ${write} }`,
    );
    return `${branches.join(' else ')} else ${choices[0]?.write}`;
  }

  private isGiven(slot: Slot, scopes: Scopes): string {
    const withMembers = (inner: Slot): Slot[] => [
      inner,
      ...(inner.item.occurs ? [] : namedMembers(inner).flatMap(withMembers)),
    ];
    const lookups = withMembers(slot).map((inner) => this.lookup(inner, scopes));
    return `[${lookups.filter((lookup) => lookup !== 'undefined').join()}].some(${this.code.constant(hasContent)})`;
  }

  private member(slot: Slot, scopes: Scopes): string {
    const given = this.lookup(slot, scopes);
    if (slot.item.occurs) return this.array(slot, given);
    if (isField(slot)) return this.field(slot, given);
    return `${this.group(slot, scopes)}(${parameters(scopes)}, ${this.asGroup(slot, given, 'base')});`;
  }

  private asGroup(slot: Slot, given: string, base: string): string {
    return `${this.code.constant(groupValues)}(${given}, ${this.code.constant(slot)}, ${base}, context)`;
  }

  private array(slot: Slot, given: string): string {
    const { code } = this;
    const writeEntry = isField(slot)
      ? `${code.declare(`${RECORD_PARAMETERS}, entry`, this.field(slot, 'entry'))}(units, entryBase, context, entry)`
      : `${this.group(slot, [])}(units, entryBase, context, ${this.asGroup(slot, 'entry', 'entryBase')})`;
    return `{
      const entries = ${given};
      const count = ${code.constant(this.counts)}.resolve(${code.constant(slot)}, entries, units, base, context);
      for (let i = 0; i < count; i++) {
        const entryBase = base + i * ${slot.size}, entry = entries?.[i];
        ${writeEntry};
      }
    }`;
  }

  private field(slot: FieldSlot, given: string): string {
    const { code } = this;
    const { initial, rules } = slot.item;
    if (isFiller(slot.item) && initial === undefined && !rules) return '';
    const field = this.fields.get(slot);
    const mayBeBlank = slot.storage.form !== 'binary' && slot.storage.form !== 'float';
    const isWritten = anyOf([
      ...(mayBeBlank ? ['value === undefined', 'value === null'] : []),
      field.codec.put?.(field.site(code)) ?? 'false',
      `${code.constant(field)}.write(units, base+${slot.offset}, value, context)`,
    ]);
    const isCounter = this.structure.counters.has(slot);
    return `{
      let value = ${given};
      ${initial === undefined ? '' : `if (value === undefined) value = ${code.constant(initial)};`}
      ${isCounter ? `if (${code.constant(this.counts)}.isStated(${code.constant(slot)}, value))` : ''}
      if (${isWritten}) { ${listRules(slot).length > 0 ? field.checkStatement(code) : ''} }
    }`;
  }

  /** An expression for an item's value. An outer group wins, so that `{ ...record, ZIP }` overrides a nested `ZIP`. */
  private lookup(slot: Slot, scopes: Scopes): string {
    const name = literal(slot.item.name);
    const candidates = scopes.flatMap((names, depth) => {
      if (names.get(slot.item.name) !== slot) return [];
      const property = `group${depth}[${name}]`;
      const isInherited = slot.item.name in Object.prototype;
      return isInherited ? `(Object.hasOwn(group${depth}, ${name}) ? ${property} : undefined)` : property;
    });
    this.code.useVariables('found');
    const innermost = candidates.pop() ?? 'undefined';
    return candidates.reduceRight(
      (rest, outer) => `((found = ${outer}) !== undefined ? found : ${rest})`,
      innermost,
    );
  }
}

/** Decides how many entries of each array are written, and fills in the counters that were not given. */
class ArrayCounts {
  private readonly unstated = new Set<Slot>();

  constructor(private readonly fields: FieldSet) {}

  /** Notes whether a counter has a value. If not, its array will supply one. */
  isStated(counter: Slot, value: unknown): boolean {
    if (hasContent(value)) this.unstated.delete(counter);
    else this.unstated.add(counter);
    return !this.unstated.has(counter);
  }

  /** Returns the number of entries to write, which after an issue is 0. */
  resolve(array: Slot, given: unknown, units: Units, base: number, context: RecordContext): number {
    const entries: unknown = given ?? [];
    if (!Array.isArray(entries)) return refuseArray(array, base, context, wrongType('a list', entries));
    const { counter, item } = array;
    const max = item.occurs?.max ?? 1;
    if (entries.length > max) {
      const message = `expected at most ${plural(max, 'entry', 'entries')}, found ${entries.length}`;
      return refuseArray(array, base, context, fieldError('too-long', message));
    }
    if (!counter) return max;
    if (this.unstated.delete(counter)) {
      const at = context.start + counterOffset(counter, base - context.start);
      this.fields.get(counter).write(units, at, BigInt(entries.length), context);
    }
    const issuesBefore = context.issues?.length;
    const count = this.fields.checkedCount(array, units, base, context);
    if (context.issues?.length !== issuesBefore) return count;
    if (entries.length >= count && !entries.slice(count).some(hasContent)) return count;
    const message = `expected ${plural(count, 'entry', 'entries')}, as ${counter.item.name} says, found ${entries.length}`;
    return refuseArray(array, base, context, fieldError('bad-count', message));
  }
}

function refuseArray(array: Slot, base: number, context: RecordContext, issue: FieldIssue): 0 {
  context.report(array, base + array.offset, issue, fullSize(array));
  return 0;
}

function parameters(scopes: Scopes): string {
  return [RECORD_PARAMETERS, ...scopes.map((_, depth) => `group${depth}`)].join(', ');
}

function groupValues(value: unknown, group: Slot, base: number, context: RecordContext): unknown {
  if (value === undefined || value === null) return NO_VALUES;
  if (typeof value === 'object' && !Array.isArray(value)) return value;
  context.report(group, base + group.offset, wrongType('a group of values', value));
  return NO_VALUES;
}
