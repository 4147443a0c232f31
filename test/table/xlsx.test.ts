import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ExcelJS from 'exceljs';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { column } from '../../src/table/model/columns.js';
import { createTableFile } from '../../src/table/model/write.js';
import { scratchFolder } from '../support/scratch.js';
import { CLAIM, read, readFile } from './support.js';

const HEADER = ['SSN', 'Last name', 'Amount', 'Due'];

async function workbook(
  sheets: Record<string, ExcelJS.CellValue[][]>,
  change?: (book: ExcelJS.Workbook) => void,
) {
  const book = new ExcelJS.Workbook();
  for (const [name, rows] of Object.entries(sheets)) book.addWorksheet(name).addRows(rows);
  change?.(book);
  return Buffer.from(await book.xlsx.writeBuffer());
}

it.each([false, true])('reads typed cells from the sheet that fits, with date1904 %s', async (date1904) => {
  const name = { richText: [{ text: ' R&' }, { text: 'oe ', font: { bold: true } }] };
  const row = [1234567, name, { formula: '0.1+0.2', result: 0.1 + 0.2 }, new Date('2004-03-25')];
  const bytes = await workbook({ Notes: [['Read me']], Claims: [['March'], [], HEADER, row] }, (book) => {
    book.properties.date1904 = date1904;
  });
  const { values, rows } = await read(bytes, CLAIM);
  expect(values).toEqual([{ ssn: '001234567', lastName: 'R&oe', amount: 30n, due: '2004-03-25' }]);
  expect(rows[0]!.cell('amount')).toBe('Claims!C4');
});

it('gives the zeros that a number format shows', async () => {
  const bytes = await workbook(
    { A: [['worker'], [5]] },
    (book) => (book.worksheets[0]!.getCell('A2').numFmt = '000'),
  );
  expect((await read(bytes, { worker: column.text() })).values).toEqual([{ worker: '005' }]);
});

it('rejects cells without a sure value, also when their row is read again', async () => {
  const bytes = await workbook({ A: [HEADER, [1234567890123456e2, { error: '#N/A' }, { formula: 'A1' }]] });
  const { errors, envelope, rows } = await read(bytes, CLAIM);
  expect(errors.map(({ message }) => message)).toEqual(
    [/15 digits/, /#N\/A/, /never calculated/].map((cause) => expect.stringMatching(cause)),
  );
  expect((await read(envelope.head + rows[0]!.source(), CLAIM)).errors).toHaveLength(3);
});

async function workbookWithSheet(rows: string) {
  const xml = `<x:worksheet xmlns:x="urn:x"><x:sheetData>${rows}</x:sheetData></x:worksheet>`;
  return zipSync({ ...unzipSync(await workbook({ A: [] })), 'xl/worksheets/sheet1.xml': strToU8(xml) });
}
const textRow = (xml: string) => `<x:row><x:c t='inlineStr'><x:is>${xml}</x:is></x:c></x:row>`;

it('reads prefixes, CDATA and references as other programs write them, without phonetic guides', async () => {
  const name =
    '<x:r><x:t><![CDATA[A&amp;]]></x:t></x:r><x:r><x:t>&lt;&#x1F;B</x:t></x:r><x:rPh><x:t>guide</x:t></x:rPh>';
  const bytes = await workbookWithSheet(textRow('<x:t>name</x:t>') + textRow(name));
  expect((await read(bytes, { name: column.text() })).values).toEqual([{ name: 'A&amp;<\x1fB' }]);
});

it.each(['<x:row><x:c>', textRow('<x:t>&own;</x:t>')])(
  'refuses a sheet with broken XML (%#)',
  async (row) => {
    const bytes = await workbookWithSheet(textRow('<x:t>name</x:t>') + row);
    await expect(read(bytes, { name: column.text() })).rejects.toThrow(/workbook is damaged/);
  },
);

it('asks which sheet is meant when two fit', async () => {
  const bytes = await workbook({ March: [HEADER, [1]], April: [HEADER, [2]] });
  await expect(read(bytes, CLAIM)).rejects.toThrow(/March, April.*--sheet/);
  expect((await read(bytes, CLAIM, { sheet: 'april' })).values[0]!.ssn).toBe('000000002');
});

it('refuses a workbook that is cut, or says that it is too large', async () => {
  const bytes = await workbook({ A: [HEADER] });
  await expect(read(bytes.subarray(0, -30), CLAIM)).rejects.toThrow(/damaged or cut short/);
  const UNPACKED_SIZE_BEFORE_NAME = 22;
  bytes.writeUInt32LE(2 ** 32 - 2, bytes.lastIndexOf('xl/worksheets/sheet1.xml') - UNPACKED_SIZE_BEFORE_NAME);
  await expect(read(bytes, CLAIM)).rejects.toThrow(/limit of 2048 MiB/);
});

it('writes text as text, and numbers as numbers while they stay exact', async () => {
  const path = join(scratchFolder(), 'out.xlsx');
  const table = createTableFile(path, CLAIM, { kind: 'xlsx', name: 'Claims' });
  table.add({ ssn: '001234567', lastName: '=1+1', amount: -12_50n, due: '2004-03-25' });
  for (let row = 0; row < 5_000; row++) table.add({ amount: 1234567890123456_78n });
  await table.close();
  const sheet = (await new ExcelJS.Workbook().xlsx.load(readFileSync(path) as never)).getWorksheet('Claims')!;
  expect(sheet.getRow(2).values).toEqual([undefined, '001234567', '=1+1', -12.5, new Date('2004-03-25')]);
  expect(sheet.getCell('C5002').value).toBe('1234567890123456.78');
  expect((await readFile(path, CLAIM)).values).toHaveLength(5_001);
});
