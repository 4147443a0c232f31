import { describe, expect, test } from 'vitest';
import { dorToPayments, topToPayments } from '../../../mappings/claims/collections-to-payments.js';
import { debtsToDor } from '../../../mappings/claims/debts-to-dor.js';
import { debtsToTop } from '../../../mappings/claims/debts-to-top.js';
import { collectionColumns } from '../../../mappings/shared/debts.js';
import { column } from '../../../src/table/model/columns.js';
import { map } from '../../support/mappings.js';
import { scratchFolder } from '../../support/scratch.js';
import {
  actions,
  columns,
  fileOf,
  intercept,
  offset,
  reversal,
  tableRows,
  TOP_SETTINGS,
  worklist,
} from '../shared/debt-files.js';

type Row = Record<string, string | undefined>;

const DEBTOR = {
  SSN: '219-09-0001',
  'Last Name': 'Doe',
  'First Name': 'Jane',
  Street: '12 Oak St',
  City: 'Raleigh',
  State: 'NC',
  ZIP: '27601',
  Established: '01/15/2024',
  'Delinquent Since': '06/01/2025',
};

const ROWS = {
  'nc-epics': {
    ...DEBTOR,
    'Referral ID': '41',
    'Individual ID': '900000001A',
    Program: 'FS',
    'Referral Status': 'CO',
    'Type of Claim': 'IHE',
    Balance: '$500.00',
    'TOP Intercept Ind': 'C',
    'TOP Intercept Appeal Ind': '',
    'NC Debt Setoff Ind': '',
    'Agreement Current': '',
    'Last Recoupment': '',
    'Paid Last 60 Days': '',
  },
  'wi-benefit-recovery': {
    ...DEBTOR,
    'Claim Number': '41',
    Category: 'FS',
    'Error Type': 'CE',
    Balance: '500',
    'Dunning Notices': '3',
    'Stop Recovery': '',
  },
  caps: { ...DEBTOR, 'Payment Number': '1291', 'Line Item': '1', 'Overpaid Balance': '500' },
  neutral: { ...DEBTOR, debtId: '41', balance: '500', stopReason: '' },
};
type Profile = keyof typeof ROWS;

/** A heading that the first row gives as `undefined` is left out. */
function csv(profile: Profile, rows: readonly Row[]) {
  const full: Row[] = rows.map((row) => ({ ...ROWS[profile], ...row }));
  const headings = Object.keys(full[0]!).filter((heading) => full[0]![heading] !== undefined);
  return fileOf([headings, ...full.map((row) => headings.map((heading) => row[heading]))].map(String));
}

async function toTop(profile: Profile, rows: readonly Row[], stateFolder?: string) {
  const options = { stateFolder, settings: { ...TOP_SETTINGS, profile } };
  const result = await map(debtsToTop, { debts: csv(profile, rows) }, options);
  return { ...result, sent: result.status === 'ok' ? actions(result.text()) : undefined };
}

async function toDor(profile: Profile, rows: readonly Row[], onError?: 'skip') {
  const options = { settings: { agencyCode: '1234', profile }, onError };
  const result = await map(debtsToDor, { debts: csv(profile, rows) }, options);
  const referred =
    result.status === 'ok' ? result.values().map(({ SSN, AMOUNT }) => `${SSN} ${AMOUNT}`) : undefined;
  return { ...result, referred };
}

describe('which debts each profile refers, on 2 March 2026', () => {
  test.each<[Profile, Row, top: boolean, dor: boolean]>([
    ['nc-epics', {}, true, true],
    ['nc-epics', { Program: 'TANF' }, false, true],
    ['nc-epics', { 'Referral Status': 'TE' }, true, true],
    ['nc-epics', { 'Referral Status': 'TE', Program: 'MICA' }, false, false],
    ['nc-epics', { 'Referral Status': 'CL' }, false, false],
    ['nc-epics', { 'Type of Claim': 'ipv' }, true, true],
    ['nc-epics', { 'Type of Claim': 'AE' }, true, false],
    ['nc-epics', { 'Type of Claim': 'SIE' }, false, false],
    ...[...'HLSXF'].map((flag): [Profile, Row, boolean, boolean] => [
      'nc-epics',
      { 'TOP Intercept Ind': flag, 'NC Debt Setoff Ind': flag.toLowerCase() },
      false,
      false,
    ]),
    ['nc-epics', { 'TOP Intercept Ind': 'B' }, false, true],
    ['nc-epics', { 'TOP Intercept Appeal Ind': 'R' }, false, true],
    ['nc-epics', { 'Agreement Current': 'Y' }, false, true],
    ['nc-epics', { 'Delinquent Since': '01/01/2026' }, true, true],
    ['nc-epics', { 'Delinquent Since': '01/02/2026' }, false, true],
    ['nc-epics', { 'Delinquent Since': '' }, false, false],
    ['nc-epics', { 'Last Recoupment': '01/01/2026' }, false, false],
    ['nc-epics', { 'Last Recoupment': '12/31/2025' }, true, true],
    ['nc-epics', { 'Last Recoupment': '00/00/0000' }, true, true],
    ['nc-epics', { 'Last Recoupment': '02/01/2026', Program: 'MICA' }, false, true],
    ['nc-epics', { 'Paid Last 60 Days': '50.00' }, false, false],
    ['nc-epics', { 'Paid Last 60 Days': '49.99' }, true, true],
    ['nc-epics', { 'Paid Last 60 Days': '24.99', Balance: '60' }, true, true],
    ['nc-epics', { Balance: '49.99' }, true, false],
    ['nc-epics', { Balance: '24.99' }, false, false],
    ['wi-benefit-recovery', {}, true, true],
    ['wi-benefit-recovery', { 'Dunning Notices': '2' }, false, false],
    ['wi-benefit-recovery', { 'Stop Recovery': 'Bankruptcy' }, false, false],
    ['wi-benefit-recovery', { Category: 'W-2' }, false, true],
    ['wi-benefit-recovery', { Category: 'MA' }, false, false],
    ['wi-benefit-recovery', { Balance: '20.00' }, false, true],
    ['wi-benefit-recovery', { Balance: '19.99' }, false, false],
    ['caps', {}, true, true],
    ['neutral', {}, true, true],
    ['neutral', { stopReason: 'hearing' }, false, false],
  ])('%s with %j: TOP %s, DOR %s', async (profile, row, top, dor) => {
    expect(await toTop(profile, [row])).toMatchObject({ status: 'ok', used: Number(top) });
    expect(await toDor(profile, [row])).toMatchObject({ status: 'ok', used: Number(dor) });
  });

  test('a table without the column of exemptions is held', async () => {
    const { status, findings } = await toDor('nc-epics', [{ 'NC Debt Setoff Ind': undefined }]);
    expect(status).toBe('held');
    expect(findings[0]!.message).toMatch(/dorFlag|NC Debt Setoff/);
  });
});

describe('debts-to-dor', () => {
  const claim = (id: number, Program: string, Balance: string): Row => ({
    'Referral ID': `${id}`,
    Program,
    Balance,
  });

  test("EPICS's $50 is tested in each program, and then a debtor has one record", async () => {
    const rows = [
      claim(1, 'FS', '30'),
      claim(2, 'TANF', '49.99'),
      claim(3, 'FS', '20'),
      claim(4, 'MICA', '75.01'),
    ];
    const { referred, inputs } = await toDor('nc-epics', rows);
    expect(referred).toEqual(['219090001 12501']);
    expect(inputs[0]!.amounts).toEqual({
      read: '175.00',
      used: '125.01',
      filtered: '49.99',
      rejected: '0.00',
    });
  });

  test('zero and shared SSNs go on worklists, and not to DOR', async () => {
    const result = await toDor('nc-epics', [
      { 'Referral ID': '1', SSN: '000-00-0000' },
      { 'Referral ID': '2' },
      { 'Referral ID': '3', 'Individual ID': '900000002B', 'Referral Status': 'CL' },
      { 'Referral ID': '4', 'Individual ID': '900000003C', SSN: '219090003' },
    ]);
    expect(result.referred).toEqual(['219090003 50000']);
    const claims = async (name: string) =>
      (await worklist(result, name, { Claim: column.text() })).map(({ Claim }) => Claim);
    expect(await claims('zero-ssn')).toEqual(['0000000001']);
    expect(await claims('duplicate-ssn')).toEqual(['0000000002', '0000000003']);
  });

  test("a claim that is listed twice is not added up, and the debtor's other claims wait", async () => {
    const result = await toDor('nc-epics', [{}, {}, claim(2, 'FS', '60')], 'skip');
    expect(result).toMatchObject({ rejected: 3, referred: [] });
  });

  test("a total beyond DOR's largest amount rejects all of the debtor's rows", async () => {
    const result = await toDor('nc-epics', [claim(1, 'FS', '99999.99'), claim(2, 'FS', '0.01')], 'skip');
    expect(result).toMatchObject({ rejected: 2, referred: [] });
  });
});

describe('debts-to-top and top-to-payments', () => {
  test('they share what TOP holds, so an offset is posted gross and not sent back', async () => {
    const stateFolder = scratchFolder();
    await toTop('wi-benefit-recovery', [{}], stateFolder);
    const collections = fileOf([
      offset({ id: '41' }),
      reversal({ id: '41', cents: 10_00, date: '20260101' }),
    ]);
    const options = { stateFolder, settings: { profile: 'wi-benefit-recovery' } };
    const { pathOf } = await map(topToPayments, { collections }, options);
    expect(await tableRows(pathOf(), collectionColumns)).toMatchObject([
      {
        source: 'TOP',
        kind: 'payment',
        debtId: '41',
        ssn: '219090001',
        amount: 100_00n,
        fee: 17_00n,
        method: 'ITI',
      },
      { kind: 'reversal', amount: 10_00n, reference: '100000001', cycle: '202610', date: '2026-01-01' },
    ]);
    expect((await map(topToPayments, { collections }, options)).rejected).toBe(2);
    expect((await toTop('wi-benefit-recovery', [{ Balance: '400' }], stateFolder)).sent).toEqual(['S1 1000']);
  });

  test('a claim with two debtors stays with the one whom TOP holds', async () => {
    const state = scratchFolder();
    const [exempt, second] = [{ 'TOP Intercept Ind': 'X' }, { SSN: '219090002', 'Individual ID': '2' }];
    expect(columns((await toTop('nc-epics', [exempt, second], state)).text(), 37, 45)).toBe('219090002');
    expect((await toTop('nc-epics', [{}, second], state)).sent).toEqual([]);
    expect((await toTop('nc-epics', [{}, { ...second, ...exempt }], state)).sent).toEqual(['U1 I']);
  });

  test('a zero SSN goes on a worklist, and inactivates a debt that TOP holds', async () => {
    const state = scratchFolder();
    const zero = [{ SSN: '000000000' }];
    expect(await toTop('nc-epics', zero, state)).toMatchObject({
      sent: [],
      codes: expect.arrayContaining(['zero-ssn']),
    });
    await toTop('nc-epics', [{}], state);
    expect((await toTop('nc-epics', [{ ...zero[0], County: '92' }], state)).sent).toEqual(['U1 I']);
  });

  test("CAPS's debt number is the payment number and the line item, with their zeros", async () => {
    expect(columns((await toTop('caps', [{}])).text(), 17, 34)).toBe('000001291001');
  });
});

describe('dor-to-payments', () => {
  async function shares(profile: Profile, rows: readonly Row[]) {
    const inputs = { intercepts: fileOf([intercept()]), debts: csv(profile, rows) };
    const { pathOf } = await map(dorToPayments, inputs, { settings: { profile } });
    const payments = await tableRows(pathOf(), collectionColumns);
    return payments.map(({ kind, debtId, amount, fee }) => [kind, debtId, amount, fee]);
  }

  test('Wisconsin pays fraud first, then client error, then the rest, and the oldest first in each', async () => {
    const claim = (id: string, type: string, year: number): Row => ({
      'Claim Number': id,
      'Error Type': type,
      Established: `01/01/${year}`,
      Balance: '30',
    });
    const rows = [
      claim('1', 'NC', 2010),
      claim('2', 'CE', 2015),
      claim('3', 'IV', 2024),
      claim('4', 'IV', 2020),
    ];
    expect(await shares('wi-benefit-recovery', rows)).toEqual([
      ['payment', '4', 30_00n, 5_00n],
      ['payment', '3', 30_00n, null],
      ['payment', '2', 30_00n, null],
      ['payment', '1', 10_00n, null],
    ]);
  });

  test('EPICS pays no exempt or agency-error claim, and the excess is a row of its own', async () => {
    const rows = [
      { 'Referral ID': '1', 'NC Debt Setoff Ind': 'X' },
      { 'Referral ID': '2', 'Type of Claim': 'AE' },
      { 'Referral ID': '3', Balance: '99.99' },
    ];
    expect(await shares('nc-epics', rows)).toEqual([
      ['payment', '0000000003', 99_99n, 5_00n],
      ['over-collection', '', 1n, null],
    ]);
  });
});
