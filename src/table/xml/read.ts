import { FileError } from '../../common/errors/errors.js';
import { readTrees, type TreeRow } from '../binding/tree.js';
import { CellContext } from '../cells/cell.js';
import type { RowReader, TableOptions } from '../model/table.js';
import { checkRowLength } from '../model/limits.js';
import type { Text } from '../../common/encoding/decode.js';
import { parseElement } from './parse.js';
import { findRowElement } from './row-element.js';
import { type Markup, scanMarkup } from './tags.js';
import { XML_DECLARATION } from './write.js';

export function openXml(text: Text, options: TableOptions): RowReader {
  /** The opening tags around the first row. */
  let ancestors: readonly string[] | undefined;

  function* elements(rowName: string | undefined, reading: CellContext): Iterable<TreeRow> {
    const open: Markup[] = [];
    let [number, depth, xml] = [0, 0, ''];
    // Each row waits for the next, so that what follows the last can still be remarked on.
    let held: TreeRow | undefined;
    for (const markup of scanMarkup(text.pieces(), () => number + 1)) {
      const { before, name, opens, closes } = markup;
      if (depth === 0 && !(opens && name === rowName)) {
        if (before.trim() !== '') remarkOnStray(open, rowName, reading);
        if (opens) open.push(markup);
        if (closes) open.pop();
        continue;
      }
      xml += depth === 0 ? markup.text : before + markup.text;
      checkRowLength(xml.length, number + 1);
      depth += Number(opens) - Number(closes);
      if (depth > 0) continue;
      ancestors ??= open.map((tag) => tag.text);
      if (held) yield held;
      held = rowOf(++number, xml);
      xml = '';
    }
    if (held) yield held;
    else if (reading.takeProblems().some(({ severity }) => severity === 'warning'))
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
      const reading = new CellContext(options);
      if (text.assumption) reading.remarkOnce('note', 'encoding', text.assumption);
      const rowName =
        options.rowName ??
        findRowElement(
          scanMarkup(text.pieces(), () => 1),
          types,
        );
      yield* readTrees(elements(rowName, reading), types, reading);
    },
  };
}

function rowOf(number: number, xml: string): TreeRow {
  return { number, tree: parseElement(xml), source: () => `${xml}\n` };
}

function remarkOnStray(open: readonly Markup[], rowName: string | undefined, reading: CellContext): void {
  const path = open.map(({ name }) => name).join('/');
  reading.remarkOnce(
    'warning',
    'outside-rows',
    `text in /${path} is outside every ${rowName ?? 'row'} element, and is not read`,
  );
}
