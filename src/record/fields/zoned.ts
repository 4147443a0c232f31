import type { FieldSlot } from '../layout/structure.js';
import { isAll, type Charset } from '../../common/encoding/charset.js';
import {
  decimalExpressions,
  decimalValue,
  describeNumber,
  digitWriter,
  isNotMinusZero,
  LEADING_BLANKS,
  misfit,
  putDecimal,
  type DecimalCodec,
  type DecimalParts,
} from './decimal.js';
import { allOf, anyOf, describeUnit, failed, indexes, unitAt, type Fault, type Site } from './field.js';

/** Added to a digit in `Overpunch.meaning`. */
const MINUS = 0x10;
const NOT_A_DIGIT = 0xff;

/** How a digit carries a sign. */
interface Overpunch {
  /** For each unit, its digit with or without `MINUS`, or `NOT_A_DIGIT`. */
  readonly meaning: Uint8Array;
  /** The unit that is written for each meaning. */
  readonly unit: Uint8Array;
}

const overpunches = new Map<boolean, Overpunch>();

/** In EBCDIC the zone is the sign. Other text has what cp037 turns those bytes into, or `p` to `y` for minus. */
export function overpunchOf({ ebcdic }: Charset): Overpunch {
  let overpunch = overpunches.get(ebcdic);
  if (overpunch) return overpunch;
  overpunch = { meaning: new Uint8Array(256).fill(NOT_A_DIGIT), unit: new Uint8Array(2 * MINUS) };
  for (const digit of indexes(10)) {
    const plus = ebcdic ? 0xc0 + digit : '{ABCDEFGHI'.charCodeAt(digit);
    const minus = ebcdic ? 0xd0 + digit : '}JKLMNOPQR'.charCodeAt(digit);
    overpunch.meaning[(overpunch.unit[digit] = plus)] = digit;
    overpunch.meaning[(overpunch.unit[digit | MINUS] = minus)] = digit | MINUS;
    overpunch.meaning[(ebcdic ? 0xf0 : 0x30) + digit] = digit;
    if (!ebcdic) overpunch.meaning[0x70 + digit] = digit | MINUS;
  }
  overpunches.set(ebcdic, overpunch);
  return overpunch;
}

/** One symbol to a column: `9`, `.`, `S` for a digit that carries the sign, `+`, or `-` where plus is a blank. */
export function zonedColumns({ item: { sign }, storage }: Pick<FieldSlot, 'item' | 'storage'>): string {
  const { symbols, operationalSign } = storage.picture;
  const leading = sign?.position === 'leading';
  if (sign?.separate) return leading ? `+${symbols}` : `${symbols}+`;
  return operationalSign || sign ? symbols.replace(leading ? /9/ : /9(?=\.?$)/, 'S') : symbols;
}

/** A DISPLAY number whose digits stand in fixed columns. */
export function zonedCodec(slot: FieldSlot, charset: Charset): DecimalCodec {
  const { item, storage } = slot;
  const { blank, zero } = charset;
  const [plus, minus, point] = [charset.unit('+'), charset.unit('-'), charset.unit('.')];
  const columns = Array.from(zonedColumns(slot));
  const overpunch = overpunchOf(charset);
  const punched = (site: Site, index: number): string =>
    `${site.source.constant(overpunch.meaning)}[${unitAt(site, index)}]`;

  const read: DecimalCodec['read'] = (units, at) => {
    if (isAll(units, at, at + columns.length, blank)) return { value: item.blankWhenZero ? 0n : null };
    let [digits, negative, padded] = ['', false, false];
    for (const [index, symbol] of columns.entries()) {
      const unit = units[at + index] ?? 0;
      const meaning = overpunch.meaning[unit] ?? NOT_A_DIGIT;
      if (symbol === '9' && (unit ^ zero) < 10) digits += unit ^ zero;
      else if (symbol === 'S' && meaning !== NOT_A_DIGIT)
        [digits, negative] = [digits + (meaning & 0xf), meaning >= MINUS];
      else if ((symbol === '+' || symbol === '-') && (unit === plus || unit === minus))
        negative = unit === minus;
      else if (symbol === '-' && unit === blank) continue;
      else if (symbol === '.' && unit === point) digits ||= '0';
      else if (symbol !== '.' && unit === blank && digits === '') padded = true;
      else {
        const isSign =
          !storage.signed && index === columns.length - 1 && meaning !== NOT_A_DIGIT && symbol === '9';
        const found = describeUnit(unit, charset) + (isSign ? ' or an overpunched sign' : '');
        const lack =
          symbol === '.' ? ' in place of the decimal point' : symbol === '+' ? ' in place of the sign' : '';
        return failed('bad-number', `expected ${describeNumber(storage)}, found ${found}${lack}`, index);
      }
    }
    if (digits === '')
      return failed('bad-number', `expected ${describeNumber(storage)}, found a sign with no digits`);
    return { value: decimalValue(digits, negative, storage), fault: padded ? LEADING_BLANKS : undefined };
  };

  const write = digitWriter(storage, (units, at, digits, negative) => {
    if (item.blankWhenZero && Number(digits) === 0) return;
    let next = 0;
    for (const [index, symbol] of columns.entries()) {
      if (symbol === '9') units[at + index] = zero + Number(digits[next++]);
      else if (symbol === 'S')
        units[at + index] = overpunch.unit[Number(digits[next++]) | (negative ? MINUS : 0)] ?? 0;
      else if (symbol === '.') units[at + index] = point;
      else units[at + index] = negative ? minus : symbol === '+' ? plus : blank;
    }
  });

  const sound = (site: Site): string =>
    allOf(
      columns.map((symbol, index) => {
        const unit = unitAt(site, index);
        if (symbol === '9') return `(${unit} ^ ${zero}) < 10`;
        if (symbol === 'S') return `${punched(site, index)} < ${NOT_A_DIGIT}`;
        if (symbol === '.') return `${unit} === ${point}`;
        return anyOf([`${unit} === ${symbol === '+' ? plus : blank}`, `${unit} === ${minus}`]);
      }),
    );

  const parts = (site: Site): DecimalParts => {
    const digits = columns.flatMap((symbol, index) => {
      if (symbol === 'S') return [`(${punched(site, index)} & 15)`];
      return symbol === '9' ? [`(${unitAt(site, index)} & 15)`] : [];
    });
    const sign = columns.findIndex((symbol) => 'S+-'.includes(symbol));
    if (sign < 0) return { digits, negative: 'false' };
    const negative =
      columns[sign] === 'S' ? `${punched(site, sign)} >= ${MINUS}` : `${unitAt(site, sign)} === ${minus}`;
    return { digits, negative: `(${negative})` };
  };

  const canonical = (site: Site): string => {
    const sign = columns.indexOf('S');
    const usualSign = `${site.source.constant(overpunch.unit)}[${punched(site, sign)}] === ${unitAt(site, sign)}`;
    return allOf([sound(site), ...(sign < 0 ? [] : [usualSign]), isNotMinusZero(parts(site))]);
  };

  const put = (site: Site): string =>
    putDecimal(site, storage, ({ digits, negative }) => {
      let next = 0;
      const unitFor = (symbol: string): string => {
        if (symbol === '9') return `${zero} + ${digits[next++]}`;
        if (symbol === 'S')
          return `${site.source.constant(overpunch.unit)}[${digits[next++]} | (${negative} ? ${MINUS} : 0)]`;
        return symbol === '.' ? `${point}` : `${negative} ? ${minus} : ${symbol === '+' ? plus : blank}`;
      };
      return columns.map((symbol, index) => `${unitAt(site, index)} = ${unitFor(symbol)}`);
    });

  return {
    read: orLeftJustified(read, slot, charset),
    write,
    sound,
    ...decimalExpressions(storage, parts),
    ...(!item.blankWhenZero && { put, canonical, hasOneSpelling: columns.every((symbol) => symbol === '9') }),
  };
}

const LEFT_JUSTIFIED: Fault = {
  severity: 'warning',
  code: 'loose-number',
  message: 'the number stands at the left of its field, and was read as it is written',
};

/**
 * Only a number that shows all of its decimal places is taken, so that where the point lies is never a guess.
 * Where the layout does not allow it, it stays an error, with a code that tells it from other bad numbers.
 */
function orLeftJustified(
  read: DecimalCodec['read'],
  { item, storage }: FieldSlot,
  charset: Charset,
): DecimalCodec['read'] {
  const { scale } = storage.picture;
  const shape = new RegExp(`^ *[+-]?\\d+${scale > 0 ? `\\.\\d{${scale}}` : ''}[ \\0]+$`);
  return (units, at) => {
    const strict = read(units, at);
    if (strict.fault?.severity !== 'error') return strict;
    const text = charset.text(units, at, at + storage.length);
    const value = shape.test(text) ? BigInt(text.replace(/[^\d-]/g, '')) : undefined;
    if (value === undefined || misfit(value, storage)) return strict;
    return item.looseNumber
      ? { value, fault: LEFT_JUSTIFIED }
      : { value: null, fault: { ...strict.fault, code: LEFT_JUSTIFIED.code } };
  };
}
