import type { FieldRule } from '../../record/layout/layout.js';
import type { FieldSlot } from '../../record/layout/structure.js';
import { type Cell, type CellContext, trimmedText } from '../../table/cells/cell.js';
import { readFloat, readNumber } from '../../table/cells/numbers.js';
import { readIdentifier, readText } from '../../table/cells/values.js';
import type { Column } from '../../table/model/columns.js';
import { dateReader } from './date-field.js';

type Read = (cell: Cell, reading: CellContext) => string | bigint | number | null | undefined;

/** The column for a field. It turns a cell into a value; whether the value fits is for the record's writer to say. */
export function fieldColumn(slot: FieldSlot, typeCodes?: readonly string[]): Column {
  const { item, storage } = slot;
  const { kind, picture } = storage;
  const width = kind === 'identifier' ? picture.digits + picture.impliedZeros : storage.length;
  let read = withDates(slot, chooseReader(slot, width));
  if (typeCodes) read = asTypeCode(read, typeCodes);
  const isImplied = typeCodes
    ? !typeCodes.includes('')
    : item.initial !== undefined && isBinding(findRule(slot, 'required'));
  const readGiven = read;
  if (isImplied) read = (cell, reading) => (cell === '' ? undefined : readGiven(cell, reading));
  return { kind, width, scale: picture.scale, read };
}

/** Whether the field's bytes are a plain cell's characters and then blanks, as long as they fit. */
export function keepsPlainText({ item, storage }: FieldSlot, { read }: Column): boolean {
  const isKept = read === readText || read === readTrimmed;
  return isKept && storage.kind === 'text' && !item.justified && item.initial === undefined;
}

/** Whether a cell as long as the field can be copied into it, to be judged there by the field's picture. */
export function keepsFullDigits({ item, storage }: FieldSlot, { read }: Column): boolean {
  const isBare = storage.form === 'zoned' && !storage.signed && storage.length === storage.picture.digits;
  return isBare && !item.blankWhenZero && read === identifierReader(storage.length);
}

const identifierReaders: Read[] = [];

function identifierReader(width: number): Read {
  return (identifierReaders[width] ??= (cell, reading) => readIdentifier(cell, width, reading));
}

const readTrimmed: typeof readText = (cell, reading) => readText(cell, reading).trimStart();

function findRule<K extends string>(
  { item }: FieldSlot,
  key: K,
): Extract<FieldRule, Record<K, unknown>> | undefined {
  return item.rules?.find((rule): rule is Extract<FieldRule, Record<K, unknown>> => key in rule);
}

function isBinding(rule: FieldRule | undefined): boolean {
  return rule !== undefined && rule.severity !== 'warning';
}

function chooseReader(slot: FieldSlot, width: number): Read {
  const { kind, picture } = slot.storage;
  if (kind === 'number') return (cell, reading) => readNumber(cell, picture.scale, reading);
  if (kind === 'identifier') return identifierReader(width);
  if (kind === 'float') return readFloat;
  const trims = isBinding(findRule(slot, 'leftJustified'));
  const codes = findRule(slot, 'oneOf')?.oneOf;
  const { zeroFilledTo = 0 } = slot.item;
  const read = trims ? readTrimmed : readText;
  if (!codes && zeroFilledTo === 0) return read;
  return (cell, reading) => {
    const text = read(cell, reading);
    if (text.length < zeroFilledTo && /^\d+$/.test(text)) return readIdentifier(text, zeroFilledTo, reading);
    return !codes || codes.includes(text) ? text : restoreCode(text, codes, reading);
  };
}

function restoreCode(text: string, codes: readonly string[], reading: CellContext): string {
  const [code, rival] = /^\d+$/.test(text)
    ? codes.filter((each) => each.length > text.length && each === text.padStart(each.length, '0'))
    : [];
  if (code === undefined || rival !== undefined) return text;
  reading.remark('note', 'leading-zeros', 'leading zeros were restored, to make one of its codes');
  return code;
}

function withDates(slot: FieldSlot, read: Read): Read {
  const rule = findRule(slot, 'date');
  if (!rule) return read;
  const readDate = dateReader(rule.date);
  const { kind, length } = slot.storage;
  // A file may hold a bad date where the rule only warns, and then it must come back as it was.
  const mayBeBad = slot.isRedefinition || !isBinding(rule);
  return (cell, reading) => {
    const text = trimmedText(cell);
    const isTyped = (typeof cell !== 'string' && cell.is === 'date') || /^\d+\/\d+\/\d{4}$/.test(text);
    const isAsStored = kind === 'number' ? /^\d*$/.test(text) : mayBeBad && text.length <= length;
    return read(isAsStored && !isTyped ? cell : readDate(cell, reading), reading);
  };
}

/** A record whose code is another type's would be read back as that type. */
function asTypeCode(read: Read, codes: readonly string[]): Read {
  const plain = (code: unknown): string =>
    String(code)
      .trimEnd()
      .replace(/^0+(?=\d+$)/, '');
  const known = new Set(codes.map(plain));
  return (cell, reading) => {
    const value = read(cell, reading);
    if (!known.has(plain(value ?? '')))
      reading.refuse('record-type', `expected ${codes.join(' or ')}, as the record's type requires`);
    return typeof value === 'string' && !codes.includes(value) ? restoreCode(value, codes, reading) : value;
  };
}
