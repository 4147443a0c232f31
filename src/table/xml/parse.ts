import { XMLParser } from 'fast-xml-parser';
import { localName, unescapeXml, unspellControls } from './escape.js';
import type { Branch, Tree } from '../binding/tree.js';
import { verbatim } from '../cells/cell.js';

/** What fast-xml-parser gives: an element, text or CDATA under its name, and an element's attributes under `:@`. */
type Node = Readonly<Record<string, unknown>>;
type Attributes = Readonly<Record<string, string>>;

/** Every value stays text. References are decoded by `unescapeXml`, which expands no entity of the document's own. */
const parser = new XMLParser({
  preserveOrder: true,
  ignoreAttributes: false,
  attributeNamePrefix: '',
  parseTagValue: false,
  parseAttributeValue: false,
  processEntities: false,
  trimValues: false,
  cdataPropName: '#cdata',
  ignorePiTags: true,
});

const NOT_DATA = /^(xmlns(:|$)|xml:|xsi:|_escaped$)/;
const BAD_REFERENCE: Tree = {
  is: 'fault',
  text: 'it has an & that should be written &amp;, or an entity that XML does not define',
};

/** Parses one row's element, whose tags `scanTags` has checked. A string is the cause of failing, which never quotes the data. */
export function parseElement(xml: string): Branch | string {
  try {
    const [element = {}] = parser.parse(xml) as Node[];
    const tree = toTree(element, true);
    return typeof tree !== 'string' && 'members' in tree ? tree : { members: [] };
  } catch {
    return 'the element cannot be parsed: it has a name that is reserved';
  }
}

function nodeName(node: Node): string {
  return Object.keys(node).find((key) => key !== ':@') ?? '';
}

/** The text directly in an element, or `undefined` if it has a bad reference. */
function joinText(children: readonly Node[]): string | undefined {
  let text = '';
  for (const { '#text': escaped = '', '#cdata': cdata } of children) {
    const part = cdata ? ((cdata as Node[])[0]?.['#text'] ?? '') : unescapeXml(String(escaped));
    if (part === undefined) return undefined;
    text += String(part);
  }
  return text;
}

function toTree(element: Node, isRow = false): Tree {
  const attributes = (element[':@'] ?? {}) as Attributes;
  const children = element[nodeName(element)] as Node[];
  const members: [string, Tree][] = [];
  for (const child of children) {
    const name = nodeName(child);
    if (!name.startsWith('#')) members.push([localName(name), toTree(child)]);
  }
  const text = joinText(children);
  const hasText = text?.trim() !== '';
  const named = Object.entries(attributes).filter(([name]) => !NOT_DATA.test(name));
  if (members.length === 0 && !isRow && (hasText || named.length === 0)) return toCell(text, attributes);
  if (hasText && !isRow) return { is: 'fault', text: 'it mixes text with elements' };
  return {
    members: [
      ...named.map(([name, value]): [string, Tree] => [localName(name), toCell(unescapeXml(value), {})]),
      ...members,
    ],
  };
}

function toCell(text: string | undefined, attributes: Attributes): Tree {
  if (text === undefined) return BAD_REFERENCE;
  const isVerbatim = attributes['xml:space'] === 'preserve';
  const kept = isVerbatim ? text : text.trim();
  const plain = attributes._escaped === 'true' ? unspellControls(kept) : kept;
  return isVerbatim ? verbatim(plain) : plain;
}
