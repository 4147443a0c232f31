import { fault, wrongType } from '../fields/field.js';
import { plural } from '../../common/values/text.js';
import { rulesOf } from '../fields/rules.js';
import type { Values } from '../layout/layout.js';
import {
  counterOffset,
  fullSize,
  hasContent,
  isField,
  isFiller,
  namedMembers,
  namesIn,
  type Area,
  type FieldSlot,
  type Slot,
  type Structure,
} from '../layout/structure.js';
import type { Units } from '../../common/encoding/charset.js';
import { reportTable, type FieldSet, type Work } from './field-set.js';
import { literal, Source } from './source.js';

/** Writes a full-size record over units that are blank, and adds its problems to `work`. */
export type Encode = (units: Units, start: number, work: Work, values: Values) => void;

/** The groups around an item, from the record or table entry down. Generated code has their values in `g0`, `g1`... */
type Scopes = readonly ReadonlyMap<string, Slot>[];

const NOTHING: Values = Object.freeze({});

export function compileEncode(structure: Structure, fields: FieldSet): Encode {
  const compiler = new EncodeCompiler(structure, fields);
  return compiler.source.compile(compiler.group(structure.root, [])) as Encode;
}

class EncodeCompiler {
  readonly source = new Source();
  private readonly tables: TableWriter;

  constructor(
    private readonly structure: Structure,
    private readonly fields: FieldSet,
  ) {
    this.tables = new TableWriter(fields);
  }

  /** Declares the function that writes a group, which takes the values of the groups around it and then its own. */
  group(slot: Slot, outer: Scopes): string {
    const scopes = [...outer, namesIn(slot)];
    return this.source.procedure(
      parameters(scopes),
      slot.areas.map((area) => this.area(area, scopes)),
    );
  }

  /** The first view that has values is written. A longer view that has values supplies the bytes beyond its end. */
  private area(area: Area, scopes: Scopes): string {
    const [first] = area;
    if (area.length === 1) return this.member(first, scopes);
    const call = (view: Slot): string =>
      `${this.source.declare(parameters(scopes), this.member(view, scopes))}(${parameters(scopes)});`;
    const views = area.map((view) => ({ view, write: call(view), given: this.isGiven(view, scopes) }));
    const blank = (view: Slot): string =>
      `b.fill(${this.fields.charset.blank}, o+${view.offset}, o+${view.offset + fullSize(view)});`;
    const longer = views
      .filter(({ view }) => fullSize(view) > fullSize(first))
      .sort((a, b) => fullSize(b.view) - fullSize(a.view));
    const tails = longer.map(({ view, write, given }) => `if (${given}) { ${blank(view)} ${write} }`);
    const withTails =
      longer.length === 0
        ? ''
        : `const kept = w.problems; w.problems = undefined; ${tails.join('\n')} w.problems = kept; ${blank(first)}`;
    const branches = views.map(
      ({ view, write, given }) => `if (${given}) { ${view === first ? withTails : ''} ${write} }`,
    );
    return `${branches.join(' else ')} else ${views[0]?.write}`;
  }

  private isGiven(slot: Slot, scopes: Scopes): string {
    const named = (inner: Slot): Slot[] => [
      inner,
      ...(inner.item.occurs ? [] : namedMembers(inner).flatMap(named)),
    ];
    const lookups = named(slot).map((inner) => this.lookup(inner, scopes));
    return `[${lookups.filter((lookup) => lookup !== 'undefined').join()}].some(${this.source.constant(hasContent)})`;
  }

  private member(slot: Slot, scopes: Scopes): string {
    const value = this.lookup(slot, scopes);
    if (slot.item.occurs) return this.table(slot, value);
    if (isField(slot)) return this.field(slot, value);
    return `${this.group(slot, scopes)}(${parameters(scopes)}, ${this.asGroup(slot, value)});`;
  }

  private asGroup(slot: Slot, value: string): string {
    return `${this.source.constant(groupValues)}(${value}, ${this.source.constant(slot)}, o, w)`;
  }

  private table(slot: Slot, value: string): string {
    const { source } = this;
    const writeEntry = isField(slot)
      ? `${source.declare('b, o, w, value', this.field(slot, 'value'))}(b, o, w, entry)`
      : `${this.group(slot, [])}(b, o, w, ${this.asGroup(slot, 'entry')})`;
    const [tables, table] = [source.constant(this.tables), source.constant(slot)];
    return `{
      const given = ${value}, count = ${tables}.count(${table}, given, b, o, w), base = o;
      for (let i = 0; i < count; i++) { const o = base + i * ${slot.size}, entry = given?.[i]; ${writeEntry}; }
    }`;
  }

  private field(slot: FieldSlot, value: string): string {
    const { source } = this;
    const { initial, rules } = slot.item;
    if (isFiller(slot.item) && initial === undefined && !rules) return '';
    const field = this.fields.of(slot);
    const put = field.codec.put?.(field.site(source)) ?? 'false';
    const plain = `${source.constant(field)}.write(b, o+${slot.offset}, v, w)`;
    const check = rulesOf(slot).length > 0 ? field.checkStatement(source) : '';
    const isOptional = slot.storage.form !== 'binary' && slot.storage.form !== 'float';
    const write = `if (${isOptional ? 'v === undefined || v === null || ' : ''}${put} || ${plain}) { ${check} }`;
    const fetch = `v = ${value}; ${initial === undefined ? '' : `if (v === undefined) v = ${source.constant(initial)};`}`;
    if (!this.structure.counters.has(slot)) return `${fetch} ${write}`;
    return `${fetch} if (${source.constant(this.tables)}.isStated(${source.constant(slot)}, v)) { ${write} }`;
  }

  /** A value given flat wins over one given in its group, so that it can override a view that was spread. */
  private lookup(slot: Slot, scopes: Scopes): string {
    const { name } = slot.item;
    const places = scopes.flatMap((names, depth) => {
      if (names.get(name) !== slot) return [];
      const property = `g${depth}[${literal(name)}]`;
      return [
        name in Object.prototype
          ? `(Object.hasOwn(g${depth}, ${literal(name)}) ? ${property} : undefined)`
          : property,
      ];
    });
    const innermost = places.pop() ?? 'undefined';
    return places.reduceRight((rest, place) => `((v = ${place}) !== undefined ? v : ${rest})`, innermost);
  }
}

/** Settles how many entries of each table are written, and fills in the counters that were not given. */
class TableWriter {
  private readonly unstated = new Set<Slot>();

  constructor(private readonly fields: FieldSet) {}

  isStated(counter: Slot, value: unknown): boolean {
    if (hasContent(value)) this.unstated.delete(counter);
    else this.unstated.add(counter);
    return !this.unstated.has(counter);
  }

  count(table: Slot, given: unknown, units: Units, base: number, work: Work): number {
    const entries: unknown = given ?? [];
    if (!Array.isArray(entries)) {
      reportTable(work, table, base, wrongType('a list', entries));
      return 0;
    }
    const { counter, item } = table;
    const max = item.occurs?.max ?? 1;
    if (entries.length > max) {
      reportTable(
        work,
        table,
        base,
        fault('too-long', `expected at most ${plural(max, 'entry', 'entries')}, found ${entries.length}`),
      );
      return 0;
    }
    if (!counter) return max;
    if (this.unstated.delete(counter))
      this.fields
        .of(counter)
        .write(units, work.start + counterOffset(counter, base - work.start), BigInt(entries.length), work);
    const problemsBefore = work.problems?.length;
    const count = this.fields.checkedCount(table, units, base, work);
    if (
      work.problems?.length === problemsBefore &&
      (entries.length < count || entries.slice(count).some(hasContent))
    ) {
      const expected = `${plural(count, 'entry', 'entries')}, as ${counter.item.name} says`;
      reportTable(work, table, base, fault('bad-count', `expected ${expected}, found ${entries.length}`));
      return 0;
    }
    return count;
  }
}

function parameters(scopes: Scopes): string {
  return ['b', 'o', 'w', ...scopes.map((_, depth) => `g${depth}`)].join(', ');
}

function groupValues(value: unknown, group: Slot, base: number, work: Work): unknown {
  if (value === undefined || value === null) return NOTHING;
  if (typeof value === 'object' && !Array.isArray(value)) return value;
  work.report(group, base + group.offset, wrongType('a group of values', value));
  return NOTHING;
}
