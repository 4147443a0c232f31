import { FileError } from '../../common/errors/errors.js';
import { Framer } from './framer.js';
import { Window, type InputBytes } from './window.js';

/** Lines of one length, cut by that length, since their packed and binary fields may hold the bytes of a line end. */
export class FullLineFramer extends Framer {
  constructor(
    input: InputBytes,
    end: number,
    private readonly length: number,
    private readonly lineEnd: Buffer,
  ) {
    super(new Window(input, 0, end));
  }

  next(): boolean {
    const { window, length, lineEnd } = this;
    if (!window.need(length + lineEnd.length)) return window.need(length) && this.take(0, length, 0);
    const at = window.at + length;
    if (lineEnd.compare(window.bytes, at, at + lineEnd.length) === 0)
      return this.take(0, length, lineEnd.length);
    const message = `expected a line end after ${length} bytes, as in the records before, found other bytes`;
    throw new FileError('record-length', message, this.number + 1);
  }

  framedBytes(): Buffer {
    return Buffer.concat([this.recordBytes(), this.lineEnd]);
  }
}

/** Where the lines end if the file's size fits such lines. The last may lack its line end, or be followed by 0x1A. */
export function endOfFullLines(input: InputBytes, length: number, lineEnd: Buffer): number | undefined {
  const remainder = input.size % (length + lineEnd.length);
  if (remainder === 0 || remainder === length) return input.size;
  return remainder === 1 && input.bytes(input.size - 1, 1)[0] === 0x1a ? input.size - 1 : undefined;
}
