import { hasDescriptors } from '../framing/framings.js';
import type { PlacedField, Problem } from '../layout/layout.js';
import { placeFields } from '../layout/placement.js';
import { isFiller } from '../layout/structure.js';
import { isAll } from '../../common/encoding/charset.js';
import type { Codec } from './codec.js';
import { storedOffset } from './spans.js';
import type { StoredRecord } from './stored-record.js';

/** What a wrong length comes to. */
type Judgement = 'fine' | 'error' | { readonly code: string; readonly remark: string };

/** The problems of a record that is not of the length expected. */
export function withLengthProblem(
  record: StoredRecord,
  codec: Codec,
  expected: number,
  problems: readonly Problem[],
): readonly Problem[] {
  const { length, charset } = record;
  // After a bad count, nothing is known of the length.
  if (record.spans && problems.some(({ code }) => code === 'bad-count')) return problems;
  const judgement =
    length < expected ? judgeShort(record, codec, expected) : judgeLong(record, codec, expected);
  if (judgement === 'fine') return problems;
  const message = `expected a record of ${expected} ${charset.wide ? 'characters' : 'bytes'}, found ${length}`;
  if (judgement !== 'error')
    return [
      { severity: 'warning', code: judgement.code, message: `${message}; ${judgement.remark}` },
      ...problems,
    ];
  const inRecord = problems.filter(({ columns }) => !columns || columns[1] <= length);
  return [{ severity: 'error', code: 'record-length', message }, ...inRecord];
}

/** Senders trim blanks from lines. That never takes a packed or binary field, and it is rare with descriptor words. */
function judgeShort({ length, spans, framed }: StoredRecord, codec: Codec, expected: number): Judgement {
  const isDescribed = hasDescriptors(framed.framing);
  if (length >= expected - codec.slack || (!isDescribed && !codec.structure.computational)) return 'fine';
  const stored = (offset: number): number => (spans ? storedOffset(spans, offset) : offset);
  const isCut = ({ item, start, length: size, secondary }: PlacedField): boolean =>
    !secondary && !isFiller(item) && stored(start - 1 + size) > Math.max(length, stored(start - 1));
  const cut = placeFields(codec.layout).filter(isCut);
  if (cut.some(({ item }) => (item.usage ?? 'display') !== 'display')) return 'error';
  if (cut.length === 0 || !isDescribed || codec.layout.trimmed) return 'fine';
  return spans ? 'error' : { code: 'short-record', remark: 'the rest was read as blanks' };
}

function judgeLong(
  { units, start, length, charset, framed }: StoredRecord,
  { layout }: Codec,
  expected: number,
): Judgement {
  const isPaddedWith = (padding: number): boolean => isAll(units, start + expected, start + length, padding);
  const isBlank = isPaddedWith(charset.blank);
  const isFixed = framed.framing === 'fixed';
  if (isBlank ? isFixed || length === framed.paddedLength : isFixed && isPaddedWith(0)) return 'fine';
  // A program that writes several layouts through one record area leaves the end of the last long one there.
  if (!layout.toleratesPadding || !(isBlank || isFixed)) return 'error';
  return {
    code: 'padded-record',
    remark: isBlank ? 'the rest is blank' : 'the rest is not blank, and was passed over',
  };
}
