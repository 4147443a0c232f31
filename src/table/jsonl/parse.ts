import type { Branch, Tree } from '../binding/tree.js';
import { verbatim } from '../cells/cell.js';
import { LIMITS } from '../model/limits.js';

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
export function parseObject(text: string): Branch | string {
  try {
    return new Parser(text).parse();
  } catch (error) {
    if (error instanceof JsonError) return error.message;
    throw error;
  }
}
