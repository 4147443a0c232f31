import { isField, namesIn } from '../layout/structure.js';
import type { Codec } from './codec.js';
import type { Field } from './field-set.js';
import { literal, Source } from './source.js';
import type { ViewMaker } from './view.js';

export interface Picker {
  readonly make: ViewMaker;
  /** Some of the names are groups or tables, whose values hold on to the record's units. */
  readonly hasViews: boolean;
}

/** Makes a plain object with some of what a view gives. Where all of that is read, it is the quicker. */
export function compilePick(codec: Codec, names: readonly string[]): Picker {
  const source = new Source();
  const slots = namesIn(codec.structure.root);
  const fieldNamed = (name: string): Field | undefined => {
    const slot = slots.get(name);
    return slot && isField(slot) && !slot.item.occurs ? codec.fields.of(slot) : undefined;
  };
  const members = names.map((name) => {
    const value =
      fieldNamed(name)?.valueExpression(source) ??
      `${source.constant(codec)}.view(b, o, wellFormed)[${literal(name)}]`;
    // A literal `__proto__` key would set the prototype, and a computed one is slow.
    return `${name === '__proto__' ? `[${literal(name)}]` : literal(name)}: ${value}`;
  });
  const body = `const w = { wellFormed }; return { ${members.join(', ')} };`;
  const make = source.compile(source.declare('b, o, wellFormed', body)) as ViewMaker;
  return { make, hasViews: !names.every(fieldNamed) };
}
