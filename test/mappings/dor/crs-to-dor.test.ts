import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { crsToDor } from '../../../mappings/dor/crs-to-dor.js';
import { dorSetoff } from '../../../mappings/dor/formats/setoff.js';
import { check, map } from '../../support/mappings.js';
import { scratchFolder } from '../../support/scratch.js';

const settings = { agencyCode: '0123', referralList: 'true' };

/** A line of the extract, laid out here by the document's widths and not by our own writer. */
function client({
  ssn = '219090001',
  name = 'SAMPLE, ALEX Q',
  street1 = '12 MAIN ST',
  street2 = '',
  city = 'RALEIGH',
  zip = '27601-1234',
  balance = '+000000123.45',
} = {}) {
  const address = street1.padEnd(24) + street2.padEnd(24) + city.padEnd(15) + 'NC ' + zip.padEnd(10);
  const start = ssn.padEnd(36) + '01' + name.padEnd(40) + address + ' '.repeat(27) + balance;
  return `${(start.padEnd(256) + '+00000000000.00').padEnd(338)}\r\n`;
}

async function refer(clients: string | Buffer, options = {}, inputs = {}) {
  const outputs = { setoff: { path: `${scratchFolder()}/setoff`, encoding: 'ascii' } };
  const result = await map(crsToDor, { clients, ...inputs }, { settings, outputs, ...options });
  const text = existsSync(outputs.setoff.path) ? readFileSync(outputs.setoff.path, 'latin1') : undefined;
  return { ...result, lines: text?.split('\r\n').slice(0, -1) };
}

test('a client becomes the record that DOR specifies', async () => {
  const { lines } = await refer(client({ street2: 'APT 4' }), {
    settings: { ...settings, expires: '202705' },
  });
  expect(lines).toEqual([
    '219090001' +
      'ALEX      ' +
      'Q' +
      'SAMPLE         ' +
      '12 MAIN ST APT 4         ' +
      'RALEIGH    ' +
      'NC' +
      '27601' +
      '0012345' +
      '0123' +
      '202705' +
      ' '.repeat(14) +
      'A',
  ]);
});

test('by default it is 110 bytes of cp037 with no line end', async () => {
  const bytes = (await map(crsToDor, { clients: client() }, { settings })).bytes();
  expect(bytes).toHaveLength(110);
  expect(bytes.subarray(0, 14).toString('hex')).toBe('f2f1f9f0f9f0f0f0f1c1d3c5e740');
});

test.each([
  ["O'NEIL-ADAMS, MARY ANN", 'MARY ANN   ONEIL ADAMS    '],
  ['Muñoz, José L.', 'JOSE      LMUNOZ          '],
  ['St. Strauß Jr., Æsa', 'AESA       ST STRAUSS JR  '],
  ['SAMPLE, J', 'J          SAMPLE         '],
  ['WOLFESCHLEGELSTEINHAUSEN, BARTHOLOMEW', 'BARTHOLOME WOLFESCHLEGELST'],
])('the name %s', async (name, expected) => {
  const { lines } = await refer(Buffer.from(client({ name }), 'latin1'));
  expect(lines![0]!.slice(9, 35)).toBe(expected);
});

test('a name with no comma follows nameOrder, with a warning', async () => {
  const lastFirst = await refer(client({ name: 'SAMPLE ALEX Q' }));
  const firstLast = await refer(client({ name: 'ALEX Q SAMPLE' }), {
    settings: { ...settings, nameOrder: 'first-last' },
  });
  expect(lastFirst.lines![0]!.slice(9, 26)).toBe('ALEX      QSAMPLE');
  expect(firstLast.lines).toEqual(lastFirst.lines);
  expect(firstLast.codes).toEqual(['name-order']);
});

test('cuts are counted as notes', async () => {
  const { findingCounts, status } = await refer(client({ city: 'WINSTON-SALEM' }));
  expect(status).toBe('ok');
  expect(findingCounts).toEqual([{ severity: 'note', code: 'cut', field: 'CITY', count: 1 }]);
});

test('records and amounts balance, and the order is kept', async () => {
  const balances = ['+000099999.99', '+000000049.99', '-000000100.00', '+000000050.00', '+000100000.00'];
  const extract = balances.map((balance, index) => client({ ssn: `21909000${index + 1}`, balance })).join('');
  const { inputs, lines } = await refer(extract, { onError: 'skip' });
  expect(lines!.map((line) => line.slice(78, 85))).toEqual(['9999999', '0005000']);
  expect(inputs[0]).toMatchObject({
    ...{ read: 5, used: 2, filtered: 2, rejected: 1 },
    amounts: { read: '199999.98', used: '100049.99', filtered: '-50.01', rejected: '100000.00' },
  });
});

test.each(['000000000', '666090001', '900090001', '219000001', '219090000', '21909000', ''])(
  'the SSN "%s" is rejected',
  async (ssn) => {
    expect(await refer(client({ ssn }))).toMatchObject({
      status: 'held',
      codes: ['invalid-ssn'],
      lines: undefined,
    });
  },
);

test('every record of a repeated SSN is rejected, even where the other is small or unreadable', async () => {
  const extract = client() + client({ ssn: '219090002' }) + client({ balance: '+000000001.00' });
  expect((await refer(extract)).findings.map(({ record }) => record)).toEqual([1, 3]);
  expect(await refer(client() + client({ balance: '+0000X0001.00' }), { onError: 'skip' })).toMatchObject({
    written: 0,
  });
});

test('an excluded SSN is filtered, and a bad exclusion list holds the run', async () => {
  const extract = client({ ssn: '019090001' }) + client();
  expect(await refer(extract, {}, { exclude: 'SSN\n19090001\n' })).toMatchObject({ filtered: 1, written: 1 });
  expect(await refer(extract, { onError: 'skip' }, { exclude: 'SSN\n1.9E+07\n' })).toMatchObject({
    status: 'held',
  });
});

test('the exclusion list may be bare SSNs, of which the first is not taken for a heading', async () => {
  const extract = ['219090001', '219090002', '219090003'].map((ssn) => client({ ssn })).join('');
  const { lines } = await refer(extract, {}, { exclude: '219090001\r\n219-09-0003\r\n' });
  expect(lines!.map((line) => line.slice(0, 9))).toEqual(['219090002']);
  expect(await refer(extract, {}, { exclude: '219090001\nDOE\n' })).toMatchObject({ status: 'held' });
});

test('a missing referralList is explained', async () => {
  await expect(refer(client(), { settings: { agencyCode: '1234' } })).rejects.toThrow(
    /referralList.*bankruptcy/,
  );
});

describe('bad input', () => {
  test('a letter in the amount names record, field, columns and cause, and no person', async () => {
    const { findings } = await refer(client() + client({ ssn: '219090002', balance: '+00000A123.45' }));
    expect(findings[0]!.message).toMatch(
      /^clients, record 2, WS-CLI-BAL-DUE \(columns 182-194\): .*letter in column 188/,
    );
    expect(JSON.stringify(findings)).not.toMatch(/21909|SAMPLE|MAIN/);
  });

  test('a trimmed line is padded, and a cut or over-long one is rejected', async () => {
    const others = client({ ssn: '219090002' }) + client({ ssn: '219090003' });
    expect((await refer(`${others}${client().trimEnd()}\r\n`)).status).toBe('ok');
    expect((await refer(`${others}${client().slice(0, 200)}\r\n`)).codes).toEqual(['record-length']);
    expect((await refer(`${others}${client().slice(0, 338)}X\r\n`)).codes).toEqual(['record-length']);
  });

  test('a name that is not alpha is rejected, and never corrected by guess', async () => {
    expect(await refer(client({ name: 'SAMP1E, ALEX' }))).toMatchObject({
      rejected: 1,
      findings: [{ field: 'LAST-NAME' }],
    });
  });
});

test("a setoff file is put through DOR's own edits", async () => {
  const [line] = (await refer(client())).lines as [string];
  const fieldsAtFault = (...lines: string[]) =>
    check(dorSetoff, `${lines.join('\r\n')}\r\n`).findings.map(({ field }) => field);
  expect(fieldsAtFault(line)).toEqual([]);
  expect(fieldsAtFault(line, line)).toEqual(['SSN']);
  expect(fieldsAtFault(line.replace('0012345', '0004999'))).toEqual(['AMOUNT']);
  expect(fieldsAtFault(line.replace('ALEX ', ' ALEX'))).toEqual(['FIRST-NAME']);
  expect(fieldsAtFault(line.replace(/A$/, 'D'))).toEqual(['UPDATE-CODE']);
});
