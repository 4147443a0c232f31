// The config's JSON Schema, for editors. The gateway itself checks more than a JSON Schema can say.
import { z } from 'zod';
import { configSchema } from '../dist/src/config/schema.js';

export function configJsonSchema() {
  const schema = z.toJSONSchema(configSchema, { io: 'input', target: 'draft-7', unrepresentable: 'any' });
  // Its default is the zone of the machine that runs this.
  delete schema.properties.timeZone.default;
  return `${JSON.stringify({ title: 'Crossdock config', ...schema }, asEditorsSeeIt, 2)}\n`;
}

/** The gateway reads every scalar as text, where an editor takes `22` for a number and `true` for a flag. */
function asEditorsSeeIt(_key, node) {
  if (node?.oneOrMore) {
    const { oneOrMore: _mark, default: fallback, ...list } = node;
    return { anyOf: [list.items, list], default: fallback };
  }
  if (node?.type !== 'string') return node;
  if (!node.enum) return { ...node, type: ['string', 'number'] };
  const { type: _type, ...rest } = node;
  return { ...rest, enum: node.enum.map((word) => ({ true: true, false: false })[word] ?? word) };
}
