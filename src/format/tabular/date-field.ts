import { formatDate, hasShape, parseDatePattern, readDate } from '../../common/values/dates.js';
import { parseWrittenDate } from '../../common/values/written-dates.js';
import { type Cell, type CellContext, trimmedText } from '../../table/cells/cell.js';
import { readDay, readWallTime } from '../../table/cells/dates.js';

/** Makes the reader for a record's date field. It takes a cell with a date in any spelling to the field's pattern. */
export function dateReader(pattern: string): (cell: Cell, context: CellContext) => string {
  const { shape } = parseDatePattern(pattern);
  const hasDay = /dd|DDD/.test(pattern);
  const hasDate = hasDay || /yy|MM/.test(pattern);
  const dropsCentury = hasDay && /(?<!y)yy(?!y)/.test(pattern);
  // A spreadsheet takes plain digits for a number. A date can then lose its first zero, and a time all but one digit.
  const mayLoseZeros = /^0+$/.test(shape) && !pattern.startsWith('yyyy');
  const fewestDigits = hasDate ? shape.length - 1 : 1;

  const readWritten = (cell: Cell, text: string, context: CellContext): string | null => {
    if (!hasDate) return readTime(text, context);
    if (hasDay) return pattern.includes('HH') ? readWallTime(cell, context) : readDay(cell, context);
    if (/^\d{1,7}$/.test(text)) return context.refuse('date', `expected a date as ${pattern}`);
    const date = parseWrittenDate(text);
    return readDay(date && !date.day ? `${date.year}-${date.month}-01` : cell, context);
  };

  return (cell, context) => {
    const text = trimmedText(cell);
    const isTyped = typeof cell !== 'string' && cell.is === 'date';
    if (text === '' || (!isTyped && hasShape(text, shape))) return text;
    if (text === '0') return shape;
    if (mayLoseZeros && text.length >= fewestDigits && text.length < shape.length && /^\d+$/.test(text)) {
      context.remark('note', 'leading-zeros', `leading zeros were restored, to make a date as ${pattern}`);
      return text.padStart(shape.length, '0');
    }
    const time = readWritten(cell, text, context);
    if (time === null) return '';
    const written = formatDate(time, pattern);
    if (dropsCentury && readDate(written, pattern) !== time.slice(0, 10))
      context.remark(
        'warning',
        'century-lost',
        `the pattern ${pattern} keeps two digits of the year, which may be read in another century`,
      );
    return written;
  };
}

function readTime(text: string, context: CellContext): string | null {
  if (/^\d\d?:\d\d(:\d\d)?\s*([AP]M)?$/i.test(text)) return readWallTime(`2000-01-01 ${text}`, context);
  return context.refuse('date', 'expected a time such as 14:30:00');
}
