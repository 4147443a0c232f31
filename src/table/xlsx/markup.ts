/**
 * Cuts elements out of a workbook's XML by regular expression. That is safe because programs write these parts, to a
 * schema in which the elements that we read never nest in their own kind. saxes takes two fifths more CPU time.
 */
import { FileError } from '../../common/errors/errors.js';
import { LIMITS, mebibytes } from '../model/limits.js';
import { unescapeXml, unspellControls } from '../xml/escape.js';
import { damaged } from './zip.js';

export interface Element {
  readonly attributes: string;
  readonly content: string;
}

const patterns = new Map<string, RegExp>();

function cachedPattern(key: string, source: () => string): RegExp {
  let pattern = patterns.get(key);
  if (!pattern) patterns.set(key, (pattern = new RegExp(source(), 'g')));
  return pattern;
}

/** The whole elements of a name, and where the first that is unfinished may begin. */
function cut(xml: string, name: string): { elements: Element[]; rest: number } {
  const opening = cachedPattern(name, () => `<((?:\\w+:)?${name})(?=[\\s/>])((?:[^<>"]|"[^"<]*")*)>`);
  const elements: Element[] = [];
  opening.lastIndex = 0;
  for (let match = opening.exec(xml); match; match = opening.exec(xml)) {
    const [, tag = '', attributes = ''] = match;
    const end = attributes.endsWith('/') ? opening.lastIndex : xml.indexOf(`</${tag}>`, opening.lastIndex);
    if (end < 0) return { elements, rest: match.index };
    elements.push({ attributes, content: xml.slice(opening.lastIndex, end) });
    opening.lastIndex = end;
  }
  const last = xml.lastIndexOf('<');
  return { elements, rest: last < 0 || xml.endsWith('>') || xml.includes('/>', last) ? xml.length : last };
}

export function elementsIn(xml: string, name: string): Element[] {
  return cut(xml, name).elements;
}

export function* streamElements(pieces: Iterable<string>, name: string): Iterable<Element> {
  let xml = '';
  for (const piece of pieces) {
    xml += piece;
    const { elements, rest } = cut(xml, name);
    yield* elements;
    xml = xml.slice(rest);
    if (xml.length > LIMITS.rowLength)
      throw new FileError(
        'limit',
        `a row of the workbook is longer than the limit of ${mebibytes(LIMITS.rowLength)}`,
      );
  }
  if (elementsIn(`${xml}</${/^<([\w:]+)/.exec(xml)?.[1]}>`, name).length > 0)
    throw damaged(`a ${name} is never closed`);
}

export function attribute({ attributes }: Element, name: string): string | undefined {
  const pattern = cachedPattern(`@${name}`, () => `\\s(?:\\w+:)?${name}\\s*=\\s*(?:"([^"]*)"|'([^']*)')`);
  pattern.lastIndex = 0;
  const match = pattern.exec(attributes);
  return match ? unescapeXml(match[1] ?? match[2] ?? '') : undefined;
}

export function isSet(element: Element | undefined, name: string): boolean {
  return element !== undefined && ['1', 'true'].includes(attribute(element, name) ?? '');
}

export function plainText(content: string): string {
  const text = content.startsWith('<![CDATA[')
    ? content.slice(9, -3)
    : unescapeXml(content.replace(/\r\n?/g, '\n'));
  if (text === undefined) throw damaged('it has text that is not XML');
  return unspellControls(text);
}

/** The text of a string whose parts may differ in format, without its phonetic guides. */
export function richText(content: string): string {
  const [spoken = ''] = content.split(/<(?:\w+:)?rPh\b/, 1);
  return elementsIn(spoken, 't')
    .map((run) => plainText(run.content))
    .join('');
}
