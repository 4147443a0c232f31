import type { Encoding } from '../../common/encoding/encodings.js';
import { LayoutError } from '../../common/errors/errors.js';
import type { Delimiting } from '../file/file.js';
import { hasDescriptors, isLines, lineEndText, type Framing } from './framings.js';
import { getCharset } from '../../common/encoding/charset.js';
import { encodeText } from '../../common/encoding/unicode.js';
import { BLOCK_SIZE, WORD, writeDescriptor } from './descriptors.js';
import { lineEndBytes } from './lines.js';
import type { OutputBytes } from './output.js';

/** What framing must remember between records. A writer saves and restores it to take records back. */
export interface FrameState {
  /** The layout of the last record. */
  previous: string | undefined;
  /** Where the open block begins in the file, or -1. */
  block: number;
}

/** Writes the line ends, descriptor words or delimiters around records. */
export interface Frames {
  /** Adds what comes before a record. */
  open(state: FrameState, layoutName: string): void;
  /** Adds what comes after the record that begins at `start` in the buffer, and returns its start, which may have moved. */
  close(state: FrameState, start: number): number;
  /** Adds what ends the file. */
  finish(state: FrameState): void;
}

const NOTHING = (): void => undefined;
const EMPTY_WORD = Buffer.alloc(WORD);

export function createFrames(
  output: OutputBytes,
  framing: Framing,
  encoding: Encoding,
  delimiting?: Delimiting,
): Frames {
  if (framing === 'bdw') return blockFrames(output);
  if (hasDescriptors(framing)) {
    const close = (_: FrameState, start: number): number => {
      writeDescriptor(output.bytes, start - WORD, output.length - start, framing);
      return start;
    };
    return { open: () => output.add(EMPTY_WORD), close, finish: NOTHING };
  }
  if (delimiting) return delimitedFrames(output, framing, encoding, delimiting);
  const lineEnd = isLines(framing) ? lineEndBytes(framing, encoding) : Buffer.alloc(0);
  const close = (_: FrameState, start: number): number => {
    output.add(lineEnd);
    return start;
  };
  return { open: NOTHING, close, finish: NOTHING };
}

/** Each line end in the format's delimiters becomes that of the framing, which in fixed framing is none. */
function delimitedFrames(
  output: OutputBytes,
  framing: Framing,
  encoding: Encoding,
  delimiting: Delimiting,
): Frames {
  const lineEnd = isLines(framing) ? lineEndText(framing, getCharset(encoding).ebcdic) : '';
  const encoded = new Map<string, Buffer | undefined>();
  const add = (state: FrameState, next: string | undefined): void => {
    const text = delimiting.between(state.previous, next);
    if (!encoded.has(text)) encoded.set(text, encodeText(text.replace(/\r?\n/g, lineEnd), encoding));
    const bytes = encoded.get(text);
    if (!bytes) throw new LayoutError(`the format's delimiters do not exist in ${encoding}`);
    output.add(bytes);
    state.previous = next;
  };
  return { open: add, close: (_, start) => start, finish: (state) => add(state, undefined) };
}

function blockFrames(output: OutputBytes): Frames {
  const word = Buffer.alloc(WORD);
  const endBlock = (state: FrameState, end: number): void => {
    if (state.block < 0) return;
    writeDescriptor(word, 0, end - state.block - WORD, 'rdw');
    output.overwrite(state.block, word);
  };
  return {
    open: () => output.add(EMPTY_WORD),
    close(state, start) {
      writeDescriptor(output.bytes, start - WORD, output.length - start, 'rdw');
      if (state.block >= 0 && output.position + output.length - state.block <= BLOCK_SIZE) return start;
      // The record's length is known only now, so it is moved up to make way for a new block's word.
      output.add(EMPTY_WORD);
      output.bytes.copyWithin(start, start - WORD, output.length - WORD);
      endBlock(state, output.position + start - WORD);
      state.block = output.position + start - WORD;
      return start + WORD;
    },
    finish: (state) => endBlock(state, output.position + output.length),
  };
}
