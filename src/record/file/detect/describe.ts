import { isEbcdic, type Encoding } from '../../../common/encoding/encodings.js';
import { FileError } from '../../../common/errors/errors.js';
import { describeFileType, identifyFileType } from '../../../common/io/file-type.js';
import { indexes } from '../../codec/codegen.js';
import type { PhysicalFormat } from '../file.js';
import { wholeRecordBytes } from '../../framing/fixed.js';
import { openFramer } from '../../framing/open.js';
import { InputBytes } from '../../framing/window.js';
import { hasDescriptors } from '../../framing/framings.js';
import { getCharset } from '../../../common/encoding/charset.js';
import { Widener } from '../../../common/encoding/unicode.js';
import { detectPhysicalFormat, type ResolvedFormat } from './physical-format.js';
import { describedRecords, headText } from './framing.js';

const SAMPLE_BYTES = 96 * 1024;
const LONGEST_GUESS = 32_760;
/** The most bytes that are compared for each length that is tried. */
const COMPARED_BYTES = 32 * 1024;

/** What can be detected without a layout. An archive, a PDF or the like has the encoding `binary` and the framing `none`. */
export interface FileDescription extends PhysicalFormat {
  /** The length of the longest record. In fixed framing it is a guess, and `null` if nothing repeats. */
  readonly recordLength: number | null;
  readonly shortestRecord: number | null;
  readonly records: number | null;
  readonly hints: readonly string[];
}

const NOT_RECORDS = {
  encoding: 'binary',
  framing: 'none',
  recordLength: null,
  shortestRecord: null,
  records: null,
};

export function describeFile(path: string): FileDescription {
  const input = new InputBytes(path);
  try {
    const type = identifyFileType(input);
    if (type) return { ...NOT_RECORDS, hints: [describeFileType(type)] };
    const form = detectPhysicalFormat(input, { layouts: [] });
    const sample = input.bytes(form.first, SAMPLE_BYTES);
    const records = hasDescriptors(form.framing) ? describedRecords(input, form.framing) : undefined;
    const text = headText(records ? Buffer.concat(records) : sample, form.encoding);
    const isBinary =
      form.lineEncoding === form.encoding &&
      (text.match(/[^\P{Cc}\t\n\r\f\u0085]/gu)?.length ?? 0) > Math.max(1, text.length / 200);
    // Packed and binary fields hold every byte by chance, line ends and brackets among them.
    const hints = isBinary
      ? ['it has packed or binary fields or low-values, so give transcode its layout']
      : bracketHints(text, form.encoding);
    if (records || (!isBinary && form.framing !== 'lines') || input.size === 0)
      return measureRecords(input, form, hints);

    const bytes = input.size - form.first;
    const length = getCharset(form.encoding).wide
      ? undefined
      : guessRecordLength(input, sample, form.encoding);
    const count = length ? Math.floor(bytes / length) : null;
    return {
      encoding: form.encoding,
      framing: 'fixed',
      recordLength: length ?? null,
      shortestRecord: length ?? null,
      records: count,
      hints,
    };
  } finally {
    input.close();
  }
}

function measureRecords(input: InputBytes, form: ResolvedFormat, hints: string[]): FileDescription {
  const { encoding, framing } = form;
  const framer = openFramer(input, form, { layouts: [] });
  const widener = getCharset(encoding).wide ? new Widener(encoding) : undefined;
  let characters = new Uint32Array(0);
  let shortest = Infinity;
  let longest = 0;
  try {
    while (framer.next()) {
      let length = framer.end - framer.start;
      if (widener && characters.length < length) characters = new Uint32Array(2 * length);
      length = widener?.widen(framer.bytes, framer.start, framer.end, characters, 0, length) ?? length;
      shortest = Math.min(shortest, length);
      longest = Math.max(longest, length);
    }
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    hints.push(`record ${error.record} cannot be read: ${error.message}`);
  }
  const records = framer.number;
  return {
    encoding,
    framing,
    recordLength: records > 0 ? longest : null,
    shortestRecord: records > 0 ? shortest : null,
    records,
    hints,
  };
}

/** The pages differ most visibly in their brackets. This is how each page's pair looks when read as cp037. */
const BRACKETS = [
  { page: 'cp1047', pair: /Ý[^Ý¨]{0,200}¨/ },
  { page: 'cp500', pair: /¢[^¢!]{0,200}!/ },
];

function bracketHints(text: string, encoding: Encoding): string[] {
  if (!isEbcdic(encoding)) return [];
  return BRACKETS.filter(({ pair }) => pair.test(text)).map(
    ({ page }) =>
      `it has bytes that are square brackets in ${page}; if they are meant so, pass --encoding ${page}`,
  );
}

/**
 * Guesses the length of fixed records from the period at which digits, letters and blanks recur. Multiples of the true
 * length score as well as it does, so the shortest length that divides the file and scores nearly the best wins.
 */
function guessRecordLength(input: InputBytes, sample: Buffer, encoding: Encoding): number | undefined {
  const charset = getCharset(encoding);
  const classes = Uint8Array.from({ length: 256 }, (_, byte) => {
    const character = charset.text(Uint8Array.of(byte), 0, 1);
    return [/\d/, /[a-z]/i, / /].findIndex((pattern) => pattern.test(character)) + 1;
  });
  // Padding is alike at any distance, so only the places where one class gives way to another are compared.
  const edgeAt = (at: number): number =>
    4 * (classes[sample[at] ?? 0] ?? 0) + (classes[sample[at + 1] ?? 0] ?? 0);
  const edges = indexes(Math.min(COMPARED_BYTES, sample.length - 1)).filter((at) => edgeAt(at) % 5 !== 0);
  const likeness = (length: number): number => {
    const compared = edges.filter((at) => at + length + 1 < sample.length);
    return compared.filter((at) => edgeAt(at) === edgeAt(at + length)).length / Math.max(1, compared.length);
  };
  const scores = new Map<number, number>();
  for (let length = 2; length <= Math.min(LONGEST_GUESS, sample.length / 2); length++)
    if (input.size % length <= 1 && wholeRecordBytes(input, 0, length) !== undefined)
      scores.set(length, likeness(length));
  const peaks = [...scores].map(([length, score]) => ({
    length,
    peak: score - Math.max(likeness(length - 1), likeness(length + 1)),
  }));
  const best = Math.max(0, ...peaks.map(({ peak }) => peak));
  const bestLength = peaks.find(({ peak }) => peak === best)?.length ?? 0;
  return best > 0.05
    ? peaks.find(({ length, peak }) => bestLength % length === 0 && peak >= best / 3)?.length
    : undefined;
}
