import type { Item } from '../layout/layout.js';

export type UsageClause = Pick<Item, 'usage' | 'littleEndian'>;

/** COMP-0 and COMP-9 are Cobrix's names for a binary field with its high or its low byte first. */
const USAGES = new Map<string, UsageClause>([
  ['DISPLAY', { usage: 'display' }],
  ['BINARY', { usage: 'binary' }],
  ['COMP', { usage: 'binary' }],
  ['COMP-0', { usage: 'binary' }],
  ['COMP-4', { usage: 'binary' }],
  ['COMP-9', { usage: 'binary', littleEndian: true }],
  ['COMP-5', { usage: 'native-binary' }],
  ['COMP-3', { usage: 'packed' }],
  ['PACKED-DECIMAL', { usage: 'packed' }],
  ['COMP-1', { usage: 'float' }],
  ['COMP-2', { usage: 'double' }],
]);

/** Usages and clauses of other kinds of data, which are refused by name. */
const UNSUPPORTED =
  /^(?:COMP(?:UTATIONAL)?-(?:[\dXN]|3U)|INDEX|(?:PROCEDURE-|FUNCTION-)?POINTER|NATIONAL|DISPLAY-1|UTF-8|OBJECT|BINARY-(?:CHAR|SHORT|LONG|DOUBLE)|FLOAT-(?:SHORT|LONG)|RENAMES|GROUP-USAGE|TYPEDEF|DYNAMIC|UNBOUNDED)$/;

const CLAUSE_WORDS = new Set(
  `PIC PICTURE USAGE REDEFINES OCCURS TIMES TO DEPENDING ON ASCENDING DESCENDING INDEXED SIGN LEADING TRAILING SEPARATE
   JUST JUSTIFIED BLANK SYNC SYNCHRONIZED SYNCHRONISED VALUE VALUES EXTERNAL GLOBAL IS`.split(/\s+/),
);

export function usageNamed(word: string): UsageClause | undefined {
  return USAGES.get(word.toUpperCase().replace('COMPUTATIONAL', 'COMP'));
}

export function isUnsupported(word: string): boolean {
  return !usageNamed(word) && UNSUPPORTED.test(word.toUpperCase());
}

/** Whether a word belongs to a clause, and so cannot name an item. */
export function isReserved(word: string): boolean {
  return CLAUSE_WORDS.has(word.toUpperCase()) || usageNamed(word) !== undefined;
}
