import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { floridaToFsfn } from '../../../mappings/florida/florida-to-fsfn.js';
import { floridaUnanswered } from '../../../mappings/florida/florida-unanswered.js';
import { floridaReturn } from '../../../mappings/florida/formats/return.js';
import { map, writeContent } from '../../support/mappings.js';
import { scratchFolder } from '../../support/scratch.js';
import { answer, change, errorCodes, initial, listed, receive, submit } from './support.js';

test('all that FLORIDA returns reaches FSFN', async () => {
  const { results } = await receive([
    answer({
      'RECORD-TYPE': 'CLS',
      'PREVIOUS-PIN': '0900000001',
      'MEDICAID-NUMBER': '0800000001',
      'PROGRAM-CODE': 'MO Y',
      'PROGRAM-SUB-CODE': 'A',
      'PROGRAM-SEQUENCE': '02',
      'PROGRAM-STATUS': 'C',
      'REASON-CODE': '024',
      'REASON-TEXT': 'AGE > 21 & OUT OF CARE',
      'EFFECTIVE-FROM': '01012025',
      'EFFECTIVE-TO': '02282026',
      'CLOSURE-DATE': '03012026',
    }),
  ]);
  expect(results).toMatchObject([
    {
      kind: 'answer',
      personId: '0007000001',
      caseId: '0100000001',
      floridaCaseNumber: '1007000001',
      previousPin: '0900000001',
      floridaPin: '9007000001',
      medicaidNumber: '0800000001',
      programCode: 'MO Y',
      programDescription: 'AFDC MAO FOR AGE 18-21 DEPRIVED CHILDREN MEDICAID',
      programSubCode: 'A',
      programSequence: '02',
      status: 'C',
      reasonCode: '024',
      reasonText: 'AGE > 21 & OUT OF CARE',
      effectiveFrom: '2025-01-01',
      effectiveTo: '2026-02-28',
      closureDate: '2026-03-01',
    },
  ]);
});

test('a change that began in FLORIDA has the notice, and an answer has none', async () => {
  const { results } = await receive([answer({ 'RECORD-TYPE': 'FLC' }), answer()]);
  expect(results.map(({ notice }) => notice ?? '')).toEqual([
    'A change has been received from FLORIDA for Person ID 0007000001 in Case ID 0100000001. Please access the ' +
      'Medicaid Eligibility record to analyze and reconcile the data to determine if a change to FSFN needs to be accepted.',
    '',
  ]);
});

test('the program code says which determination is completed', async () => {
  const records = ['MCFE', 'MCFN', 'NCFN', 'MCAE', 'MCAN', 'MCE'].map((code) =>
    answer({ 'PROGRAM-CODE': code }),
  );
  const completed = async (settings = {}) =>
    (await receive(records, { settings })).results.map(
      (result) => `${result.completesFosterCare}${result.completesAdoption}`,
    );
  expect(await completed()).toEqual(['YN', 'YN', 'YN', 'NY', 'NY', 'NN']);
  expect(await completed({ ncfnCompletesFosterCare: 'false' })).toEqual(['YN', 'YN', 'NN', 'NY', 'NY', 'NN']);
});

test('a program code that is not in the table holds the file', async () => {
  const bytes = readFileSync(writeContent(`${scratchFolder()}/return`, [answer()], floridaReturn));
  // MCFE becomes MCFX, in EBCDIC.
  bytes[bytes.indexOf(Buffer.from('d4c3c6c5', 'hex')) + 3] = 0xe7;
  const result = await map(floridaToFsfn, { return: bytes });
  expect([result.status, ...errorCodes(result)]).toEqual(['held', 'unknown-program PROGRAM-CODE']);
});

test('a TAG with another count holds the file', async () => {
  const path = writeContent(`${scratchFolder()}/return`, [answer()], floridaReturn);
  const statusWith = async (tagCount: number) =>
    (await map(floridaToFsfn, {}, { inputs: { return: { path, tagCount } } })).status;
  expect([await statusWith(1), await statusWith(2)]).toEqual(['ok', 'held']);
});

describe('answers and submissions', () => {
  test('an answer settles the oldest submission of its type for its person', async () => {
    const stateFolder = scratchFolder();
    await submit([initial(), initial({ action: 'Card Request' }), initial({ personId: '2' })], {
      stateFolder,
    });
    await submit([change({ lastName: 'Tester' })], { stateFolder, now: '2026-03-02T15:00:00' });

    const { results, codes } = await receive(
      [answer({ 'RECORD-TYPE': 'FLC' }), answer({ 'RECORD-TYPE': 'CHG' }), answer()],
      { stateFolder },
    );
    expect(codes).toEqual([]);
    expect(results.map(({ submittedAction }) => submittedAction ?? '')).toEqual([
      '',
      'Card Request',
      'Initial',
    ]);
    expect(await listed({ stateFolder, now: '2026-03-09T09:30:00' })).toMatchObject([
      { personId: '0000000002', action: 'Initial', hoursWaiting: '168' },
      { personId: '0007000001', action: 'Change', sentAt: '2026-03-02T15:00:00' },
    ]);
  });

  test('an answer to nothing is passed on with a warning', async () => {
    expect(await receive([answer()])).toMatchObject({
      status: 'ok',
      written: 1,
      codes: ['unmatched-answer'],
    });
  });

  test('a submission is listed once the set time has passed', async () => {
    const stateFolder = scratchFolder();
    await submit([initial()], { stateFolder });
    expect(await listed({ stateFolder, now: '2026-03-05T09:29:00' })).toEqual([]);
    expect(await listed({ stateFolder, now: '2026-03-05T09:30:00' })).toHaveLength(1);
    expect(
      await listed({ stateFolder, now: '2026-03-02T10:30:00', settings: { answerWithinHours: '1' } }),
    ).toHaveLength(1);
  });

  test('every run in either direction warns of them, with a worklist', async () => {
    const stateFolder = scratchFolder();
    await submit([initial({ personId: '2' })], { stateFolder });
    const later = { stateFolder, now: '2026-03-06T10:00:00' };
    for (const run of [await submit([initial()], later), await receive([answer()], later)]) {
      expect(run.codes).toEqual(['unanswered', 'worklist']);
      expect(run.reports.map(({ name }) => name)).toContainEqual(expect.stringContaining('unanswered'));
    }
  });

  test('rows of the list can be given back as settled', async () => {
    const stateFolder = scratchFolder();
    await submit([initial(), change({ lastName: 'Tester' })], { stateFolder });
    const later = { stateFolder, now: '2026-03-09T09:30:00' };
    const [headings, first] = (await map(floridaUnanswered, {}, later)).text().split('\n');
    expect(await listed(later, { settled: `${headings}\n${first}\n` })).toMatchObject([{ action: 'Change' }]);
  });
});
