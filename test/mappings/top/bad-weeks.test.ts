import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { debtsToTop } from '../../../mappings/claims/debts-to-top.js';
import type { RunResult } from '../../../src/engine/results/result.js';
import { openStore } from '../../../src/index.js';
import { column } from '../../../src/table/model/columns.js';
import { map } from '../../support/mappings.js';
import { scratchFolder } from '../../support/scratch.js';
import {
  actions,
  cashLines,
  columns,
  extracts,
  fileOf,
  offset,
  reversal,
  TOP_SETTINGS,
  transaction,
  worklist,
  type Account,
} from '../shared/debt-files.js';
import { newSite, siteWithDebt } from '../shared/debt-site.js';

const ID = '004100200101';
const SECOND = { id: '004100200102' };
const OTHER = { id: '004100201101', ssn: '219090002' };
const skip = { onError: 'skip' } as const;

const stamped = (stamp: string, account: Account = {}): Account => ({
  stamp,
  relationStamp: stamp,
  ...account,
});
const openItems = (result: RunResult) =>
  (result.openItems ?? []).map(({ kind, count, amount }) => [kind, count, amount].join(' ').trim());

describe('old data never wins', () => {
  test.each<[string, Account, Record<string, string>]>([
    ['a withdrawal in the relation alone', { certified: 'N' }, { obligations: '' }],
    ['a withdrawal', { certified: 'N' }, {}],
  ])('an old extract does not undo %s', async (_, account, files) => {
    const site = await siteWithDebt(stamped('20260301'));
    expect((await site.update('03-09', [stamped('20260308', account)], { files })).sent).toEqual(['U1 I']);
    const old = await site.update('03-10', [stamped('20260301')], skip);
    expect(old).toMatchObject({ sent: [], codes: expect.arrayContaining(['stale-extract']) });
    expect((await site.update('03-16', [stamped('20260315')])).sent).toEqual(['U1 !']);
  });

  test('a stamp is kept when nothing was added, and an equal one is not older', async () => {
    const site = newSite();
    await site.update('03-09', [stamped('20260308', { cents: 0 })]);
    expect(await site.update('03-10', [stamped('20260301')], skip)).toMatchObject({ sent: [], rejected: 1 });
    expect((await site.update('03-10', [stamped('20260308')])).sent).toEqual(['A1 50000', 'A2']);
  });

  test('an old full extract neither brings back a debt nor withdraws a newer one', async () => {
    const options = { ...skip, settings: { fullExtract: 'true' } };
    const site = await siteWithDebt(stamped('20260301'));
    await site.update('03-09', [stamped('20260308', OTHER)], options);
    expect((await site.update('03-10', [stamped('20260301')], options)).sent).toEqual([]);
  });

  test('a stamp from the future raises nothing, and does not shut out the true records', async () => {
    const site = await siteWithDebt();
    expect(await site.update('03-09', [{ stamp: '20620308', cents: 600_00 }])).toMatchObject({
      sent: [],
      codes: ['date-far-from-run', 'not-raised'],
    });
    expect((await site.update('03-16', [{ stamp: '20260315', cents: 0 }])).sent).toEqual(['S1 50000']);
  });
});

describe('doubt favours the person', () => {
  test.each([200_00, 300_00, 350_00])(
    'a check for %i cents that bounces does not bring back an unposted offset',
    async (check) => {
      const site = await siteWithDebt();
      await site.collect('03-05', [offset({ cents: 300_00 })]);
      await site.update('03-09', [{ cents: 500_00 - check }]);
      // TOP was lowered only by what the check paid beyond the offset, and only that is put back.
      expect((await site.update('03-16', [{}])).sent).toEqual(check > 300_00 ? ['I1 5000'] : []);
    },
  );

  test('a payoff goes though a reversal is recent', async () => {
    const site = await siteWithDebt();
    await site.collect('03-05', [offset({ cents: 400_00 })]);
    await site.update('03-09', [{ cents: 100_00 }]);
    await site.collect('03-12', [reversal({ cents: 400_00, date: '20260311' })]);
    expect((await site.update('03-16', [{ cents: 0 }])).sent).toEqual(['S1 50000']);
  });

  test.each<Account>([{ born: '' }, { served: '20260301' }, { served: '' }, { city: '' }, { name: '' }])(
    'a debt that would not be added with %j is neither raised nor reactivated',
    async (fault) => {
      const site = await siteWithDebt();
      const raised = await site.update('03-09', [{ ...fault, cents: 600_00 }]);
      expect(raised).toMatchObject({ sent: [], codes: expect.arrayContaining(['not-raised']) });
      await site.update('03-16', [{ certified: 'N' }]);
      expect((await site.update('03-23', [fault])).sent).toEqual([]);
    },
  );

  test('a debt is not reactivated under $25.00, nor while a payment may hide behind an offset', async () => {
    const site = await siteWithDebt();
    await site.collect('03-05', [offset()]);
    await site.update('03-09', [{ certified: 'N' }]);
    expect(await site.update('03-16', [{ cents: 470_00 }])).toMatchObject({
      sent: [],
      codes: ['not-reactivated'],
    });
    expect((await site.update('03-23', [{ cents: 370_00 }])).sent).toEqual(['U1 !', 'S1 3000']);
    await site.update('03-30', [{ certified: 'N', cents: 24_00 }]);
    expect((await site.update('04-06', [{ cents: 24_00 }])).sent).toEqual([]);
  });

  test('a decrease goes without the client, and an increase does not', async () => {
    const files = { clients: '' };
    const site = await siteWithDebt();
    const skipped = await site.update('03-09', [{ cents: 450_00 }], { files, ...skip });
    expect(skipped).toMatchObject({ sent: ['S1 5000'], codes: ['no-client'] });
    const options = { files, settings: { newClientsOnly: 'true' } };
    expect(await site.update('03-16', [{ cents: 400_00 }], options)).toMatchObject({
      sent: ['S1 5000'],
      codes: [],
    });
    expect((await site.update('03-23', [{}], options)).sent).toEqual([]);
  });

  test('a decrease goes with another field unreadable, and a withdrawal with the balance unreadable', async () => {
    const site = await siteWithDebt();
    const { obligations } = extracts([{ cents: 450_00 }]);
    const files = { obligations: `${obligations.slice(0, 34)}?${obligations.slice(35)}` };
    expect(await site.update('03-09', [{}], { files })).toMatchObject({ sent: ['S1 5000'], used: 1 });
    const withdrawn = await site.update('03-16', [{ certified: 'N', cents: '+0000X500.00' }]);
    expect(withdrawn).toMatchObject({ sent: ['U1 I'], used: 1 });
  });

  test('an exclusion withdraws even an unlisted debt, and holds until another list is given', async () => {
    const site = await siteWithDebt();
    expect((await site.update('03-09', [], { files: { exclude: 'ssn\n219090001\n' } })).sent).toEqual([
      'U1 I',
    ]);
    expect((await site.update('03-16', [{}, SECOND])).sent).toEqual([]);
    expect((await site.update('03-23', [{}], { files: { exclude: 'ssn\n219090002\n' } })).sent).toEqual([
      'U1 !',
    ]);
  });
});

describe("with CRS's transactions", () => {
  async function afterOffset() {
    const site = await siteWithDebt();
    await site.collect('03-05', [offset()]);
    return (day: string, cents: number, lines: readonly string[]) =>
      site.update(day, [{ cents, stamp: `2026${day.replace('-', '')}` }], {
        files: { transactions: fileOf(lines) },
      });
  }
  const check = transaction({ cents: -30_00 });
  const posted = transaction({
    cents: -100_00,
    description: 'TOP 100000001 CYCLE 202610',
    stamp: '20260312',
  });

  test('a payment does not wait for the offset to be posted, which is then not sent back', async () => {
    const update = await afterOffset();
    expect((await update('03-09', 470_00, [check])).sent).toEqual(['S1 3000']);
    expect((await update('03-16', 370_00, [check, posted])).sent).toEqual([]);
  });

  test('an increase in the week of a posted offset is sent', async () => {
    const update = await afterOffset();
    const rise = transaction({ cents: 15_00, stamp: '20260313' });
    expect((await update('03-16', 415_00, [posted, rise])).sent).toEqual(['I1 1500']);
  });

  test.each([
    ['do not add up to the change', [check]],
    ['may have the offset under another name', [check, transaction({ cents: -100_00 })]],
  ])('they are not relied on if they %s', async (_, lines) => {
    expect((await (await afterOffset())('03-09', 370_00, lines)).sent).toEqual(['S1 3000']);
  });
});

describe('the person, not the row', () => {
  test.each([false, true])(
    'a rejected row stops their add but not their decrease (reversed: %s)',
    async (reversed) => {
      const site = await siteWithDebt();
      const rows = [{ cents: 450_00 }, SECOND, { id: '3', cents: '' }, OTHER];
      const result = await site.update('03-09', reversed ? rows.toReversed() : rows, skip);
      expect(result.sent!.toSorted()).toEqual(['A1 50000', 'A2', 'S1 5000']);
      expect(result).toMatchObject({ used: 2, rejected: 2, codes: expect.arrayContaining(['waiting']) });
    },
  );

  test('a credit on one debt keeps another from being added', async () => {
    const result = await newSite().update('03-02', [{}, { ...SECOND, cents: -480_00 }]);
    expect(result).toMatchObject({ sent: [], codes: ['not-added'] });
  });

  test('a reversal waits when its offset is rejected, and both stay open', async () => {
    const site = await siteWithDebt();
    const result = await site.collect('03-05', [reversal(), offset({ date: '20261304' })], skip);
    expect(result).toMatchObject({ written: 0, codes: expect.arrayContaining(['waiting']) });
    expect(openItems(result)).toEqual(['unposted-collection 2 200.00']);
    expect(openItems(await site.collect('03-06', [offset(), reversal()]))).toEqual([]);
  });
});

describe('identity is exact', () => {
  test("a number without its zeros is the same debt, and never another person's", async () => {
    const site = await siteWithDebt();
    const paid = await site.update('03-09', [{ id: '4100200101', cents: 450_00 }]);
    expect([paid.sent, columns(paid.text(), 17, 34)]).toEqual([['S1 5000'], ID]);
    expect((await site.update('03-16', [{ ...OTHER, id: '4100200101' }])).codes).toEqual(['similar-debt']);
    const cash = await site.collect('03-19', [offset({ id: '4100200101' })]);
    expect(cashLines(cash.text())[1]).toBe(`PMT 10000 ${ID}`);
  });

  test.each([{ site: 'FSOR' }, { site: 'XXWA' }, { site: 'FSOR', ...OTHER }])(
    'an offset with %j is rejected',
    async (given) => {
      expect((await (await siteWithDebt()).collect('03-05', [offset(given)])).codes).toEqual(['other-site']);
    },
  );
});

describe('money is conserved', () => {
  test('two reversals that together exceed their offset both wait, and neither has a cash line', async () => {
    const site = await siteWithDebt();
    await site.collect('03-05', [offset()]);
    const reversals = [reversal({ cents: 60_00 }), reversal({ cents: 70_00 })];
    expect(await site.collect('03-12', reversals, skip)).toMatchObject({ rejected: 2, written: 0 });
  });

  test.each([
    ['exceeds-offset', { cents: 100_01 }],
    ['other-debt', SECOND],
    ['other-debtor', { ssn: OTHER.ssn }],
  ])('a reversal is rejected as %s, before or after its offset in the file', async (code, given) => {
    const records = [offset(), reversal(given)];
    for (const file of [records, records.toReversed()]) {
      const result = await (await siteWithDebt()).collect('03-05', file, skip);
      expect(cashLines(result.text())).toEqual(['CR 1 10000', `PMT 10000 ${ID}`]);
      expect(result.codes).toContain(code);
    }
  });

  test('an offset without a trace number is flagged when it comes again in another cycle', async () => {
    const site = await siteWithDebt();
    const untraced = (cycle: string) => [offset({ trace: ' '.repeat(9), cycle })];
    expect((await site.collect('03-05', untraced('202610'))).codes).toEqual([]);
    expect((await site.collect('03-12', untraced('202611'))).codes).toEqual(['possible-duplicate']);
  });

  test('an offset after a withdrawal is not due back if its reversal came first', async () => {
    const site = await siteWithDebt();
    await site.update('03-03', [{ certified: 'N' }]);
    await site.collect('03-05', [reversal(), offset()]);
    expect(openItems(await site.update('03-09', [{ certified: 'N' }]))).toEqual([]);
  });

  test.each([
    [offset({ cycle: '202611' }), 'already-posted'],
    [offset({ cents: 90_00 }), 'trace-reused'],
    [offset(SECOND), 'trace-reused'],
    [reversal({ cents: 40_01, date: '20260311' }), 'exceeds-offset'],
    [reversal({ ...SECOND, cents: 1_00 }), 'other-debt'],
  ])('after an offset of 100.00 and a reversal of 60.00, record %# is rejected', async (record, code) => {
    const site = await siteWithDebt();
    await site.collect('03-05', [offset(), reversal({ cents: 60_00 })]);
    expect((await site.collect('03-12', [record])).codes).toEqual([code]);
  });

  test('an over-collection is found while earlier money is unposted, and is listed until it is put right', async () => {
    const site = await siteWithDebt();
    await site.collect('03-05', [offset({ cents: 300_00 })]);
    await site.update('03-09', [{ cents: 350_00 }]);
    const second = await site.collect('03-12', [offset({ cents: 200_00, trace: '2', date: '20260311' })]);
    expect(await worklist(second, 'refunds-due', { Amount: column.money() })).toEqual([{ Amount: 150_00n }]);
    const late = await site.update('04-20', [{ cents: -150_00 }]);
    expect(openItems(late)).toEqual(['refund-due 1 150.00']);
    expect(await worklist(late, 'top-worklist', {})).toEqual([]);
    expect(openItems(await site.update('04-27', [{ cents: 0 }]))).toEqual([]);
  });

  test('an offset after a withdrawal is a refund due', async () => {
    const site = await siteWithDebt();
    await site.update('03-03', [{ certified: 'N' }]);
    await site.collect('03-05', [offset()]);
    expect(openItems(await site.update('03-09', []))).toEqual(['refund-due 1 100.00']);
  });

  test("the agency's refund is reported once, within the offset, and leaves nothing to collect", async () => {
    const site = await siteWithDebt();
    await site.collect('03-05', [offset({ cents: 500_00 })]);
    await site.update('03-09', [{ cents: -200_00 }]);
    const refund = (amount: string, kind = '') => ({
      files: { refunds: `debt,trace,amount,date,kind\n${ID},100000001,${amount},2026-03-13,${kind}\n` },
    });
    const sent = await site.update('03-16', [], refund('200.00'));
    expect(sent.sent).toEqual(['11 20000', 'S1 20000']);
    expect([columns(sent.text(), 151, 160), openItems(sent)]).toEqual(['T100000001', []]);
    expect((await site.update('03-23', [], refund('200.00'))).sent).toEqual([]);
    expect((await site.update('03-23', [], refund('300.01'))).codes).toEqual(['exceeds-offset']);
    expect((await site.update('03-23', [], refund('200.01', 'reversal'))).codes).toEqual(['exceeds-refund']);
    expect((await site.update('03-23', [], refund('200.00', 'reversal'))).sent).toEqual(['R1 20000']);
  });
});

test('a debt whose balance cannot be read is an open item until it can', async () => {
  const site = await siteWithDebt();
  expect(openItems(await site.update('03-09', [{ cents: '' }], skip))).toEqual(['unsent-withdrawal 1']);
  expect(openItems(await site.update('03-16', [{ cents: 0 }]))).toEqual([]);
});

describe('state in the released shape', () => {
  function releasedSite(held: object) {
    const site = newSite();
    const store = openStore(join(site.stateFolder, 'top.db'));
    const debt = { ssn: '219090001', site: 'FS/WA', stamp: '20260301', lastOffset: '2026-03-04', ...held };
    store.collection('debts').set(ID, debt);
    store.collection('posted').set(`${ID}|100000001|payment|202610|2026-03-04|30000`, '2026-03-05');
    store.commit();
    store.close();
    return site;
  }

  test.each([300_00n, 200_00n])('a bounced check raises nothing, from %s cents', async (owed) => {
    const site = releasedSite({ active: true, balance: 200_00n, owed });
    expect((await site.update('03-16', [{ stamp: '20260315' }])).sent).toEqual([]);
  });

  test('its traces act once, and limit their reversals', async () => {
    const site = releasedSite({ active: true, balance: 200_00n, owed: 200_00n });
    expect((await site.collect('03-12', [offset()])).codes).toEqual(['trace-reused']);
    expect((await site.collect('03-12', [reversal({ cents: 300_01 })])).codes).toEqual(['exceeds-offset']);
  });

  test('only a newer relation undoes its withdrawal', async () => {
    const site = releasedSite({ active: false, balance: 200_00n, owed: 200_00n });
    expect((await site.update('04-06', [stamped('20260301', { cents: 200_00 })])).sent).toEqual([]);
    expect((await site.update('04-13', [stamped('20260412', { cents: 200_00 })])).sent).toEqual(['U1 !']);
  });
});

describe('a table of debts', () => {
  const ROW = {
    ...{ debtId: '12', lineItem: '', ssn: '219090001', personId: 'P1', lastName: 'DOE', street: '12 OAK ST' },
    ...{
      city: 'RALEIGH',
      state: 'NC',
      zip: '27601',
      balance: '500',
      delinquentSince: '2024-01-01',
      asOf: '',
    },
    ...{ program: 'FS', status: 'CO', claimType: 'IHE', topFlag: 'C', topAppeal: '', agreementCurrent: '' },
    ...{ lastRecoupment: '', paidLast60Days: '0', stopReason: '' },
  };

  function tableSite(profile: string) {
    const options = { stateFolder: scratchFolder(), settings: { ...TOP_SETTINGS, profile }, ...skip };
    return async (...rows: Partial<typeof ROW>[]) => {
      const lines = [Object.keys(ROW), ...rows.map((row) => Object.values({ ...ROW, ...row }))];
      const result = await map(debtsToTop, { debts: fileOf(lines.map((cells) => cells.join())) }, options);
      return { ...result, sent: result.status === 'ok' ? actions(result.text()) : undefined };
    };
  }

  test('a closure is sent once and lasts, also for a debt that TOP never held', async () => {
    const update = tableSite('nc-epics');
    await update({}, { debtId: '13', topFlag: 'P' });
    expect((await update({ topFlag: 'P' })).sent).toEqual(['U1 C']);
    expect((await update({ balance: '510' }, { debtId: '13' })).sent).toEqual([]);
  });

  test('an appeal that is gone from an undated table is believed, with a warning', async () => {
    const update = tableSite('nc-epics');
    await update({});
    await update({ topAppeal: 'R' });
    expect(await update({ topAppeal: 'N' })).toMatchObject({
      sent: ['U1 !'],
      codes: ['leading-zeros', 'appeal-flag-removed'],
    });
  });

  test('an appeal that the debtor won stands until a dated row lifts it', async () => {
    const update = tableSite('nc-epics');
    await update({});
    await update({ topAppeal: 'Y' });
    await update({ topAppeal: 'R' });
    expect(await update({ topAppeal: 'N' })).toMatchObject({
      sent: [],
      codes: ['leading-zeros', 'not-reactivated'],
    });
    expect((await update({ asOf: '2026-03-02' })).sent).toEqual(['U1 !']);
  });

  test("nothing is added beside a debtor's unreadable row, though its decrease goes", async () => {
    const update = tableSite('nc-epics');
    await update({});
    expect(await update({ debtId: '13' }, { balance: '480', lastRecoupment: 'Feb' })).toMatchObject({
      sent: ['S1 2000'],
      codes: expect.arrayContaining(['not-added']),
    });
  });

  test('a row with an older date is refused', async () => {
    const update = tableSite('neutral');
    await update({ asOf: '2026-02-16' });
    await update({ asOf: '2026-03-02', balance: '0' });
    expect(await update({ asOf: '2026-02-23' })).toMatchObject({ sent: [], codes: ['stale-extract'] });
  });

  test('a claim keeps its number when its line item loses its zeros, and no other claim takes it', async () => {
    const update = tableSite('neutral');
    await update({ lineItem: '011' });
    expect((await update({ lineItem: '11', balance: '450' })).sent).toEqual(['S1 5000']);
    expect(await update({ debtId: '120', lineItem: '11', balance: '900' })).toMatchObject({
      sent: [],
      codes: ['id-collision'],
    });
  });
});
