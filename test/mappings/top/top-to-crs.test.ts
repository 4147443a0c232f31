import { expect, test } from 'vitest';
import { line } from '../crs/records.js';
import { cashLines, columns, linesOf, offset, reversal } from '../shared/debt-files.js';
import { newSite, siteWithDebt } from '../shared/debt-site.js';

test('offsets become payments and then reversals become negative lines, in batches of their own', async () => {
  const site = await siteWithDebt();
  const collections = [
    offset(),
    reversal({ cents: 40_00, fee: '00000' }),
    offset({ cents: 45_67, trace: '2' }),
  ];
  const { text, figures, codes, inputs } = await site.collect('03-05', collections);
  const detail = (number: string, trace: string, money: string) =>
    line(141, {
      ...{ 1: number, 17: `030426TOP ${trace} CYCLE 202610`, 53: '219090001', 66: 'DOE, JANE' },
      ...{ 87: `${money}004100200101 00000` },
    });
  expect(linesOf(text())).toEqual([
    line(141, { 1: '030526CR001000020000000014567' }),
    detail('CR001001', '100000001', 'PMT 00000010000'),
    detail('CR001002', '2', 'PMT 00000004567'),
    line(141, { 1: '030526CR002000010000000004000' }),
    detail('CR002001', '100000001', 'REVX00000004000'),
  ]);
  expect(codes).toEqual([]);
  expect(inputs[0]!.amounts).toMatchObject({ read: '185.67', used: '185.67' });
  expect(figures).toEqual({
    Offsets: '145.67',
    Reversals: '40.00',
    'Fees on offsets': '34.00',
    'Fees on reversals': '0.00',
  });
});

test('a batch holds 999 lines, and the next counts from 001', async () => {
  const offsets = Array.from({ length: 1000 }, (_, index) => offset({ cents: 1_00, trace: String(index) }));
  const { text } = await newSite().collect('03-05', offsets);
  expect(cashLines(text()).filter((cash) => cash.startsWith('CR'))).toEqual(['CR 999 99900', 'CR 1 100']);
  const numbers = linesOf(text()).map((cash) => columns(cash, 1, 8));
  expect([numbers[999], numbers[1001]]).toEqual(['CR001999', 'CR002001']);
});

test('batch numbers run on from file to file, within their range', async () => {
  const site = newSite();
  const numbers = [];
  for (const trace of ['1', '2', '3']) {
    const { text } = await site.collect('03-05', [offset({ trace })], {
      settings: { firstBatch: '7', lastBatch: '8' },
    });
    numbers.push(columns(text(), 9, 11));
  }
  expect(numbers).toEqual(['007', '008', '007']);
});

test('an unknown debt, and the reversal of an unknown offset, post with warnings', async () => {
  const { text, codes } = await newSite().collect('03-05', [reversal({ trace: '', fee: '' })]);
  expect(cashLines(text())).toEqual(['CR 1 10000', 'REVX 10000 004100200101']);
  expect(codes).toEqual(['unknown-debt', 'unknown-offset']);
});

test('an offset beyond the balance posts with a warning, and one from another person is rejected', async () => {
  const site = await siteWithDebt();
  expect(await site.collect('03-05', [offset({ ssn: '219090002' })])).toMatchObject({
    status: 'held',
    codes: ['other-debtor'],
  });
  const result = await site.collect('03-05', [offset({ cents: 500_01 })]);
  expect(result).toMatchObject({ written: 1, codes: ['over-collection', 'worklist'] });
});

test('what was posted is rejected when it comes again, in the same file or a later one', async () => {
  const site = await siteWithDebt();
  expect(await site.collect('03-05', [offset(), offset()])).toMatchObject({ status: 'held', rejected: 1 });
  await site.collect('03-05', [offset(), reversal()]);
  const again = await site.collect('03-12', [offset(), reversal(), offset({ trace: '2' })], {
    onError: 'skip',
  });
  expect(again.codes).toEqual(['already-posted', 'already-posted']);
  expect(cashLines(again.text())).toEqual(['CR 1 10000', 'PMT 10000 004100200101']);
  expect((await site.update('03-16', [{ cents: 400_00 }])).sent).toEqual([]);
});

test('records without a trace are told apart by debt, cycle, date and amount', async () => {
  const differences = [{}, { id: '2' }, { cycle: '202611' }, { date: '20260305' }, { cents: 1 }];
  const reversals = differences.map((difference) => reversal({ trace: '', ...difference }));
  expect(await newSite().collect('03-05', reversals)).toMatchObject({ status: 'ok', written: 5 });
});

test.each([{ id: '00410020010199' }, { cents: 1_000_000_000_00 }])(
  'what CRS cannot hold is rejected and never cut: %j',
  async (given) => {
    const result = await newSite().collect('03-05', [reversal(given)], { onError: 'skip' });
    expect(result).toMatchObject({ status: 'ok', written: 0, codes: ['does-not-fit'] });
  },
);
