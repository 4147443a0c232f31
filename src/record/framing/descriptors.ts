import { FileError } from '../../common/errors/errors.js';
import { DESCRIPTORS, type DescriptorFraming } from './framings.js';
import { Framer } from './framer.js';
import { Window, type InputBytes } from './window.js';

export const WORD = 4;
/** The largest block that z/OS writes without the large block interface. */
export const BLOCK_SIZE = 32_760;
const END_OF_FILE = 0x1a;

/** The most bytes that a record can have. */
export function longestRecord(framing: DescriptorFraming): number {
  if (framing === 'bdw') return BLOCK_SIZE - 2 * WORD;
  return 0xffff - (DESCRIPTORS[framing].countsItself ? WORD : 0);
}

/** A little-endian word is IBM's with all four bytes reversed. */
export function writeDescriptor(bytes: Buffer, at: number, length: number, framing: DescriptorFraming): void {
  const { littleEndian, countsItself } = DESCRIPTORS[framing === 'bdw' ? 'rdw' : framing];
  const word = (length + (countsItself ? WORD : 0)) * 0x10000;
  if (littleEndian) bytes.writeUInt32LE(word, at);
  else bytes.writeUInt32BE(word, at);
}

/** The length of the record after a descriptor word, or a negative number if the bytes are no such word. */
function recordLengthAt(bytes: Buffer, at: number, framing: DescriptorFraming): number {
  const { littleEndian, countsItself } = DESCRIPTORS[framing === 'bdw' ? 'rdw' : framing];
  const first = littleEndian ? bytes.readUInt16LE(at) : bytes.readUInt16BE(at);
  const second = bytes.readUInt16LE(at + 2);
  // Little-endian writers put the length in either half.
  if (second !== 0 && (!littleEndian || first !== 0)) return -1;
  return first + second - (countsItself ? WORD : 0);
}

/** The bytes in a block after its descriptor word, or a negative number if the bytes are no such word. */
function blockLengthAt(bytes: Buffer, at: number): number {
  const word = bytes.readUInt32BE(at);
  const isExtended = word >= 2 ** 31;
  if (!isExtended && word % 0x10000 !== 0) return -1;
  const length = (isExtended ? word - 2 ** 31 : word / 0x10000) - WORD;
  return length >= WORD ? length : -1;
}

/** Records that each follow a descriptor word, in blocks or not. */
export class DescriptorFramer extends Framer {
  private readonly endsInMark: boolean;
  private leftInBlock = 0;

  /** `hint` is called only when the file is refused. */
  constructor(
    input: InputBytes,
    private readonly framing: DescriptorFraming,
    private readonly hint: () => string | undefined,
  ) {
    super(new Window(input, 0, input.size));
    this.endsInMark = input.size > 0 && input.bytes(input.size - 1, 1)[0] === END_OF_FILE;
  }

  next(): boolean {
    const { window, framing } = this;
    if (this.leftInBlock === 0 && this.isLast()) return false;
    if (framing === 'bdw' && this.leftInBlock === 0) this.enterBlock();
    if (!window.need(WORD)) throw this.refusal('the file ends inside a record descriptor word');
    const length = recordLengthAt(window.bytes, window.at, framing);
    if (length < 0) throw this.refusal(this.describeBadWord());
    if (framing === 'bdw' && (this.leftInBlock -= WORD + length) < 0)
      throw this.refusal('the record runs past the end of its block');
    if (!window.need(WORD + length))
      throw this.refusal(
        `the descriptor word gives ${length} bytes, and the file has only ${window.remaining - WORD} more`,
      );
    return this.take(WORD, length, 0);
  }

  override isLast(): boolean {
    return this.window.remaining <= (this.endsInMark ? 1 : 0);
  }

  framedBytes(): Buffer {
    const record = Buffer.from(this.bytes.subarray(this.start - WORD, this.end));
    if (this.framing !== 'bdw') return record;
    const block = Buffer.concat([Buffer.alloc(WORD), record]);
    if (block.length <= BLOCK_SIZE) writeDescriptor(block, 0, record.length, 'rdw');
    else block.writeUInt32BE(2 ** 31 + block.length);
    return block;
  }

  private enterBlock(): void {
    const { window } = this;
    this.leftInBlock = window.need(WORD) ? blockLengthAt(window.bytes, window.at) : -1;
    if (this.leftInBlock < 0) throw this.refusal('expected a block descriptor word, found other bytes');
    window.at += WORD;
  }

  private describeBadWord(): string {
    const { bytes, at } = this.window;
    const isSegment =
      !this.framing.includes('-') && bytes[at + 3] === 0 && [1, 2, 3].includes(bytes[at + 2] ?? 0);
    return `expected a record descriptor word, found ${isSegment ? 'that of a segment; spanned records (VBS) are not supported' : 'other bytes'}`;
  }

  private refusal(cause: string): FileError {
    const hint = this.hint();
    const message = `at byte ${this.window.position + this.window.at + 1}, ${cause}${hint ? `; ${hint}` : ''}`;
    return new FileError('bad-descriptor', message, this.number + 1);
  }
}
