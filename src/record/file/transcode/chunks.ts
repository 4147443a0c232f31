import { isAscii } from 'node:buffer';
import type { Encoding } from '../../../common/encoding/encodings.js';
import { charsetOf } from '../../../common/encoding/charset.js';
import { unitBytes, Widener } from '../../../common/encoding/unicode.js';
import { EXPANSION, Translator, type Obstacle } from './translator.js';

export const CHUNK = 256 * 1024;
/** In the table of pairs, this marks two bytes that do not become exactly two. */
const IRREGULAR = 0x10000;

export interface ChunkTranslator {
  readonly input: Buffer;
  readonly output: Buffer;
  /** Translates whole characters at the start of `input`, and returns their length in `output`, or the obstacle. */
  translate(length: number): number | Obstacle;
}

/**
 * Translates large pieces of a file, by the fastest of three ways that is exact for each piece. The loops close
 * over their buffers, which lets V8 drop most of its checks and halves their time.
 */
export function chunkTranslator(from: Encoding, to: Encoding, swapLineEnds: boolean): ChunkTranslator {
  const translator = new Translator(from, to, swapLineEnds);
  const isWide = charsetOf(from).wide;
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
