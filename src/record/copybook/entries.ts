import type { Item } from '../layout/layout.js';
import type { Position } from './lines.js';
import type { Token, TokenStream } from './tokens.js';
import { isReserved, isUnsupported, usageNamed } from './words.js';

export type Clauses = { -readonly [K in keyof Omit<Item, 'name' | 'items'>]: Item[K] } & { value?: string };

/** One data description entry, as it was written. */
export interface Entry extends Position {
  readonly level: number;
  readonly name: string;
  readonly clauses: Clauses;
}

const LEVEL = /^\d\d?$/;
/** Colons and parentheses mark the prefix that COPY REPLACING fills in. */
const NAME = /^(?=.*[\p{L}_])[\p{L}\d_:#@$()-]+$/u;
const FIGURATIVE = /^(?:ZERO(?:E?S)?|SPACES?|(?:HIGH|LOW)-VALUES?|QUOTES?|NULLS?)$/i;
const CONDITION = 88;

/** Condition names are checked and left out: they list some values of a field, not all that it may hold. */
export function parseEntries(tokens: TokenStream): Entry[] {
  const entries: Entry[] = [];
  while (tokens.peek().kind !== 'end') {
    const isStraySequenceNumber =
      /^\d{6,8}$/.test(tokens.peek().text) && !tokens.peek().startsLine && tokens.peek(1).startsLine;
    if (tokens.peek().kind === 'period' || isStraySequenceNumber) tokens.take();
    else {
      const entry = parseEntry(tokens);
      if (entry.level !== CONDITION) entries.push(entry);
      else if (entry.clauses.picture)
        throw tokens.notices.refusal(entry, 'a condition name takes no picture');
    }
  }
  return entries;
}

function parseEntry(tokens: TokenStream): Entry {
  const first = tokens.peek();
  const { line, column } = first;
  if (tokens.accept('COPY', 'REPLACE'))
    throw tokens.notices.refusal(
      first,
      `${first.text.toUpperCase()} is not supported; put the text that it stands for in its place`,
    );
  const level = LEVEL.test(first.text) ? Number(first.text) : 0;
  if (level === 66)
    throw tokens.notices.refusal(
      first,
      'level 66 (RENAMES) is not supported; it takes no bytes, so the entry can be removed',
    );
  if (level < 1 || (level > 49 && level !== 77 && level !== CONDITION))
    throw tokens.expected('a level number from 01 to 49, 77 or 88');
  tokens.take();
  const name = isName(tokens.peek()) ? tokens.take().text : 'FILLER';
  const clauses: Clauses = {};
  while (tokens.peek().kind !== 'period') {
    if (tokens.peek().kind === 'end' || beginsEntry(tokens)) {
      tokens.notices.warn(first, `the entry for ${name} does not end in a period`);
      break;
    }
    const start = tokens.peek();
    const clause = parseClause(tokens);
    if (Object.keys(clause).some((key) => key in clauses))
      throw tokens.notices.refusal(
        start,
        `${name} has this clause twice; is a period or a level number missing?`,
      );
    Object.assign(clauses, clause);
  }
  return { line, column, level, name: name.toUpperCase() === 'FILLER' ? 'FILLER' : name, clauses };
}

function isName({ kind, text }: Token): boolean {
  return kind === 'word' && NAME.test(text) && !isReserved(text);
}

function beginsEntry(tokens: TokenStream): boolean {
  const next = tokens.peek(1);
  return (
    tokens.peek().startsLine &&
    LEVEL.test(tokens.peek().text) &&
    isName(next) &&
    !FIGURATIVE.test(next.text) &&
    !/^THR(?:U|OUGH)$/i.test(next.text)
  );
}

function parseClause(tokens: TokenStream): Clauses {
  if (tokens.accept('PIC', 'PICTURE')) return { picture: parsePictureString(tokens) };
  if (tokens.accept('REDEFINES')) return { redefines: parseName(tokens) };
  if (tokens.accept('OCCURS')) return { occurs: parseOccurs(tokens) };
  if (tokens.accept('VALUE', 'VALUES')) return { value: parseValues(tokens) };
  if (/^(?:SIGN|LEADING|TRAILING)$/i.test(tokens.peek().text)) return { sign: parseSign(tokens) };
  if (tokens.accept('JUST', 'JUSTIFIED')) {
    tokens.accept('RIGHT');
    return { justified: true };
  }
  if (tokens.accept('SYNC', 'SYNCHRONIZED', 'SYNCHRONISED')) {
    tokens.accept('LEFT', 'RIGHT');
    return { sync: true };
  }
  if (tokens.accept('BLANK')) {
    tokens.accept('WHEN');
    tokens.expect('ZERO', 'ZEROS', 'ZEROES');
    return { blankWhenZero: true };
  }
  // These say who shares the record, and nothing of its bytes.
  if (tokens.accept('IS', 'EXTERNAL', 'GLOBAL')) return {};
  return parseUsage(tokens);
}

function parseUsage(tokens: TokenStream): Clauses {
  const isAnnounced = tokens.accept('USAGE') !== undefined;
  tokens.accept('IS');
  refuseUnsupported(tokens);
  const usage = usageNamed(tokens.peek().text);
  if (!usage) throw tokens.expected(isAnnounced ? 'a usage' : 'a clause or a period');
  tokens.take();
  return usage;
}

function refuseUnsupported(tokens: TokenStream): void {
  const token = tokens.peek();
  if (isUnsupported(token.text))
    throw tokens.notices.refusal(token, `${token.text.toUpperCase()} is not supported`);
}

function parsePictureString(tokens: TokenStream): string {
  tokens.accept('IS');
  if (tokens.peek().kind !== 'word') throw tokens.expected('a picture');
  let picture = tokens.take().text;
  // A blank often strays before or into the parentheses.
  while (tokens.peek().kind === 'word' && (/^[()]/.test(tokens.peek().text) || picture.endsWith('(')))
    picture += tokens.take().text;
  return picture.toUpperCase();
}

function parseName(tokens: TokenStream): string {
  if (!isName(tokens.peek())) throw tokens.expected('a name');
  return tokens.take().text;
}

function parseCount(tokens: TokenStream): number {
  refuseUnsupported(tokens);
  if (!/^\d+$/.test(tokens.peek().text)) throw tokens.expected('a whole number');
  return Number(tokens.take().text);
}

function parseOccurs(tokens: TokenStream): Item['occurs'] {
  const start = tokens.peek();
  const first = parseCount(tokens);
  const last = tokens.accept('TO') ? parseCount(tokens) : undefined;
  tokens.accept('TIMES');
  skipKeysAndIndexes(tokens);
  const max = last ?? first;
  if (!tokens.accept('DEPENDING')) {
    if (last !== undefined)
      tokens.notices.warn(start, `the table has no DEPENDING ON, so it always has ${max} entries`);
    return { min: max, max };
  }
  tokens.accept('ON');
  const names = [parseName(tokens)];
  while (tokens.accept('OF', 'IN')) names.push(parseName(tokens));
  skipKeysAndIndexes(tokens);
  return { min: last === undefined ? 0 : first, max, dependingOn: names.join(' OF ') };
}

function skipKeysAndIndexes(tokens: TokenStream): void {
  while (tokens.accept('ASCENDING', 'DESCENDING', 'INDEXED')) {
    tokens.accept('KEY', 'BY');
    tokens.accept('IS');
    do parseName(tokens);
    while (isName(tokens.peek()) && !isUnsupported(tokens.peek().text));
  }
}

function parseSign(tokens: TokenStream): Item['sign'] {
  tokens.accept('SIGN');
  tokens.accept('IS');
  const position = tokens.expect('LEADING', 'TRAILING') === 'LEADING' ? 'leading' : 'trailing';
  const separate = tokens.accept('SEPARATE') !== undefined;
  if (separate) tokens.accept('CHARACTER');
  return { position, separate };
}

/** Returns the value as it was written, if there is only one. */
function parseValues(tokens: TokenStream): string | undefined {
  const isPart = ({ kind, text }: Token): boolean =>
    kind === 'literal' ||
    FIGURATIVE.test(text) ||
    /^(?:[+-]?[.,]?\d[\d.,]*(?:E[+-]?\d+)?|ALL|THRU|THROUGH|&|WHEN|SET|TO|FALSE)$/i.test(text);
  tokens.accept('IS', 'ARE');
  if (!isPart(tokens.peek())) throw tokens.expected('a value');
  const parts = [tokens.take().text];
  while (isPart(tokens.peek()) && !beginsEntry(tokens)) parts.push(tokens.take().text);
  const isRepeated = parts.length === 2 && /^ALL$/i.test(parts[0] ?? '');
  return parts.length === 1 || isRepeated ? parts.join(' ') : undefined;
}
