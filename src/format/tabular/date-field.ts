import { type Cell, type CellContext, trimmedText } from '../../table/cells/cell.js';
import { readDay, readWallTime } from '../../table/cells/dates.js';
import { formatDate, readDate } from '../../common/values/dates.js';

/** Gives the reader for a field that holds a date in a form such as `yyyyMMdd`, and may be given one in any form. */
export function dateReader(form: string): (cell: Cell, reading: CellContext) => string {
  const shape = form.replace(/[a-z]/gi, '0');
  const hasDay = /dd|DDD/.test(form);
  const hasDate = hasDay || /yy|MM/.test(form);
  // A form that begins with the month or the hour loses its first zero in a spreadsheet.
  const fewestDigits =
    /^0+$/.test(shape) && !form.startsWith('yyyy')
      ? shape.length - (hasDate ? 1 : shape.length - 1)
      : Infinity;

  const convert = (cell: Cell, text: string, reading: CellContext): string | null => {
    if (!hasDate) return timeOf(text, reading);
    if (hasDay) return form.includes('HH') ? readWallTime(cell, reading) : readDay(cell, reading);
    return /^\d{1,7}$/.test(text)
      ? reading.refuse('date', `expected a date as ${form}`)
      : readDay(firstOfMonth(text) ?? cell, reading);
  };

  return (cell, reading) => {
    const text = trimmedText(cell);
    const isTyped = typeof cell !== 'string' && cell.is === 'date';
    if (text === '' || (!isTyped && hasShape(text, shape))) return text;
    if (text === '0') return shape;
    if (text.length >= fewestDigits && text.length < shape.length && /^\d+$/.test(text)) {
      reading.remark('note', 'leading-zeros', `leading zeros were restored, to make a date as ${form}`);
      return text.padStart(shape.length, '0');
    }
    const time = convert(cell, text, reading);
    if (time === null) return '';
    const written = formatDate(time, form);
    if (hasDay && /(?<!y)yy(?!y)/.test(form) && readDate(written, form) !== time.slice(0, 10))
      reading.remark(
        'warning',
        'century-lost',
        `the form ${form} keeps two digits of the year, which may be read in another century`,
      );
    return written;
  };
}

function hasShape(text: string, shape: string): boolean {
  if (text.length !== shape.length) return false;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if ((code >= 0x30 && code <= 0x39 ? 0x30 : code) !== shape.charCodeAt(at)) return false;
  }
  return true;
}

/** A whole date for `2004-03`, `3/2004` or `March 2004`. */
function firstOfMonth(text: string): string | undefined {
  if (/^\d{4}[-/.]\d\d?$/.test(text)) return `${text}-01`;
  const [, month = '', year] = /^(\d\d?|[a-z]{3,})[-/. ](\d{4})$/i.exec(text) ?? [];
  return year && (/\d/.test(month) ? `${year}-${month}-01` : `1 ${month} ${year}`);
}

function timeOf(text: string, reading: CellContext): string | null {
  if (/^\d\d?:\d\d(:\d\d)?\s*([AP]M)?$/i.test(text)) return readWallTime(`2000-01-01 ${text}`, reading);
  return reading.refuse('date', 'expected a time such as 14:30:00');
}
