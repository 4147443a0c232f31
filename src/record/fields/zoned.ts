import { type Charset, isAll, type Units } from '../../common/encoding/charset.js';
import { allOf, type FieldRef, indexes, unitAt } from '../codec/codegen.js';
import type { Storage } from '../layout/storage.js';
import type { FieldSlot } from '../layout/structure.js';
import {
  checkFits,
  type DecimalCodec,
  decimalExpressions,
  type DecimalParts,
  decimalValue,
  describeNumber,
  digitWriter,
  isNotMinusZero,
  LEADING_BLANKS,
  putDecimal,
} from './decimal.js';
import { type Decoded, describeUnit, type FieldIssue, unreadable } from './field.js';

/** The meaning of a code unit in a number is its digit, if it has one, plus `MINUS` if it makes the number negative. */
const DIGIT = 0x0f;
const MINUS = 0x10;
const NOT_ALLOWED = 0xff;

/** One kind of column in a DISPLAY number, as a pair of lookup tables. */
interface ColumnType {
  readonly hasDigit: boolean;
  readonly hasSign: boolean;
  /** The meaning of each code unit, or `NOT_ALLOWED`. */
  readonly meanings: Uint8Array;
  /** The code unit that is written for each meaning. */
  readonly written: Uint8Array;
}

/** `S` is a digit that carries the sign (an overpunch). `+` is a sign, and `-` a sign that is blank for plus. */
type ColumnSymbol = '9' | 'S' | '+' | '-' | '.';

const columnTypesByCharset = new Map<Charset, Record<ColumnSymbol, ColumnType>>();

export function columnTypes(charset: Charset): Record<ColumnSymbol, ColumnType> {
  let types = columnTypesByCharset.get(charset);
  if (!types) columnTypesByCharset.set(charset, (types = buildColumnTypes(charset)));
  return types;
}

function buildColumnTypes(charset: Charset): Record<ColumnSymbol, ColumnType> {
  const encode = (text: string): number[] => Array.from(text, (character) => charset.unit(character));
  const tenFrom = (first: number): number[] => indexes(10).map((digit) => first + digit);
  const digits = tenFrom(charset.zero);
  // In EBCDIC the high half of the byte is the sign. Other encodings have the characters that those bytes are in
  // cp037, and some compilers write `p` to `y` for minus.
  const overpunch = charset.ebcdic
    ? columnType([tenFrom(0xc0), digits], [tenFrom(0xd0)])
    : columnType([encode('{ABCDEFGHI'), digits], [encode('}JKLMNOPQR'), encode('pqrstuvwxy')]);
  return {
    '9': columnType([digits], []),
    S: overpunch,
    '+': columnType([encode('+')], [encode('-')]),
    '-': columnType([encode(' '), encode('+')], [encode('-')]),
    '.': columnType([encode('.')], []),
  };
}

/** The code units for the digits 0 to 9, or the single code unit of a column that holds no digit. */
type Spelling = readonly number[];

/** Every spelling of a positive and of a negative number is read, and the first of each is written. */
function columnType(positive: readonly [Spelling, ...Spelling[]], negative: readonly Spelling[]): ColumnType {
  const meanings = new Uint8Array(256).fill(NOT_ALLOWED);
  for (const spelling of positive) spelling.forEach((unit, digit) => (meanings[unit] = digit));
  for (const spelling of negative) spelling.forEach((unit, digit) => (meanings[unit] = digit | MINUS));
  const written = new Uint8Array(2 * MINUS);
  written.set(positive[0]);
  written.set(negative[0] ?? positive[0], MINUS);
  return { hasDigit: positive[0].length > 1, hasSign: negative.length > 0, meanings, written };
}

/** The symbol of each column: `S9(3)` gives `99S`, and with SIGN LEADING SEPARATE `+999`. */
export function zonedColumns({ item: { sign }, storage }: Pick<FieldSlot, 'item' | 'storage'>): string {
  const { symbols, operationalSign } = storage.picture;
  const leading = sign?.position === 'leading';
  if (sign?.separate) return leading ? `+${symbols}` : `${symbols}+`;
  return operationalSign || sign ? symbols.replace(leading ? /9/ : /9(?=\.?$)/, 'S') : symbols;
}

interface Column extends ColumnType {
  readonly symbol: ColumnSymbol;
  readonly index: number;
}

/** A DISPLAY number whose digits stand in fixed columns. */
export function zonedCodec(slot: FieldSlot, charset: Charset): DecimalCodec {
  const { item, storage } = slot;
  const symbols = Array.from(zonedColumns(slot)) as ColumnSymbol[];
  const columns = symbols.map((symbol, index): Column => ({
    ...columnTypes(charset)[symbol],
    symbol,
    index,
  }));

  const read: DecimalCodec['read'] = (units, at) => {
    if (isAll(units, at, at + storage.length, charset.blank))
      return { value: item.blankWhenZero ? 0n : null };
    const decoded = readColumns(columns, storage, charset, units, at);
    if (decoded.issue?.severity !== 'error') return decoded;
    const value = parseLeftJustified(charset.text(units, at, at + storage.length), storage);
    if (value === undefined) return decoded;
    if (item.looseNumber) return { value, issue: LEFT_JUSTIFIED };
    // The error takes the code of the warning, so that the user can be told of the option that allows it.
    return { value: null, issue: { ...decoded.issue, code: LEFT_JUSTIFIED.code } };
  };

  const write = digitWriter(storage, (units, at, digits, negative) => {
    if (item.blankWhenZero && Number(digits) === 0) return;
    let next = 0;
    for (const { index, hasDigit, written } of columns)
      units[at + index] = written[(hasDigit ? Number(digits[next++]) : 0) | (negative ? MINUS : 0)] as number;
  });

  const { isValid, parts, isCanonical, put } = fastPaths(columns, storage, charset);
  const codec = { read, write, isValid, ...decimalExpressions(storage, parts) };
  // With BLANK WHEN ZERO the spelling depends on the value, so encoding stays on the slow path.
  if (item.blankWhenZero) return codec;
  return { ...codec, isCanonical, put, hasOneSpelling: symbols.every((symbol) => symbol === '9') };
}

function readColumns(
  columns: readonly Column[],
  storage: Storage,
  charset: Charset,
  units: Units,
  at: number,
): Decoded<bigint> {
  const bad = (found: string, index?: number): Decoded<never> =>
    unreadable('bad-number', `expected ${describeNumber(storage)}, found ${found}`, index);
  let digits = '';
  let negative = false;
  let hasLeadingBlanks = false;
  for (const column of columns) {
    const unit = units[at + column.index] ?? 0;
    const meaning = column.meanings[unit] ?? NOT_ALLOWED;
    if (meaning === NOT_ALLOWED) {
      const isLeadingBlank = unit === charset.blank && digits === '' && column.symbol !== '.';
      if (!isLeadingBlank) return bad(describeBadUnit(unit, column, storage, charset), column.index);
      hasLeadingBlanks = true;
      continue;
    }
    if (column.hasSign) negative = meaning >= MINUS;
    if (column.hasDigit) digits += meaning & DIGIT;
    // After the point a blank is no longer a leading one.
    if (column.symbol === '.') digits ||= '0';
  }
  if (digits === '') return bad('a sign with no digits');
  return {
    value: decimalValue(digits, negative, storage),
    issue: hasLeadingBlanks ? LEADING_BLANKS : undefined,
  };
}

function describeBadUnit(
  unit: number,
  { symbol, index }: Column,
  storage: Storage,
  charset: Charset,
): string {
  const found = describeUnit(unit, charset);
  if (symbol === '.') return `${found} in place of the decimal point`;
  if (symbol === '+') return `${found} in place of the sign`;
  const isOverpunch = (columnTypes(charset).S.meanings[unit] ?? NOT_ALLOWED) !== NOT_ALLOWED;
  const isWhereSignsGo = symbol === '9' && index === storage.length - 1;
  return isOverpunch && isWhereSignsGo && !storage.signed ? `${found} or an overpunched sign` : found;
}

const LEFT_JUSTIFIED: FieldIssue = {
  severity: 'warning',
  code: 'loose-number',
  message: 'the number stands at the left of its field, and was read as it is written',
};

/** Reads a number that is followed by blanks or low-values. It must show all its decimals, so that the point is no guess. */
function parseLeftJustified(text: string, storage: Storage): bigint | undefined {
  const { scale } = storage.picture;
  if (!new RegExp(`^ *[+-]?\\d+${scale > 0 ? `\\.\\d{${scale}}` : ''}[ \\0]+$`).test(text)) return undefined;
  const value = BigInt(text.replace(/[^\d-]/g, ''));
  return checkFits(value, storage) ? undefined : value;
}

/** The expressions for generated code. They use the column tables too, but for plain digits, where arithmetic is faster. */
function fastPaths(
  columns: readonly Column[],
  storage: Storage,
  { zero }: Charset,
): Required<Pick<DecimalCodec, 'isValid' | 'parts' | 'isCanonical' | 'put'>> {
  const digitColumns = columns.filter(({ hasDigit }) => hasDigit);
  const signColumn = columns.find(({ hasSign }) => hasSign);
  const meaning = (field: FieldRef, column: Column): string =>
    `${field.code.constant(column.meanings)}[${unitAt(field, column.index)}]`;

  const isValid = (field: FieldRef): string =>
    allOf(
      columns.map((column) =>
        column.symbol === '9'
          ? `(${unitAt(field, column.index)} ^ ${zero}) < 10`
          : `${meaning(field, column)} < ${NOT_ALLOWED}`,
      ),
    );

  const parts = (field: FieldRef): DecimalParts => ({
    digits: digitColumns.map(
      (column) =>
        `(${column.symbol === '9' ? unitAt(field, column.index) : meaning(field, column)} & ${DIGIT})`,
    ),
    negative: signColumn ? `(${meaning(field, signColumn)} >= ${MINUS})` : 'false',
  });

  const isCanonical = (field: FieldRef): string => {
    if (!signColumn) return isValid(field);
    const usualSign = `${field.code.constant(signColumn.written)}[${meaning(field, signColumn)}]`;
    const hasUsualSign = `${unitAt(field, signColumn.index)} === ${usualSign}`;
    return allOf([isValid(field), hasUsualSign, isNotMinusZero(parts(field))]);
  };

  const put = (field: FieldRef): string =>
    putDecimal(field, storage, ({ digits, negative }) =>
      columns.map((column) => {
        const digit = digits[digitColumns.indexOf(column)] ?? '0';
        const unit =
          column.symbol === '9'
            ? `${zero} + ${digit}`
            : `${field.code.constant(column.written)}[${digit} | (${negative} ? ${MINUS} : 0)]`;
        return `${unitAt(field, column.index)} = ${unit}`;
      }),
    );

  return { isValid, parts, isCanonical, put };
}
