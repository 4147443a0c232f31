import type { Encoding } from '../../common/encoding/encodings.js';
import { FileError } from '../../common/errors/errors.js';
import { plural } from '../../common/values/text.js';
import { Widener } from '../../common/encoding/unicode.js';
import { Framer } from './framer.js';
import { endOfText } from './lines.js';
import { Window, type InputBytes } from './window.js';

/** What editors and transfers leave after the last record: a line end, an end-of-file mark, or both. */
// eslint-disable-next-line no-control-regex
const LEFTOVER = /^(?:\r?\n)?\x1a?$/;
const MOST_SUGGESTIONS = 4;

/** How many bytes from `first` on are records of this length, or `undefined` if the file ends inside one. */
export function wholeRecordBytes(input: InputBytes, first: number, length: number): number | undefined {
  const remainder = (input.size - first) % length;
  const isLeftover =
    remainder <= 3 && LEFTOVER.test(input.bytes(input.size - remainder, remainder).toString('latin1'));
  return isLeftover ? input.size - first - remainder : undefined;
}

export class FixedFramer extends Framer {
  /** `hint` is called only when the file is refused. */
  constructor(
    input: InputBytes,
    first: number,
    private readonly length: number,
    hint: () => string | undefined,
  ) {
    const bytes = wholeRecordBytes(input, first, length);
    if (bytes === undefined) throw partialRecord(input.size - first, length, hint());
    super(new Window(input, first, first + bytes));
  }

  next(): boolean {
    return this.window.need(this.length) && this.take(0, this.length, 0);
  }

  override ahead(length: number, starts: Int32Array, most: number): number {
    this.window.need(length + 1);
    const { bytes, at } = this.window;
    const count = Math.max(0, Math.min(most, Math.floor((bytes.length - at - 1) / length)));
    for (let index = 0; index <= count; index++) starts[index] = at + index * length;
    return count;
  }

  framedBytes(): Buffer {
    return Buffer.from(this.recordBytes());
  }
}

function partialRecord(size: number, length: number, hint: string | undefined): FileError {
  const whole = Math.floor(size / length);
  const lengths = lengthsNear(size, length);
  const suggestion =
    hint ?? (lengths.length > 0 ? `records of ${lengths.join(' or ')} bytes would fit` : undefined);
  const sum = `${plural(whole, 'record')} of ${length} bytes, with ${plural(size % length, 'byte')} left over`;
  const message = `the file ends inside a record: its ${size} bytes are ${sum}${suggestion ? `; ${suggestion}` : ''}`;
  return new FileError('partial-record', message, whole + 1);
}

function lengthsNear(size: number, length: number): number[] {
  const lengths: number[] = [];
  for (let candidate = Math.max(2, length >> 1); candidate <= 2 * length; candidate++)
    if (size % candidate === 0) lengths.push(candidate);
  lengths.sort((a, b) => Math.abs(a - length) - Math.abs(b - length));
  return lengths.slice(0, MOST_SUGGESTIONS).sort((a, b) => a - b);
}

/** Fixed records of Unicode text, whose length counts characters. */
export class UnicodeFixedFramer extends Framer {
  private readonly textEnd: number;
  private readonly widener: Widener;
  private readonly characters: Uint32Array;

  constructor(input: InputBytes, first: number, length: number, encoding: Encoding) {
    super(new Window(input, first, input.size));
    this.textEnd = endOfText(input, first, 'lines', encoding);
    this.widener = new Widener(encoding);
    this.characters = new Uint32Array(length);
  }

  next(): boolean {
    if (this.isLast()) return false;
    const { window, widener, characters } = this;
    window.need(4 * characters.length);
    const found = widener.widen(
      window.bytes,
      window.at,
      window.bytes.length,
      characters,
      0,
      characters.length,
    );
    if (found === characters.length) return this.take(0, widener.stoppedAt - window.at, 0);
    const message = `the file ends inside a record: expected ${characters.length} characters, found ${found} left over`;
    throw new FileError('partial-record', message, this.number + 1);
  }

  override isLast(): boolean {
    return this.window.position + this.window.at >= this.textEnd;
  }

  framedBytes(): Buffer {
    return Buffer.from(this.recordBytes());
  }
}
