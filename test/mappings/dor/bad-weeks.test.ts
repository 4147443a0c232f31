import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { crsToAcesActiveClients } from '../../../mappings/crs/crs-to-aces-active-clients.js';
import { crsToLottery } from '../../../mappings/crs/crs-to-lottery.js';
import { crsToDor } from '../../../mappings/dor/crs-to-dor.js';
import { dorToCrs } from '../../../mappings/dor/dor-to-crs.js';
import type { Mapping } from '../../../src/engine/mapping/mapping.js';
import { openStore } from '../../../src/storage/scratch/scratch.js';
import { column } from '../../../src/table/model/columns.js';
import { map } from '../../support/mappings.js';
import { scratchFolder } from '../../support/scratch.js';
import { cashLines, fileOf, worklist } from '../shared/debt-files.js';
import { client, intercept, JANE, obligation, RAY, relation } from './files.js';

function newSite(stateFolder = scratchFolder()) {
  return async (
    day: string,
    intercepts: string[],
    obligations = [obligation()],
    { relations, ...settings }: { relations?: string[]; asOf?: string; fullExtract?: boolean } = {},
  ) => {
    const inputs = {
      intercepts: fileOf(intercepts),
      obligations: fileOf(obligations),
      ...(relations && { relations: fileOf(relations) }),
    };
    const now = `${day.padStart(10, '2026-')}T09:30:00`;
    const result = await map(dorToCrs, inputs, { stateFolder, settings, now, onError: 'skip' });
    return {
      ...result,
      cash:
        result.status === 'ok' ? cashLines(result.text()).filter((each) => !each.startsWith('CR')) : 'held',
      codes: result.codes.filter((code) => code !== 'worklist'),
      open: (result.openItems ?? []).map(({ kind, amount }) => `${kind} ${amount}`),
    };
  };
}

const owing = (cents: number, stamp = '') => [obligation({ cents, stamp })];
const second = (cents: number) => intercept({ id: '500000002', cents });

describe('a debt that is absent', () => {
  test('is not taken as paid: the intercept stays open until the debt is listed', async () => {
    const post = newSite();
    expect(await post('03-02', [intercept()], [obligation({ id: 'B', ssn: RAY })])).toMatchObject({
      cash: [],
      codes: ['debt-not-listed'],
      open: ['intercept-not-posted 300.00'],
    });
    expect(await post('03-03', [intercept()])).toMatchObject({ cash: ['PMT 30000 A'], open: [] });
  });

  test('keeps the excess over the listed ones from being refunded, unless the extract is full', async () => {
    const post = newSite();
    await post('03-02', [], [obligation({ cents: 100_00 }), obligation({ id: 'B' })]);
    expect((await post('03-09', [intercept()], owing(100_00))).codes).toEqual(['debt-not-listed']);
    expect((await post('03-10', [intercept()], owing(100_00), { fullExtract: true })).open).toEqual([
      'refund-due 200.00',
    ]);
  });
});

describe('while an intercept of 300.00 on a debt of 500.00 may be unposted', () => {
  test.each([
    ['nothing is posted', 500_00, ['PMT 20000 A'], []],
    ['it is posted', 200_00, ['PMT 20000 A'], []],
    ['the debtor has paid 200.00', 300_00, [], ['over-collection']],
    ['the debtor has paid 50.00', 450_00, ['PMT 15000 A'], ['over-collection']],
    ['the debtor has paid either 350.00 or 50.00', 150_00, [], ['possible-over-collection']],
  ])('and %s, a second one of 200.00', async (_, balance, cash, codes) => {
    const post = newSite();
    await post('03-02', [intercept()]);
    expect(await post('03-09', [second(200_00)], owing(balance))).toMatchObject({ cash, codes });
  });

  test('a doubtful intercept is posted once the first must have been', async () => {
    const post = newSite();
    await post('03-02', [intercept()]);
    await post('03-09', [second(100_00)], owing(150_00));
    expect((await post('03-30', [second(100_00)], owing(150_00))).cash).toEqual(['PMT 10000 A']);
  });

  test('the same old extract does not show it as posted, however late it is used', async () => {
    const post = newSite();
    await post('03-02', [intercept()], owing(500_00, '20260301'));
    expect((await post('05-04', [second(300_00)], owing(500_00, '20260301'))).cash).toEqual(['PMT 20000 A']);
  });

  test('cash of the same amount looks like the posting, and the credit is found later', async () => {
    const post = newSite();
    await post('03-02', [intercept()]);
    await post('03-09', [], owing(200_00));
    expect((await post('03-16', [], owing(-100_00))).open).toEqual(['refund-due 100.00']);
  });

  test('cash beyond the rest is due back, and stays listed until the credit is gone', async () => {
    const post = newSite();
    await post('03-02', [intercept()]);
    expect((await post('03-09', [], owing(250_00))).codes).toEqual(['over-collection']);
    const posted = await post('03-16', [], owing(-50_00));
    expect(posted).toMatchObject({ codes: [], open: ['refund-due 50.00'] });
    expect(await worklist(posted, 'refunds-due', { SSN: column.text(), Amount: column.money() })).toEqual([
      { SSN: JANE, Amount: 50_00n },
    ]);
    expect((await post('03-23', [], owing(0))).open).toEqual([]);
  });
});

test('a credit on another obligation counts toward what is due back', async () => {
  const debts = [obligation({ cents: 300_00 }), obligation({ id: 'B', cents: -40_00 })];
  expect(await newSite()('03-02', [intercept()], debts)).toMatchObject({
    cash: ['PMT 30000 A'],
    open: ['refund-due 40.00'],
  });
});

describe('a reversal', () => {
  test.each([0, 1])('frees its debt for an intercept in the same file, from place %i', async (place) => {
    const post = newSite();
    await post('03-02', [intercept({ cents: 500_00 })]);
    const records = [second(300_00)].toSpliced(place, 0, intercept({ type: 'R', cents: 500_00 }));
    expect(await post('03-16', records, owing(0))).toMatchObject({
      cash: ['PMT 30000 A', 'REVX 50000 A'],
      codes: [],
    });
  });

  test.each([0, 1])('keeps an intercept in the same file from being posted, from place %i', async (place) => {
    const records = [intercept()].toSpliced(place, 0, intercept({ type: 'R' }));
    expect(await newSite()('03-02', records)).toMatchObject({ cash: [], open: [] });
  });

  test('makes a paid debt count as owed, even while it is absent', async () => {
    const post = newSite();
    const other = obligation({ id: 'B', cents: 10_00, began: '20240101' });
    await post('03-02', [intercept()], [...owing(300_00), other]);
    await post('03-09', [], [...owing(0), other]);
    const { codes } = await post('03-16', [second(50_00), intercept({ type: 'R' })], [other]);
    expect(codes).toEqual(['debt-not-listed']);
  });

  test('closes the refund of its excess, and is for no more than was taken', async () => {
    const post = newSite();
    await post('03-02', [intercept()], owing(100_00));
    expect((await post('03-09', [intercept({ type: 'R', cents: 400_00 })])).codes).toEqual([
      'amount-changed',
    ]);
    expect(await post('03-10', [intercept({ type: 'R' })], owing(0))).toMatchObject({
      cash: ['REVX 10000 A'],
      open: [],
    });
  });
});

describe('an id that comes again', () => {
  test('in one file with another amount pays nothing, and the corrected file pays once', async () => {
    const post = newSite();
    expect((await post('03-02', [intercept(), intercept({ cents: 100_00 })])).cash).toEqual([]);
    expect((await post('03-03', [intercept({ cents: 100_00 })])).cash).toEqual(['PMT 10000 A']);
  });

  test.each([
    [{ id: '000500000001' }, [], []],
    [{ program: 'fs' }, [], []],
    [{ effective: '20260113' }, [], ['date-changed']],
    [{ effective: '20270112' }, ['PMT 30000 A'], ['id-reused']],
  ])('with %j', async (given, cash, codes) => {
    const post = newSite();
    await post('03-02', [intercept()]);
    const again = intercept({ notice: '20270116', ...given });
    expect(await post('2027-03-02', [again])).toMatchObject({ cash, codes });
    expect((await post('2027-03-09', [again, intercept()])).cash).toEqual([]);
  });

  test('for another person, or another agency, is a finding', async () => {
    const post = newSite();
    await post('03-02', [intercept()]);
    const other = intercept({ ssn: RAY, agency: '4321' });
    expect((await post('03-09', [other], [obligation({ id: 'B', ssn: RAY })])).codes).toEqual([
      'id-reused',
      'other-agency',
    ]);
  });
});

describe('flags', () => {
  test('a refund stands until a newer record lifts it', async () => {
    const post = newSite();
    await post('03-02', [intercept({ appeal: 'Y' })]);
    expect(await post('03-09', [intercept()])).toMatchObject({
      cash: [],
      codes: ['refund-flag-removed'],
      open: ['refund-due 300.00'],
    });
    expect(await post('03-16', [intercept()], undefined, { asOf: '2026-03-16' })).toMatchObject({
      cash: ['PMT 30000 A'],
      open: [],
    });
  });

  test('an appeal is not lifted by a file that came before it', async () => {
    const post = newSite();
    await post('01-19', [intercept()]);
    await post('01-26', [intercept({ appeal: 'R' })], undefined, { asOf: '2026-01-26' });
    expect(await post('03-02', [intercept()])).toMatchObject({ cash: 'held' });
    expect(
      (await post('03-02', [intercept({ appeal: 'W' })], undefined, { asOf: '2026-01-20' })).codes,
    ).toEqual(['stale-extract']);
  });

  test('the end of an appeal is believed, with a warning', async () => {
    const post = newSite();
    await post('03-02', [intercept({ appeal: 'R' })]);
    expect(await post('03-09', [intercept()])).toMatchObject({
      cash: ['PMT 30000 A'],
      codes: ['appeal-flag-removed'],
    });
  });

  test('a flag counts from a later record of the file, and from an invalid one', async () => {
    expect((await newSite()('03-02', [intercept(), intercept({ appeal: 'R' })])).cash).toEqual([]);
    const post = newSite();
    await post('03-02', [intercept({ appeal: 'O', cents: '0000X0000' })]);
    expect((await post('03-09', [intercept()])).cash).toEqual([]);
  });

  test('a notice with a slip in its year releases nothing', async () => {
    const result = await newSite()('01-19', [intercept({ notice: '20250116' })]);
    expect(result).toMatchObject({ cash: [], codes: ['date-far-from-run'] });
  });
});

test("a debtor's other intercepts wait for a rejected one, and both stay open", async () => {
  const records = [second(10_00), intercept({ program: 'XX' }), intercept({ id: '3', ssn: RAY })];
  expect(await newSite()('03-02', records, [obligation(), obligation({ id: 'B', ssn: RAY })])).toMatchObject({
    cash: ['PMT 30000 B'],
    codes: ['waiting', 'unknown-program'],
    open: ['intercept-not-posted 310.00'],
  });
});

test.each([
  ['older than one seen before', owing(500_00, '20260223'), 'stale-extract'],
  ['listed twice with two balances', [...owing(500_00), ...owing(400_00)], 'repeated-debt'],
  ['of a blank type', [obligation({ type: '' })], 'unknown-code'],
])('an obligation that is %s is not paid', async (_, obligations, code) => {
  const post = newSite();
  await post('03-02', [], owing(0, '20260301'));
  expect(await post('03-09', [intercept()], obligations)).toMatchObject({ cash: [], codes: [code] });
});

test('a stamp in the future does not make later extracts old', async () => {
  const post = newSite();
  await post('03-02', [], owing(500_00, '20620301'));
  expect((await post('03-09', [intercept()], owing(500_00, '20260308'))).cash).toEqual(['PMT 30000 A']);
});

describe('a joint debtor', () => {
  const both = [intercept(), intercept({ id: '2', ssn: RAY })];

  test('pays the obligation given the relations, and the two together pay it once', async () => {
    expect((await newSite()('03-02', both)).codes).toEqual(['debt-not-listed']);
    expect(await newSite()('03-02', both, undefined, { relations: [relation({ ssn: RAY })] })).toMatchObject({
      cash: ['PMT 30000 A', 'PMT 20000 A'],
      open: ['refund-due 100.00'],
    });
  });

  test('who is not responsible pays nothing, whatever an older relation says', async () => {
    const post = newSite();
    await post('03-02', [], undefined, {
      relations: [relation({ ssn: RAY, notResponsible: 'Y', stamp: '20260301' })],
    });
    const older = { relations: [relation({ ssn: RAY, stamp: '20260223' })] };
    expect(await post('03-03', both.slice(1), undefined, older)).toMatchObject({
      cash: [],
      codes: ['stale-extract'],
    });
  });
});

test('state of the first release carries on: nothing is posted twice, and no balance is paid twice', async () => {
  const stateFolder = scratchFolder();
  const store = openStore(join(stateFolder, 'dor.db'));
  const shares = [{ debtId: '00A', amount: 300_00n }];
  store.collection('intercepts').set(`500000001|${JANE}|FS`, { on: '2026-03-02', amount: 300_00n, shares });
  store.collection('remainders').set('00A', { left: 200_00n, on: '2026-03-02' });
  store.commit();
  store.close();

  const post = newSite(stateFolder);
  const debts = [obligation({ id: '00A' })];
  expect((await post('03-09', [intercept(), second(250_00)], debts)).cash).toEqual(['PMT 20000 00A']);
  expect((await post('03-10', [intercept({ type: 'R' })], debts)).cash).toEqual(['REVX 30000 00A']);
});

describe.each<[Mapping, object]>([
  [crsToDor, { agencyCode: '1234', referralList: true }],
  [crsToLottery, {}],
  [crsToAcesActiveClients, {}],
])('the list of $0.id', (mapping, settings: object) => {
  const list = (clients: string[], options = {}, inputs = {}) =>
    map(mapping, { clients: fileOf(clients), ...inputs }, { settings: { ...settings }, ...options });

  test('is not made from an older extract than the last one', async () => {
    const options = { stateFolder: scratchFolder(), onError: 'skip' };
    await list([client({ ssn: RAY, stamp: '20260301' })], options);
    expect((await list([client({ stamp: '20260301' })], options)).status).toBe('ok');
    expect(await list([client({ stamp: '20260222' })], options)).toMatchObject({
      status: 'held',
      codes: ['stale-extract'],
    });
  });

  test('is made without a state', async () => {
    expect((await list([client()], { state: undefined })).written).toBe(1);
  });

  test('leaves out a client of whom another record is unreadable', async () => {
    const clients = [client(), client({ cents: '+0000X0000.00' }), client({ ssn: RAY })];
    expect(await list(clients, { onError: 'skip' })).toMatchObject({ rejected: 2, written: 1 });
  });

  if (!('exclude' in mapping.inputs)) return;
  test('leaves out the excluded until another list is given', async () => {
    const options = { stateFolder: scratchFolder() };
    expect((await list([client()], options, { exclude: `SSN\n${JANE}\n` })).written).toBe(0);
    expect((await list([client()], options)).written).toBe(0);
    expect((await list([client()], options, { exclude: `SSN\n${RAY}\n` })).written).toBe(1);
  });
});
