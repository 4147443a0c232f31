import type { FieldSlot } from '../layout/structure.js';
import { trimmedEnd, trimmedEndByWords, type Charset, type Units } from '../../common/encoding/charset.js';
import { NO_CHARACTER } from '../../common/encoding/code-pages.js';
import { describeUnit, unreadable, fieldError, wrongType, type FieldCodec } from './field.js';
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
  const findBadUnit = (units: Units, at: number): number => {
    for (let index = 0; index < length; index++)
      if (charset.codePoint(units[at + index] ?? 0) === NO_CHARACTER) return index;
    return -1;
  };

  return {
    read(units, at) {
      const index = findBadUnit(units, at);
      if (index < 0) return { value: valueAt(units, at) };
      return unreadable(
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
        return fieldError(
          'too-long',
          `expected at most ${plural(length, 'character')}, found ${characters.length}`,
        );
      const encoded = characters.map((character) => charset.unit(character));
      const missing = encoded.indexOf(-1);
      if (missing >= 0)
        return fieldError(
          'unmappable-character',
          `character ${missing + 1} of the text does not exist in ${charset.encoding}`,
        );
      units.set(encoded, item.justified ? at + length - encoded.length : at);
      return undefined;
    },

    isValid: ({ code, offset }) =>
      charset.complete
        ? 'true'
        : `(context.wellFormed || ${code.constant(findBadUnit)}(units, base+${offset}) < 0)`,

    value({ code, offset }) {
      if (item.justified) return `${code.constant(valueAt)}(units, base+${offset})`;
      const trim = charset.wide || length < 4 ? trimmedEnd : trimmedEndByWords;
      const end = `${code.constant(trim)}(units, base+${offset}, base+${offset + length}, ${blank})`;
      return `${code.constant(charset.text)}(units, base+${offset}, ${end})`;
    },

    put({ code, offset }) {
      const start = item.justified ? `base+${offset + length}-value.length` : `base+${offset}`;
      const put = `${code.constant(putLatin1)}(units, ${start}, value, ${code.constant(charset.latin1Units)})`;
      return `(typeof value === 'string' && value.length <= ${length} && ${put})`;
    },
  };
}

function putLatin1(units: Units, at: number, text: string, unitFor: Int16Array): boolean {
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    const unit = code < 256 ? (unitFor[code] ?? -1) : -1;
    if (unit < 0) return false;
    units[at + index] = unit;
  }
  return true;
}
