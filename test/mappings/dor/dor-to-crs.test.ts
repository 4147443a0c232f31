import { expect, test } from 'vitest';
import { dorToCrs } from '../../../mappings/dor/dor-to-crs.js';
import { column } from '../../../src/table/model/columns.js';
import { map } from '../../support/mappings.js';
import { scratchFolder } from '../../support/scratch.js';
import { cashLines, extracts, fileOf, intercept, worklist, type Account } from '../shared/debt-files.js';

const DEBTS: Account[] = [
  { id: 'NEWER', began: '20240101', cents: 60_00 },
  { id: 'OLDER', began: '20220101', cents: 33_33 },
  { id: 'CREDIT', began: '20200101', cents: -5_00 },
  { id: 'CASH', began: '20190101', type: '101' },
  { id: 'STRANGER', began: '20180101', ssn: '219090002' },
];

function newSite(settings = {}) {
  const stateFolder = scratchFolder();
  return async (intercepts: string[], day = '03-02', debts = DEBTS) => {
    const inputs = { intercepts: fileOf(intercepts), obligations: extracts(debts).obligations };
    const result = await map(dorToCrs, inputs, { stateFolder, settings, now: `2026-${day}T09:30:00` });
    return { ...result, cash: result.status === 'ok' ? cashLines(result.text()) : undefined };
  };
}

test("an intercept is spread over the client's obligations in its program, oldest first", async () => {
  const { cash, codes } = await newSite()([intercept({ cents: 50_00 })]);
  expect(cash).toEqual(['CR 2 5000', 'PMT 3333 OLDER', 'PMT 1667 NEWER']);
  expect(codes).toEqual([]);
});

test('an excess is reported as an over-collection, and the figures add up to what was used', async () => {
  const result = await newSite({ fullExtract: true })([
    intercept(),
    intercept({ reference: '2', ssn: '219090003', cents: 7_00 }),
  ]);
  expect(result.cash).toEqual(['CR 2 9333', 'PMT 3333 OLDER', 'PMT 6000 NEWER']);
  expect(result.inputs[0]!.amounts!.used).toBe('107.00');
  expect(result.figures).toMatchObject({ Posted: '93.33', 'Over-collected': '13.67', Fees: '10.00' });
  expect(await worklist(result, 'over-collections', { SSN: column.text(), Amount: column.money() })).toEqual([
    { SSN: '219090001', Amount: 6_67n },
    { SSN: '219090003', Amount: 7_00n },
  ]);
});

test.each([
  [{ notice: '20260126' }, 1],
  [{ notice: '20260127' }, 0],
  [{ notice: '' }, 0],
  [{ notice: '20260301', appeal: 'W' }, 1],
  ...[...'RNYDO'].map((appeal): [object, number] => [{ appeal }, 0]),
])('on 2 March, an intercept with %j gives %i lines', async (given, written) => {
  const result = await newSite()([intercept({ cents: 10_00, ...given })]);
  expect(result).toMatchObject({ written, filtered: 1 - written });
  expect(await worklist(result, 'intercepts-not-posted', { Amount: column.money() })).toHaveLength(
    1 - written,
  );
});

test('an intercept that is listed week after week is posted once, when it is released', async () => {
  const post = newSite();
  const listed = [intercept({ cents: 10_00, notice: '20260201' })];
  expect((await post(listed, '03-02')).cash).toEqual([]);
  expect((await post(listed, '03-09')).cash).toEqual(['CR 1 1000', 'PMT 1000 OLDER']);
  expect((await post(listed, '03-16')).inputs[0]!.filteredBy).toEqual({ 'already posted': 1 });
  expect((await post([intercept({ cents: 11_00 })], '03-16')).codes).toEqual(['amount-changed']);
  expect((await post([intercept({ cents: 10_00, appeal: 'Y' })], '03-16')).codes).toEqual([
    'refund-after-posting',
    'worklist',
  ]);
});

test('a balance is not paid twice while CRS has yet to post the first intercept', async () => {
  const post = newSite();
  const [first, second, third] = ['1', '2', '3'].map((reference) => intercept({ reference, cents: 20_00 }));
  expect((await post([first!, second!])).cash).toEqual([
    'CR 3 4000',
    'PMT 2000 OLDER',
    'PMT 1333 OLDER',
    'PMT 667 NEWER',
  ]);
  expect((await post([third!], '03-23')).cash).toEqual(['CR 1 2000', 'PMT 2000 NEWER']);
});

test('a reversal undoes the same shares, once', async () => {
  const post = newSite();
  await post([intercept()]);
  const reversed = await post([intercept({ type: 'R' })], '03-09', []);
  expect(reversed.cash).toEqual(['CR 2 9333', 'REVX 3333 OLDER', 'REVX 6000 NEWER']);
  expect(reversed.figures).toMatchObject({ Reversed: '93.33', 'Over-collections reversed': '6.67' });
  expect((await post([intercept({ type: 'R' })], '03-16')).cash).toEqual([]);
  expect((await post([intercept({ reference: '2', cents: 1 })], '03-16')).cash).toEqual([
    'CR 1 1',
    'PMT 1 OLDER',
  ]);
});

test('an intercept that is reversed before its release is never posted', async () => {
  const post = newSite();
  expect((await post([intercept({ type: 'R' })])).cash).toEqual([]);
  expect((await post([intercept()], '03-09')).cash).toEqual([]);
});

test('a program that the site has not named is rejected, and not taken for an over-collection', async () => {
  const tanf = [intercept({ program: 'TANF' })];
  expect((await newSite()(tanf)).codes).toEqual(['unknown-program']);
  expect((await newSite({ programs: 'FS:202,TANF:101' })(tanf)).cash).toEqual([
    'CR 1 10000',
    'PMT 10000 CASH',
  ]);
});

test("a blank balance and another agency's intercept are rejected", async () => {
  expect((await newSite()([intercept()], '03-02', [{ cents: '' }])).codes).toEqual(['no-balance']);
  expect((await newSite({ agencyCode: '4321' })([intercept()])).codes).toEqual(['other-agency']);
});
