import { describe, expect, test } from 'vitest';
import { CASE, head, regular, site, siteWithAccount, type Row } from './support.js';

const CARD = ['ACTION', 'CARDHOLDER', 'CARD-ISSUE', 'CARD-DATE'];

test("a new account stands in the columns of Maryland's file", async () => {
  const more = {
    middleName: 'Quinn',
    phone: '919-555-0100',
    address2: 'Apt 2',
    county: '92',
    birthDate: '1980-07-04',
  };
  const result = await site()({ cases: [head('open', more)] });
  const [header = '', detail = '', trailer = ''] = result.text('cases').split('\r\n');
  expect([header.length, detail.length, trailer.length]).toEqual([250, 250, 250]);
  expect(header.trimEnd()).toBe('HD' + 'CASEUPDT' + '20260302' + '09300000' + '000001' + 'NC');
  expect(detail.slice(0, 175)).toBe(
    ['DT', '01', CASE, '01', '899010001', '9195550100', 'ROBIN'.padEnd(15), 'Q', 'EXAMPLE'.padEnd(20)].join(
      '',
    ) +
      [
        '123 CASE ST'.padEnd(30),
        'APT 2'.padEnd(30),
        'RALEIGH'.padEnd(22),
        'NC',
        '276030000',
        '092',
        '19800704',
        'Y',
      ].join(''),
  );
});

describe('with no card issued before', () => {
  test.each<[string, Row, string]>([
    ['open', {}, '01 01 T 20260302'],
    ['open', { card: 'N' }, '01 01 N'],
    ['open', { card: 'Y', treatmentCenter: 'Y' }, '01 01 N'],
    ['address', {}, '01 01 T 20260302'],
    ['card', {}, '01 01 T 20260302'],
  ])('%s with %j', async (action, more, expected) => {
    expect((await site()({ cases: [head(action, more)] })).cardholders(...CARD)).toEqual([expected]);
  });

  test('leaving a treatment center brings the first card', async () => {
    const result = await site()({
      cases: [head('open', { treatmentCenter: 'Y' }), head('name', { card: 'N' }), head('address')],
    });
    expect(result.cardholders(...CARD)).toEqual(['01 01 N', '02 01 N', '02 01 T 20260302']);
  });
});

describe('with a card issued before', () => {
  test.each<[string, Row, string]>([
    ['open', {}, '02 01 N'],
    ['address', {}, '02 01 N'],
    ['address', { card: 'N' }, '02 01 N'],
    ['address', { card: 'Y' }, '02 01 T 20260302'],
    ['address', { closed: 'Y' }, '02 01 N'],
    ['name', { card: 'Y' }, '02 01 T 20260302'],
    ['name', { card: 'N' }, '02 01 M 20260331'],
    ['name', { source: 'EIS' }, '02 01 X'],
    ['name', { source: 'SDX', card: 'N' }, '02 01 X'],
  ])('%s with %j', async (action, more, expected) => {
    const result = await site()({ cases: [head('open'), head(action, more)] });
    expect(result.cardholders(...CARD)[1]).toBe(expected);
  });

  test('a name change must say when the card is to come', async () => {
    const night = await siteWithAccount();
    expect((await night({ cases: [head('name')] })).errorCodes).toEqual(['required']);
  });
});

test("a closed case's address is not sent if it has no account", async () => {
  expect(await site()({ cases: [head('address', { closed: 'Y' })] })).toMatchObject({
    filtered: 1,
    written: 0,
  });
});

describe('representatives', () => {
  const leaving = { caseId: CASE, action: 'deactivate-representative' };

  test('are carded tonight, replaced at month end, and deactivated without an address', async () => {
    const night = await siteWithAccount();
    const result = await night({
      cases: [head('add-representative'), head('change-representative'), leaving],
    });
    expect(result.cardholders(...CARD)).toEqual(['01 02 T 20260302', '02 02 M 20260331', '03 02 X']);
    expect(result.cardholders('FOOD-ACCESS', 'SSN')).toEqual(['Y 000000000', 'Y 000000000', 'N 000000000']);
    expect(result.caseFile.at(-1)).toMatchObject({
      'RECORD-COUNT': 3n,
      'ADD-COUNT': 1n,
      'UPDATE-COUNT': 1n,
      'DEACTIVATE-COUNT': 1n,
    });
  });

  test('are not deactivated by closing the case', async () => {
    const night = await siteWithAccount();
    await night({ cases: [head('add-representative')] });
    expect(await night({ cases: [head('close')] })).toMatchObject({
      written: 0,
      codes: ['representative-active'],
    });
    expect(await night({ cases: [leaving, head('close')] })).toMatchObject({ written: 1, codes: [] });
  });

  test("need an account, and cannot take the head's number", async () => {
    const cases = [
      head('add-representative'),
      { ...leaving, closed: 'Y' },
      head('open', { caseId: '2' }),
      { ...leaving, caseId: '3', representative: '01' },
    ];
    expect((await site()({ cases })).errorCodes).toEqual(['no-account', 'no-account', 'range']);
  });
});

test('an account that eFunds already has takes benefits, and gets no second card', async () => {
  const night = site();
  expect((await night({ cases: [{ caseId: CASE, action: 'existing' }] })).written).toBe(0);
  const result = await night({ cases: [head('address')], issuances: [regular('1')] });
  expect([result.cardholders(...CARD), result.benefits('AMOUNT')]).toEqual([['02 01 N'], ['12200']]);
});

test('only the issuance types 3, 8 and 9 are allowed', async () => {
  const result = await site()({
    cases: ['3', '8', '9', '1'].map((issuanceType) => head('open', { caseId: issuanceType, issuanceType })),
  });
  expect([result.cardholders('ISSUANCE-TYPE'), result.rejected]).toEqual([['3', '8', '9'], 1]);
});

test('each kind of file is numbered, and a held run uses up no number', async () => {
  const night = site();
  const numbers = async (more = {}) => {
    const { caseFile, benefitFile } = await night({ settings: { firstBenefitsFile: '999999' }, ...more });
    return [caseFile[0]?.['FILE-SEQUENCE'], benefitFile[0]?.['FILE-SEQUENCE']];
  };
  expect(await numbers()).toEqual([1n, 999_999n]);
  expect(await numbers({ cases: [head('unknown')], onError: 'hold' })).toEqual([undefined, undefined]);
  expect(await numbers()).toEqual([2n, 1n]);
});
