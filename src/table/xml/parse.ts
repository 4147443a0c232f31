import { XMLParser, XMLValidator } from 'fast-xml-parser';
import type { Branch, Tree } from '../binding/tree.js';
import { verbatim } from '../cells/cell.js';
import { unescapeXml, unspellControls } from './escape.js';
import { localName } from './tags.js';

/** An element, text or CDATA under its name, and an element's attributes under `:@`. */
type Node = Readonly<Record<string, unknown>>;
type Attributes = Readonly<Record<string, string>>;

/** Every value stays text, and references are decoded strictly here, not by the parser. */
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

/** One row's element, or the cause of failing, which never quotes the data. */
export function parseElement(xml: string): Branch | string {
  const verdict = XMLValidator.validate(xml);
  if (verdict !== true) {
    const cause =
      verdict.err.code === 'InvalidAttr'
        ? 'a broken attribute'
        : 'a bad name, or an & that should be written &amp;';
    return `this is not valid XML: line ${verdict.err.line} of the element has ${cause}`;
  }
  try {
    const [element = {}] = parser.parse(xml) as Node[];
    const tree = treeOf(element, true);
    return typeof tree !== 'string' && 'members' in tree ? tree : { members: [] };
  } catch {
    return 'the element cannot be parsed: it has a name that is reserved';
  }
}

function nameOf(node: Node): string {
  return Object.keys(node).find((key) => key !== ':@') ?? '';
}

function treeOf(element: Node, isRow = false): Tree {
  const attributes = (element[':@'] ?? {}) as Attributes;
  const children = element[nameOf(element)] as Node[];
  const members: [string, Tree][] = [];
  let text: string | undefined = '';
  for (const child of children) {
    const name = nameOf(child);
    if (!name.startsWith('#')) members.push([localName(name), treeOf(child)]);
    else {
      const part =
        name === '#cdata' ? ((child[name] as Node[])[0]?.['#text'] ?? '') : unescapeXml(String(child[name]));
      text = text === undefined || part === undefined ? undefined : text + String(part);
    }
  }
  const hasText = text?.trim() !== '';
  const named = Object.entries(attributes).filter(([name]) => !NOT_DATA.test(name));
  if (members.length === 0 && !isRow && (hasText || named.length === 0)) return cellOf(text, attributes);
  if (hasText && !isRow) return { is: 'fault', text: 'it mixes text with elements' };
  return {
    members: [
      ...named.map(([name, value]): [string, Tree] => [localName(name), cellOf(unescapeXml(value), {})]),
      ...members,
    ],
  };
}

function cellOf(text: string | undefined, attributes: Attributes): Tree {
  if (text === undefined) return BAD_REFERENCE;
  const isVerbatim = attributes['xml:space'] === 'preserve';
  const kept = isVerbatim ? text : text.trim();
  const plain = attributes._escaped === 'true' ? unspellControls(kept) : kept;
  return isVerbatim ? verbatim(plain) : plain;
}
