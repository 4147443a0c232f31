import { FileError } from '../../common/errors/errors.js';
import { readTrees, type TreeRow } from '../binding/tree.js';
import { CellContext } from '../cells/cell.js';
import type { RowReader, TableOptions } from '../model/table.js';
import { checkRowLength } from '../model/limits.js';
import { readHead, type Text } from '../../common/encoding/decode.js';
import { parseObject } from './parse.js';

export function openJsonLines(text: Text, options: TableOptions): RowReader {
  const isDocument = /^\s*(\[|\{[ \t]*[\r\n])/.test(readHead(text, 1024));
  return {
    envelope: () => ({ head: '', tail: '', extension: '.jsonl' }),
    rows(types) {
      const context = new CellContext(options);
      if (text.assumption) context.remarkOnce('note', 'encoding', text.assumption);
      return readTrees(isDocument ? splitObjects(text.pieces()) : splitLines(text.pieces()), types, context);
    },
  };
}

function toRow(number: number, json: string): TreeRow {
  return { number, tree: parseObject(json), source: () => `${json.replace(/[\r\n]\s*/g, ' ')}\n` };
}

function* splitLines(pieces: Iterable<string>): Iterable<TreeRow> {
  let number = 0;
  let rest = '';
  let endsInCr = false;
  for (const piece of pieces) {
    const parts = (endsInCr && piece.startsWith('\n') ? piece.slice(1) : piece).split(/\r\n?|\n/);
    endsInCr = piece.endsWith('\r');
    parts[0] = rest + parts[0];
    rest = parts.pop() ?? '';
    for (const line of parts) {
      number++;
      if (line.trim() !== '') yield toRow(number, line.trim());
    }
    checkRowLength(rest.length, number + 1);
  }
  if (rest.trim() !== '') yield toRow(number + 1, rest.trim());
}

/** Cuts out the objects of one array, or objects that follow one another over many lines. */
function* splitObjects(pieces: Iterable<string>): Iterable<TreeRow> {
  let number = 0;
  let depth = 0;
  let openArrays = 0;
  let inString = false;
  let isEscaped = false;
  /** The part of the current object that was in earlier pieces. */
  let held = '';
  for (const piece of pieces) {
    let start = 0;
    for (let at = 0; at < piece.length; at++) {
      const character = piece.charAt(at);
      if (isEscaped) isEscaped = false;
      else if (inString) {
        isEscaped = character === '\\';
        inString = character !== '"';
      } else if (character === '{') start = depth++ === 0 ? at : start;
      else if (depth === 0) openArrays += arrayStep(character, number + 1);
      else if (character === '"') inString = true;
      else if (character === '}' && --depth === 0) {
        yield toRow(++number, held + piece.slice(start, at + 1));
        held = '';
      }
    }
    if (depth > 0) held += piece.slice(start);
    checkRowLength(held.length, number + 1);
  }
  if (depth > 0 || openArrays !== 0)
    throw new FileError(
      'truncated',
      'the JSON ends before it is complete; the file may be cut short',
      number + 1,
    );
}

/** How a character between objects changes the number of open arrays. */
function arrayStep(character: string, row: number): number {
  if (/[\s,]/.test(character)) return 0;
  if (character === '[' || character === ']') return character === '[' ? 1 : -1;
  throw new FileError('syntax', 'expected a JSON object for each row', row);
}
