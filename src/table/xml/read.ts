import { XMLParser } from 'fast-xml-parser';
import { FileError } from '../../common/errors/errors.js';
import type { Text } from '../../common/encoding/decode.js';
import { readTrees, type TreeRow, type Branch, type Tree } from '../binding/tree.js';
import { CellContext, takeIssues, verbatim } from '../cells/cell.js';
import { checkRowLength } from '../model/limits.js';
import type { RowReader, TableOptions } from '../model/table.js';
import { localName, unescapeXml, unspellControls } from './escape.js';
import { findRowElement } from './row-element.js';
import { scanTags, type Tag, tagText } from './tags.js';
import { XML_DECLARATION } from './write.js';

export function openXml(text: Text, options: TableOptions): RowReader {
  /** The opening tags around the first row. */
  let ancestors: readonly string[] | undefined;

  function* cutRows(rowName: string | undefined, context: CellContext): Iterable<TreeRow> {
    /** The open elements that are outside the rows. */
    const outer: Tag[] = [];
    let number = 0;
    let depth = 0;
    let xml = '';
    let hasBrokenAttribute = false;
    // Each row is held back until the next, so that a warning about text after the last has a row to go with.
    let previous: TreeRow | undefined;
    for (const tag of scanTags(text.pieces(), () => number + 1)) {
      if (depth === 0 && !(tag.opens && tag.name === rowName)) {
        if (tag.followsText) warnOfStrayText(outer, rowName, context);
        if (tag.opens) outer.push(tag);
        else outer.pop();
        continue;
      }
      xml += depth === 0 ? tagText(tag) : tag.source;
      checkRowLength(xml.length, number + 1);
      hasBrokenAttribute ||= tag.hasBrokenAttribute;
      depth += tag.opens ? 1 : -1;
      if (depth > 0) continue;
      ancestors ??= outer.map(tagText);
      if (previous) yield previous;
      previous = toRow(++number, xml, hasBrokenAttribute);
      xml = '';
      hasBrokenAttribute = false;
    }
    if (previous) yield previous;
    else if (takeIssues(context).some(({ severity }) => severity === 'warning'))
      throw new FileError('no-rows', `the XML has values, and no element ${rowName ?? 'for a row'}`);
  }

  return {
    envelope() {
      const tags = ancestors?.length ? ancestors : ['<records>'];
      const tail = tags
        .map((tag) => `</${/[^<\s>]+/.exec(tag)?.[0]}>\n`)
        .reverse()
        .join('');
      return { head: `${XML_DECLARATION}${tags.join('\n')}\n`, tail, extension: '.xml' };
    },
    *rows(types) {
      const context = new CellContext({ ...options, keepsZeros: true });
      if (text.assumption) context.remarkOnce('note', 'encoding', text.assumption);
      const rowName = options.rowName ?? findRowElement(text, types);
      yield* readTrees(cutRows(rowName, context), types, context);
    },
  };
}

function toRow(number: number, xml: string, hasBrokenAttribute: boolean): TreeRow {
  const tree = hasBrokenAttribute
    ? 'this is not valid XML: the element has a broken attribute'
    : parseElement(xml);
  return { number, tree, source: () => `${xml}\n` };
}

function warnOfStrayText(outer: readonly Tag[], rowName: string | undefined, context: CellContext): void {
  const path = outer.map(({ name }) => name).join('/');
  context.remarkOnce(
    'warning',
    'outside-rows',
    `text in /${path} is outside every ${rowName ?? 'row'} element, and is not read`,
  );
}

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
function parseElement(xml: string): Branch | string {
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
