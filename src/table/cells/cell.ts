import type { Issue, Severity } from '../../common/errors/findings.js';

/** A cell as a file gives it: plain text without blanks around it, or a value whose kind the file marks. */
export type Cell = string | MarkedCell;

export interface MarkedCell {
  /**
   * - `verbatim`: text that was quoted, so that its blanks and its shape are meant.
   * - `number`: exact decimal text, perhaps with an exponent.
   * - `date`: `yyyy-MM-dd`, `yyyy-MM-ddTHH:mm:ss` or `HH:mm:ss`.
   * - `fault`: no value; the text gives the cause.
   */
  readonly is: 'verbatim' | 'number' | 'date' | 'fault';
  readonly text: string;
}

/** Text such as `1.23E+11`, which a spreadsheet makes of a long number in a narrow column. */
export const SCIENTIFIC = /^\d(?:[.,]\d+)?E\+\d\d$/i;

/** What pasting from a web page or a Mac leaves in text: non-breaking and zero-width spaces, and combining accents. */
const UNTIDY = /[\u0300-\u036f\xa0\u202f\u200b\ufeff]/;

/** Text as it looks on the screen. */
export function tidy(text: string): string {
  if (!UNTIDY.test(text)) return text;
  return text
    .replace(/[\xa0\u202f]/g, ' ')
    .replace(/[\u200b\ufeff]/g, '')
    .normalize()
    .trim();
}

/** Whether text would be read as something else unless it is marked as verbatim. */
export function needsMarking(text: string): boolean {
  return (
    text.trim().length !== text.length || UNTIDY.test(text) || (text.length > 4 && SCIENTIFIC.test(text))
  );
}

export function verbatim(text: string): Cell {
  return needsMarking(text) ? { is: 'verbatim', text } : text;
}

export function trimmedText(cell: Cell): string {
  return typeof cell === 'string' ? cell : cell.text.trim();
}

/** How dates and numbers are written. */
export interface CellOptions {
  readonly dateOrder?: 'mdy' | 'dmy';
  readonly decimalMark?: '.' | ',';
  /** The first of the hundred years that a two-digit year can mean. Without it, such a year is refused. */
  readonly centuryStart?: number;
}

export interface Conventions extends CellOptions {
  /** Semicolons divide the cells, as they do where the decimal mark is a comma. */
  readonly semicolons?: boolean;
  /** The file is XML or JSON, whose text no spreadsheet has taken for a number. */
  readonly keepsZeros?: boolean;
}

/** An `Issue` in the shape that the library has released to a column's own `read`: its field is called `column`. */
interface ColumnIssue {
  readonly severity: Severity;
  readonly code: string;
  readonly message: string;
  readonly column?: string;
}

const NONE: readonly never[] = [];
/** This bounds the memory of `remarkOnce`, since a wrong file can give a new message on every row. */
const MOST_MESSAGES_SAID_ONCE = 1_000;

/** How the cells of one table are read, and the issues of the current row. */
export class CellContext {
  /** The column that is being read, which an issue is then about. */
  column: string | undefined;
  private problems: ColumnIssue[] | undefined;
  private readonly said = new Set<string>();

  constructor(readonly conventions: Conventions) {}

  /** Reports an error, and returns the `null` that stands in for the value. */
  refuse(code: string, message: string): null {
    this.remark('error', code, message);
    return null;
  }

  remark(severity: Severity, code: string, message: string): void {
    (this.problems ??= []).push({ severity, code, message, column: this.column });
  }

  /** Reports what is true of the whole table, and would otherwise be said on every row. */
  remarkOnce(severity: Severity, code: string, message: string): void {
    if (this.said.has(message) || this.said.size >= MOST_MESSAGES_SAID_ONCE) return;
    this.said.add(message);
    (this.problems ??= []).push({ severity, code, message });
  }

  takeProblems(): readonly ColumnIssue[] {
    const problems = this.problems ?? NONE;
    this.problems = this.column = undefined;
    return problems;
  }
}

/** Ends the current row, and returns what was reported about it. */
export function takeIssues(context: CellContext): readonly Issue[] {
  const problems = context.takeProblems();
  return problems.length === 0 ? NONE : problems.map(({ column, ...issue }) => ({ ...issue, field: column }));
}
