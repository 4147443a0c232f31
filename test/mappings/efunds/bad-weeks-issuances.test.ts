import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../../support/scratch.js';
import {
  CASE,
  dismiss,
  head,
  keyed,
  march,
  regular,
  site,
  siteWithAccount,
  withState,
  type Row,
} from './support.js';

const NEXT_DAY = { authorizedDate: '030326' };
const CANCELED = { status: '7' };

describe('an issuance that comes again', () => {
  test.each([
    ['0001', '1', []],
    ['1', '0001', []],
    ['s-1', 'S-1', []],
    ['3-1', '1-Mar', ['same-as-another']],
  ])('as %s and then %s is paid once', async (first, second, errorCodes) => {
    const night = await siteWithAccount();
    await night({ issuances: [regular(first, { type: 'RLB' })] });
    expect(await night({ issuances: [regular(second, { type: 'RLB' })] })).toMatchObject({
      written: 0,
      errorCodes,
    });
  });

  test('is canceled under any spelling of its id', async () => {
    const night = site();
    await night({ issuances: [regular('00a1')] });
    const result = await night({ cases: [head('open')], issuances: [regular('A1', CANCELED)] });
    expect([result.benefits('AMOUNT'), result.open]).toEqual([[], {}]);
  });
});

test.each<[string, Row[], string[], string[]]>([
  [
    'a canceled regular issuance',
    [regular('11', CANCELED), regular('12', NEXT_DAY)],
    [],
    ['supplement-required'],
  ],
  ['two regular issuances', [regular('9'), regular('10')], [], ['second-regular', 'waiting']],
  ['the daily limit', [keyed('1', 'W', '200'), keyed('2', 'R', '150')], [], ['daily-limit', 'waiting']],
  [
    'two supplements on a day',
    [keyed('1', 'W', '20'), keyed('2', 'Z', '30')],
    [],
    ['second-supplement', 'waiting'],
  ],
  ['two supplements a day apart', [keyed('1', 'W', '20'), keyed('2', 'W', '20', NEXT_DAY)], ['1', '2'], []],
  [
    'an initial issuance in pieces',
    [keyed('1', 'Y', '300'), keyed('2', 'Y', '45', NEXT_DAY)],
    ['1', '2'],
    [],
  ],
  [
    'one keyed twice',
    [keyed('1', 'Y', '200'), keyed('2', 'Y', '200', NEXT_DAY)],
    [],
    ['second-initial', 'waiting'],
  ],
  [
    'one generated twice',
    [regular('1', { type: 'INT' }), regular('2', { type: 'INT', ...NEXT_DAY })],
    [],
    ['second-initial', 'waiting'],
  ],
  [
    'one id with two amounts',
    [regular('1'), regular('01', { amount: '212' })],
    [],
    ['issuance-changed', 'issuance-changed'],
  ],
  ['one id authorized and issued', [regular('1'), regular('1', { status: '1' })], ['1'], []],
  ['an unreadable status', [regular('1'), regular('1', { status: '07' })], [], ['unknown-code', 'waiting']],
  ['an unreadable amount', [regular('1'), keyed('2', 'W', '2O')], [], ['number', 'waiting']],
  ['a cancellation of an unreadable id', [regular('1'), regular('#', CANCELED)], [], ['pattern', 'waiting']],
])('the order of rows changes nothing: %s', async (_, rows, paid, errorCodes) => {
  for (const issuances of [rows, rows.toReversed()]) {
    const result = await site()({ cases: [head('open')], issuances });
    expect([result.benefits('ISSUANCE-ID').sort(), result.errorCodes.sort()]).toEqual([paid, errorCodes]);
  }
});

test('a replacement waits until staff have settled the issuance that was canceled too late', async () => {
  const folder = scratchFolder();
  const night = await siteWithAccount(folder);
  await night({ issuances: [keyed('1', 'Y', '200')] });
  const issuances = [
    keyed('1', 'Y', '200', CANCELED),
    keyed('2', 'W', '210', NEXT_DAY),
    regular('3', NEXT_DAY),
  ];
  const refused = await night({ issuances });
  expect(refused.benefits('ISSUANCE-ID')).toEqual([]);
  expect(refused.errorCodes).toEqual(['canceled-too-late', 'original-stands', 'waiting']);
  expect(refused.open).toEqual({ 'late-cancellation': 1, 'rejected-issuance': 2 });

  dismiss(folder, 'late-cancellation', `${CASE}/1`);
  const settled = await night({ issuances });
  expect([settled.benefits('ISSUANCE-ID'), settled.errorCodes, settled.open]).toEqual([['2', '3'], [], {}]);
});

describe('a rejected issuance', () => {
  const faults: Row[] = [
    { ssn: '' },
    { amount: '1O0' },
    { caseId: 'X' },
    { issuanceId: '1/2' },
    { status: '?' },
  ];

  test.each(faults)('with %j is never filed as paid, and is open until it is sent', async (fault) => {
    const night = await siteWithAccount();
    const settings = { whenIssued: 'remember' };
    const open = { 'rejected-issuance': 1 };
    expect((await night({ issuances: [regular('1', fault)], settings })).open).toEqual(open);
    const issued = await night({ issuances: [regular('1', { status: '1' })], settings });
    expect(issued).toMatchObject({ written: 0, errorCodes: ['issued-not-sent'], open });
    const fixed = await night({ issuances: [regular('1')], settings });
    expect([fixed.benefits('AMOUNT'), fixed.open]).toEqual([['12200'], {}]);
  });

  test('that was only ever seen as issued can be remembered', async () => {
    const night = await siteWithAccount();
    const issuances = [regular('1', { status: '1' })];
    expect((await night({ issuances })).open).toEqual({ 'issued-elsewhere': 1 });
    const remembered = await night({ issuances, settings: { whenIssued: 'remember' } });
    expect([remembered.filtered, remembered.open]).toEqual([1, {}]);
  });

  test('keeps back the waiting benefit that it names', async () => {
    const night = site();
    await night({ issuances: [regular('1')] });
    const opened = await night({ cases: [head('open')], issuances: [regular('1', { status: '07' })] });
    expect([opened.benefits('AMOUNT'), (await night({})).written]).toEqual([[], 0]);
    const fixed = await night({ issuances: [regular('1', CANCELED)] });
    expect([fixed.written, fixed.open]).toEqual([0, {}]);
  });
});

test('a waiting benefit that staff dismiss is never sent', async () => {
  const folder = scratchFolder();
  const night = site(folder);
  expect((await night({ issuances: [regular('1')] })).open).toEqual({ 'waiting-benefit': 1 });
  dismiss(folder, 'waiting-benefit', `${CASE}/1`);
  expect((await night({ cases: [head('open')], issuances: [regular('1')] })).benefits('AMOUNT')).toEqual([]);
});

describe('the 365 days', () => {
  test.each([
    ['2027-03-02', ['12200'], {}],
    ['2027-03-03', [], { 'expired-benefit': 1 }],
  ])('of a benefit of 2 March 2026 whose account comes on %s', async (day, sent, open) => {
    const night = site();
    await night({ issuances: [regular('1')] });
    const result = await night({ cases: [head('open')], now: `${day}T20:00:00` });
    expect([result.benefits('AMOUNT'), result.open]).toEqual([sent, open]);
  });

  test.each(['REJECTED', 'PART REJ'])('end when FSIS shows %s', async (status) => {
    const night = site();
    await night({ issuances: [regular('1')] });
    const result = await night({
      cases: [head('open')],
      issuances: [regular('1', { status }), regular('1')],
    });
    expect([result.benefits('AMOUNT'), result.open]).toEqual([[], { 'expired-benefit': 1 }]);
  });
});

test.each<[Row, number, string[]]>([
  [{ benefitMonth: '0226' }, 1, []],
  [{ benefitMonth: '0526' }, 1, ['date-far-from-run']],
  [{ benefitMonth: '0325' }, 1, ['date-far-from-run']],
  [{ benefitMonth: '0362' }, 0, ['date-far-from-run']],
  [{ benefitMonth: '0320' }, 0, ['date-far-from-run']],
  [{ benefitMonth: '0325', reason: 'R' }, 1, []],
  [{ benefitMonth: '0320', reason: 'R' }, 1, ['date-far-from-run']],
  [{ authorizedDate: '030227' }, 0, ['date-far-from-run']],
  [{ authorizedDate: '030125' }, 0, ['over-365-days']],
  [{ reason: 'O', affidavitDate: '030262' }, 1, ['date-far-from-run']],
])('the dates %j', async (dates, paid, codes) => {
  const result = await site()({ cases: [head('open')], issuances: [keyed('1', 'W', '20', dates)] });
  expect([result.benefits('AMOUNT').length, result.codes]).toEqual([paid, codes]);
});

test.each([
  ['Y', '', 3, ['treatment-center']],
  ['Y', 'N', 1, ['treatment-center']],
  ['N', '', 1, []],
])(
  'a case with treatmentCenter %j and an issuance with %j',
  async (ofCase, treatmentCenter, parts, codes) => {
    const cases = [head('open', { treatmentCenter: ofCase }), head('name', { card: 'N' })];
    const result = await site()({ cases, issuances: [regular('1', { treatmentCenter })] });
    expect([result.benefits('AMOUNT').length, result.codes]).toEqual([parts, codes]);
  },
);

test("a center's thirds are reported until each is available", async () => {
  const night = await siteWithAccount();
  await night({ issuances: [regular('1', { treatmentCenter: 'Y', benefitMonth: '0326' })] });
  const pendingOn = async (day: number) => (await night(march(day))).report('pending-center-benefits');
  expect((await pendingOn(15)).map((cells) => cells.slice(0, 5))).toEqual([
    [CASE, '1', 'REG', '2026-03', 40.67],
    [CASE, '1', 'REG', '2026-03', 40.66],
  ]);
  expect([(await pendingOn(16)).length, (await pendingOn(26)).length]).toEqual([1, 0]);
});

test('state that an earlier version stored carries on', async () => {
  const folder = scratchFolder();
  const paid = { type: 'SUP', reason: 'W', month: '2026-03', cents: 20_00n, authorized: '2026-03-01' };
  const kept = { type: 'REG', reason: '', month: '2026-04', cents: 122_00n, authorized: '2026-03-01' };
  withState(folder, (state) => {
    state.collection('accounts').set(CASE, { since: '2026-03-01', hasCard: true, representatives: ['02'] });
    state.collection('issuances').set(`${CASE}/00s1`, paid);
    state.collection('issuances').set('000000002/007', kept);
    const parts = [{ available: '2026-04-03', cents: 122_00n }];
    state.collection('waiting').set('000000002/007', { ...kept, affidavit: null, parts });
    state.collection('canceled').set(`${CASE}/002`, '2026-03-01');
  });
  const night = site(folder);
  const replayed = await night({
    cases: [head('open', { card: 'Y' }), head('change-representative')],
    issuances: [keyed('S1', 'W', '20', { authorizedDate: '030126' }), regular('2')],
  });
  expect(replayed.cardholders('CARDHOLDER', 'CARD-ISSUE')).toEqual(['01 N', '02 M']);
  expect([replayed.benefits('AMOUNT'), replayed.open]).toEqual([[], { 'waiting-benefit': 1 }]);
  const opened = await night({
    cases: [head('open', { caseId: '2' })],
    issuances: [regular('7', { caseId: '2', authorizedDate: '030126' })],
  });
  expect(opened.benefits('ISSUANCE-ID', 'AMOUNT')).toEqual(['007 12200']);
});
