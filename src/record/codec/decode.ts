import { inspect } from 'node:util';
import type { Value, Values } from '../layout/layout.js';
import { isField, namedMembers, namesIn, type Slot } from '../layout/structure.js';
import type { Units } from '../../common/encoding/charset.js';
import { CodeBuilder, literal } from './codegen.js';
import type { Field, FieldSet } from './field-set.js';

/** The target of a lazy record's proxy: a full-size record, and the array entry within it. */
class Target {
  constructor(
    readonly units: Units,
    readonly start: number,
    /** `start`, plus how far the array indexes move this entry from the first. */
    readonly base: number,
    readonly wellFormed: boolean,
  ) {}

  /** Node calls this on the proxy, so that `console.log` shows the values and not the chunk of the file. */
  [inspect.custom](): object {
    return { ...this };
  }
}

type Getter = (target: Target) => Value;

/** Returns the values of the full-size record that begins at `start`. */
export type Decode = (units: Units, start: number, wellFormed: boolean) => Values;

/**
 * A lazy record decodes a field when it is read. It is a proxy, and not a class with getters, so that spreading it or
 * turning it into JSON gives its values. It lists a group's own members; deeper ones can be read but are not listed.
 */
export function compileLazyRecord(root: Slot, fields: FieldSet): Decode {
  const getters = new Map<Slot, Getter>();

  const getterFor = (slot: Slot): Getter => {
    let getter = getters.get(slot);
    if (!getter) {
      const entry = isField(slot) ? fieldGetter(fields.get(slot)) : groupGetter(createHandler(slot));
      getters.set(slot, (getter = slot.item.occurs ? arrayGetter(slot, entry, fields) : entry));
    }
    return getter;
  };

  const createHandler = (group: Slot): ProxyHandler<Target> => {
    const names: ReadonlyMap<string | symbol, Slot> = namesIn(group);
    const listed = new Set<string | symbol>(namedMembers(group).map(({ item }) => item.name));
    // A getter is compiled when its field is first read.
    const known = new Map<string | symbol, Getter>();
    if (group === root && !names.has('_record')) {
      known.set('_record', () => root.item.name);
      listed.add('_record');
    }
    const learn = (target: Target, name: string | symbol): unknown => {
      const slot = names.get(name);
      if (!slot) return Reflect.get(Object.prototype, name);
      known.set(name, getterFor(slot));
      return getterFor(slot)(target);
    };
    const get = (target: Target, name: string | symbol): unknown => {
      const getter = known.get(name);
      return getter ? getter(target) : learn(target, name);
    };
    return {
      get,
      has: (_, name) => listed.has(name) || names.has(name),
      ownKeys: () => [...listed],
      getOwnPropertyDescriptor: (target, name) =>
        listed.has(name) || names.has(name)
          ? { get: () => get(target, name), enumerable: true, configurable: true }
          : undefined,
      getPrototypeOf: () => Object.prototype,
      set: () => false,
      defineProperty: () => false,
      deleteProperty: () => false,
    };
  };

  const handler = createHandler(root);
  return (units, start, wellFormed) =>
    new Proxy(new Target(units, start, start, wellFormed), handler) as unknown as Values;
}

function fieldGetter(field: Field): Getter {
  return (target) => field.valueAt(target.units, target.base, target);
}

function groupGetter(handler: ProxyHandler<Target>): Getter {
  return (target) => new Proxy(target, handler) as unknown as Values;
}

function arrayGetter(array: Slot, entry: Getter, fields: FieldSet): Getter {
  return ({ units, start, base, wellFormed }) => {
    const count = fields.entryCount(array, units, start, base - start);
    const entries: Value[] = [];
    for (let index = 0; index < count; index++)
      entries.push(entry(new Target(units, start, base + index * array.size, wellFormed)));
    return entries;
  };
}

/** Decodes some named members at once into a plain object, which is faster than a lazy record if all are read. */
export interface Picker {
  readonly decode: Decode;
  /** Some of the names are groups or arrays, whose values are lazy and refer to the record's code units. */
  readonly isPartlyLazy: boolean;
}

export function compilePicker(
  root: Slot,
  fields: FieldSet,
  names: readonly string[],
  lazyRecord: Decode,
): Picker {
  const code = new CodeBuilder();
  const slots = namesIn(root);
  const findField = (name: string): Field | undefined => {
    const slot = slots.get(name);
    return slot && isField(slot) && !slot.item.occurs ? fields.get(slot) : undefined;
  };
  const members = names.map((name) => {
    const value =
      findField(name)?.valueExpression(code) ??
      `${code.constant(lazyRecord)}(units, base, wellFormed)[${literal(name)}]`;
    // A literal `__proto__` key would set the prototype, and a computed key is slow.
    return `${name === '__proto__' ? `[${literal(name)}]` : literal(name)}: ${value}`;
  });
  const body = `const context = { wellFormed }; return { ${members.join(', ')} };`;
  const decode = code.compile(code.declare('units, base, wellFormed', body)) as Decode;
  return { decode, isPartlyLazy: !names.every(findField) };
}
