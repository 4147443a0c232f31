import { describe, expect, it } from 'vitest';
import { formats } from '../../../mappings/crs/index.js';
import { placeFields, recordLength } from '../../../src/record/layout/placement.js';

const typesOf = (id: string) => formats.find((format) => format.id === id)!.records;

describe('CRS layouts', () => {
  it.each([
    ['crs.referrals', [958]],
    ['crs.recoupments', [268]],
    ['crs.expungements', [94]],
    ['crs.active-clients', [20]],
    ['crs.recoupment-requests', [132]],
    ['crs.client-updates', [342]],
    ['crs.account-codes', [51]],
    ['crs.employment-match', [200]],
    ['crs.cash', [141]],
    ['crs.relations', [93]],
    ['crs.clients', [338]],
    ['crs.obligations', [364]],
    ['crs.ssps-detail', [57]],
    ['crs.transactions', [129]],
    ['crs.lottery', [61]],
    ['crs.notices', [580, 364]],
    ['crs.notice-text', [364]],
  ])('the records of %s have %j bytes', (id, lengths) => {
    expect([...new Set(typesOf(id).map((type) => recordLength(type)))]).toEqual(lengths);
  });

  // The document prints these in its margins, or uses them in the lottery program.
  it.each([
    ['crs.referrals', 'IN-ACE-MOD-FLAG', 11, 11],
    ['crs.referrals', 'IN-ACE-ADDR-LINE-2', 119, 182],
    ['crs.referrals', 'IN-ACE-OVERPAY-AMT', 233, 240],
    ['crs.referrals', 'IN-ACE-FS-ST-AMT', 250, 258],
    ['crs.referrals', 'IN-ACE-OP-LETTER-DATE', 277, 284],
    ['crs.referrals', 'IN-ACE-CLI-SSN', 298, 306],
    ['crs.referrals', 'IN-ACE-CLI-DISABLE-TIME', 355, 355],
    ['crs.referrals', 'IN-ACE-SUM-REC-CNT', 10, 16],
    ['crs.referrals', 'IN-ACE-SUM-REC-AMT', 17, 26],
    ['crs.client-updates', 'P43-CL-FIRST-NAME', 30, 41],
    ['crs.client-updates', 'P43-CL-SSN-NUM', 57, 65],
    ['crs.client-updates', 'P43-AU-HOH-ST-CD', 275, 276],
    ['crs.client-updates', 'P43-AU-CURR-CSO', 297, 299],
    ['crs.client-updates', 'P43-REQ-SSN-NUM', 334, 342],
    ['crs.clients', 'WS-CLI-NAME-1', 39, 78],
    ['crs.clients', 'WS-CLI-BAL-DUE', 182, 194],
    ['crs.lottery', 'OUTPUT-CLIENT-NAME', 20, 43],
    ['crs.lottery', 'OUTPUT-AGENCY-CODE', 44, 53],
    ['crs.lottery', 'OUTPUT-RUN-DATE', 54, 61],
    // These are summed from its pictures.
    ['crs.cash', 'CV-HEADER-CONSTANT', 7, 8],
    ['crs.cash', 'CV-SSN', 53, 65],
    ['crs.cash', 'CV-CRJ-AMOUNT', 91, 101],
    ['crs.obligations', 'WS-OBL-CUR-BAL', 95, 106],
    ['crs.obligations', 'WS-OBL-TYPE', 292, 294],
    ['crs.relations', 'WS-COB-SRVD-DATE', 36, 43],
    ['crs.relations', 'WS-COB-FTROP-CERT-FLAG', 77, 77],
    ['crs.ssps-detail', 'WS-OBAC-OBL-AMOUNT', 26, 37],
    ['crs.transactions', 'WS-POS-AMOUNT', 56, 67],
    ['crs.employment-match', 'UCP-CHECK-AMOUNT', 48, 52],
    ['crs.notices', 'NOTC-ACCOUNT-BAL', 274, 282],
    ['crs.notices', 'NOTC-LIE-AMT-X', 357, 365],
  ])('%s has %s in columns %i-%i', (id, name, first, last) => {
    const fields = typesOf(id).flatMap((type) => placeFields(type));
    const { start, length } = fields.find(({ item }) => item.name === name)!;
    expect([start, start + length - 1]).toEqual([first, last]);
  });

  it('marks every SSN, name, street and birth date as personal', () => {
    const unmarked = formats
      .flatMap((format) => format.records.flatMap((type) => placeFields(type)))
      .filter(({ item }) => /SSN|NAME|STREET|STRT|ADDR(?!1-STATE)|DOB/.test(item.name) && !item.personal);
    expect(unmarked.map(({ item }) => item.name)).toEqual([]);
  });
});
