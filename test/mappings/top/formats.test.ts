import { describe, expect, test } from 'vitest';
import { builtIn } from '../../../mappings/index.js';
import { topCollections } from '../../../mappings/top/formats/collections.js';
import { topUpdate } from '../../../mappings/top/formats/update.js';
import { missingAddressWorklist } from '../../../mappings/top/top-missing-address.js';
import { recordLength } from '../../../src/record/layout/placement.js';
import { column } from '../../../src/table/model/columns.js';
import { check, map } from '../../support/mappings.js';
import { line } from '../crs/records.js';
import { fileOf, offset, reversal, tableRows } from '../shared/debt-files.js';

test.each([
  ['top.update', 200],
  ['top.collections', 250],
  ['top.missing-address', 150],
  ['top.address-request', 150],
  ['dor.intercepts', 110],
  ['dor.setoff-wisconsin', 110],
])('%s has records of %i bytes', async (id, length) => {
  const format = await builtIn.format(id);
  expect(new Set(format.records.map(recordLength))).toEqual(new Set([length]));
});

const KEY = { 1: 'FS', 9: 'WA', 17: '004100200101' };
const VALID = {
  add: { ...KEY, 35: 'A1219090001DOE', 117: '20240214', 135: '000000002500FSI' },
  decrease: { ...KEY, 35: 'S1219090001', 135: '000000000001' },
  update: { ...KEY, 35: 'U1219090001', 81: '!', 116: '!', 132: '!' },
  refund: { ...KEY, 35: '11219090001', 135: '000000001000', 151: 'T100000001' },
  change: { ...KEY, 35: 'C1219090001', 191: '219090002' },
  address: { ...KEY, 35: 'A212 OAK ST', 97: 'TACOMA', 122: 'WA98402' },
  foreign: { ...KEY, 35: 'A21 RUE HAUTE', 97: 'PARIS', 124: '00000', 133: 'FR' },
  aliasAddress: { ...KEY, 35: 'A300PO BOX 1', 99: 'TACOMA', 124: 'WA984021234', 138: '20250303' },
  aliasName: { ...KEY, 35: 'A400ROE', 114: '20250303' },
  bypass: { ...KEY, 35: 'A6SAL' },
  override: { ...KEY, 35: 'O6', 40: 'ASAL010000000001000001500' },
};

describe("TOP's edits of an update", () => {
  test('valid records of every type pass', () => {
    const records = Object.values(VALID).map((record) => line(200, record));
    expect(check(topUpdate, fileOf(records))).toMatchObject({ status: 'ok', findings: [] });
  });

  test.each<[keyof typeof VALID, Record<number, string>, string, string]>([
    ['add', { 1: '  ' }, 'AGENCY-ID', '01'],
    ['add', { 9: ' WA' }, 'SITE-ID', '02'],
    ['add', { 17: ' '.repeat(18) }, 'DEBT-NUMBER', '03'],
    ['add', { 35: 'X' }, 'ACTION', '23'],
    ['add', { 36: '5' }, 'RECORD-TYPE', '23'],
    ['add', { 143: 'A' }, 'AMOUNT', '06'],
    ['address', { 144: '0000000025.0' }, 'ORIGINAL-AMOUNT', '42'],
    ['add', { 37: '000000000' }, 'TIN', '05'],
    ['add', { 37: '21909000X' }, 'TIN', '05'],
    ['decrease', { 37: '000000000' }, 'TIN', '27'],
    ['add', { 46: '   ' }, 'LAST-NAME', '10'],
    ['update', { 46: ' DOE' }, 'LAST-NAME', '30'],
    ['add', { 117: '20230229' }, 'DELINQUENCY-DATE', '08'],
    ['add', { 117: '        ' }, 'DELINQUENCY-DATE', '08'],
    ['update', { 132: 'Q' }, 'STATUS-INDICATOR', '34'],
    ['update', { 134: 'Q' }, 'JOINT-AND-SEVERAL', '1G'],
    ['add', { 135: '000000002499' }, 'AMOUNT', '06'],
    ['decrease', { 135: '000000000000' }, 'AMOUNT', '48'],
    ['add', { 147: '  ' }, 'DEBT-TYPE', '04'],
    ['add', { 149: 'X' }, 'INDIVIDUAL-OR-BUSINESS', '09'],
    ['add', { 150: 'X' }, 'JUDGMENT', '07'],
    ['refund', { 151: 'X' }, 'TRACE-NUMBER', '88'],
    ['address', { 35: 'S' }, 'ACTION', '47'],
    ['address', { 37: '         ' }, 'ADDRESS-1', '11'],
    ['address', { 97: '      ' }, 'CITY', '12'],
    ['address', { 122: 'ZZ' }, 'STATE', '13'],
    ['address', { 124: '9840 ' }, 'ZIP-CODE', '14'],
    ['foreign', { 122: 'WA' }, 'COUNTRY', '81'],
    ['address', { 136: '20241301' }, 'DATE-OPENED', '15'],
    ['address', { 144: '000000002499' }, 'ORIGINAL-AMOUNT', '42'],
    ['aliasAddress', { 37: '01' }, 'SEQUENCE-NUMBER', '16'],
    ['aliasAddress', { 35: 'U' }, 'SEQUENCE-NUMBER', '35'],
    ['aliasAddress', { 126: 'X' }, 'ZIP-CODE', '20'],
    ['aliasName', { 39: '   ' }, 'LAST-NAME', '22'],
    ['aliasName', { 114: '20250230' }, 'EFFECTIVE-DATE', '21'],
    ['bypass', { 37: '   ' }, 'BYPASS-INDICATOR', '89'],
    ['override', { 40: 'X' }, 'OVERRIDE-ACTION', '97'],
    ['override', { 46: ' '.repeat(14) }, 'OVERRIDE-AMOUNT', '94'],
  ])('%s with %j fails %s, quoting %s', (record, fault, field, code) => {
    const text = Object.entries(fault).reduce(
      (sound, [start, bad]) => sound.slice(0, +start - 1) + bad + sound.slice(+start - 1 + bad.length),
      line(200, VALID[record]),
    );
    const { status, findings } = check(topUpdate, fileOf([text]));
    expect(status).toBe('held');
    expect(findings).toMatchObject([{ field, message: expect.stringMatching(`TOP error .*${code}`) }]);
  });

  test('a file may hold several sites, but only one agency', () => {
    const records = [VALID.add, { ...VALID.add, 9: 'OR' }, { ...VALID.add, 1: 'ED' }];
    const { findings } = check(topUpdate, fileOf(records.map((record) => line(200, record))));
    expect(findings).toMatchObject([{ record: 3, field: 'AGENCY-ID', code: '45' }]);
  });
});

describe('collections', () => {
  test('a reversal from before TOP has neither trace nor fee', () => {
    expect(check(topCollections, fileOf([reversal({ trace: '', fee: '' })])).status).toBe('ok');
  });

  test.each([
    ['an unknown type', offset({ type: '2' })],
    ['an impossible date', offset({ date: '20260230' })],
    ['no debt number', offset({ id: '' })],
    ['a TIN that does not begin with zero', offset().replace('FSWA0', 'FSWA1')],
    ['an offset marked as a reversal', reversal().replace(/^0/, '1')],
    ['a line that was cut', offset().slice(0, 230)],
  ])('%s is refused', (_, record) => {
    expect(check(topCollections, fileOf([offset(), record]))).toMatchObject({ status: 'held', rejected: 1 });
  });
});

test('the missing-address list becomes a workbook that keeps leading zeros', async () => {
  const missing = fileOf([line(150, { ...KEY, 35: '019090001', 47: 'DOE', 82: 'JANE', 117: 'K' })]);
  const { pathOf, bytes } = await map(missingAddressWorklist, { missing });
  expect(bytes().subarray(0, 2).toString()).toBe('PK');
  const wanted = { 'Debt number': column.text(), SSN: column.text(), 'Last name': column.text() };
  expect(await tableRows(pathOf(), wanted)).toEqual([
    { 'Debt number': '004100200101', SSN: '019090001', 'Last name': 'DOE' },
  ]);
});
