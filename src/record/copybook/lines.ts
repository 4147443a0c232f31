import { isReserved } from './words.js';
import { LayoutError } from '../../common/errors/errors.js';

/** A position in a copybook, counted from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** Collects the warnings of one copybook, and puts the position before those and its errors. */
export class Notices {
  readonly warnings: string[] = [];

  constructor(private readonly fileName: string) {}

  warn(position: Position, message: string): void {
    this.warnings.push(this.placed(position, message));
  }

  refusal(position: Position, message: string): LayoutError {
    return new LayoutError(this.placed(position, message));
  }

  private placed({ line, column }: Position, message: string): string {
    return `${this.fileName}, line ${line}, column ${column}: ${message}`;
  }
}

/** The program text of one line. */
export interface CodeLine extends Position {
  readonly text: string;
  /** The line continues the word or literal at the end of the line before. */
  readonly continues: boolean;
}

/** Where a card has its indicator, after the sequence area, and where its program text ends. Both count from 0. */
const INDICATOR = 6;
const MARGIN = 72;
const TAB_STOP = 8;

// eslint-disable-next-line no-control-regex
const FILE_MARKS = /^\ufeff|[\x1a\0]{1,256}\s{0,8}$/g;
const ENTRY = /^ *\d\d?(?: +\S|$)/;
const LISTING_DIRECTIVE = /^ *(?:(?:EJECT|SKIP[123])\.? *$|TITLE +['"]|>> *SOURCE\b)/i;

/** Strips comments, sequence areas and identification areas, from card images and free format alike. */
export function codeLines(text: string, notices: Notices): CodeLine[] {
  const lines = text
    .replace(FILE_MARKS, '')
    .split(/\r\n|[\n\r\u0085]/)
    .map(withPlainBlanks);
  const isFreeFormat = lines.some(beginsEntryAtLeft) && !lines.some(isNumberedEntry);
  return lines.flatMap((content, index) => {
    const line = index + 1;
    const code =
      isFreeFormat || beginsEntryAtLeft(content) ? freeLine(content, line) : cardLine(content, line, notices);
    return code && code.text.trim() !== '' && !LISTING_DIRECTIVE.test(code.text) ? [code] : [];
  });
}

function withPlainBlanks(line: string): string {
  const expanded = line
    .split('\t')
    .reduce((done, part) => done + ' '.repeat(TAB_STOP - (done.length % TAB_STOP)) + part);
  return expanded.replace(/[\f\u00a0]/g, ' ').trimEnd();
}

/** Whether the line has a level number and a name where a card would have its sequence area. */
function beginsEntryAtLeft(line: string): boolean {
  const [, name] = /^ {0,6}\d\d? +([\w:#@$-]*[a-z][\w:#@$-]*)/i.exec(line.slice(0, 2 * MARGIN)) ?? [];
  return (
    name !== undefined &&
    !isReserved(name) &&
    !(line[INDICATOR] === ' ' && /^ *\d\d? +[a-z]/i.test(line.slice(INDICATOR)))
  );
}

function isNumberedEntry(line: string): boolean {
  return (
    /^(?! *\*) *\S/.test(line.slice(0, INDICATOR)) &&
    line[INDICATOR] === ' ' &&
    /^ *\d\d? +[a-z]/i.test(line.slice(INDICATOR)) &&
    !isReserved(/\w+/.exec(line)?.[0] ?? '')
  );
}

function freeLine(content: string, line: number): CodeLine | undefined {
  if (/^ *\*|^\d{6}[*/]|^ {6}\//.test(content)) return undefined;
  const hasIdentification = /^ \w{0,7}\d$/.test(content.slice(MARGIN - 1)) && content.length === MARGIN + 8;
  const text = hasIdentification ? content.slice(0, MARGIN) : content;
  const continues = /^ {0,6}- +\S/.test(text);
  return { line, column: 1, text: continues ? text.replace('-', ' ') : text, continues };
}

function cardLine(content: string, line: number, notices: Notices): CodeLine | undefined {
  const indicator = content.charAt(INDICATOR);
  const code = content.slice(INDICATOR + 1);
  if (/[*/]/.test(indicator) || /^ *\*/.test(code)) return undefined;
  // A mark such as *CHG01 in the sequence area leaves the line alive; a lone * there is meant as a comment.
  if (/^ *\*/.test(content) && !/^\*\w{5} /.test(content)) {
    if (/^[ *]{7}/.test(content) && ENTRY.test(code) && /\bPIC/i.test(code))
      notices.warn(
        { line, column: content.indexOf('*') + 1 },
        'the line was taken as a comment, though its * is not in column 7',
      );
    return undefined;
  }
  if (/^d /i.test(content.slice(INDICATOR)) || /^ *>> *SOURCE\b/i.test(content)) return undefined;
  // Some editors lose the indicator's blank, so that the level number follows the sequence number directly.
  const start = /^\d\d? /.test(content.slice(INDICATOR)) ? INDICATOR : INDICATOR + 1;
  if (start > INDICATOR && !/^[ -]?$/.test(indicator))
    throw notices.refusal(
      { line, column: INDICATOR + 1 },
      'expected a blank, *, / or - in the indicator column of a card image',
    );
  const text = content.slice(start, MARGIN) + codePastMargin(content, { line, column: MARGIN + 1 }, notices);
  return { line, column: start + 1, text: text.padEnd(MARGIN - start), continues: indicator === '-' };
}

/** What lies past column 72 is the card's identification, unless the entry plainly runs on into it. */
function codePastMargin(content: string, position: Position, notices: Notices): string {
  const head = content.slice(INDICATOR + 1, MARGIN);
  const tail = content.slice(MARGIN);
  if (tail === '' || head.includes('*>')) return '';
  const straddles = !head.endsWith(' ') && !tail.startsWith(' ');
  const isInPicture =
    straddles &&
    /\bPIC(?:TURE)? +(?:IS +)?\S+$/i.test(head) &&
    /^[9Z*]+(?:\(\d+\))?(?:[+-]|CR|DB)?\.(?: |$)/i.test(tail);
  const hasEnded = head.trimEnd().endsWith('.') && !isInPicture && !endsInLiteral(head);
  const isIdentification =
    /^ *[\w#@$*/-]{1,8}$/.test(tail) && !isReserved(tail.trim()) && (!straddles || tail.length === 8);
  const clause = /\bPIC(?:TURE)? |\bCOMP(?:-\d)?\b|\bOCCURS \d/i;
  const isCode =
    !hasEnded &&
    !isIdentification &&
    (head.trim() !== '' || clause.test(tail)) &&
    (straddles || /[.'"](?: |$)/.test(tail) || isReserved(/\S+/.exec(tail)?.[0] ?? ''));
  if (isCode) {
    notices.warn(
      position,
      'the entry runs past column 72, where a compiler would cut it; it was read in full',
    );
    return tail.replace(/(?<=\.) +\w{6,8}$/, '');
  }
  if (clause.test(tail))
    notices.warn(position, 'a clause past column 72 was cut off, as a compiler would cut it');
  return '';
}

function endsInLiteral(text: string): boolean {
  return /['"]/.test(text.replace(/'[^']*'|"[^"]*"/g, ''));
}
