import { closeSync, openSync, writeFileSync } from 'node:fs';
import { encodingNamed, isEbcdic, type Encoding } from '../../../common/encoding/encodings.js';
import { FileError } from '../../../common/errors/errors.js';
import { InputBytes } from '../../framing/window.js';
import { lastCharacterStart } from '../detect/encoding.js';
import { byteOrderMark, markWrittenFor, unitBytes, Widener } from '../../../common/encoding/unicode.js';
import { isAscii } from 'node:buffer';
import { getCharset } from '../../../common/encoding/charset.js';
import { EXPANSION, Translator, type Obstacle } from './translator.js';

const CHUNK = 256 * 1024;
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

/** In the table of pairs, this marks two bytes that do not become exactly two. */
const IRREGULAR = 0x10000;

interface ChunkTranslator {
  readonly input: Buffer;
  readonly output: Buffer;
  /** Translates whole characters at the start of `input`, and returns their length in `output`, or the obstacle. */
  translate(length: number): number | Obstacle;
}

/**
 * Translates large pieces of a file, by the fastest of three ways that is exact for each piece. The loops close
 * over their buffers, which lets V8 drop most of its checks and halves their time.
 */
function chunkTranslator(from: Encoding, to: Encoding, swapLineEnds: boolean): ChunkTranslator {
  const translator = new Translator(from, to, swapLineEnds);
  const isWide = getCharset(from).wide;
  const input = Buffer.allocUnsafeSlow(CHUNK);
  const output = Buffer.allocUnsafeSlow(EXPANSION * CHUNK);
  const inputWords = new Int32Array(input.buffer);
  const outputWords = new Int32Array(output.buffer);
  const outputView = new DataView(output.buffer);
  const sequences = sequenceTable(translator, isWide ? 0x80 : 0x100);
  const pairs = pairTable(sequences);
  const widened = new Uint32Array(isWide ? CHUNK : 0);

  /** Translates four bytes at a time. Returns `false` if some byte does not become exactly one. */
  const byWords = (length: number): boolean => {
    let seen = 0;
    for (let index = 0; index < length >> 2; index++) {
      const word = inputWords[index] as number;
      const low = pairs[word & 0xffff] as number;
      const high = pairs[word >>> 16] as number;
      seen |= low | high;
      outputWords[index] = low | (high << 16);
    }
    for (let index = length & ~3; index < length; index++)
      seen |= output[index] = pairs[(input[index] as number) * 0x101] as number;
    return seen < IRREGULAR;
  };

  /** Returns -1 if some byte is not a whole character that can be translated. */
  const byBytes = (length: number): number => {
    let at = 0;
    for (let index = 0; index < length; index++) {
      const sequence = sequences[input[index] as number] as number;
      if (sequence === 0) return -1;
      outputView.setInt32(at, sequence, true);
      at += sequence >> 24;
    }
    return at;
  };

  const byCharacters = (length: number): number | Obstacle => {
    const widener = isWide ? new Widener(from) : undefined;
    const count = widener?.widen(input, 0, length, widened, 0, length) ?? length;
    const translated = translator.translate(widener ? widened : input, 0, count, output, 0);
    if (typeof translated === 'number' || !widener) return translated;
    widener.widen(input, 0, length, widened, 0, translated.index);
    return { ...translated, index: widener.stoppedAt };
  };

  let wasRegular = true;
  const translate = (length: number): number | Obstacle => {
    if (isWide && (unitBytes(from) > 1 || !isAscii(input.subarray(0, length)))) return byCharacters(length);
    if (wasRegular && byWords(length)) return length;
    const translated = byBytes(length);
    wasRegular = translated === length;
    return translated >= 0 ? translated : byCharacters(length);
  };
  return { input, output, translate };
}

/** What each byte becomes: up to three bytes, the first lowest, with their count above them; or 0. */
function sequenceTable(translator: Translator, characters: number): Int32Array {
  return Int32Array.from({ length: 0x100 }, (_, byte) => {
    const sequence = Buffer.alloc(EXPANSION);
    const length = byte < characters && translator.translate(Buffer.of(byte), 0, 1, sequence, 0);
    return typeof length === 'number' ? sequence.readInt32LE() | (length << 24) : 0;
  });
}

function pairTable(sequences: Int32Array): Int32Array {
  const pairs = new Int32Array(0x10000);
  for (let pair = 0; pair < pairs.length; pair++) {
    const high = sequences[pair >> 8] as number;
    const low = sequences[pair & 0xff] as number;
    pairs[pair] = high >> 24 === 1 && low >> 24 === 1 ? ((high & 0xff) << 8) | (low & 0xff) : IRREGULAR;
  }
  return pairs;
}
