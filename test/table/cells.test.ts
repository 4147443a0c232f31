import { describe, expect, it } from 'vitest';
import { type Conventions, CellContext } from '../../src/table/cells/cell.js';
import { readCell } from '../../src/table/cells/values.js';
import { type Column, column } from '../../src/table/model/columns.js';

function cell(of: Column, text: string, conventions: Conventions = {}) {
  const reading = new CellContext(conventions);
  const value = readCell(of, text, reading);
  return {
    value,
    said: reading
      .takeProblems()
      .map(({ severity, message }) => `${severity}: ${message}`)
      .join('\n'),
  };
}

describe('amounts', () => {
  it.each([
    ['1234.50', 1234_50n],
    ['$1,234.50', 1234_50n],
    ['(12.00)', -12_00n],
    ['($12)', -12_00n],
    ['-$0.5', -50n],
    ['12.00-', -12_00n],
    ['1 234.5', 1234_50n],
    ['1.2300', 1_23n],
    ['1.2345E+3', 1234_50n],
    ['$ -', 0n],
    ['90071992547409931.01', 90071992547409931_01n],
    ['', null],
  ])('reads %j', (text, value) => expect(cell(column.money(), text)).toEqual({ value, said: '' }));

  it.each([
    ['1.005', /at most 2 decimal places/],
    ['12,50', /--decimal-mark ","/],
    ['1,23,4', /expected a number/],
    ['(-1)', /expected a number/],
    ['-', /expected a number/],
    ['12%', /expected a number/],
    ['1.23E+11', /scientific notation/],
  ])('refuses %j', (text, cause) =>
    expect(cell(column.money(), text)).toEqual({ value: null, said: expect.stringMatching(cause) }),
  );

  it('asks what 1,200 means in a file with semicolons', () => {
    expect(cell(column.money(), '1,200', { semicolons: true }).said).toMatch(/--decimal-mark/);
    expect(cell(column.money(), '1,200', { semicolons: true, decimalMark: ',' }).value).toBe(1_20n);
    expect(cell(column.money(), '1,200', { semicolons: true, decimalMark: '.' }).value).toBe(1200_00n);
    expect(cell(column.money(), '1.234,50', { decimalMark: ',' }).value).toBe(1234_50n);
  });
});

describe('dates', () => {
  it.each([
    '2004-03-25',
    '3/25/2004',
    '03-25-2004',
    '20040325',
    '2004/3/25',
    '25-Mar-2004',
    'March 25, 2004',
    '3/25/2004 12:00:00 AM',
    '2004-03-25T00:00:00Z',
    '38071',
  ])('reads %j', (text) => expect(cell(column.date(), text).value).toBe('2004-03-25'));

  it.each([
    ['25/3/2004', /--date-order dmy/],
    ['03.04.2004', /--date-order/],
    ['3/25/04', /--century-start/],
    ['2/29/1900', /no such date/],
    ['2004', /expected a date/],
  ])('refuses %j', (text, cause) =>
    expect(cell(column.date(), text)).toEqual({ value: null, said: expect.stringMatching(cause) }),
  );

  it('follows the order and the century that are set', () => {
    expect(cell(column.date(), '3/4/2004').value).toBe('2004-03-04');
    expect(cell(column.date(), '3/4/2004', { dateOrder: 'dmy' }).value).toBe('2004-04-03');
    expect(cell(column.date(), '3/4/39', { centuryStart: 1940 }).value).toBe('2039-03-04');
    expect(cell(column.date(), '3/4/40', { centuryStart: 1940 }).value).toBe('1940-03-04');
  });

  it('takes a date of zeros for none', () =>
    expect(cell(column.date(), '00/00/0000')).toEqual({ value: null, said: '' }));
});

describe('identifiers and text', () => {
  const ssn = column.identifier(9);

  it('restores dropped zeros, with a note', () => {
    expect(cell(ssn, '1234567')).toEqual({
      value: '001234567',
      said: expect.stringMatching(/^note: leading zeros/),
    });
  });

  it('takes hyphens only with every digit', () => {
    expect(cell(ssn, '001-23-4567').value).toBe('001234567');
    expect(cell(ssn, '01-23-4567').said).toMatch(/^error/);
  });

  it.each([ssn, column.text()])('refuses scientific notation', (of) => {
    expect(cell(of, '1.23E+11')).toEqual({ value: '', said: expect.stringMatching(/^error: .*scientific/) });
  });

  it('reads text as it looks', () =>
    expect(cell(column.text(), 'Jose\u0301\u00a0Roe').value).toBe('Jos\u00e9 Roe'));
});
