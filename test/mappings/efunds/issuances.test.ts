import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { demoCases, demoIssuances } from '../../../mappings/efunds/demo.js';
import { fsisToEfunds } from '../../../mappings/efunds/fsis-to-efunds.js';
import { formatCents } from '../../../src/common/values/money.js';
import { createRandom } from '../../../src/common/values/random.js';
import { map } from '../../support/mappings.js';
import { head, keyed, regular, site, siteWithAccount, type Row } from './support.js';

/** Gives each issuance a case of its own, with an account. */
function separately(issuances: Row[]) {
  const withCases = issuances.map((issuance, index) => ({ ...issuance, caseId: String(index + 1) }));
  return site()({ cases: withCases.map(({ caseId }) => head('open', { caseId })), issuances: withCases });
}

describe('availability', () => {
  test("goes by the last digit of the head's SSN", async () => {
    const ssns = [...'1234567890'].map((digit) => `89901001${digit}`);
    const result = await separately([...ssns, '000000000'].map((ssn) => regular('1', { ssn })));
    const days = ['03', '05', '07', '09', '11', '13', '15', '17', '19', '21', '03'];
    expect(result.benefits('AVAILABLE-DATE')).toEqual(days.map((day) => `202604${day}`));
  });

  test('does not take a blank SSN for zeros', async () => {
    expect((await separately([regular('1', { ssn: '' })])).errorCodes).toEqual(['required']);
  });

  test('of any other benefit is at once, but not before its month', async () => {
    const result = await separately([
      keyed('1', 'R', '20', { benefitMonth: '1225' }),
      keyed('1', 'Y', '20', { benefitMonth: '0426' }),
    ]);
    expect(result.benefits('AVAILABLE-DATE')).toEqual(['20260302', '20260401']);
  });

  test('in a treatment center is in thirds on the 5th, 15th and 25th', async () => {
    const result = await separately([regular('1', { treatmentCenter: 'Y' })]);
    expect(result.benefits('PART', 'AVAILABLE-DATE', 'AMOUNT')).toEqual([
      '1 20260405 4067',
      '2 20260415 4067',
      '3 20260425 4066',
    ]);
    expect(result.benefitFile.at(-1)).toMatchObject({ 'RECORD-COUNT': 3n, 'TOTAL-AMOUNT': 122_00n });
  });

  test('thirds add up exactly, and differ by a cent at most', async () => {
    const amounts = fc.sample(fc.bigInt(3n, 9_999_00n), { numRuns: 200, seed: 1 });
    const result = await separately(
      amounts.map((cents) => regular('1', { treatmentCenter: 'Y', amount: formatCents(cents) })),
    );
    const parts = result.benefits('AMOUNT').map(BigInt);
    amounts.forEach((cents, index) => {
      const [first = 0n, second = 0n, third = 0n] = parts.slice(3 * index);
      expect(first + second + third).toBe(cents);
      expect(first - third).toBeLessThanOrEqual(1n);
    });
  });
});

describe('keyed issuances', () => {
  test('take their type from the reason code', async () => {
    const result = await separately(
      [...'YRNWOZ'].map((reason) => keyed('1', reason, '20', { affidavitDate: '022726' })),
    );
    expect(result.benefits('BENEFIT-TYPE', 'AFFIDAVIT-DATE')).toEqual([
      'INT',
      'RLB',
      'RLB',
      'SUP',
      'SUP 20260227',
      'DIS',
    ]);
  });

  test.each([
    [keyed('1', 'O', '20'), 'required'],
    [keyed('1', 'O', '20', { affidavitDate: '023026' }), 'date'],
    [keyed('1', 'Q', '20'), 'unknown-code'],
    [keyed('1', '', '20'), 'unknown-code'],
    [keyed('1', 'W', '20', { type: 'REG' }), 'type-mismatch'],
    [keyed('1', 'W', '0'), 'range'],
    [keyed('1', 'W', ''), 'required'],
    [keyed('1', 'W', '20', { status: '5' }), 'unknown-code'],
    [keyed('1', 'W', '20', { benefitMonth: '1326' }), 'date'],
    [keyed('1/2', 'W', '20'), 'pattern'],
    [keyed('1', 'Z', '300.01'), 'daily-limit'],
  ])('that are invalid are rejected (%#)', async (issuance, code) => {
    expect((await separately([issuance])).errorCodes).toEqual([code]);
  });

  test('come to at most $300 a day for a case, across files too', async () => {
    const night = await siteWithAccount();
    const first = await night({
      issuances: [keyed('1', 'W', '0200'), keyed('2', 'R', '0101'), keyed('3', 'R', '0100')],
    });
    expect([first.benefits('ISSUANCE-ID'), first.errorCodes]).toEqual([
      [],
      ['waiting', 'daily-limit', 'waiting'],
    ]);
    const fixed = await night({ issuances: [keyed('1', 'W', '0200'), keyed('3', 'R', '0100')] });
    expect(fixed.benefits('ISSUANCE-ID')).toEqual(['1', '3']);
    expect((await night({ issuances: [keyed('4', 'Z', '1')] })).errorCodes).toEqual(['daily-limit']);
    const nextDay = await night({ issuances: [keyed('5', 'Z', '300', { authorizedDate: '030326' })] });
    expect(nextDay.benefits('ISSUANCE-ID')).toEqual(['5']);
  });

  test('are limited without regard to what FSIS generated, or what was canceled', async () => {
    const night = await siteWithAccount();
    const issuances = [
      regular('1', { type: 'INT', amount: '975', benefitMonth: '0326' }),
      keyed('2', 'W', '300', { status: '7' }),
      keyed('3', 'W', '300'),
    ];
    expect((await night({ issuances })).benefits('ISSUANCE-ID')).toEqual(['1', '3']);
  });
});

describe('a canceled issuance', () => {
  const cancel = (id: string) => regular(id, { status: '7' });

  test.each([
    ['alone', [cancel('1')]],
    ['after its authorization', [regular('1'), cancel('1')]],
    ['before its authorization', [cancel('1'), regular('1')]],
    ['by a faulty row', [regular('1'), { ...cancel('1'), amount: 'none' }]],
  ])('is not sent: %s', async (_, issuances) => {
    const night = await siteWithAccount();
    expect(await night({ issuances })).toMatchObject({ status: 'ok', written: 0 });
    expect(await night({ issuances: [regular('1')] })).toMatchObject({ filtered: 1, written: 0 });
  });

  test('is taken out of waiting', async () => {
    const night = site();
    await night({ issuances: [regular('1')] });
    expect((await night({ cases: [head('open')], issuances: [cancel('1')] })).benefits('AMOUNT')).toEqual([]);
  });

  test('that has already gone is an error', async () => {
    const night = await siteWithAccount();
    await night({ issuances: [regular('1')] });
    expect((await night({ issuances: [cancel('1')] })).errorCodes).toEqual(['canceled-too-late']);
  });

  test('that was regular can be followed only by a supplement', async () => {
    const night = await siteWithAccount();
    const refused = await night({ issuances: [cancel('1'), regular('2')] });
    expect([refused.written, refused.errorCodes]).toEqual([0, ['supplement-required']]);
    const result = await night({ issuances: [keyed('3', 'W', '122', { benefitMonth: '0426' })] });
    expect(result.benefits('BENEFIT-TYPE')).toEqual(['SUP']);
  });

  test('does not stop an earlier piece of an initial issuance', async () => {
    const night = await siteWithAccount();
    const issuances = [
      keyed('2', 'Y', '100', { status: '7', authorizedDate: '030326' }),
      keyed('1', 'Y', '300'),
    ];
    expect((await night({ issuances })).benefits('ISSUANCE-ID')).toEqual(['1']);
  });
});

describe('nothing is paid twice', () => {
  test('a case has one regular issuance a month, across files too', async () => {
    const night = await siteWithAccount();
    const first = await night({ issuances: [regular('1'), regular('2')] });
    expect([first.benefits('ISSUANCE-ID'), first.errorCodes]).toEqual([[], ['waiting', 'second-regular']]);
    const fixed = await night({ issuances: [regular('1'), regular('4', { benefitMonth: '526' })] });
    expect(fixed.benefits('BENEFIT-MONTH')).toEqual(['202604', '202605']);
    const later = await night({ issuances: [regular('3', { benefitMonth: '2026-04' })] });
    expect([later.written, later.errorCodes]).toEqual([0, ['second-regular']]);
  });

  test('an issuance that comes again is left out, and one that was altered is refused', async () => {
    const night = await siteWithAccount();
    await night({ issuances: [keyed('1', 'W', '20')] });
    const again = await night({
      issuances: [keyed('1', 'W', '20'), keyed('1', 'W', '20', { status: '1' }), keyed('1', 'W', '30')],
    });
    expect(again).toMatchObject({ written: 0, filtered: 2, errorCodes: ['issuance-changed'] });
  });

  test.each([
    ['reject', [], ['issued-elsewhere', 'second-regular']],
    ['remember', [], ['waiting', 'second-regular']],
    ['send', [], ['waiting', 'second-regular']],
  ])('one that FSIS already shows as issued, with whenIssued %s', async (whenIssued, sent, errorCodes) => {
    const night = await siteWithAccount();
    const result = await night({
      issuances: [regular('1', { status: '1' }), regular('2')],
      settings: { whenIssued },
    });
    expect([result.benefits('ISSUANCE-ID'), result.errorCodes]).toEqual([sent, errorCodes]);
  });

  test('an initial and a regular issuance for one month bring a warning', async () => {
    const night = await siteWithAccount();
    const result = await night({ issuances: [regular('1', { type: 'INT' }), regular('2')] });
    expect(result).toMatchObject({ written: 2, codes: ['initial-and-regular'] });
  });
});

test('a benefit with no account is kept, and goes out once when the account has', async () => {
  const night = site();
  const first = await night({
    cases: [head('open', { zip: '' })],
    issuances: [regular('1', { treatmentCenter: 'Y' })],
  });
  expect(first).toMatchObject({ written: 0, figures: { 'Waiting for an account': '122.00' } });
  expect(first.reports.map(({ name }) => name)).toContainEqual(expect.stringContaining('waiting-benefits'));
  expect((await night({ issuances: [regular('2')] })).codes).toEqual([
    'second-regular',
    'waiting-for-account',
    'worklist',
  ]);

  const mended = await night({ cases: [head('address')], now: '2026-03-04T21:00:00' });
  expect(mended.cardholders('ACTION')).toEqual(['01']);
  expect(mended.benefits('AVAILABLE-DATE', 'AMOUNT')).toEqual([
    '20260405 4067',
    '20260415 4067',
    '20260425 4066',
  ]);
  expect(await night({})).toMatchObject({ written: 0, findings: [] });
});

test('bad cases delay no other household, and leave nothing behind in state', async () => {
  const night = site();
  const faults: Row[] = [
    { ssn: 'NONE' },
    { lastName: '王' },
    { birthDate: 'never' },
    { phone: '1'.repeat(11) },
    { caseId: '' },
  ];
  const result = await night({
    cases: [...faults.map((fault) => head('open', { caseId: '2', ...fault })), head('open')],
    issuances: [
      regular('1', { caseId: '3', amount: '1O0' }),
      regular('1', { caseId: 'X' }),
      regular('1', { caseId: '2' }),
      regular('1'),
    ],
  });
  expect(result).toMatchObject({
    status: 'ok',
    rejected: 7,
    figures: { 'Waiting for an account': '122.00' },
  });
  expect(result.benefits('CASE-ID', 'AMOUNT')).toEqual(['900000001 12200']);
});

test("the demo's night passes without a finding", async () => {
  const inputs = { cases: demoCases(createRandom(1)), issuances: demoIssuances('2026-03-02T09:30:00') };
  expect(await map(fsisToEfunds, inputs)).toMatchObject({
    status: 'ok',
    filtered: 1,
    rejected: 0,
    findings: [],
  });
});

test('the example files pass', async () => {
  const example = (name: string) =>
    readFileSync(new URL(`../../../config/examples/fsis/${name}.csv`, import.meta.url));
  const result = await map(fsisToEfunds, { cases: example('cases'), issuances: example('issuances') });
  expect(result).toMatchObject({ findings: [], outputs: [{ details: 3 }, { details: 5, amount: '431.00' }] });
});

test.each([
  ['03/02/2026', undefined, ['20260302 20260302'], []],
  ['02/03/2026', 'dmy', ['20260302 20260302'], []],
  ['02/03/26', 'dmy', ['20260302 20260302'], []],
  ['030226', 'dmy', ['20260302 20260302'], []],
  ['02/25/2026', 'dmy', [], ['date', 'date']],
] as const)('the day %s is read with the date order %s', async (day, dateOrder, sent, errorCodes) => {
  const issuances = [keyed('1', 'O', '20', { authorizedDate: day, affidavitDate: day })];
  const result = await site()({ cases: [head('open')], issuances, table: { dateOrder } });
  expect(result.benefits('AUTHORIZED-DATE', 'AFFIDAVIT-DATE')).toEqual(sent);
  expect(result.errorCodes).toEqual(errorCodes);
});
