import { isField, namesIn } from '../structure.js';
import type { Codec } from './codec.js';
import { literal, Source } from './source.js';
import type { ViewMaker } from './view.js';

/** Makes a plain object with some of what a view gives. Where all of that is read, it is the quicker. */
export function compilePick(codec: Codec, names: readonly string[]): ViewMaker {
  const source = new Source();
  const slots = namesIn(codec.structure.root);
  const members = names.map((name) => {
    const slot = slots.get(name);
    const value =
      slot && isField(slot) && !slot.item.occurs
        ? codec.fields.of(slot).valueExpression(source)
        : `${source.constant(codec)}.view(b, o, wellFormed)[${literal(name)}]`;
    // A literal `__proto__` key would set the prototype, and a computed one is slow.
    return `${name === '__proto__' ? `[${literal(name)}]` : literal(name)}: ${value}`;
  });
  const body = `const w = { wellFormed }; return { ${members.join(', ')} };`;
  return source.compile(source.declare('b, o, wellFormed', body)) as ViewMaker;
}
