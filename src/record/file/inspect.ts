import { StoredRecord } from '../codec/stored-record.js';
import { encodingNamed, isUnicode } from '../../common/encoding/encodings.js';
import type { PhysicalFormat } from './file.js';
import { framingNamed, hasDescriptors } from '../framing/framings.js';
import { WORD } from '../framing/descriptors.js';
import { InputBytes } from '../framing/window.js';
import type { PlacedField, RecordLayout, Values } from '../layout/layout.js';
import type { Issue } from '../../common/errors/findings.js';
import { placeFields } from '../layout/placement.js';
import { getCharset } from '../../common/encoding/charset.js';
import { NO_CHARACTER } from '../../common/encoding/code-pages.js';
import { Widener } from '../../common/encoding/unicode.js';

/** The character of each of the 256 bytes, or `undefined` where a byte alone is none. */
export function codePageTable(name: string): (string | undefined)[] {
  const encoding = encodingNamed(name);
  const charset = getCharset(isUnicode(encoding) ? 'ascii' : encoding);
  return Array.from({ length: 256 }, (_, byte) => {
    const codePoint = charset.codePoint(byte);
    return codePoint === NO_CHARACTER ? undefined : String.fromCodePoint(codePoint);
  });
}

export interface InspectedRecord {
  /** The record without its line end or descriptor word. */
  readonly bytes: Uint8Array;
  /** The fields that the record stores, each at the column where it is stored. */
  readonly fields: readonly PlacedField[];
  readonly values: Values;
  readonly problems: readonly Issue[];
}

/** Decodes one record, given the `offset` and `length` that a cursor had on it, without reading those before it. */
export function inspectRecord(
  path: string,
  { offset, length }: { readonly offset: number; readonly length: number },
  layout: RecordLayout,
  form: PhysicalFormat,
): InspectedRecord {
  const charset = getCharset(encodingNamed(form.encoding));
  const framing = framingNamed(form.framing);
  const record = new StoredRecord(charset, framing, length);
  const input = new InputBytes(path);
  try {
    let bytes = input.bytes(offset + (hasDescriptors(framing) ? WORD : 0), length * (charset.wide ? 4 : 1));
    if (charset.wide) {
      const widener = new Widener(charset.encoding);
      const units = charset.allocate(length);
      record.load(units, 0, widener.widen(bytes, 0, bytes.length, units, 0, length), false);
      bytes = bytes.subarray(0, widener.stoppedAt);
    } else record.load(bytes, 0, bytes.length, false);
    const values = record.lazyRecord(layout);
    const problems = record.check(layout);
    return { bytes, fields: storedFields(layout, record.spans), values, problems };
  } finally {
    input.close();
  }
}

function storedFields(layout: RecordLayout, spans: StoredRecord['spans']): readonly PlacedField[] {
  if (!spans) return placeFields(layout);
  return placeFields(layout).flatMap((field) => {
    const span = spans.find(({ offset, length }) => field.start > offset && field.start <= offset + length);
    return span ? [{ ...field, start: field.start - span.offset + span.stored }] : [];
  });
}
