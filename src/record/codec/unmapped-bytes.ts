import { encodingNamed } from '../../common/encoding/encodings.js';
import { LayoutError } from '../../common/errors/errors.js';
import { type RecordLayout, type Values, LIMITS } from '../layout/layout.js';
import { placeFields } from '../layout/placement.js';
import { getCharset, isAll, type Charset, type Units } from '../../common/encoding/charset.js';
import type { Codec } from './codec.js';
import { RecordContext } from './field-set.js';
import type { Span } from './spans.js';

/*
 * Unmapped bytes are what a record holds beyond its values, such as text in FILLER or a sign F where we would write C.
 * They are kept as text like `cp037 12:C1C2 40:00*439 =140`: the encoding; then bytes by column, where `*` repeats one;
 * then the record's length if that is unusual. Unicode text is given as UTF-8.
 */

interface Patch {
  readonly offset: number;
  readonly units: readonly number[];
}

interface UnmappedBytes {
  readonly patches: readonly Patch[];
  readonly length?: number;
}

/** Encodes values as a full-size record, with `extra` blanks after it. */
export function encodeFull(codec: Codec, values: Values, extra = 0): Units {
  const units = codec.charset.allocate(codec.length + extra).fill(codec.charset.blank);
  codec.encode(units, 0, new RecordContext(), values);
  return units;
}

/** Lists where the stored parts of a full-size record differ from the encoding of its values. */
export function describeDifferences(
  found: Units,
  written: Units,
  spans: readonly Span[],
  { layout, charset }: Codec,
): string[] {
  const word = (start: number, end: number): string => {
    const bytes = charset.wide
      ? Buffer.from(charset.text(found, start, end))
      : Buffer.from(found.subarray(start, end));
    return `${start + 1}:${bytes.toString('hex').toUpperCase()}`;
  };
  const describeRange = (start: number, end: number): string[] => {
    if (end - start > 2 && isAll(found, start, end, found[start] ?? 0))
      return [`${word(start, start + 1)}*${end - start}`];
    // Each field has its own patch, so that the other patches still apply when one value is changed.
    const cuts = [start, ...fieldStarts(layout).filter((offset) => offset > start && offset < end)];
    return cuts.map((cut, index) => word(cut, cuts[index + 1] ?? end));
  };
  const words: string[] = [];
  for (const { offset, length } of spans) {
    for (let at = offset; at < offset + length; at++) {
      const first = at;
      while (at < offset + length && found[at] !== written[at]) at++;
      if (at > first) words.push(...describeRange(first, at));
    }
  }
  return words;
}

const starts = new WeakMap<RecordLayout, readonly number[]>();

function fieldStarts(layout: RecordLayout): readonly number[] {
  let offsets = starts.get(layout);
  if (!offsets)
    starts.set(
      layout,
      (offsets = placeFields(layout).flatMap(({ start, isRedefinition }) =>
        isRedefinition ? [] : start - 1,
      )),
    );
  return offsets;
}

/** Translates the patches into `charset`, dropping those that it cannot hold. Returns `undefined` for malformed text. */
export function parseUnmappedBytes(text: string, charset: Charset, room: number): UnmappedBytes | undefined {
  const [name = '', ...words] = text.trim().split(/ +/);
  const origin = findCharset(name);
  if (!origin) return undefined;
  const length = /^=\d{1,7}$/.test(words.at(-1) ?? '')
    ? Math.min(Number(words.pop()?.slice(1)), LIMITS.recordLength)
    : undefined;
  const patches: Patch[] = [];
  for (const word of words) {
    const [, column, hex = '', times = '1'] = /^([1-9]\d{0,6}):([\dA-F]+)(?:\*(\d{1,7}))?$/i.exec(word) ?? [];
    if (column === undefined || hex.length % 2 === 1) return undefined;
    const bytes = Buffer.from(hex, 'hex');
    const characters = origin.wide ? bytes.toString() : origin.text(bytes, 0, bytes.length);
    const once =
      origin === charset && !origin.wide
        ? [...bytes]
        : Array.from(characters, (character) => charset.unit(character));
    const offset = Number(column) - 1;
    if (once.includes(-1) || offset + once.length * Number(times) > room) continue;
    patches.push({
      offset,
      units: Array.from(
        { length: once.length * Number(times) },
        (_, index) => once[index % once.length] ?? 0,
      ),
    });
  }
  return { patches, length };
}

function findCharset(name: string): Charset | undefined {
  try {
    return getCharset(encodingNamed(name));
  } catch (error) {
    if (error instanceof LayoutError) return undefined;
    throw error;
  }
}

/** Applies those patches to a full-size record that leave it valid and its values unchanged. */
export function applyPatches(codec: Codec, record: Units, patches: readonly Patch[]): void {
  const meaning = (units: Units): Units => encodeFull(codec, codec.lazyRecord(units, 0, false));
  const intended = meaning(record);
  const attempt = (some: readonly Patch[]): void => {
    const patched = codec.charset.allocate(record.length);
    patched.set(record);
    for (const { offset, units } of some) patched.set(units, offset);
    const context = new RecordContext();
    codec.check(patched, 0, context);
    const isValid = !context.issues?.some(({ severity }) => severity === 'error');
    if (isValid && meaning(patched).every((unit, index) => unit === intended[index]))
      return record.set(patched);
    // Halve the list to find the patches that do not apply.
    if (some.length === 1) return;
    attempt(some.slice(0, some.length >> 1));
    attempt(some.slice(some.length >> 1));
  };
  if (patches.length > 0) attempt(patches);
}
