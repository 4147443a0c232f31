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
      const reading = new CellContext(options);
      if (text.assumption) reading.remarkOnce('note', 'encoding', text.assumption);
      return readTrees(isDocument ? objects(text.pieces()) : lines(text.pieces()), types, reading);
    },
  };
}

function rowOf(number: number, json: string): TreeRow {
  return { number, tree: parseObject(json), source: () => `${json.replace(/[\r\n]\s*/g, ' ')}\n` };
}

function* lines(pieces: Iterable<string>): Iterable<TreeRow> {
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
      if (line.trim() !== '') yield rowOf(number, line.trim());
    }
    checkRowLength(rest.length, number + 1);
  }
  if (rest.trim() !== '') yield rowOf(number + 1, rest.trim());
}

/** The objects of one array, or objects that follow one another over many lines. */
function* objects(pieces: Iterable<string>): Iterable<TreeRow> {
  let [number, depth, arrays] = [0, 0, 0];
  let [inString, isEscaped] = [false, false];
  let held = '';
  for (const piece of pieces) {
    let start = 0;
    for (let at = 0; at < piece.length; at++) {
      const character = piece.charAt(at);
      if (inString)
        [inString, isEscaped] = [isEscaped || character !== '"', !isEscaped && character === '\\'];
      else if (character === '{') start = depth++ === 0 ? at : start;
      else if (depth === 0) arrays += arrayStep(character, number + 1);
      else if (character === '"') inString = true;
      else if (character === '}' && --depth === 0) {
        yield rowOf(++number, held + piece.slice(start, at + 1));
        held = '';
      }
    }
    if (depth > 0) held += piece.slice(start);
    checkRowLength(held.length, number + 1);
  }
  if (depth > 0 || arrays !== 0)
    throw new FileError(
      'truncated',
      'the JSON ends before it is complete; the file may be cut short',
      number + 1,
    );
}

function arrayStep(character: string, row: number): number {
  if (/[\s,]/.test(character)) return 0;
  if (character === '[' || character === ']') return character === '[' ? 1 : -1;
  throw new FileError('syntax', 'expected a JSON object for each row', row);
}
