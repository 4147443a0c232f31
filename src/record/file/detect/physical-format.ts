import { isAscii, isUtf8 } from 'node:buffer';
import { encodingNamed, isEbcdic, isUnicode, type Encoding } from '../../../common/encoding/encodings.js';
import { FileError } from '../../../common/errors/errors.js';
import type { ReadOptions } from '../file.js';
import { wholeRecordBytes } from '../../framing/fixed.js';
import type { InputBytes } from '../../framing/window.js';
import {
  framingNamed,
  hasDescriptors,
  isLines,
  type Framing,
  type LineFraming,
} from '../../framing/framings.js';
import type { PlacedField, RecordLayout } from '../../layout/layout.js';
import { placeFields, recordLength } from '../../layout/placement.js';
import { compileStructure } from '../../layout/structure.js';
import { byteOrderMark, unitBytes } from '../../../common/encoding/unicode.js';
import {
  asciiFamilyMember,
  certainFamily,
  ebcdicLead,
  isAccentedUtf8,
  seemsEbcdic,
  unmarkedUtf16,
} from './encoding.js';
import {
  describedRecords,
  descriptorFraming,
  fullLines,
  hasAsciiLineEnds,
  headText,
  textFraming,
  type Expectation,
} from './framing.js';

const HEAD_BYTES = 32 * 1024;

/** A file's physical format, with all that its framer needs to know. */
export interface ResolvedFormat extends Expectation {
  readonly encoding: Encoding;
  readonly framing: Framing;
  /** Where the first record begins: after any byte-order mark. */
  readonly first: number;
  /** The encoding of the line ends. It is that of the text, unless a transfer gave EBCDIC records the line ends of ASCII. */
  readonly lineEncoding: Encoding;
}

export function resolveFixedLength({
  layouts,
  fixedLength,
}: Pick<ReadOptions, 'layouts' | 'fixedLength'>): number {
  return fixedLength ?? Math.max(0, ...layouts.map(recordLength));
}

/** Detects whatever the options leave out of a file's physical format. */
export function detectPhysicalFormat(input: InputBytes, options: ReadOptions): ResolvedFormat {
  const { layouts } = options;
  const expected = {
    fixedLength: resolveFixedLength(options),
    computational: layouts.some((layout) => compileStructure(layout).computational),
    mayBeText: layouts.every((layout) => !placeFields(layout).some(isAlwaysComputational)),
  };
  const head = readHead(input, 0, expected);
  const stated = options.encoding === undefined ? undefined : encodingNamed(options.encoding);
  let framing =
    options.framing === undefined ? unstatedDescriptors(input, expected) : framingNamed(options.framing);
  const records = framing && hasDescriptors(framing) ? (describedRecords(input, framing) ?? []) : undefined;

  const mark = records || expected.computational ? undefined : findByteOrderMark(head, stated);
  const first = mark?.length ?? 0;
  const encoding =
    mark?.encoding ??
    stated ??
    (records
      ? detectRecordEncoding(records, layouts, expected)
      : detectEncoding(input, head, layouts, expected));
  const hasForeignEnds =
    isEbcdic(encoding) && framing !== 'nl' && !options.delimiting && hasAsciiLineEnds(head, expected);
  const lineEncoding = hasForeignEnds ? 'latin1' : encoding;
  framing ??= textFraming(
    input,
    head.subarray(first),
    lineEncoding,
    options.delimiting ? { ...expected, fixedLength: 0 } : expected,
  );
  return { ...expected, encoding, framing, first, lineEncoding };
}

function isAlwaysComputational({ item, isRedefinition }: PlacedField): boolean {
  return !isRedefinition && (item.usage ?? 'display') !== 'display';
}

/** Returns the line end that follows each of the first records at their full length, if one does. */
export function fullLineFraming(input: InputBytes, form: ResolvedFormat): LineFraming | undefined {
  return fullLines(headText(readHead(input, form.first, form), form.lineEncoding), form.fixedLength);
}

/** Returns advice for an error message, if the file seems to have another framing than the one stated. */
export function framingHint(
  input: InputBytes,
  form: ResolvedFormat,
  options: ReadOptions,
): string | undefined {
  if (options.framing === undefined) return undefined;
  const { framing, first, fixedLength } = detectPhysicalFormat(input, {
    ...options,
    encoding: form.encoding,
    framing: undefined,
  });
  if (
    framing === form.framing ||
    (framing === 'fixed' && wholeRecordBytes(input, first, fixedLength) === undefined)
  )
    return undefined;
  return `the framing that fits is --framing ${isLines(framing) && framing !== 'cr' && framing !== 'nl' ? 'lines' : framing}`;
}

/** Refuses a stated framing under which the file would be cut in the wrong places without any other sign of it. */
export function refuseWrongFraming(input: InputBytes, form: ResolvedFormat, options: ReadOptions): void {
  const { framing, fixedLength } = form;
  if (options.framing === undefined || options.delimiting || input.size === 0) return;
  const found = unstatedDescriptors(input, form);
  const isDescribed =
    found !== undefined &&
    found !== framing &&
    (found === 'bdw' || !hasDescriptors(framing) || !describedRecords(input, framing));
  const hasLines =
    framing === 'fixed' && input.size > 2 * fixedLength && fullLineFraming(input, form) !== undefined;
  const refuse = (fitting: Framing): never => {
    const message = `the file is not in ${framing} framing; the framing that fits is --framing ${fitting}`;
    throw new FileError('wrong-framing', message);
  };
  if (isDescribed) refuse(found);
  if (hasLines) refuse('lines');
  if (isLines(framing) && isUnbrokenRecords(input, form)) refuse('fixed');
}

/** Whether the file is several whole records with no line end between them. */
function isUnbrokenRecords(input: InputBytes, form: ResolvedFormat): boolean {
  const { first, fixedLength, lineEncoding } = form;
  if (fixedLength === 0 || wholeRecordBytes(input, first, fixedLength) !== input.size - first) return false;
  const text = headText(readHead(input, first, form), lineEncoding);
  return !/[\r\n\u0085]/.test(text) && text.trimEnd().length > fixedLength;
}

/** Refuses ASCII stated as EBCDIC, and the reverse. Any bytes are text in either, so the wrong one might pass every check. */
export function refuseWrongFamily(input: InputBytes, form: ResolvedFormat, options: ReadOptions): void {
  if (options.encoding === undefined || form.computational || unitBytes(form.encoding) > 1) return;
  const family = certainFamily(readHead(input, form.first, form));
  if (family === undefined || (family === 'EBCDIC') === isEbcdic(form.encoding)) return;
  const message = `the file is ${family} text, not ${form.encoding}; pass --encoding ${family === 'EBCDIC' ? 'cp037' : 'ascii'} or leave the encoding out`;
  throw new FileError('wrong-encoding', message);
}

function readHead(input: InputBytes, first: number, { fixedLength }: Expectation): Buffer {
  return input.bytes(first, Math.max(HEAD_BYTES, 8 * fixedLength));
}

/** Detects descriptor words, unless they could be a binary length field at the start of each fixed record. */
function unstatedDescriptors(
  input: InputBytes,
  { fixedLength, computational }: Expectation,
): Framing | undefined {
  const framing = descriptorFraming(input);
  if (!framing || !computational || wholeRecordBytes(input, 0, fixedLength) === undefined) return framing;
  const records = describedRecords(input, framing, { mayBeDamaged: false });
  const mayBeFixed =
    !records ||
    records.every(({ length }) => length + 4 === fixedLength) ||
    records.some(({ length }) => length > fixedLength);
  return mayBeFixed ? undefined : framing;
}

/** A byte-order mark outranks `ascii`, which PC editors save with one, and gives the byte order of UTF-16. */
function findByteOrderMark(head: Buffer, stated: Encoding | undefined): ReturnType<typeof byteOrderMark> {
  const mark = byteOrderMark(head);
  if (!mark || !stated) return mark;
  const agrees = (stated === 'ascii' || isUnicode(stated)) && unitBytes(stated) === unitBytes(mark.encoding);
  if (agrees) return mark;
  if (stated.startsWith('cp') && mark.encoding !== 'utf8') return undefined;
  throw new FileError(
    'wrong-encoding',
    `the file begins with the byte-order mark of ${mark.encoding}, so it is not ${stated}; pass --encoding ${mark.encoding}`,
  );
}

function detectEncoding(
  input: InputBytes,
  head: Buffer,
  layouts: readonly RecordLayout[],
  expected: Expectation,
): Encoding {
  const { computational, fixedLength } = expected;
  if (!computational) return unmarkedUtf16(head) ?? (seemsEbcdic(head) ? 'cp037' : asciiFamilyMember(input));
  const count = Math.ceil(head.length / fixedLength);
  const records = Array.from({ length: count }, (_, index) =>
    head.subarray(index * fixedLength, (index + 1) * fixedLength),
  );
  return detectRecordEncoding(records, layouts, expected);
}

/** Judges by the columns that hold text. With nothing to go by, packed and binary fields suggest a mainframe. */
function detectRecordEncoding(
  records: readonly Buffer[],
  layouts: readonly RecordLayout[],
  expected: Expectation,
): Encoding {
  if (!expected.computational) {
    const text = Buffer.concat(records);
    const utf16 = unmarkedUtf16(text);
    if (utf16) return utf16;
    if (ebcdicLead(text) >= 0 && !isAccentedUtf8(text)) return 'cp037';
    return !isAscii(text) && isUtf8(text) ? 'utf8' : 'windows-1252';
  }
  const isText = new Uint8Array(Math.max(...layouts.map(recordLength))).fill(1);
  for (const { start, length } of layouts.flatMap(placeFields).filter(isAlwaysComputational))
    isText.fill(0, start - 1, start - 1 + length);
  const text = Buffer.concat(records.map((record) => record.filter((_, index) => isText[index])));
  return ebcdicLead(text) >= 0 ? 'cp037' : 'windows-1252';
}
