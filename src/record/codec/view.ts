import { inspect } from 'node:util';
import type { Value, Values } from '../layout/layout.js';
import { isField, namedMembers, namesIn, type Slot } from '../layout/structure.js';
import type { Units } from '../../common/encoding/charset.js';
import type { Field, FieldSet } from './field-set.js';

/** What stands behind a view: a full-size record, and the table entry that the view is in. */
class Place {
  constructor(
    readonly units: Units,
    readonly start: number,
    /** `start`, plus how far this entry lies from the first. */
    readonly base: number,
    readonly wellFormed: boolean,
  ) {}

  /** Node calls this on the proxy, so that `console.log` shows the values and not the chunk of the file. */
  [inspect.custom](): object {
    return { ...this };
  }
}

type Getter = (place: Place) => Value;

export type ViewMaker = (units: Units, start: number, wellFormed: boolean) => Values;

/**
 * A view is a proxy, and no class with getters, so that spreading it or turning it into JSON gives its values and
 * not an empty object. It lists a group's own members; deeper ones can be named but are not listed.
 */
export function compileView(root: Slot, fields: FieldSet): ViewMaker {
  const getters = new Map<Slot, Getter>();

  const getterOf = (slot: Slot): Getter => {
    let getter = getters.get(slot);
    if (!getter) {
      const entry = isField(slot) ? fieldGetter(fields.of(slot)) : groupGetter(handlerOf(slot));
      getters.set(slot, (getter = slot.item.occurs ? tableGetter(slot, entry, fields) : entry));
    }
    return getter;
  };

  const handlerOf = (group: Slot): ProxyHandler<Place> => {
    const names: ReadonlyMap<string | symbol, Slot> = namesIn(group);
    const listed = new Set<string | symbol>(namedMembers(group).map(({ item }) => item.name));
    // A getter is compiled when its field is first read.
    const known = new Map<string | symbol, Getter>();
    if (group === root && !names.has('_record')) {
      known.set('_record', () => root.item.name);
      listed.add('_record');
    }
    const learn = (place: Place, name: string | symbol): unknown => {
      const slot = names.get(name);
      if (!slot) return Reflect.get(Object.prototype, name);
      known.set(name, getterOf(slot));
      return getterOf(slot)(place);
    };
    const get = (place: Place, name: string | symbol): unknown => {
      const getter = known.get(name);
      return getter ? getter(place) : learn(place, name);
    };
    return {
      get,
      has: (_, name) => listed.has(name) || names.has(name),
      ownKeys: () => [...listed],
      getOwnPropertyDescriptor: (place, name) =>
        listed.has(name) || names.has(name)
          ? { get: () => get(place, name), enumerable: true, configurable: true }
          : undefined,
      getPrototypeOf: () => Object.prototype,
      set: () => false,
      defineProperty: () => false,
      deleteProperty: () => false,
    };
  };

  const handler = handlerOf(root);
  return (units, start, wellFormed) =>
    new Proxy(new Place(units, start, start, wellFormed), handler) as unknown as Values;
}

function fieldGetter(field: Field): Getter {
  return (place) => field.valueAt(place.units, place.base, place);
}

function groupGetter(handler: ProxyHandler<Place>): Getter {
  return (place) => new Proxy(place, handler) as unknown as Values;
}

function tableGetter(table: Slot, entry: Getter, fields: FieldSet): Getter {
  return ({ units, start, base, wellFormed }) => {
    const count = fields.entryCount(table, units, start, base - start);
    const entries: Value[] = [];
    for (let index = 0; index < count; index++)
      entries.push(entry(new Place(units, start, base + index * table.size, wellFormed)));
    return entries;
  };
}
