import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { loadFormat } from '../../src/format/load/load.js';
import { constant, date, digits, number, text } from '../../src/format/model/fields.js';
import { defineFormat, type Format, record } from '../../src/format/model/format.js';
import { defineMapping, rejected, used } from '../../src/engine/mapping/mapping.js';
import { runMapping } from '../../src/index.js';
import { tableToRecords } from '../../src/tools/convert/from-table.js';
import { recordsToTable } from '../../src/tools/convert/to-table.js';
import { TABLE_KINDS } from '../../src/table/model/write.js';
import { folderWith } from '../table/support.js';

const FORM = { id: 't', title: 't', provenance: 'provisional', encoding: 'ascii', framing: 'lf' } as const;

const payments = defineFormat({
  ...FORM,
  amount: 'AMOUNT',
  records: [
    record('payment', [constant('KIND', 'P'), digits('ID', 3), number('AMOUNT', '9(3)V99')], {
      when: { field: 'KIND', oneOf: ['P'] },
    }),
    record('total', [constant('KIND', 'T'), number('SUM', '9(6)V99')], {
      role: 'trailer',
      when: { field: 'KIND', oneOf: ['T'] },
    }),
  ],
  controls: [{ record: 'total', field: 'SUM', sum: 'AMOUNT' }],
});

async function write(format: Format, table: string) {
  const folder = folderWith({ 'in.csv': table });
  const path = join(folder, 'out');
  const result = await tableToRecords(format, { path: join(folder, 'in.csv') }, { path });
  return {
    said: result.findings.map(({ message }) => message),
    text: result.status === 'ok' ? readFileSync(path, 'latin1') : undefined,
  };
}

describe('a table written as records', () => {
  it('needs neither constants nor the trailer', async () => {
    expect((await write(payments, 'id,amount\n007,1.50\n008,2\n')).text).toBe(
      'P00700150\nP00800200\nT00000350\n',
    );
  });

  it('warns where it states another total than its rows have', async () => {
    const { text, said } = await write(payments, '_record,ID,AMOUNT,SUM\npayment,007,1.50,\ntotal,,,3.50\n');
    expect([text, said]).toEqual([
      'P00700150\nT00000150\n',
      [expect.stringMatching(/states 3.50.*come to 1.50/)],
    ]);
  });

  it("refuses another type's code or field", async () => {
    const { said } = await write(
      payments,
      '_record,KIND,ID,AMOUNT,SUM\npayment,T,007,1,\npayment,P,008,1,2\n',
    );
    expect(said).toEqual([
      expect.stringMatching(/B2, KIND: expected P/),
      expect.stringMatching(/E3, SUM: .*no field/),
    ]);
  });

  it.each([
    ['yyyyMMdd', '3/25/2004', '20040325'],
    ['MMddyyyy', '3252004', '03252004'],
    ['MM/dd/yyyy', '2004-03-25', '03/25/2004'],
    ['yyDDD', '2004-03-25', '04085'],
    ['yyyyMM', '3/2004', '200403'],
    ['HHmmss', '2:30 PM', '143000'],
    ['yyyyMM', '2004', undefined],
  ])('fills a date of the form %s from %s', async (form, cell, expected) => {
    const format = defineFormat({ ...FORM, records: [record('r', [date('DAY', form)])] });
    expect((await write(format, `day\n${cell}\n`)).text?.trimEnd()).toBe(expected);
  });

  it('restores the zero of a code', async () => {
    const format = defineFormat({
      ...FORM,
      records: [record('r', [text('REASON', 2, { oneOf: ['01', '10'] })])],
    });
    expect((await write(format, 'reason\n1\n')).text).toBe('01\n');
  });

  it('places a finding that spans records on its cell', async () => {
    const checker: Format['checker'] = (context) => ({
      record() {},
      end: () =>
        context.remark({ severity: 'error', code: 'late', message: 'it is odd', field: 'AMOUNT', record: 2 }),
    });
    const { text, said } = await write({ ...payments, checker }, 'Title\nid,amount\n007,1\n\n008,2\n');
    expect([text, said]).toEqual([undefined, ['in.csv, cell B5, AMOUNT: it is odd']]);
  });
});

const NESTED = `
       01 REC.
          05 HOME.
             10 ZIP PIC X(2).
          05 MAIL.
             10 ZIP PIC X(2).
          05 AS-NUMBER REDEFINES MAIL PIC 99.
          05 FILLER PIC X(2).
          05 N PIC 9.
          05 ENTRY OCCURS 0 TO 3 DEPENDING ON N.
             10 MARK PIC X OCCURS 2.
          05 TAIL PIC X.
`;

it.each(TABLE_KINDS)('%s gives back groups, views, FILLER and counted tables to the byte', async (kind) => {
  const data = 'AB12  2a bcZ\n A X?!3ab    Z\n      1  Z\n      0Z\n';
  const folder = folderWith({ 'rec.cpy': NESTED, data });
  const [table, back] = [join(folder, 'table'), join(folder, 'back')];
  const format = await loadFormat({ copybook: join(folder, 'rec.cpy') });
  expect((await recordsToTable(format, { path: join(folder, 'data') }, table, { kind })).findings).toEqual(
    [],
  );
  expect((await tableToRecords(format, { path: table }, { path: back, framing: 'lf' })).status).toBe('ok');
  expect(readFileSync(back, 'latin1')).toBe(data);
  if (kind === 'csv')
    expect(readFileSync(table, 'utf8')).toMatch(
      /^HOME.ZIP,MAIL.ZIP,AS-NUMBER,N,MARK\(1 1\),.*,TAIL,_bytes\n/,
    );
});

it('lets a mapping take a table for its records, and accounts for every row', async () => {
  const mapping = defineMapping({
    id: 'copy',
    title: 'copy',
    inputs: { payments: { format: payments } },
    outputs: { out: { format: payments } },
    settings: z.strictObject({}),
    run: ({ inputs, outputs }) =>
      inputs.payments.each((payment) => {
        if (payment._record === 'payment' && payment.ID === '009')
          return rejected('closed', 'ID', 'the case is closed');
        outputs.out.write(payment);
        return used;
      }),
  });
  const folder = folderWith({ 'in.csv': 'id,amount\n007,1.50\nx,2\n009,4\n' });
  const result = await runMapping(mapping, {
    inputs: { payments: { path: join(folder, 'in.csv') } },
    outputs: { out: { path: join(folder, 'out') } },
    onError: 'skip',
    reportFolder: folder,
  });
  expect(result.inputs[0]).toMatchObject({
    read: 3,
    used: 1,
    rejected: 2,
    amounts: { read: '7.50', rejected: '6.00' },
  });
  expect(result.findings.map(({ cell }) => cell)).toEqual(['A3', 'A4']);
  expect(readFileSync(join(folder, 'out'), 'latin1')).toBe('P00700150\nT00000150\n');
  expect(readFileSync(result.inputs[0]!.rejectsPath!, 'utf8')).toBe('id,amount\r\nx,2\r\n009,4\r\n');
});
