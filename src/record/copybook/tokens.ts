import type { CodeLine, Notices, Position } from './lines.js';

export interface Token extends Position {
  readonly kind: 'word' | 'literal' | 'period' | 'end';
  /** A literal keeps its quotes, and any letter before them. */
  readonly text: string;
  readonly startsLine: boolean;
}

/** A period, comma or semicolon separates only before a blank; elsewhere it may be part of a picture. */
const TOKEN =
  /\*>.*|([a-z]{0,2}(?:'(?:[^']|'')*(?:'|$)|"(?:[^"]|"")*(?:"|$)))|(\.+)(?= |$)|[,;](?=[ '"]|$)|((?:[^ .,;'"]|[.,;](?!\.*(?: |$)))+)/gi;
const CLOSED_LITERAL = /^[a-z]*(?:'(?:[^']|'')*'|"(?:[^"]|"")*")$/i;
const LONGEST_LINE = 10_000;

export function tokenise(lines: readonly CodeLine[], notices: Notices): Token[] {
  const tokens: Token[] = [];
  for (const line of lines) {
    if (line.text.length > LONGEST_LINE)
      throw notices.refusal(line, `the line is longer than the limit of ${LONGEST_LINE} characters`);
    const found = tokeniseLine(line);
    const last = tokens.at(-1);
    const [first] = found;
    if (
      line.continues &&
      last &&
      first &&
      last.kind === first.kind &&
      last.kind !== 'period' &&
      !CLOSED_LITERAL.test(last.text)
    ) {
      const text = last.text + first.text.slice(last.kind === 'literal' ? 1 : 0);
      if (text.length > LONGEST_LINE)
        throw notices.refusal(last, `this runs on beyond the limit of ${LONGEST_LINE} characters`);
      tokens[tokens.length - 1] = { ...last, text };
      found.shift();
    }
    tokens.push(...found);
  }
  const open = tokens.find(({ kind, text }) => kind === 'literal' && !CLOSED_LITERAL.test(text));
  if (open) throw notices.refusal(open, 'the literal has no closing quote');
  return tokens;
}

function tokeniseLine({ line, column, text }: CodeLine): Token[] {
  const tokens: Token[] = [];
  for (const { 0: matched, 1: literal, 2: period, 3: word, index } of text.matchAll(TOKEN)) {
    const kind = (literal && 'literal') || (period && 'period') || (word && 'word');
    if (kind)
      tokens.push({ kind, text: matched, line, column: column + index, startsLine: tokens.length === 0 });
  }
  return tokens;
}

const LONGEST_QUOTE = 40;

/** Walks tokens. Words are compared without regard to case. */
export class TokenStream {
  private index = 0;
  private readonly end: Token;

  constructor(
    private readonly tokens: readonly Token[],
    readonly notices: Notices,
  ) {
    const { line = 1, column = 1, text = '' } = tokens.at(-1) ?? {};
    this.end = { kind: 'end', text: '', line, column: column + text.length, startsLine: true };
  }

  peek(ahead = 0): Token {
    return this.tokens[this.index + ahead] ?? this.end;
  }

  take(): Token {
    return this.tokens[this.index++] ?? this.end;
  }

  /** Takes the next token if it is one of these words, and returns it in capitals. */
  accept(...words: string[]): string | undefined {
    const word = this.peek().text.toUpperCase();
    if (!words.includes(word)) return undefined;
    this.index++;
    return word;
  }

  expect(...words: string[]): string {
    const word = this.accept(...words);
    if (word === undefined) throw this.expected(words.join(' or '));
    return word;
  }

  expected(what: string): Error {
    const token = this.peek();
    const shown = /^[ -~]*$/.test(token.text)
      ? token.text.slice(0, LONGEST_QUOTE)
      : 'characters that are not COBOL';
    const found = { end: 'the end of the copybook', period: 'a period', literal: 'a literal', word: shown }[
      token.kind
    ];
    return this.notices.refusal(token, `expected ${what}, found ${found}`);
  }
}
