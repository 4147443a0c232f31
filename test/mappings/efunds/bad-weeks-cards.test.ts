import { describe, expect, test } from 'vitest';
import { CASE, head, march, site, siteWithAccount, type Row } from './support.js';

const CARD = ['ACTION', 'CARDHOLDER', 'CARD-ISSUE'];
const move = (address1: string, more: Row = {}) => head('address', { address1, card: 'Y', ...more });
const leaving = (more: Row = {}) => ({ caseId: CASE, action: 'deactivate-representative', ...more });

describe('a card order acts once', () => {
  test.each<[Row, string, string]>([
    [head('open', { card: 'Y' }), '02 01 N', 'card-not-replaced'],
    [move('2 New St'), '02 01 N', 'card-ordered-before'],
    [head('name', { card: 'Y', lastName: 'New' }), '02 01 N', 'card-ordered-before'],
    [head('add-representative'), '02 02 N', 'card-ordered-before'],
  ])('though a spreadsheet has saved it again (%#)', async (row, sent, code) => {
    const night = await siteWithAccount();
    await night({ cases: [{ ...row, county: '092' }] });
    const again = await night({ cases: [{ ...row, county: '92', firstName: 'ROBIN' }], ...march(3) });
    expect([again.cardholders(...CARD), again.codes]).toEqual([[sent], [code]]);
  });

  test('but one keyed on another day is a new order, and says that it voids a card', async () => {
    const night = await siteWithAccount();
    await night({ cases: [move('2 New St', { keyedDate: '2026-03-02' })] });
    const result = await night({ cases: [move('2 New St', { keyedDate: '2026-03-09' })], ...march(9) });
    expect([result.cardholders(...CARD), result.codes]).toEqual([['02 01 T'], ['card-replaced']]);
  });

  test.each<[Row, string]>([
    [head('card', { card: 'Y' }), 'N'],
    [head('open', { card: 'Y', address1: '2 New St' }), 'T'],
    [move('2 New St', { closed: 'Y' }), 'N'],
  ])('and replaces a card only where FSIS would (%#)', async (row, card) => {
    const night = await siteWithAccount();
    expect((await night({ cases: [row] })).cardholders('CARD-ISSUE')).toEqual([card]);
  });
});

describe('old data', () => {
  test('that repeats an earlier row is refused', async () => {
    const night = await siteWithAccount();
    await night({ cases: [move('1 Old St')], ...march(3) });
    await night({ cases: [move('2 New St')], ...march(4) });
    const result = await night({ cases: [move('1 Old St')], ...march(5) });
    expect(result).toMatchObject({
      written: 0,
      errorCodes: ['repeats-earlier'],
      open: { 'rejected-case-row': 1 },
    });
    const dated = await night({ cases: [move('1 Old St', { keyedDate: '2026-03-05' })], ...march(6) });
    expect([dated.written, dated.open]).toEqual([1, {}]);
  });

  test('that was keyed before the newest row is refused, and the same day is not before', async () => {
    const night = await siteWithAccount();
    await night({ cases: [move('2 New St', { keyedDate: '2026-03-02' })] });
    const older = await night({ cases: [move('1 Old St', { keyedDate: '2026-03-01' })] });
    expect([older.errorCodes, older.open]).toEqual([['stale-extract'], {}]);
    expect((await night({ cases: [move('3 Elm St', { keyedDate: '2026-03-02' })] })).written).toBe(1);
    const future = await night({ cases: [move('4 Elm St', { keyedDate: '2062-03-02' })] });
    expect(future.errorCodes).toEqual(['date-far-from-run']);
  });

  test('that is corrected after a newer row is refused', async () => {
    const night = await siteWithAccount();
    await night({ cases: [move('1 Old St', { zip: '', county: '092' })], ...march(3) });
    await night({ cases: [move('2 New St')], ...march(4) });
    expect(await night({ cases: [move('1 Old St', { county: '92' })], ...march(5) })).toMatchObject({
      written: 0,
      errorCodes: ['overtaken'],
    });
  });

  test('that is corrected after the row which waited for it is refused', async () => {
    const night = await siteWithAccount();
    await night({ cases: [move('1 Old St', { zip: '' }), move('2 New St')], ...march(3) });
    expect((await night({ cases: [move('2 New St')], ...march(4) })).written).toBe(1);
    expect((await night({ cases: [move('1 Old St')], ...march(5) })).errorCodes).toEqual(['overtaken']);
  });

  test('gives no access back to a representative', async () => {
    const night = await siteWithAccount();
    await night({ cases: [head('add-representative'), leaving()] });
    expect((await night({ cases: [head('add-representative')] })).errorCodes).toEqual(['repeats-earlier']);
    await night({ cases: [{ caseId: CASE, action: 'existing', representative: '02' }] });
    expect((await night({ cases: [head('change-representative')] })).errorCodes).toEqual([
      'representative-inactive',
    ]);
  });
});

test("a case's rows wait for its rejected one, and are open until they go", async () => {
  const night = site();
  const rows = (more: Row) => [head('open'), move('2 New St', more), head('open', { caseId: '2' })];
  const first = await night({ cases: rows({ cityState: 'RALEIGH SC' }), ...march(2) });
  expect(first.cardholders('CASE-ID')).toEqual(['000000002']);
  expect([first.errorCodes, first.open]).toEqual([['waiting', '24'], { 'rejected-case-row': 2 }]);
  const fixed = await night({ cases: rows({}).slice(0, 2), ...march(3) });
  expect([fixed.cardholders(...CARD), fixed.codes, fixed.open]).toEqual([
    ['01 01 T', '02 01 T'],
    ['card-replaced'],
    {},
  ]);
});

describe('representatives', () => {
  async function siteWith(representative: string) {
    const night = await siteWithAccount();
    await night({ cases: [head('add-representative', { representative })] });
    return night;
  }

  test.each<[string, Row[]]>([
    ['another row of the case is rejected', [move('2 New St', { zip: '' }), leaving()]],
    ['a date of the row is unreadable', [leaving({ birthDate: 'never' })]],
    ['a flag of the row is unknown', [leaving({ closed: '?' })]],
  ])('lose access though %s', async (_, cases) => {
    const night = await siteWith('02');
    expect((await night({ cases })).cardholders(...CARD)).toEqual(['03 02 X']);
  });

  test('keep access when the number is unreadable, until the row is corrected', async () => {
    const night = await siteWith('02');
    const unreadable = await night({ cases: [leaving({ representative: 'O3', birthDate: 'never' })] });
    expect([unreadable.written, unreadable.open]).toEqual([0, { 'rejected-case-row': 1 }]);
    expect((await night({ cases: [leaving({ representative: '2' })] })).open).toEqual({});
  });

  test('are not deactivated in silence under the wrong number', async () => {
    const { findings } = await (await siteWith('03'))({ cases: [leaving()] });
    expect(findings).toMatchObject([
      { severity: 'warning', message: expect.stringContaining('still active: 03') },
    ]);
  });

  test("never take over an active one's number", async () => {
    const result = await (
      await siteWith('02')
    )({ cases: [head('add-representative', { lastName: 'Other' })] });
    expect(result).toMatchObject({ written: 0, errorCodes: ['representative-active'] });
  });
});

test('a closed case gets no card for a new name, until it is opened again', async () => {
  const night = await siteWithAccount();
  await night({ cases: [head('close')] });
  const unstated = await night({ cases: [head('name', { lastName: 'One' })] });
  expect([unstated.cardholders(...CARD), unstated.codes]).toEqual([['02 01 N'], ['case-closed']]);
  const stated = await night({ cases: [head('name', { lastName: 'Two', closed: 'Y' })] });
  expect([stated.cardholders(...CARD), stated.codes]).toEqual([['02 01 N'], []]);
  const reopened = await night({
    cases: [head('open', { lastName: 'Two' }), head('name', { lastName: 'Three', card: 'N' })],
  });
  expect([reopened.cardholders(...CARD), reopened.codes]).toEqual([['02 01 N', '02 01 M'], []]);
});

test('cards for the end of the month are reported until then, unless they are withdrawn', async () => {
  const night = await siteWithAccount();
  const pending = async (more: object) =>
    (await (await night(more)).report('pending-cards')).map((cells) => cells[1]);
  const renamed = [head('name', { card: 'N' }), head('add-representative'), head('change-representative')];
  expect(await pending({ cases: renamed })).toEqual(['01', '02']);
  expect(await pending({ cases: [head('name', { source: 'EIS' })] })).toEqual(['02']);
  expect(await pending(march(31))).toEqual(['02']);
  expect(await pending({ now: '2026-04-01T20:00:00' })).toEqual([]);
});
