import { describe, expect, test } from 'vitest';
import { floridaToFsfn } from '../../../mappings/florida/florida-to-fsfn.js';
import { floridaEligibilityWithParents } from '../../../mappings/florida/formats/eligibility.js';
import { floridaReturnWithParents } from '../../../mappings/florida/formats/return.js';
import { fsfnToFlorida } from '../../../mappings/florida/fsfn-to-florida.js';
import { map, readValues, writeContent } from '../../support/mappings.js';
import { scratchFolder } from '../../support/scratch.js';
import { answer, change, errorCodes, fieldOf, initial, submit, warningCodes, type Row } from './support.js';

describe('clearing', () => {
  test.each([
    ['middleInitial', 'CRIR.TPO-NMI', '*'],
    ['suffix, medicareNumber', 'MEDICARE-NUMBER', '*'],
    ['residenceApartment', 'RESIDENCE.APARTMENT', '*'],
    ['residenceApartment', 'RESIDENCE.STREET', ''],
    ['notificationsAddress', 'NOTIFICATIONS.ZIP', '*'],
    ['placementEndDate', 'PLACEMENT-END-DATE', '00000000'],
    ['income', 'HAS-INCOME', 'N'],
    ['income', 'AFEQ.TPO-SWEMPL', 'N'],
    ['suffix', 'HAS-INCOME', ''],
  ])('%s gives %s', async (clear, path, value) => {
    expect(fieldOf((await submit([change({ clear })])).values(), path)).toEqual([value]);
  });

  test.each([
    [change({ clear: 'lastName' }), 'clear clear'],
    [change({ clear: 'suffix', suffix: 'Jr' }), 'clear suffix'],
    [change({ clear: 'ssn' }), 'required ssnCode'],
    [initial({ clear: 'suffix' }), 'clear clear'],
  ])('what cannot be cleared is rejected (%#)', async (row, finding) => {
    expect(errorCodes(await submit([row]))).toEqual([finding]);
  });
});

const adopted = {
  adoptionStatus: 'Approved',
  adoptionApprovalDate: '2019-01-01',
  titleIvEStatus: 'Refer to CIC',
};
const removed = (removalBeginDate: string) => ({ ...adopted, removal: [{ removalBeginDate }] });
const paid = (incomeType: string) => ({ income: [{ incomeType, wages: '100', wageFrequency: 'Monthly' }] });

test.each<[Row, string[], string, unknown]>([
  [{ gender: '', race: '' }, ['missing-search-key', 'missing-search-key'], 'RECORD-TYPE', 'APP'],
  [{ action: 'Redetermination' }, ['missing-case-number'], 'MNCR.TPO-NEXTTR', 'ASRE'],
  [{ floridaCaseNumber: '100700001' }, ['short-id'], 'MNCR.TPO-PARMS', '0100700001'],
  [{ effectiveDate: '2062-03-01' }, ['date-far-from-run'], 'EFFECTIVE-DATE', '03012062'],
  [removed('2026-02-09'), ['back-in-care'], 'REQUEST-TYPE', 'IVEFC'],
  [
    { ...removed('2026-02-09'), placementApprovalDate: '2018-01-01' },
    ['back-in-care'],
    'REQUEST-TYPE',
    'ADSUB',
  ],
  [removed('2018-02-09'), [], 'REQUEST-TYPE', 'ADSUB'],
  [paid('Earned Income'), [], 'INCOME.0.MONTHLY-AMOUNT', 100_00n],
  [paid('Summer job'), ['wages-not-sent'], 'HAS-INCOME', 'Y'],
])('%j warns of %j', async (facts, warnings, path, value) => {
  const result = await submit([initial(facts)]);
  expect([warningCodes(result), fieldOf(result.values(), path)]).toEqual([warnings, [value]]);
});

test('an SSN gets its zero back in a sheet, and nowhere else', async () => {
  const sheet = await map(fsfnToFlorida, { submissions: 'action,personId,ssn\nChange,1,89901001\n' });
  expect(fieldOf(sheet.values(), 'CRIR.TPO-SSN-CHAR')).toEqual(['089901001']);
  expect(await submit([change({ ssn: '89901001' })])).toMatchObject({ written: 0, rejected: 1 });
});

describe('parents', () => {
  const settings = { parents: 'true' };
  const parent = [
    { parentPersonId: '11', parentFirstName: 'Dana', parentLastName: 'Tester', parentPin: '9000000011' },
    { parentPersonId: '12', parentFirstName: 'Alex', parentLastName: 'Sample', absentParent: 'Y' },
  ];
  const relationship = [
    ['7000001', '11', 'Niece'],
    ['11', '7000001', 'Aunt'],
    ['7000001', '12', 'Daughter'],
    ['12', '7000001', 'Father'],
    ['11', '12', 'Sister'],
    ['0012', '11', 'Brother'],
  ].map(([fromPersonId, toPersonId, relationshipType]) => ({ fromPersonId, toPersonId, relationshipType }));

  test('they go with their relationships, after the record of the child', async () => {
    const result = await submit([initial({ parent, relationship })], { settings });
    expect(result.codes).toEqual([]);
    const [record] = readValues(floridaEligibilityWithParents, result.pathOf());
    expect(record).toMatchObject({
      PARENT: [{ 'PARENT-ID': '0000000011', 'PARENT-PIN': '9000000011' }, { 'LAST-NAME': 'SAMPLE' }],
      AIAP: { 'TPO-FIRST': 'ALEX' },
    });
    expect(fieldOf([record!], 'RELATIONSHIP.5')).toEqual([
      { 'FROM-PERSON-ID': '0000000012', 'TO-PERSON-ID': '0000000011', 'RELATIONSHIP-TYPE': 'BROTHER' },
    ]);
    const short = await submit([initial({ parent, relationship })]);
    expect(short.codes).toEqual(['parents-not-sent']);
    expect(result.bytes().subarray(0, short.bytes().length)).toEqual(short.bytes());
  });

  test.each([
    [{ parent, relationship: relationship.slice(0, 5) }, 'relationship relationship'],
    [{ parent: parent.slice(0, 1), relationship }, 'relationship relationship'],
    [{ parent: [parent[0], { ...parent[1], parentPersonId: '011' }] }, 'duplicate parentPersonId'],
  ])('a family that is not whole is rejected (%#)', async (family, finding) => {
    expect(errorCodes(await submit([initial(family)], { settings }))).toEqual([finding]);
  });

  test('their PINs come back only with the setting', async () => {
    const records = [answer({ 'PARENT-2-ID': '0000000012', 'PARENT-2-PIN': '9000000012' })];
    const path = writeContent(`${scratchFolder()}/return`, records, floridaReturnWithParents);
    const inputs = { return: { path } };
    expect((await map(floridaToFsfn, {}, { inputs, settings })).text()).toMatch(
      /<parent2PersonId>0000000012<.*<parent2Pin>9000000012</s,
    );
    expect((await map(floridaToFsfn, {}, { inputs })).text()).not.toContain('parent');
  });
});
