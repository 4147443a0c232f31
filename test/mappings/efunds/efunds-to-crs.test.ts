import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { efundsToCrs } from '../../../mappings/efunds/efunds-to-crs.js';
import { map } from '../../support/mappings.js';
import { scratchFolder } from '../../support/scratch.js';

const debit = (type: string, cents: string, id: string) =>
  [
    type,
    '900000001',
    '012345678',
    '899010001',
    'ROBIN'.padEnd(15),
    'Q',
    'EXAMPLE'.padEnd(25),
    cents,
    '20260215',
    '01',
    'F',
    id,
  ].join('');

function vendorFile(sequence: number, expunged = '0000000012845', batch = sequence) {
  const lines = [
    `HDEXPUNGE 2026030121000000${String(sequence).padStart(6, '0')}NC`,
    debit('EX', '0012345', `A${batch}1`),
    debit('RP', '0002500', `A${batch}2`),
    debit('EX', '0000500', `A${batch}3`),
    `TR000000002${expunged}0000000010000000002500`,
  ];
  return lines.map((line) => `${line.padEnd(120)}\r\n`).join('');
}

test('expungements become DI-03, with its header and trailer', async () => {
  const result = await map(efundsToCrs, { expungements: vendorFile(7) });
  const client = [
    'DT',
    '012345678',
    'ROBIN'.padEnd(15),
    'Q',
    'EXAMPLE'.padEnd(25),
    '900000001',
    '899010001',
    '00000000',
  ].join('');
  const lines = [
    ['HD', ' '.repeat(10), '20260302', '09300000'].join(''),
    // S9(05)V99 carries its sign in the last digit: E is +5, and { is +0.
    `${client}001234EF20260215`,
    `${client}000050{F20260215`,
    ['TR', ' '.repeat(10), '20260302', '09300000', '000002', '00000012845'].join(''),
  ];
  expect(result.text('expungements')).toBe(lines.map((line) => `${line.padEnd(94)}\r\n`).join(''));
  expect(result.inputs[0]!.amounts).toMatchObject({ read: '153.45', used: '153.45' });
});

test('repayments become collections', async () => {
  const result = await map(efundsToCrs, { expungements: vendorFile(7) });
  expect(parse(result.text('repayments'), { columns: true, bom: true })).toMatchObject([
    {
      source: 'EBT',
      kind: 'payment',
      caseNumber: '900000001',
      ssn: '899010001',
      amount: '25.00',
      date: '2026-02-15',
      reference: 'A72',
    },
  ]);
});

test('a trailer that does not balance holds the file', async () => {
  expect((await map(efundsToCrs, { expungements: vendorFile(7, '0000000012846') })).status).toBe('held');
});

describe('a transaction that comes again in a later file', () => {
  async function sendAgain(change: (file: string) => string) {
    const stateFolder = scratchFolder();
    await map(efundsToCrs, { expungements: vendorFile(7) }, { stateFolder });
    const expungements = change(vendorFile(8, undefined, 7));
    const result = await map(efundsToCrs, { expungements }, { stateFolder });
    return { ...result, codes: [...new Set(result.codes)] };
  }

  test('is left out, whatever the case of its id', async () => {
    expect(await sendAgain((file) => file.replace('FA72 ', 'F0a72'))).toMatchObject({
      status: 'ok',
      written: 0,
      codes: ['transaction-repeated'],
    });
  });

  test('with other values is left out, and stays open', async () => {
    expect(await sendAgain((file) => file.replaceAll('20260215', '20260216'))).toMatchObject({
      written: 0,
      codes: ['transaction-changed'],
      openItems: [{ kind: 'changed-transaction', count: 3, amount: '153.45' }],
    });
  });

  test("is another case's own, though the id is the same", async () => {
    expect(await sendAgain((file) => file.replaceAll('900000001', '900000002'))).toMatchObject({
      written: 3,
      codes: ['transaction-id-reused'],
    });
  });
});

test('a date far from the run is flagged', async () => {
  const result = await map(efundsToCrs, { expungements: vendorFile(7).replace('20260215', '20620215') });
  expect(result).toMatchObject({ written: 3, codes: ['date-far-from-run'] });
});

test.each([
  ['NC', 'ok'],
  ['SC', 'held'],
])("North Carolina's file, with stateCode %s, is %s", async (stateCode, status) => {
  const result = await map(efundsToCrs, { expungements: vendorFile(7) }, { settings: { stateCode } });
  expect(result.status).toBe(status);
});

describe("the vendor's file sequence", () => {
  async function outcomes(sequences: number[], settings = {}) {
    const stateFolder = scratchFolder();
    const seen = [];
    for (const sequence of sequences) {
      const result = await map(
        efundsToCrs,
        { expungements: vendorFile(sequence) },
        { stateFolder, settings, onError: 'skip' },
      );
      seen.push([result.status, ...result.codes.filter((code) => code.startsWith('sequence'))].join(' '));
    }
    return seen;
  }

  test('a repeat holds the file', async () => {
    expect(await outcomes([7, 8, 8, 7, 9])).toEqual([
      'ok',
      'ok',
      'held sequence-repeat',
      'held sequence-repeat',
      'ok',
    ]);
  });

  test('a gap holds the file until the missing one has come', async () => {
    expect(await outcomes([7, 9, 8, 9])).toEqual(['ok', 'held sequence-gap', 'ok', 'ok']);
  });

  test('skipToFile opens one gap, and lets nothing in twice', async () => {
    const seen = await outcomes([7, 9, 9, 11], { skipToFile: '9' });
    expect(seen).toEqual(['ok', 'ok sequence-gap', 'held sequence-repeat', 'held sequence-gap']);
  });

  test('renumberedOn starts a new series with the files created from that day on', async () => {
    const stateFolder = scratchFolder();
    const statusOf = async (sequence: number, settings = {}) =>
      (await map(efundsToCrs, { expungements: vendorFile(sequence) }, { stateFolder, settings })).status;
    expect(await statusOf(7)).toBe('ok');
    expect(await statusOf(1, { renumberedOn: '2026-03-02' })).toBe('held');
    expect(await statusOf(1, { renumberedOn: '2026-03-01' })).toBe('ok');
    expect(await statusOf(1, { renumberedOn: '2026-03-01' })).toBe('held');
  });

  test('999999 is followed by 1', async () => {
    expect(await outcomes([999_999, 1, 999_999])).toEqual(['ok', 'ok', 'held sequence-repeat']);
  });
});
