import type { FieldSlot } from '../layout/structure.js';
import { trimmedEnd, trimmedEndByWords, type Charset, type Units } from '../../common/encoding/charset.js';
import { NO_CHARACTER } from '../../common/encoding/code-pages.js';
import { describeUnit, failed, fault, wrongType, type FieldCodec } from './field.js';
import { plural } from '../../common/values/text.js';

export function textCodec({ item, storage }: FieldSlot, charset: Charset): FieldCodec<string> {
  const { length } = storage;
  const { blank } = charset;
  const valueAt = (units: Units, at: number): string => {
    if (!item.justified) return charset.text(units, at, trimmedEnd(units, at, at + length, blank));
    let start = at;
    while (start < at + length && units[start] === blank) start++;
    return charset.text(units, start, at + length);
  };
  const firstStray = (units: Units, at: number): number => {
    for (let index = 0; index < length; index++)
      if (charset.codePoint(units[at + index] ?? 0) === NO_CHARACTER) return index;
    return -1;
  };

  return {
    read(units, at) {
      const index = firstStray(units, at);
      if (index < 0) return { value: valueAt(units, at) };
      return failed(
        'bad-character',
        `expected text, found ${describeUnit(units[at + index] ?? 0, charset)}`,
        index,
      );
    },

    write(units, at, value) {
      if (value === null) return undefined;
      if (typeof value !== 'string') return wrongType('text', value);
      const characters = Array.from(value);
      while (characters.length > length && characters.at(-1) === ' ') characters.pop();
      if (characters.length > length)
        return fault(
          'too-long',
          `expected at most ${plural(length, 'character')}, found ${characters.length}`,
        );
      const encoded = characters.map((character) => charset.unit(character));
      const missing = encoded.indexOf(-1);
      if (missing >= 0)
        return fault(
          'unmappable-character',
          `character ${missing + 1} of the text does not exist in ${charset.encoding}`,
        );
      units.set(encoded, item.justified ? at + length - encoded.length : at);
      return undefined;
    },

    sound: ({ source, offset }) =>
      charset.complete ? 'true' : `(w.wellFormed || ${source.constant(firstStray)}(b, o+${offset}) < 0)`,

    value({ source, offset }) {
      if (item.justified) return `${source.constant(valueAt)}(b, o+${offset})`;
      const trim = charset.wide || length < 4 ? trimmedEnd : trimmedEndByWords;
      const end = `${source.constant(trim)}(b, o+${offset}, o+${offset + length}, ${blank})`;
      return `${source.constant(charset.text)}(b, o+${offset}, ${end})`;
    },

    put({ source, offset }) {
      const start = item.justified ? `o+${offset + length}-v.length` : `o+${offset}`;
      const put = `${source.constant(putLatin1)}(b, ${start}, v, ${source.constant(charset.latin1Units)})`;
      return `(typeof v === 'string' && v.length <= ${length} && ${put})`;
    },
  };
}

function putLatin1(units: Units, at: number, text: string, unitOf: Int16Array): boolean {
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    const unit = code < 256 ? (unitOf[code] ?? -1) : -1;
    if (unit < 0) return false;
    units[at + index] = unit;
  }
  return true;
}
