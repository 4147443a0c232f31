import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { fsfnToFlorida } from '../../../mappings/florida/fsfn-to-florida.js';
import { map } from '../../support/mappings.js';
import { change, errorCodes, example, fieldOf, initial, submit, type Row } from './support.js';

const sent = async (rows: Row[], path: string, settings = {}) => {
  const result = await submit(rows, { settings });
  expect(errorCodes(result)).toEqual([]);
  return fieldOf(result.values(), path);
};
const refused = async (...rows: Row[]) => errorCodes(await submit(rows));

test('every element of a submission is carried', async () => {
  const result = await map(fsfnToFlorida, { submissions: example('submissions.xml') });
  expect(result).toMatchObject({ status: 'ok', read: 3, written: 3, findings: [] });
  const [record] = result.values();
  const expected = {
    'RECORD-TYPE': 'APP',
    'PERSON-ID': '0007000001',
    'CASE-ID': '0100000001',
    'FLORIDA-PIN': '9007000001',
    'EFFECTIVE-DATE': '02102026',
    'SSN-CODE': '2747',
    CITIZENSHIP: 'Q',
    'MEDICARE-NUMBER': '1EG4TE5MK73',
    'RECEIVES-MEDICAID': 'N',
    'IV-E-ELIGIBLE': 'Y',
    'HAS-INCOME': 'Y',
    COMMENTS: 'PLACED WITH A SIBLING & DOING WELL.',
    'RESIDENCE.STREET-NUMBER': '480',
    'RESIDENCE.APARTMENT': '4B',
    'RESIDENCE.PHONE': '3525550101',
    'NOTIFICATIONS.STREET': 'AGENCY BLVD',
    'NOTIFICATIONS.STREET-SUFFIX': '',
    'INCOME.0.INCOME-TYPE': 'EMPLOYMENT',
    'INCOME.0.EMPLOYER-NAME': 'SAMPLE GROCERY',
    'INCOME.0.MONTHLY-AMOUNT': 559_00n,
    'INCOME.1.INCOME-TYPE': 'NON-RELATIVE CAREGIVER PROGRAM',
    'INCOME.1.INCOME-START-DATE': '06012025',
    'INCOME.1.INCOME-END-DATE': '12312025',
    'CRCC.TPO-N1ST': 'SAMPLE',
    'CRCC.TPO-NLST': 'CASEWORKER',
    'CRCC.TPO-STNBRP': '12',
    'CRCC.TPO-ADUNITP': '1/2',
    'CRCC.TPO-DIRP': 'S',
    'CRCC.TPO-STRRP': 'MILL',
    'CRCC.TPO-SFXP': 'RD',
    'CRCC.TPO-QUADP': 'SW',
    'CRCC.TPO-APTP': '2',
    'CRCC.TPO-LINE2P': 'C/O SAMPLE HOME',
    'CRCC.TPO-CITYP': 'TAMPA',
    'CRCC.TPO-STATEP': 'FL',
    'CRCC.TPO-ZIPP-CHAR': '336021234',
    'CRCC.TPO-PPHONE': '8135550102',
    'CRIR.TPO-CASEC-CHAR': '1007000001',
    'CRIR.TPO-N1ST': 'RENEE',
    'CRIR.TPO-NMI': 'Q',
    'CRIR.TPO-NLST': 'EXAMPLE',
    'CRIR.TPO-SUFIX': 'II',
    'CRIR.TPO-SSN-CHAR': '899010001',
    'CRIR.TPO-DOB-CHAR': '07142009',
    'CRIR.TPO-INDSEX': 'F',
    'AIRE.TPO-HISP': 'D',
    'AIRE.TPO-WHITE': 'Y',
    'AIRE.TPO-BLACK': 'Y',
    'AIRE.TPO-ASIAN': 'N',
    'AIIC.TPO-ARRLV-CHAR': '28',
    'ACFC.TPO-DTEREM': '02092026',
    'ACFC.TPO-SWPLAC': 'N',
    'ACFC.TPO-AMTFUL': '00000517',
    'AIIA.TPO-POB': 'GA',
    'AIIA.TPO-SWCPUI': 'N',
    'AIIA-AICZ.TPO-NBRDOC': '000111222',
    'AFEQ-AFEI.TPO-MAMTHA-CHAR': '00559.00',
  };
  const found = Object.keys(expected).map((path) => [path, fieldOf([record!], path)[0]]);
  expect(Object.fromEntries(found)).toEqual(expected);
  // APP, in EBCDIC.
  expect([...result.bytes().subarray(0, 3)]).toEqual([0xc1, 0xd7, 0xd7]);
});

test('a sheet gives the same record as XML', async () => {
  const sheet =
    'Action,Person ID,Last Name,Income 1 Income Type,Income 1 Wages,Income 1 Wage Frequency\n' +
    'Change,7000003,Tester,Employment,100,Weekly\n';
  const xml =
    '<submissions><submission><action>Change</action><personId>7000003</personId>' +
    '<child><lastName>Tester</lastName></child><incomes><income><incomeType>Employment</incomeType>' +
    '<wages>100</wages><wageFrequency>Weekly</wageFrequency></income></incomes></submission></submissions>';
  const [fromSheet, fromXml] = [
    await map(fsfnToFlorida, { submissions: sheet }),
    await map(fsfnToFlorida, { submissions: xml }),
  ];
  expect(fieldOf(fromSheet.values(), 'INCOME.0.MONTHLY-AMOUNT')).toEqual([430_00n]);
  expect(fromSheet.bytes()).toEqual(fromXml.bytes());
});

describe('actions', () => {
  const actions = ['Initial', 'Change', 'Card Request', 'Closure', 'Close', 'Redetermination'].map((action) =>
    initial({ action }),
  );

  test('each has its record type, its number and its driver', async () => {
    expect(await sent(actions, 'RECORD-TYPE')).toEqual(['APP', 'CHG', 'CHG', 'CLS', 'CLS', 'CHG']);
    expect(await sent(actions, 'ACTION-CODE')).toEqual(['1', '2', '5', '4', '4', '3']);
    expect(await sent(actions, 'MNCR.TPO-NEXTTR')).toEqual(['ASCC', '', '', '', '', 'ASRE']);
  });

  test("a redetermination's record type is a setting", async () => {
    expect(await sent(actions.slice(-1), 'RECORD-TYPE', { redeterminationType: 'APP' })).toEqual(['APP']);
  });

  test('a change carries the person id and what changed, and nothing else', async () => {
    const result = await submit([change({ lastName: 'Tester' })]);
    // Without EBCDIC's blanks, this is CHG, 2, 0007000001 and TESTER.
    expect(
      result
        .bytes()
        .filter((byte) => byte !== 0x40)
        .toString('hex'),
    ).toBe('c3c8c7' + 'f2' + 'f0f0f0f7f0f0f0f0f0f1' + 'e3c5e2e3c5d9');
  });

  test('a change with nothing in it is refused', async () => {
    expect(await refused(change({ systemGenerated: 'Y' }))).toEqual(['empty-change action']);
  });

  test('any other action needs the whole child, and all that is missing is reported', async () => {
    expect(await refused({ action: 'Initial', personId: '1', firstName: 'Robin' })).toEqual([
      'required lastName',
      'required birthDate',
      'required effectiveDate',
      'required ssnCode',
    ]);
  });

  test('a record that the system generated has no worker', async () => {
    const worker = { workerFirstName: 'Sample', workerLastName: 'Caseworker', suffix: 'Jr' };
    const rows = [change({ ...worker, systemGenerated: 'Y' }), change(worker)];
    expect(await sent(rows, 'CRCC.TPO-NLST')).toEqual(['', 'CASEWORKER']);
    expect(await sent(rows, 'CRCC.TPO-N1ST')).toEqual(['', 'SAMPLE']);
  });

  test('a post-adoptive Initial on an existing case asks for a CIC worker', async () => {
    const rows = [initial({ postAdoptive: 'Y', floridaCaseNumber: '1' }), initial({ postAdoptive: 'Y' })];
    expect(await sent(rows, 'CIC-INTERVENTION')).toEqual(['Y', '']);
  });
});

describe('the child', () => {
  test('the SSN goes with 2747 and the date applied with 2748', async () => {
    const both = { ssn: '899010001', ssnAppliedDate: '2026-01-05' };
    const rows = ['Yes', 'Applied For', 'Exempt', 'Ineligible'].map((ssnCode) =>
      initial({ ssnCode, ...both }),
    );
    expect(await sent(rows, 'SSN-CODE')).toEqual(['2747', '2748', '2749', '2750']);
    expect(await sent(rows, 'CRIR.TPO-SSN-CHAR')).toEqual(['899010001', '', '', '']);
    expect(await sent(rows, 'AIIA.TPO-DSS5')).toEqual(['', '01052026', '', '']);
    expect(await sent([change({ ssn: '899010001' })], 'SSN-CODE')).toEqual(['2747']);
  });

  test.each([
    [{ ssnCode: '2747' }, 'required ssn'],
    [{ ssnCode: '2747', ssn: '000000000' }, 'invalid-ssn ssn'],
    [{ ssnCode: '2748' }, 'required ssnAppliedDate'],
    [{ ssnCode: '2751' }, 'unknown-code ssnCode'],
    [{ hispanic: 'Maybe' }, 'unknown-code hispanic'],
    [{ citizenship: 'Qualified Non-Citizen' }, 'required nonCitizenId'],
    [{ birthDate: '2026-03-03' }, 'range birthDate'],
    [{ action: 'Renewal' }, 'unknown-code action'],
    [{ providerZip: '3360' }, 'invalid-zip providerZip'],
  ])('%j is rejected', async (fault, finding) => {
    expect(await refused(initial(fault))).toEqual([finding]);
  });

  test('Hispanic is Y, N, D or U', async () => {
    const rows = ['Yes', 'No', 'Declined', 'Undetermined', 'u'].map((hispanic) => initial({ hispanic }));
    expect(await sent(rows, 'AIRE.TPO-HISP')).toEqual(['Y', 'N', 'D', 'U', 'U']);
  });

  test("only a qualified non-citizen's id is sent", async () => {
    const rows = ['Qualified Non-Citizen', 'US Citizen'].map((citizenship) =>
      initial({ citizenship, nonCitizenId: 'A-123-456-789' }),
    );
    expect(await sent(rows, 'AIIA-AICZ.TPO-NBRDOC')).toEqual(['123456789', '']);
  });

  test('a long name is cut with a note, and a long id is refused', async () => {
    const result = await submit([
      initial({ lastName: 'Placeholder-Specimen', comments: 'Fine \u{1F44D}' }),
      initial({ personId: '2', citizenship: 'Q', nonCitizenId: '12345678901' }),
    ]);
    expect(result).toMatchObject({ written: 1, rejected: 1 });
    expect(result.codes).toEqual(expect.arrayContaining(['cut', 'character']));
    expect(fieldOf(result.values(), 'CRIR.TPO-NLST')).toEqual(['PLACEHOLDER-SPE']);
  });
});

describe('the request hierarchy', () => {
  const adopted = {
    adoptionStatus: 'Approved',
    adoptionApprovalDate: '2026-02-02',
    placementApprovalDate: '2026-02-01',
  };
  const all = { ...adopted, independentLiving: 'Y', titleIvEStatus: 'Refer to CIC' };

  test.each([
    ['an adoption approved after the placement', all, 'ADSUB', '29'],
    ['an adoption with no placement', { ...all, placementApprovalDate: '' }, 'ADSUB', '29'],
    ['an adoption approved before it', { ...all, adoptionApprovalDate: '2026-01-31' }, 'INDLIV', '28'],
    ['an adoption approved the same day', { ...all, adoptionApprovalDate: '2026-02-01' }, 'INDLIV', '28'],
    ['a voided adoption', { ...all, adoptionStatus: 'Voided' }, 'INDLIV', '28'],
    [
      'a terminated adoption',
      { ...all, adoptionStatus: 'Terminated', independentLiving: 'N' },
      'IVEFC',
      '28',
    ],
    [
      'an adoption not yet approved',
      { adoptionStatus: 'Pending', titleIvEStatus: 'Refer to CIC' },
      'IVEFC',
      '28',
    ],
    ['a IV-E that is not completed', { titleIvEStatus: 'Pending' }, 'NONIVEES', '27'],
    ['a voided IV-E', { titleIvEStatus: 'Voided' }, 'NONIVEES', '27'],
    ['none of them', {}, 'NONIVEES', '27'],
  ])('%s', async (_, facts, request, arrangement) => {
    const records = (await submit([initial(facts)])).values();
    expect([...fieldOf(records, 'REQUEST-TYPE'), ...fieldOf(records, 'AIIC.TPO-ARRLV-CHAR')]).toEqual([
      request,
      arrangement,
    ]);
  });

  test('the living arrangement of independent living is a setting', async () => {
    const settings = { independentLivingArrangement: '27' };
    expect(await sent([initial({ independentLiving: 'Y' })], 'AIIC.TPO-ARRLV-CHAR', settings)).toEqual([
      '27',
    ]);
  });

  test('a change does not take a blank to mean that there is no adoption', async () => {
    expect(await refused(change({ titleIvEStatus: 'Refer to CIC' }))).toEqual([
      'required adoptionStatus',
      'required independentLiving',
    ]);
    expect(await sent([change(adopted)], 'REQUEST-TYPE')).toEqual(['ADSUB']);
  });
});

describe('the removal date', () => {
  const ended = (year: number, placementsMadeInError: number) => ({
    removalBeginDate: `${year}-01-02`,
    removalEndDate: `${year}-06-01`,
    placements: 2,
    placementsMadeInError,
  });
  const agreement = [{ agreementDate: '2024-05-06' }, { agreementDate: '2023-03-04' }];

  test.each([
    ['of the current removal', { removal: [ended(2020, 0), { removalBeginDate: '2025-12-24' }] }, '12242025'],
    [
      'of the latest with a real placement',
      { removal: [ended(2020, 0), ended(2022, 2), ended(2021, 1)] },
      '01022021',
    ],
    [
      'of a removal before any agreement',
      { removal: [ended(2020, 0)], postAdoptive: 'Y', agreement },
      '01022020',
    ],
    ['of the oldest agreement', { postAdoptive: 'Y', agreement }, '03042023'],
    ['of no agreement unless post-adoptive', { agreement }, ''],
    ['of no removal whose placements were all in error', { removal: [ended(2022, 2)] }, ''],
  ])('is that %s', async (_, facts, date) => {
    expect(await sent([initial(facts)], 'ACFC.TPO-DTEREM')).toEqual([date]);
  });

  test('only a current removal is flagged as voluntary', async () => {
    const removals = [{ removalBeginDate: '2025-12-24' }, ended(2020, 0)];
    const rows = removals.map((removal) => initial({ removal: [{ ...removal, voluntary: 'Y' }] }));
    expect(await sent(rows, 'ACFC.TPO-SWPLAC')).toEqual(['Y', '']);
  });
});

describe('income', () => {
  const job = (more: Row) => ({ incomeType: 'Employment', wages: '100', wageFrequency: 'Monthly', ...more });

  test.each([
    ['with no end', {}, 'Y'],
    [
      'ended 30 days ago, with an end date long past',
      { incomeEndDate: '2024-01-01', endedOn: '2026-01-31' },
      'Y',
    ],
    [
      'ended 31 days ago, with an end date to come',
      { incomeEndDate: '2026-12-31', endedOn: '2026-01-30' },
      'N',
    ],
  ])('%s', async (_, end, counted) => {
    const rows = [job(end), { incomeType: 'Child Support', ...end }].map((income) =>
      initial({ income: [income] }),
    );
    expect(await sent(rows, 'HAS-INCOME')).toEqual([counted, counted]);
  });

  test('the 30 days run back from the day of the submission', async () => {
    const income = [job({ incomeEndDate: '2026-01-01', endedOn: '2026-01-30' })];
    expect(await sent([initial({ income, submittedOn: '2026-03-01' })], 'HAS-INCOME')).toEqual(['Y']);
  });

  test("an adult's type of unearned income does not count", async () => {
    const income = [{ incomeType: 'Alimony', adultType: 'Y' }, { incomeType: 'SSI' }];
    expect(await sent([initial({ income })], 'INCOME.0.INCOME-TYPE')).toEqual(['SSI']);
  });

  test.each([
    ['Annually', '10000.00', 833_33n],
    ['Annually', '0.06', 1n],
    ['Every 6 Months', '1000.00', 166_67n],
    ['Quarterly', '1000.00', 333_33n],
    ['Monthly', '412.34', 412_34n],
    ['Twice a Month', '200.01', 400_02n],
    ['Every Two Weeks', '250.25', 535_54n],
    ['Bi-Weekly', '100.00', 214_00n],
    ['Weekly', '100.05', 430_22n],
    ['Hourly', '7.25', 389_69n],
  ])('%s wages of %s are monthly to the cent', async (wageFrequency, wages, cents) => {
    const income = [job({ wageFrequency, wages, hoursPerWeek: '12.5' })];
    expect(await sent([initial({ income })], 'INCOME.0.MONTHLY-AMOUNT')).toEqual([cents]);
  });

  test.each([
    [[job({ incomeEndDate: '2026-02-01' })], 'required endedOn'],
    [[job({ wageFrequency: 'Hourly' })], 'required hoursPerWeek'],
    [[job({ wages: '' })], 'required wages'],
    [[job({ wages: '-1' })], 'negative wages'],
    [Array.from({ length: 11 }, () => job({})), 'too-many-incomes income'],
  ])('what cannot be worked out is refused (%#)', async (income, finding) => {
    expect(await refused(initial({ income }))).toEqual([finding]);
  });
});

test.each([
  ['Daily', '18.45', '2026-01-31', '00000572'],
  ['Daily', '18.45', '2026-04-01', '00000554'],
  ['Daily', '18.45', '2024-02-10', '00000535'],
  ['Daily', '18.44', '2026-02-10', '00000516'],
  ['Monthly', '439.50', '', '00000440'],
])(
  'a %s board rate of %s approved on %s is whole dollars',
  async (boardRateFrequency, boardRate, placementApprovalDate, dollars) => {
    const row = initial({ boardRateFrequency, boardRate, placementApprovalDate });
    expect(await sent([row], 'ACFC.TPO-AMTFUL')).toEqual([dollars]);
  },
);

test('bad submissions hold back no other child, and are kept to be corrected', async () => {
  const xml = example('submissions.xml').replace('2009-07-14', '2009-02-30').replace('2748', '2747');
  const result = await map(fsfnToFlorida, { submissions: xml });
  expect(result).toMatchObject({ status: 'ok', read: 3, rejected: 2, written: 1 });
  expect(JSON.stringify(result.findings)).not.toMatch(/Example|Specimen|899010001|2009-02-30/i);

  const kept = readFileSync(result.inputs[0]!.rejectsPath!, 'utf8');
  const mended = kept.replace('2009-02-30', '2009-07-14').replace(/2747(?![^]*2747)/, '2748');
  const again = await map(fsfnToFlorida, { submissions: mended });
  expect(fieldOf(again.values(), 'PERSON-ID')).toEqual(['0007000001', '0007000002']);
});

test('a run with no submissions gives an empty file', async () => {
  const result = await map(fsfnToFlorida, {}, { inputs: { submissions: [] } });
  expect([result.status, result.bytes().length]).toEqual(['ok', 0]);
});
