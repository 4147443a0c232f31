import type { GridRow } from '../binding/header.js';
import type { Cell } from '../cells/cell.js';
import { fromExcelSerial } from '../cells/dates.js';
import { csvText } from '../csv/write.js';
import { LIMITS } from '../model/limits.js';
import { attribute, type Element, elementsIn, richText, streamElements, plainText } from './markup.js';
import type { Sheet, Style, Workbook } from './workbook.js';
import { type Archive, damaged } from './zip.js';

/** A spreadsheet keeps this many digits of a number. Digits beyond these are noise from binary fractions. */
const EXCEL_DIGITS = LIMITS.sheet.digits;
const LAST_EXCEL_DAY = 2_958_465;

const unreadable = (text: string): Cell => ({ is: 'fault', text });

export function* sheetRows(
  archive: Archive,
  workbook: Workbook,
  sheet: Sheet,
): Iterable<GridRow & { cells: Cell[] }> {
  let number = 0;
  for (const row of streamElements(archive.text(sheet.part, LIMITS.sheetBytes), 'row')) {
    const stated = Number(attribute(row, 'r') ?? number + 1);
    if (!(stated > number)) throw damaged(`the rows of ${sheet.name} are out of order`);
    number = stated;
    const cells: Cell[] = [];
    for (const element of elementsIn(row.content, 'c')) {
      const position = parseColumn(attribute(element, 'r')) ?? cells.length;
      if (position >= LIMITS.sheet.columns) throw damaged(`${sheet.name} has a cell beyond the last column`);
      while (cells.length < position) cells.push('');
      cells[position] = toCell(element, workbook);
    }
    if (cells.some((cell) => cell !== ''))
      yield { number, cells, source: () => `${cells.map(asCsv).join(',')}\r\n` };
  }
}

/** A cell as it is kept among the rejected rows, which are CSV. */
function asCsv(cell: Cell): string {
  if (typeof cell === 'string') return csvText(cell);
  // Text after a closing quote is an error in CSV too. A blank would pass when the row is read again.
  if (cell.is === 'fault') return '""#VALUE!';
  return cell.is === 'verbatim' ? csvText(cell.text) : cell.text;
}

/** The column of a reference such as `AB12`, counted from 0. */
function parseColumn(reference: string | undefined): number | undefined {
  if (!reference) return undefined;
  let position = 0;
  for (let at = 0; reference.charCodeAt(at) >= 0x41; at++)
    position = position * 26 + (reference.charCodeAt(at) & 0x1f);
  return position > 0 ? position - 1 : undefined;
}

function toCell(element: Element, workbook: Workbook): Cell {
  const { content } = element;
  if (content === '') return '';
  const type = attribute(element, 't') ?? 'n';
  const style = workbook.styles[Number(attribute(element, 's') ?? 0)];
  if (type === 'inlineStr') return textCell(richText(content), style);
  const value = elementsIn(content, 'v')[0]?.content;
  if (value === undefined || (value === '' && type !== 'str')) {
    const isFormula = elementsIn(content, 'f').length > 0;
    return isFormula
      ? unreadable(
          'it has a formula that was never calculated; open the workbook in a spreadsheet and save it',
        )
      : '';
  }
  switch (type) {
    case 's': {
      const text = workbook.strings[Number(value)];
      if (text === undefined) throw damaged('a cell refers to text that is not there');
      return textCell(text, style);
    }
    case 'str':
      return textCell(plainText(value), style);
    case 'b':
      return value === '1' ? 'TRUE' : 'FALSE';
    case 'e':
      return unreadable(`it shows the error ${/^#[A-Z/0_]+[!?]?$/.test(value) ? value : 'of a formula'}`);
    case 'd':
      return { is: 'date', text: value.replace(/(T00:00:00)?(\.\d+)?Z?$/, '') };
    default:
      return numberCell(Number(value), style, workbook.dayOffset);
  }
}

function textCell(text: string, style: Style | undefined): Cell {
  return style?.isQuoted ? { is: 'verbatim', text } : text.trim();
}

function numberCell(value: number, style: Style | undefined, dayOffset: number): Cell {
  if (!Number.isFinite(value)) return unreadable('it is marked as a number, and is none');
  if (style?.isDate && value >= 0 && value + dayOffset <= LAST_EXCEL_DAY) {
    const text =
      value < 1 && dayOffset === 0
        ? fromExcelSerial(value).slice(11) || '00:00:00'
        : fromExcelSerial(value + dayOffset);
    return { is: 'date', text };
  }
  if (Math.abs(value) >= 10 ** EXCEL_DIGITS)
    return unreadable(
      `a spreadsheet keeps only ${EXCEL_DIGITS} digits of a number, so digits are lost; format the column as text and enter it again`,
    );
  const text = String(Number.isInteger(value) ? value : Number(value.toPrecision(EXCEL_DIGITS)));
  return { is: 'number', text: /^\d+$/.test(text) ? text.padStart(style?.zeroFill ?? 0, '0') : text };
}
