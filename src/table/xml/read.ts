import { FileError } from '../../common/errors/errors.js';
import type { Text } from '../../common/encoding/decode.js';
import { readTrees, type TreeRow } from '../binding/tree.js';
import { CellContext, takeIssues } from '../cells/cell.js';
import { checkRowLength } from '../model/limits.js';
import type { RowReader, TableOptions } from '../model/table.js';
import { parseElement } from './parse.js';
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
      const context = new CellContext(options);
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
