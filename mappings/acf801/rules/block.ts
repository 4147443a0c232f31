import type { Issue } from '#sdk/format';
import { valueIn, warningOn, type Element } from '../../shared/federal/elements.js';
import { element, ELEMENTS, LEVELS, type Level } from './elements.js';
import type { Circumstances } from './ranges.js';

/** The codes of the Detail Data Assessment Report. */
export const MISSING = '1';
export const OUT_OF_RANGE = '2';
export type Inconsistency = 'd' | 'p' | 'f' | 'm' | 'r';
export type ErrorCode = typeof MISSING | typeof OUT_OF_RANGE | Inconsistency;

/** Why a record fails the file format check. */
type FormatError = 'wrong-format' | 'no-children' | 'no-settings' | 'no-identifier';

const NO_CODES: ReadonlyMap<number, ErrorCode> = new Map();

/** A family, child or setting record, with the records nested in it and what the checks have found. */
export class Block {
  readonly inner: Block[] = [];
  /** Most records have no error, and share one empty map. */
  codes: ReadonlyMap<number, ErrorCode> = NO_CODES;
  readonly warnings: Issue[] = [];
  /** The elements that were checked: all but those that the family or the period is exempt from. */
  subject: readonly Element<Circumstances>[] = [];
  formatError: FormatError | undefined;
  private readonly passed = new Array<string>(ELEMENTS.length + 1);

  constructor(
    readonly level: Level,
    readonly record: number,
    readonly text: string,
  ) {
    const { letter, length } = LEVELS[level];
    if (text.length !== length || !text.startsWith(letter)) this.formatError = 'wrong-format';
  }

  /** The nested records that pass the file format check. */
  get accepted(): Block[] {
    return this.inner.filter(({ formatError }) => !formatError);
  }

  /** An element's text as it was sent, or `''` when it is blank. */
  given(number: number): string {
    return valueIn(this.text, element(number));
  }

  /** The value of an element that is present and in range, or else `''`. */
  value(number: number): string {
    return this.passed[number] ?? '';
  }

  pass(number: number, value: string): void {
    this.passed[number] = value;
  }

  /** An element keeps the first code that it is given. */
  mark(number: number, code: ErrorCode): void {
    if (!this.codes.has(number)) this.codes = new Map(this.codes).set(number, code);
  }

  warn(number: number, code: string, message: string): void {
    this.warnings.push(warningOn(element(number), code, message));
  }
}
