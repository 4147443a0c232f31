import { LayoutError } from '../../common/errors/errors.js';
import { LIMITS } from './layout.js';

export interface Picture {
  readonly category: 'alphanumeric' | 'alphabetic' | 'numeric' | 'edited';
  /** One symbol to a column, without `S`, `V` and `P`. `CR` and `DB` take two. Empty for text. */
  readonly symbols: string;
  /** The columns that it takes as DISPLAY, without a separate sign. */
  readonly width: number;
  /** Digits that are stored. */
  readonly digits: number;
  /** Decimal places. */
  readonly scale: number;
  /** Zeros that `P` implies after the stored digits. */
  readonly impliedZeros: number;
  /** It begins with `S`. */
  readonly operationalSign: boolean;
  readonly signed: boolean;
  /** The `+`, `-` or `$` that floats up to the first digit. */
  readonly floating?: string;
}

const LONGEST_NUMERIC_PICTURE = 255;
/** With each run of a symbol cut to one: a sign at either end, and one decimal point between the digits. */
const NUMERIC_SHAPE = /^(?:S|[+-])?\$?[+-]?(?:V?P)?[Z*]?9?(?:P?V?|[.V][Z*$+-]?9?)(?:[+-]|CR|DB)?$/;

/** Throws a `LayoutError` that says what is wrong with the picture, without naming its item. */
export function parsePicture(text: string): Picture {
  const runs = splitRepeats(text);
  const width = runs.reduce((sum, [symbol, count]) => sum + symbol.length * count, 0);
  const used = runs.map(([symbol]) => symbol).join('');
  if (!/[XA]/.test(used)) {
    if (width > LONGEST_NUMERIC_PICTURE) throw tooManyDigits(text);
    return numericPicture(text, runs.map(([symbol, count]) => symbol.repeat(count)).join(''));
  }
  if (/[^XA9B0/]/.test(used))
    throw new LayoutError(`the picture ${text} mixes text with the symbols of a number`);
  return {
    category: /^[AB]+$/.test(used) ? 'alphabetic' : 'alphanumeric',
    symbols: '',
    width,
    digits: 0,
    scale: 0,
    impliedZeros: 0,
    operationalSign: false,
    signed: false,
  };
}

function splitRepeats(text: string): [symbol: string, count: number][] {
  return Array.from(
    text.toUpperCase().matchAll(/(CR|DB|.)(?:\((\d+)\))?/gs),
    ([, symbol = '', count = '1']) => {
      if (/[NG]/.test(symbol))
        throw new LayoutError(`the picture ${text} is for double-byte text, which is not supported`);
      if (!/^(?:CR|DB|[XA9SVPZ*$+\-.,B0/])$/.test(symbol))
        throw new LayoutError(`the picture ${text} has ${symbol}, which is not a supported picture symbol`);
      if (Number(count) < 1) throw new LayoutError(`the picture ${text} repeats a symbol no times`);
      return [symbol, Number(count)];
    },
  );
}

function numericPicture(text: string, expanded: string): Picture {
  const bare = expanded.replace(/DB$/, 'CR').replace(/[,B0/]/g, '');
  const floating = /([$+-])[.V]?\1/.exec(bare)?.[1];
  const places = floating ? bare.replace(floating, '').replaceAll(floating, '9') : bare;
  const count = (part: string, symbols: RegExp): number => part.match(symbols)?.length ?? 0;
  const digits = count(places, /[9Z*]/g);
  const signs = count(places, /[S+\-C]/g) + (floating && floating !== '$' ? 1 : 0);
  if (digits === 0 || signs > 1 || !NUMERIC_SHAPE.test(bare.replace(/([9Z*$+\-P])\1+/g, '$1')))
    throw new LayoutError(`the picture ${text} is not that of a number or of text`);
  if (count(places, /[9Z*P]/g) > LIMITS.digits) throw tooManyDigits(text);

  const leadingZeros = /^[^9Z*]*P/.test(places);
  if (leadingZeros && /P.*[.V]/.test(places))
    throw new LayoutError(`the picture ${text} has a decimal point after its scaling positions`);
  const fraction = leadingZeros ? places : (/[.V].*/.exec(places)?.[0] ?? '');
  const symbols = expanded.replace(/[SVP]/g, '');
  return {
    category: /^9+$/.test(symbols) ? 'numeric' : 'edited',
    symbols,
    width: symbols.length,
    digits,
    scale: count(fraction, /[9Z*P]/g),
    impliedZeros: leadingZeros ? 0 : count(places, /P/g),
    operationalSign: expanded.startsWith('S'),
    signed: signs > 0,
    floating,
  };
}

function tooManyDigits(text: string): LayoutError {
  return new LayoutError(`the picture ${text} has more than ${LIMITS.digits} digits, which is the limit`);
}
