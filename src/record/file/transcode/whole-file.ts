import { closeSync, openSync, writeFileSync } from 'node:fs';
import { encodingNamed, isEbcdic, type Encoding } from '../../../common/encoding/encodings.js';
import { FileError } from '../../../common/errors/errors.js';
import { InputBytes } from '../../framing/window.js';
import { lastCharacterStart } from '../detect/encoding.js';
import { byteOrderMark, markWrittenFor, unitBytes } from '../../../common/encoding/unicode.js';
import { CHUNK, chunkTranslator } from './chunks.js';

const EBCDIC_NEW_LINE = 0x15;

export interface TranscodeOptions {
  readonly from: string;
  readonly to: string;
  /** Turns EBCDIC's 0x15 into LF and back, as z/OS UNIX does. */
  readonly swapLineEnds?: boolean;
  /** Called now and then with how much of the input has been read, from 0 to 1. */
  readonly onProgress?: (share: number) => void;
}

/** Recodes every byte of a file. Throws a `FileError` at the first character that cannot be. */
export function transcodeFile(path: string, outputPath: string, options: TranscodeOptions): void {
  const stated = encodingNamed(options.from);
  const to = encodingNamed(options.to);
  const input = new InputBytes(path);
  let output: number | undefined;
  try {
    const mark = byteOrderMark(input.bytes(0, 3));
    const isMarked = mark && stated.startsWith('utf') && unitBytes(stated) === unitBytes(mark.encoding);
    const from = isMarked ? mark.encoding : stated;
    const translator = chunkTranslator(from, to, options.swapLineEnds ?? false);
    output = openSync(outputPath, 'w');
    writeFileSync(output, markWrittenFor(options.to));
    for (let position = isMarked ? mark.length : 0; position < input.size;) {
      let bytes = translator.input.subarray(0, Math.min(CHUNK, input.size - position));
      input.readInto(bytes, 0, bytes.length, position);
      if (position + bytes.length < input.size) bytes = bytes.subarray(0, wholeCharacters(bytes, from));
      const outcome = translator.translate(bytes.length);
      if (typeof outcome !== 'number') {
        const { cause, index } = outcome;
        const isNewLine = isEbcdic(from) && bytes[index] === EBCDIC_NEW_LINE;
        const hint = isNewLine ? '; it is the line end 0x15, which --swap-lf-nl turns into LF' : '';
        throw new FileError('bad-character', `at byte ${position + index + 1}, ${cause}${hint}`);
      }
      writeFileSync(output, translator.output.subarray(0, outcome));
      position += bytes.length;
      options.onProgress?.(position / input.size);
    }
  } finally {
    input.close();
    if (output !== undefined) closeSync(output);
  }
}

/** How much of a chunk can be taken without cutting a character in two. */
function wholeCharacters(bytes: Buffer, encoding: Encoding): number {
  if (encoding === 'utf8') return lastCharacterStart(bytes);
  if (unitBytes(encoding) === 1) return bytes.length;
  const highByte = bytes[bytes.length - (encoding === 'utf16le' ? 1 : 2)] ?? 0;
  return highByte >> 2 === 0xd8 >> 2 ? bytes.length - 2 : bytes.length;
}
