import { plural } from '../../common/values/text.js';
import { EXACT_DIGITS } from '../../common/values/money.js';
import { type Cell, type CellContext, trimmedText } from './cell.js';

const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i;
const SIGNED_AMOUNT = /^([+-]?)\s*\$?\s*([+-]?)\s*([\d.,](?:[\d.,'’\s]*[\d.])?)\s*\$?(-?)$/;
const GROUPED = {
  '.': /^(?:\d*|[1-9]\d{0,2}([,'’\s])\d{3}(?:\1\d{3})*)(?:\.\d*)?$/,
  ',': /^(?:\d*|[1-9]\d{0,2}([.'’\s])\d{3}(?:\1\d{3})*)(?:,\d*)?$/,
};
const EXPECTED = 'expected a number such as 1234.50, $1,234.50 or (12.00)';

/** A cell's number, in minor units. Nothing is ever rounded. */
export function readNumber(cell: Cell, scale: number, context: CellContext): bigint | null {
  const text = trimmedText(cell);
  if (text === '') return null;
  if (typeof cell === 'string' && isCanonical(text, scale, context)) return canonicalUnits(text);
  const decimal = toDecimalText(cell, scale, context);
  if (decimal === null) return null;
  const [, sign = '', whole = '', fraction = '', exponent = '0'] = DECIMAL.exec(decimal) ?? [];
  const digits = BigInt(sign + whole + fraction);
  const shift = scale + Number(exponent) - fraction.length;
  const factor = 10n ** BigInt(Math.abs(shift));
  if (shift >= 0) return digits * factor;
  if (digits % factor === 0n) return digits / factor;
  const expected = scale > 0 ? `at most ${plural(scale, 'decimal place')}` : 'a whole number';
  return context.refuse('decimal-places', `expected ${expected}, found more places; nothing is rounded`);
}

export function readFloat(cell: Cell, context: CellContext): number | null {
  const text = trimmedText(cell);
  if (text === '') return null;
  if (/^(NaN|-?Infinity|-?\d(\.\d+)?e[+-]?\d+)$/i.test(text)) return Number(text);
  const decimal = toDecimalText(cell, Infinity, context);
  return decimal === null ? null : Number(decimal);
}

/** Whether text is digits with exactly `scale` places, which is what nearly every cell holds. */
function isCanonical(text: string, scale: number, context: CellContext): boolean {
  const first = text.charCodeAt(0) === 0x2d ? 1 : 0;
  const point = scale === 0 ? text.length : text.length - scale - 1;
  if (point <= first || scale < 0 || context.conventions.decimalMark === ',') return false;
  for (let at = first; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (at === point ? code !== 0x2e : code < 0x30 || code > 0x39) return false;
  }
  return true;
}

/** The minor units of canonical text, by way of a number: a bigint is made far more quickly from that than from text. */
function canonicalUnits(text: string): bigint {
  if (text.length > EXACT_DIGITS) return BigInt(text.replace('.', ''));
  let units = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 0x30;
    if (digit >= 0) units = units * 10 + digit;
  }
  return BigInt(text.charCodeAt(0) === 0x2d ? 0 - units : units);
}

/** Turns a number as people write it into text that matches `DECIMAL`. */
function toDecimalText(cell: Cell, scale: number, context: CellContext): string | null {
  if (typeof cell !== 'string' && cell.is === 'number') return cell.text;
  if (typeof cell !== 'string' && cell.is === 'date')
    return context.refuse('number', 'expected a number, found a date');
  const text = trimmedText(cell).replace(/[−–]/, '-');
  if (/^[+-]?\d+([.,]\d+)?e[+-]?\d{1,3}$/i.test(text)) return fromScientific(text.replace(',', '.'), context);
  // Excel's accounting format shows zero as a dash.
  if (/^\$\s*-$/.test(text)) return '0';
  const inner = /^\$?\s*\((.*)\)$/.exec(text)?.[1]?.trim();
  const [, before = '', after = '', figures = '', trailing = ''] = SIGNED_AMOUNT.exec(inner ?? text) ?? [];
  const sign = before + after + trailing + (inner === undefined ? '' : '-');
  if (sign.length > 1 || !/\d/.test(figures)) return context.refuse('number', EXPECTED);
  const plain = withoutGrouping(figures, text.includes('$'), scale, context);
  return plain === null ? null : sign + plain;
}

function withoutGrouping(
  figures: string,
  isDollars: boolean,
  scale: number,
  context: CellContext,
): string | null {
  const { decimalMark, semicolons } = context.conventions;
  const mark = decimalMark ?? '.';
  const other = mark === '.' ? ',' : '.';
  if (!GROUPED[mark].test(figures)) {
    const found = other === ',' ? 'a decimal comma' : 'a decimal point';
    const hint = `found ${found}; if that is meant, pass --decimal-mark "${other}"`;
    return context.refuse('number', GROUPED[other].test(figures) ? hint : EXPECTED);
  }
  const loneMark = /^[1-9]\d{0,2}([.,])\d{3}$/.exec(figures)?.[1];
  const fitsBothWays = loneMark === ',' ? scale > 0 : loneMark === '.' && scale < 3;
  if (semicolons && !decimalMark && !isDollars && fitsBothWays) {
    const cause = `in a file with semicolons, "${loneMark}" before three digits may mark thousands or decimals`;
    return context.refuse('ambiguous-number', `${cause}; pass --decimal-mark "." or --decimal-mark ","`);
  }
  return figures.replace(mark === '.' ? /[^\d.]/g : /[^\d,]/g, '').replace(',', '.');
}

function fromScientific(text: string, context: CellContext): string | null {
  const [, , , fraction = '', exponent = '0'] = DECIMAL.exec(text) ?? [];
  return Number(exponent) > fraction.length ? refuseScientific(context) : text;
}

export function refuseScientific(context: CellContext): null {
  return context.refuse(
    'scientific-notation',
    'a spreadsheet has turned this into scientific notation, and digits are lost; format the column as text and enter it again',
  );
}
