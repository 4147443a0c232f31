import { FileError } from '../../common/errors/errors.js';
import { readTrees, type TreeRow, type Branch, type Tree } from '../binding/tree.js';
import { CellContext, verbatim } from '../cells/cell.js';
import type { RowReader, TableOptions } from '../model/table.js';
import { checkRowLength, LIMITS } from '../model/limits.js';
import { readHead, type Text } from '../../common/encoding/decode.js';

export function openJsonLines(text: Text, options: TableOptions): RowReader {
  const isDocument = /^\s*(\[|\{[ \t]*[\r\n])/.test(readHead(text, 1024));
  return {
    envelope: () => ({ head: '', tail: '', extension: '.jsonl' }),
    rows(types) {
      const context = new CellContext({ ...options, keepsZeros: true });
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

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d{1,3})?/y;
const WORD = /true|false|null/y;
// eslint-disable-next-line no-control-regex -- JSON allows no bare control character in a string
const NOT_LITERAL = /[\\\x00-\x1f]/;

class JsonError extends Error {}

/**
 * A JSON parser that keeps numbers as text and every use of a repeated key. `JSON.parse` does neither. lossless-json
 * drops a repeated key whose values are equal, and makes `write` take about two thirds more CPU time.
 */
class Parser {
  private at = 0;

  constructor(private readonly text: string) {}

  parse(): Branch {
    if (this.peek() !== '{') this.fail('an object');
    const branch = this.object(1);
    if (this.peek() !== '') this.fail('the end of the line');
    return branch;
  }

  private value(depth: number): Tree {
    if (depth > LIMITS.nesting)
      throw new JsonError(`values are nested deeper than the limit of ${LIMITS.nesting}`);
    const next = this.peek();
    if (next === '"') return verbatim(this.string());
    if (next === '{') return this.object(depth + 1);
    if (next === '[') return { items: this.sequence(']', () => this.value(depth + 1)) };
    const number = this.match(NUMBER);
    if (number) return { is: 'number', text: number };
    const word = this.match(WORD) ?? this.fail('a value');
    return word === 'null' ? '' : word;
  }

  private object(depth: number): Branch {
    const members = this.sequence('}', () => {
      if (this.peek() !== '"') this.fail('a name in quotes');
      const name = this.string();
      if (!this.skip(':')) this.fail('a colon');
      return [name, this.value(depth)] as const;
    });
    return { members };
  }

  private sequence<T>(close: string, element: () => T): T[] {
    const elements: T[] = [];
    this.at++;
    if (this.skip(close)) return elements;
    do elements.push(element());
    while (this.skip(','));
    return this.skip(close) ? elements : this.fail(`a comma or ${close}`);
  }

  private string(): string {
    const { text, at: open } = this;
    let close = open + 1;
    while (close < text.length && text[close] !== '"') close += text[close] === '\\' ? 2 : 1;
    if (close >= text.length) this.fail('a string with its closing quote');
    const inner = text.slice(open + 1, close);
    try {
      const value = NOT_LITERAL.test(inner) ? (JSON.parse(`"${inner}"`) as string) : inner;
      this.at = close + 1;
      return value;
    } catch {
      return this.fail('a string with its special characters escaped');
    }
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private skip(character: string): boolean {
    const isThere = this.peek() === character;
    if (isThere) this.at++;
    return isThere;
  }

  private peek(): string {
    while (this.text.charCodeAt(this.at) <= 0x20) this.at++;
    return this.text.charAt(this.at);
  }

  private fail(expected: string): never {
    throw new JsonError(`this is not valid JSON: expected ${expected} at character ${this.at + 1}`);
  }
}

/** Parses one row's object. A string is the cause of failing, which never quotes the data. */
function parseObject(text: string): Branch | string {
  try {
    return new Parser(text).parse();
  } catch (error) {
    if (error instanceof JsonError) return error.message;
    throw error;
  }
}
