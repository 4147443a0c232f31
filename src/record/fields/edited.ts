import type { Picture } from '../layout/picture.js';
import type { FieldSlot } from '../layout/structure.js';
import type { Charset } from '../../common/encoding/charset.js';
import { decimalValue, describeNumber, digitWriter, LEADING_BLANKS, checkFits } from './decimal.js';
import { describeUnit, unreadable, type FieldCodec } from './field.js';

const INSERTED: Readonly<Record<string, string>> = { ',': ',', B: ' ', '0': '0', '/': '/' };
/** The characters that each sign symbol allows. */
const SIGNS: Readonly<Record<string, string>> = { '+': '+-', '-': '+- ' };

/** A number laid out for print, with suppressed zeros, floating signs or inserted characters. */
export function editedCodec({ item, storage }: FieldSlot, charset: Charset): FieldCodec<bigint> {
  const { picture, length } = storage;
  const zeroText = item.blankWhenZero ? ' '.repeat(length) : edit(picture, '0'.repeat(picture.digits), false);
  return {
    read(units, at) {
      const text = charset.text(units, at, at + length);
      if (text === zeroText) return { value: 0n };
      if (/^ +$/.test(text)) return { value: null };
      const scanned = scan(picture, text);
      const expected = `expected ${describeNumber(storage)} in the form ${item.picture}`;
      if (typeof scanned === 'number')
        return unreadable(
          'bad-number',
          `${expected}, found ${describeUnit(units[at + scanned] ?? 0, charset)}`,
          scanned,
        );
      if (scanned.digits === '') return unreadable('bad-number', `${expected}, found no digits`);
      const value = decimalValue(scanned.digits, scanned.negative, storage);
      const issue = checkFits(value, storage);
      return issue ? { value: null, issue } : { value, issue: scanned.padded ? LEADING_BLANKS : undefined };
    },

    write: digitWriter(storage, (units, at, digits, negative) => {
      const text = Number(digits) === 0 ? zeroText : edit(picture, digits, negative);
      for (let index = 0; index < length; index++) units[at + index] = charset.unit(text.charAt(index));
    }),
  };
}

/** Splits a closing `CR` or `DB` off the picture's symbols. */
function splitCredit({ symbols }: Picture): [body: string, credit: string] {
  return /(CR|DB)$/.test(symbols) ? [symbols.slice(0, -2), symbols.slice(-2)] : [symbols, ''];
}

/** Lays digits out in the picture, as COBOL's MOVE does. */
function edit(picture: Picture, digits: string, negative: boolean): string {
  const { floating, scale } = picture;
  const [body, credit] = splitCredit(picture);
  const filler = body.includes('*') ? '*' : ' ';
  if (!body.includes('9') && Number(digits) === 0)
    return picture.symbols.replace(filler === '*' ? /[^.]/g : /./g, filler);

  const shown = (symbol: string): string => {
    if (symbol === '$') return '$';
    if (negative) return '-';
    return symbol === '+' ? '+' : ' ';
  };
  const floatsFrom = floating ? body.indexOf(floating) : -1;
  let text = '';
  let next = 0;
  let significant = false;
  const beginDigits = (): void => {
    if (!significant && floating) text = text.slice(0, -1) + shown(floating);
    significant = true;
  };
  for (const [index, symbol] of Array.from(body).entries()) {
    if (index === floatsFrom) text += ' ';
    else if ('9Z*'.includes(symbol) || symbol === floating) {
      if (symbol === '9' || digits[next] !== '0' || digits.length - next <= scale) beginDigits();
      text += significant ? digits[next] : filler;
      next++;
    } else if (symbol === '.') {
      beginDigits();
      text += '.';
    } else if (symbol in INSERTED)
      text += significant || !isSuppressedBefore(picture, index) ? INSERTED[symbol] : filler;
    else text += shown(symbol);
  }
  return text + (negative ? credit : ' '.repeat(credit.length));
}

function isSuppressedBefore({ symbols, floating }: Picture, index: number): boolean {
  return Array.from(symbols.slice(0, index)).some(
    (symbol) => symbol === 'Z' || symbol === '*' || symbol === floating,
  );
}

interface Scanned {
  digits: string;
  negative: boolean;
  padded: boolean;
}

/** Returns the number that some text shows, or the index of the first character that the picture does not allow. */
function scan(picture: Picture, text: string): Scanned | number {
  const { floating } = picture;
  const [body, credit] = splitCredit(picture);
  const scanned = { digits: '', negative: false, padded: false };
  // The floating symbol may stand once, before the first digit.
  let floaters = floating === '+' || floating === '-' ? '+-' : (floating ?? '');
  for (const [index, symbol] of Array.from(body).entries()) {
    const character = text.charAt(index);
    const holdsDigit = '9Z*'.includes(symbol) || symbol === floating;
    const isLeading = scanned.digits === '' && (holdsDigit || symbol in INSERTED);
    if (holdsDigit && character >= '0' && character <= '9') scanned.digits += character;
    else if (character === INSERTED[symbol] || (symbol === '$' && !holdsDigit && character === '$')) continue;
    else if (symbol === '.' && character === '.') scanned.digits ||= '0';
    else if (isLeading && character === ' ') scanned.padded ||= symbol === '9';
    else if (isLeading && character === '*' && body.includes('*') && symbol !== '9') continue;
    else if (isLeading && symbol !== '9' && floaters.includes(character)) {
      floaters = '';
      scanned.negative ||= character === '-';
    } else if (!holdsDigit && SIGNS[symbol]?.includes(character)) scanned.negative = character === '-';
    else return index;
  }
  const ending = text.slice(body.length);
  if (credit && ending === credit) scanned.negative = true;
  else if (/[^ ]/.test(ending)) return body.length;
  return scanned;
}
