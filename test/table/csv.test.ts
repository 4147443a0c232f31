import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { trimmedText } from '../../src/table/cells/cell.js';
import { column } from '../../src/table/model/columns.js';
import { scanCsv } from '../../src/table/csv/scan.js';
import { looksLikeTable } from '../../src/table/model/detect.js';
import { CLAIM, fileWith, read } from './support.js';

const CLEAN = 'ssn,lastName,amount,due\n001234567,Núñez,1234.50,2004-03-25\n';
const ROW = { ssn: '001234567', lastName: 'Núñez', amount: 1234_50n, due: '2004-03-25' };

describe('a file as people save it', () => {
  it.each<[string, string | Buffer]>([
    ['with a byte-order mark', `\ufeff${CLEAN}`],
    ['in UTF-16 with tabs', Buffer.from(`\ufeff${CLEAN.replaceAll(',', '\t')}`, 'utf16le')],
    ['in big-endian UTF-16 without a mark', Buffer.from(CLEAN, 'utf16le').swap16()],
    ['in Windows-1252', Buffer.from(CLEAN, 'latin1')],
    ['with a sep line', `sep=;\r\n${CLEAN.replaceAll(',', ';')}`],
    ['with CR line ends and a final 0x1A', `${CLEAN.replaceAll('\n', '\r')}\x1a`],
    ['with a title and empty rows', `Claims, March\n\n${CLEAN.replace('\n', '\n,,,\n')}\n,,,\n`],
    [
      'with other headings and forms',
      'DUE ; Last Name;Remark;Amount;S.S.N.\n3/25/2004; Núñez ;x; "$1,234.50" ;="001234567"',
    ],
    ['joined to an empty one', `${CLEAN}ssn,lastName,amount,due\n`],
  ])('reads the same %s', async (_, content) => {
    const { values, errors } = await read(content, CLAIM);
    expect({ values, errors }).toEqual({ values: [ROW], errors: [] });
  });

  it('refuses an amount that was split at its comma, though the cell pushed off the end is empty', async () => {
    const columns = { amount: column.money(), remark: column.text() };
    const { errors } = await read('amount,remark\n1,234.50,\n5,late,\n', columns);
    expect(errors.map(({ message }) => message)).toEqual([expect.stringContaining('columns A and B')]);
  });

  it('decides the encoding by the whole file', async () => {
    const content = Buffer.from(`name\n${'A\n'.repeat(70_000)}\x80\n`, 'latin1');
    expect((await read(content, { name: column.text() })).values.at(-1)).toEqual({ name: '€' });
  });

  it('matches element numbers however they are written', async () => {
    const columns = { state: column.text({ headings: ['01'] }), race: column.text({ headings: ['08a'] }) };
    expect((await read('8A,1\ny,37\n', columns)).values).toEqual([{ state: '37', race: 'y' }]);
  });

  it('gathers numbered columns into a list', async () => {
    const columns = {
      id: column.text(),
      incomes: column.list({ type: column.text(), amount: column.money() }),
    };
    const { values, rows } = await read(
      'id,Income 1 Type,amount 1,type(2),incomes.2.amount\na,,,SSI,5\n',
      columns,
    );
    expect(values).toEqual([{ id: 'a', incomes: [{ type: 'SSI', amount: 5_00n }] }]);
    expect(rows[0]!.cell('amount(2)')).toBe('E2');
  });
});

describe('a faulty file', () => {
  it.each<[string | Buffer, RegExp]>([
    [
      CLEAN.replace('amount', 'amuont due'),
      /column amount \(the nearest header is "amuont due"\) is missing/,
    ],
    [CLEAN.replace('due', 'due,due'), /due more than once/],
    [`${CLEAN}1,"Roe,1,\n`, /never closed/],
    [
      Buffer.concat([Buffer.from(CLEAN), Buffer.from('1,\xe9,1,\n', 'latin1')]),
      /mixes UTF-8.*line 3.*--in-encoding/,
    ],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /old \.xls/],
    ['', /empty/],
    [`${CLEAN}"${'x'.repeat(40 * 2 ** 20)}`, /limit of 16 MiB/],
  ])('is refused with its cause, case %#', (content, cause) =>
    expect(read(content, CLAIM)).rejects.toThrow(cause),
  );

  it('never quotes data when there is no header', async () => {
    const message = await read('001234567,Roe,1.00,2004-03-25\n', CLAIM).catch(
      (error: Error) => error.message,
    );
    expect(message).toBe('no header row was found: the columns ssn, lastName, amount, due are missing');
  });

  it.each([
    ['001234567,Roe, Jr,1.00,2004-03-25\n', 'extra-cell'],
    ['001234567,Roe,12', 'short-row'],
    ['001234567,"Roe" Jr,1.00,\n', 'cell'],
  ])('rejects the row %j', async (line, code) => {
    const { rows } = await read(CLEAN + line, CLAIM);
    expect(rows.map(({ problems }) => problems[0]?.code)).toEqual([undefined, code]);
  });

  it('keeps a row as it was given', async () => {
    const { rows, envelope } = await read('Title\nssn;lastName;amount;due\nx;"a\nb";1;\n', CLAIM);
    expect(envelope.head + rows[0]!.source()).toBe('ssn;lastName;amount;due\r\nx;"a\nb";1;\r\n');
  });
});

it('cuts cells as csv-parse does, wherever the pieces end', () => {
  const text = fc.string({ unit: fc.constantFrom('a', 'é', ',', '"', '\n', '\r\n', ' ') });
  const rows = fc.array(fc.tuple(text, text), { minLength: 1 });
  fc.assert(
    fc.property(rows, fc.integer({ min: 1, max: 9 }), (cells, size) => {
      const csv = cells
        .map((row) => `x,${row.map((cell) => `"${cell.replaceAll('"', '""')}"`).join()}\r\n`)
        .join('');
      const pieces = csv.match(new RegExp(`[^]{1,${size}}`, 'g'))!;
      const expected = (parse(csv) as string[][]).map((row) => row.map((cell) => cell.trim()));
      expect(Array.from(scanCsv(pieces, ',', true), (row) => row.cells.map(trimmedText))).toEqual(expected);
    }),
    { seed: 1 },
  );
});

it('tells a table from a file of records', () => {
  const names = Object.keys(CLAIM);
  expect(looksLikeTable(fileWith(Buffer.from(`\ufeffTitle\n${CLEAN}`, 'utf16le')), names)).toBe(true);
  expect(looksLikeTable(fileWith('{"ssn":"1"}\n'), names)).toBe(true);
  expect(looksLikeTable(fileWith('001234567ROE, DUE       0001250{\n'), names)).toBe(false);
});
