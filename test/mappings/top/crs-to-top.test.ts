import { describe, expect, test } from 'vitest';
import { crsToTopAddressRequest } from '../../../mappings/top/crs-to-top-address-request.js';
import { column } from '../../../src/table/model/columns.js';
import { map } from '../../support/mappings.js';
import { scratchFolder } from '../../support/scratch.js';
import { line } from '../crs/records.js';
import {
  columns,
  extracts,
  linesOf,
  offset,
  reversal,
  worklist,
  type Account,
} from '../shared/debt-files.js';
import { newSite, siteWithDebt } from '../shared/debt-site.js';

const KEY = { 1: 'FS', 9: 'WA', 17: '004100200101' };
const OTHER = { id: '004100201101', ssn: '219090002' };
const LISTED = { 'Debt number': column.text(), 'Balance at TOP': column.money() };

describe('a debt that TOP does not hold', () => {
  test('is added with a type 1 and a type 2, delinquent 30 days after service', async () => {
    const account = { name: 'Muñoz, José K', street2: 'APT 4', zip: '98402-1234' };
    const { text, figures } = await newSite().update('03-02', [account]);
    expect(linesOf(text())).toEqual([
      line(200, { ...KEY, 35: 'A1219090001MUNOZ', 81: 'JOSE', 116: 'K20240214', 135: '000000050000FSI' }),
      line(200, { ...KEY, 35: 'A212 OAK ST', 67: 'APT 4', 97: 'TACOMA', 122: 'WA984021234' }),
    ]);
    expect(figures).toEqual({ Added: '500.00', Decreased: '0.00', Increased: '0.00' });
  });

  test.each<Account>([
    { cents: 25_00 },
    { born: '20050101' },
    ...['254', '256', '258', '260', '262'].map((reason) => ({ reason })),
  ])('is added with %j', async (account) => {
    expect((await newSite().update('03-02', [account])).written).toBe(2);
  });

  test.each<[Account, string]>([
    [{ certified: 'N' }, 'not certified'],
    [{ type: '101' }, 'not a type'],
    [{ reason: '251' }, 'not a reason'],
    [{ cents: 24_99 }, 'under $25.00'],
    [{ cents: -90_00 }, 'under $25.00'],
    [{ born: '20050102' }, 'under 18'],
    [{ born: '20040229', began: '20220228' }, 'under 18'],
    [{ born: '' }, 'unknown'],
    [{ served: '20260215' }, 'not yet delinquent'],
  ])('is filtered with %j', async (account, reason) => {
    const { sent, inputs } = await newSite().update('03-02', [account]);
    expect(sent).toEqual([]);
    expect(Object.keys(inputs[0]!.filteredBy)).toEqual([expect.stringContaining(reason)]);
  });

  test.each<[Account, string]>([
    [{ ssn: '000000000' }, 'invalid-ssn'],
    [{ served: '' }, 'no-delinquency-date'],
    [{ cents: '' }, 'no-balance'],
    [{ street: '' }, '11'],
    [{ state: 'ZZ' }, '13'],
  ])('is rejected with %j, and added once it is corrected', async (account, code) => {
    const site = newSite();
    const skipped = await site.update('03-02', [account], { onError: 'skip' });
    expect(skipped).toMatchObject({ rejected: 1, sent: [], codes: [code] });
    expect((await site.update('03-02', [{}])).sent).toEqual(['A1 50000', 'A2']);
  });

  test('waits when its client is unreadable, while the others can be released', async () => {
    const accounts = [{ id: '2', ssn: '219090002' }, {}];
    const files = { clients: extracts(accounts).clients.replace('+', '?') };
    expect(await newSite().update('03-02', accounts, { files })).toMatchObject({
      status: 'held',
      skippable: true,
    });
    const { sent, codes } = await newSite().update('03-02', accounts, { files, onError: 'skip' });
    expect(sent).toEqual(['A1 50000', 'A2']);
    expect(codes).toContain('no-client');
  });

  test('is rejected without its client, or with two that differ, or when it is listed twice', async () => {
    const site = newSite();
    const clients = extracts([{}, { name: 'ROE, RICHARD' }]).clients;
    expect((await site.update('03-02', [{}], { files: { clients: '' } })).codes).toEqual(['no-client']);
    expect((await site.update('03-02', [{}], { files: { clients } })).codes).toEqual(['no-client']);
    expect((await site.update('03-02', [{}, {}])).codes).toEqual(['repeated-debt', 'repeated-debt']);
  });

  test("is not added on a secondary client's certification", async () => {
    const { relations, clients } = extracts([{ certified: 'N' }, { ssn: OTHER.ssn }]);
    expect((await newSite().update('03-02', [{}], { files: { relations, clients } })).sent).toEqual([]);
  });

  test('follows the codes and days that the site sets', async () => {
    const settings = { obligationTypes: '101,102', reasons: '7', delinquencyDays: '60' };
    const { text } = await newSite().update('03-02', [{ type: '102', reason: '7' }], { settings });
    expect(columns(text(), 117, 124)).toBe('20240315');
  });

  test('keeps the order of the obligations, and balances in dollars', async () => {
    const accounts = [
      { ...OTHER, cents: 30_01 },
      { id: '3', ssn: '219090003', cents: 10_00 },
      { id: '4', ssn: '219090004', cents: 70_00, served: '' },
      {},
    ];
    const { sent, inputs } = await newSite().update('03-02', accounts, { onError: 'skip' });
    expect(sent).toEqual(['A1 3001', 'A2', 'A1 50000', 'A2']);
    expect(inputs[0]!.amounts).toEqual({
      read: '610.01',
      used: '530.01',
      filtered: '10.00',
      rejected: '70.00',
    });
  });

  test('is not remembered from a run that was held', async () => {
    const site = newSite();
    expect((await site.update('03-02', [{}, { ...OTHER, served: '' }])).status).toBe('held');
    expect((await site.update('03-02', [{}])).sent).toEqual(['A1 50000', 'A2']);
  });
});

describe('the balance of a debt that TOP holds', () => {
  test.each([
    [500_00, []],
    [499_99, ['S1 1']],
    [10_00, ['S1 49000']],
    [-40_00, ['S1 50000']],
    [515_00, ['I1 1500']],
  ])('from 500.00 to %i cents gives %j, once', async (cents, sent) => {
    const site = await siteWithDebt();
    expect((await site.update('03-09', [{ cents }])).sent).toEqual(sent);
    expect((await site.update('03-16', [{ cents }])).sent).toEqual([]);
  });

  test("TOP's own offset is not sent back, and a payment waits until CRS has posted it", async () => {
    const site = await siteWithDebt();
    await site.collect('03-05', [offset()]);
    expect((await site.update('03-09', [{ cents: 470_00 }])).sent).toEqual([]);
    expect((await site.update('03-16', [{ cents: 370_00 }])).sent).toEqual(['S1 3000']);
  });

  test("an increase is at most CRS's own rise", async () => {
    const site = await siteWithDebt();
    await site.collect('03-05', [offset()]);
    expect((await site.update('03-09', [{ cents: 515_00 }])).sent).toEqual(['I1 1500']);
    expect((await site.update('03-16', [{ cents: 415_00 }])).sent).toEqual([]);
  });

  async function siteWithReversal() {
    const site = await siteWithDebt();
    await site.collect('03-05', [offset()]);
    await site.update('03-09', [{ cents: 400_00 }]);
    await site.collect('03-12', [reversal({ date: '20260311' })]);
    return site;
  }

  test('an unposted reversal is no payment for 21 days, and is one from then on', async () => {
    const site = await siteWithReversal();
    expect((await site.update('03-16', [{ cents: 380_00 }])).sent).toEqual(['S1 2000']);
    expect((await site.update('04-01', [{ cents: 380_00 }])).sent).toEqual([]);
    expect((await site.update('04-02', [{ cents: 380_00 }])).sent).toEqual(['S1 10000']);
  });

  test('a payment that waited behind a reversal is on the worklist if the debt is not listed again', async () => {
    const site = await siteWithReversal();
    expect((await site.update('03-16', [{ cents: 430_00 }])).sent).toEqual([]);
    expect((await site.update('04-01', [])).codes).toEqual([]);
    expect(await site.update('04-02', [])).toMatchObject({ sent: [], codes: ['balance-high', 'worklist'] });
    expect(await site.update('04-03', [{ cents: 430_00 }])).toMatchObject({ sent: ['S1 7000'], codes: [] });
  });

  test('a posted reversal is no increase, and a rise beyond it waits until the offsets are posted', async () => {
    const site = await siteWithReversal();
    await site.collect('03-13', [offset({ cents: 200_00, trace: '2', date: '20260312' })]);
    expect((await site.update('03-16', [{ cents: 530_00 }])).sent).toEqual([]);
    expect((await site.update('03-30', [{ cents: 330_00 }])).sent).toEqual(['I1 3000']);
  });

  test('a reversal posted on its last day does not bring back a later offset', async () => {
    const site = await siteWithReversal();
    await site.update('03-30', [{ cents: 400_00 }]);
    await site.collect('04-03', [offset({ cents: 200_00, trace: '2', date: '20260402' })]);
    expect((await site.update('04-06', [{ cents: 500_00 }])).sent).toEqual([]);
  });

  test('a gap is never sent, and is on the worklist after 21 days until it closes', async () => {
    const site = await siteWithDebt();
    await site.collect('03-05', [offset()]);
    await site.update('03-09', [{}]);
    expect(await site.update('03-30', [{}])).toMatchObject({ sent: [], codes: [] });
    const late = await site.update('03-31', []);
    expect(late.sent).toEqual([]);
    expect(await worklist(late, 'top-worklist', LISTED)).toEqual([
      { 'Debt number': '004100200101', 'Balance at TOP': 400_00n },
    ]);
    expect(await site.update('04-06', [{ cents: 400_00 }])).toMatchObject({ sent: [], codes: [] });
  });

  test('an older extract does not undo a payment', async () => {
    const site = await siteWithDebt();
    await site.update('03-09', [{ cents: 300_00, stamp: '20260308' }]);
    expect(await site.update('03-10', [{}])).toMatchObject({ status: 'held', codes: ['stale-extract'] });
  });

  test("another site's debt is neither changed nor inactivated", async () => {
    const site = await siteWithDebt();
    const settings = { siteId: 'OR', fullExtract: 'true' };
    expect((await site.update('03-09', [{ cents: 1 }], { settings })).codes).toEqual(['other-site']);
    expect((await site.update('03-09', [], { settings })).sent).toEqual([]);
  });
});

describe('the status and debtor of a debt that TOP holds', () => {
  test('it is inactivated once, and reactivated with what changed meanwhile', async () => {
    const site = await siteWithDebt();
    expect((await site.update('03-09', [{ certified: 'N' }])).sent).toEqual(['U1 I']);
    expect((await site.update('03-16', [{ certified: 'N', cents: 520_00 }])).sent).toEqual([]);
    expect((await site.update('03-23', [{ cents: 520_00 }])).sent).toEqual(['U1 !', 'I1 2000']);
  });

  test('a changed name and address are updates, which reset the parts that are gone', async () => {
    const site = await siteWithDebt({ street2: 'APT 4' });
    const { text } = await site.update('03-09', [{ name: 'ROE, JANE', street: '9 ELM ST' }]);
    expect(linesOf(text())).toEqual([
      line(200, { ...KEY, 35: 'U1219090001ROE', 81: 'JANE', 116: '!' }),
      line(200, { ...KEY, 35: 'U29 ELM ST', 67: '!', 97: 'TACOMA', 122: 'WA98402' }),
    ]);
  });

  test('an address that TOP would refuse does not keep a payment from it', async () => {
    const site = await siteWithDebt();
    const result = await site.update('03-09', [{ city: '', cents: 450_00 }]);
    expect(result).toMatchObject({ sent: ['S1 5000'], codes: ['address-kept'] });
  });

  test('a changed SSN inactivates it under the old SSN, and it stays on the worklist', async () => {
    const site = await siteWithDebt();
    const moved = [{ ssn: OTHER.ssn, name: 'ROE, RICHARD' }];
    const first = await site.update('03-09', moved);
    expect(linesOf(first.text())).toEqual([line(200, { ...KEY, 35: 'U1219090001', 132: 'I' })]);
    expect(JSON.stringify(first.findings)).not.toMatch(/21909|ROE/);
    const second = await site.update('03-16', moved);
    expect(second.sent).toEqual([]);
    expect(await worklist(second, 'top-worklist', LISTED)).toHaveLength(1);
  });

  test('absent from the extract, it is left alone unless the extract is full', async () => {
    const site = await siteWithDebt();
    const settings = { fullExtract: 'true' };
    expect((await site.update('03-09', [])).sent).toEqual([]);
    expect((await site.update('03-16', [OTHER], { settings })).sent).toEqual(['A1 50000', 'A2', 'U1 I']);
    expect((await site.update('03-23', [{}, OTHER], { settings })).sent).toEqual(['U1 !']);
  });

  test('an unreadable obligation is not absent', async () => {
    const site = await siteWithDebt();
    const options = { settings: { fullExtract: 'true' }, onError: 'skip' } as const;
    expect(await site.update('03-09', [{ cents: '+0000X500.00' }], options)).toMatchObject({
      sent: [],
      rejected: 1,
    });
  });

  test('an incremental extract may bring only the obligation, or only the relation', async () => {
    const site = await siteWithDebt();
    const payment = await site.update('03-09', [{ cents: 450_00 }], {
      files: { relations: '', clients: '' },
    });
    expect(payment.sent).toEqual(['S1 5000']);
    const withdrawal = await site.update('03-16', [{ certified: 'N' }], { files: { obligations: '' } });
    expect(withdrawal.sent).toEqual(['U1 I']);
  });
});

describe('address requests', () => {
  const request = (stateFolder: string, day: string, accounts: Account[]) =>
    map(crsToTopAddressRequest, extracts(accounts.map((account) => ({ certified: 'N', ...account }))), {
      stateFolder,
      now: `${day}T09:30:00`,
      settings: { agencyId: 'FS', siteId: 'WA' },
      onError: 'skip',
    });

  test.each<[string, Account, string[]]>([
    ['a newer record that is paid', { stamp: '20260302', cents: 0 }, ['stale-extract']],
    ['a record of the same day that is paid', { cents: 0 }, ['repeated-debt']],
    ['an unreadable debt', { id: '004100200102', cents: '+0000O500.00' }, ['bad-number', 'waiting']],
    ['a credit', { id: '004100200102', cents: -10_00 }, []],
  ])('none is made beside %s, in either order', async (_, other, codes) => {
    for (const accounts of [
      [{}, other],
      [other, {}],
    ]) {
      const result = await request(scratchFolder(), '2026-03-02', accounts);
      expect([result.written, result.codes.toSorted()]).toEqual([0, codes]);
    }
  });

  test('each debt is asked about once in six months', async () => {
    const state = scratchFolder();
    const debts = [{}, { id: '004100200102' }];
    expect(linesOf((await request(state, '2026-03-02', debts)).text())).toEqual([
      line(150, { ...KEY, 35: '219090001', 47: 'DOE', 82: 'JANE', 117: 'K000000050000' }),
      line(150, { ...KEY, 17: '004100200102', 35: '219090001', 47: 'DOE', 82: 'JANE', 117: 'K000000050000' }),
    ]);
    expect((await request(state, '2026-09-02', debts)).written).toBe(0);
    expect((await request(state, '2026-09-03', debts)).written).toBe(2);
  });

  test("a client's new debt is asked about at once, and puts off the next request for the older one", async () => {
    const state = scratchFolder();
    const debts = [{}, { id: '004100200102' }];
    await request(state, '2026-03-02', [{}]);
    expect(columns((await request(state, '2026-06-01', debts)).text(), 17, 34)).toBe('004100200102');
    expect((await request(state, '2026-09-03', debts)).written).toBe(0);
  });

  test.each<Account>([
    { certified: 'Y' },
    { type: '101' },
    { cents: 24_99 },
    { born: '20050102' },
    { served: '20260201' },
  ])('none is made with %j', async (account) => {
    expect(await request(scratchFolder(), '2026-03-02', [account])).toMatchObject({
      filtered: 1,
      written: 0,
    });
  });
});
