import { describe, expect, test } from 'vitest';
import { UNANSWERED } from '../../../mappings/florida/rules/awaiting.js';
import { awaitingEditor } from '../../../mappings/florida/rules/state-editor.js';
import { dismissItem, OpenItems } from '../../../src/engine/state/open-items.js';
import type { Values } from '../../../src/record/layout/layout.js';
import { openStore } from '../../../src/storage/scratch/scratch.js';
import { scratchFolder } from '../../support/scratch.js';
import { csv } from '../shared/federal/support.js';
import {
  answer,
  change,
  errorCodes,
  fieldOf,
  initial,
  listed,
  receive,
  submit,
  warningCodes,
  type Row,
} from './support.js';

/** One state, with each run an hour after the last. */
function site() {
  const stateFolder = scratchFolder();
  let hour = 9;
  const next = () => ({ stateFolder, now: `2026-03-02T${(hour += 1)}:00:00` });
  const list = (settled?: Record<string, string>[]) =>
    listed({ stateFolder, now: '2026-03-09T09:00:00' }, settled ? { settled: csv(settled) } : {});
  return {
    openState: () => openStore(`${stateFolder}/florida.db`),
    submit: (...rows: Row[]) => submit(rows, next()),
    receive: (...records: Values[]) => receive(records, next()),
    list,
    unanswered: async () => (await list()).filter(({ sentAt }) => sentAt).map(({ action }) => action),
    unsent: async () => (await list()).filter(({ rejectedAt }) => rejectedAt).map(({ action }) => action),
  };
}

const badZip = { residenceZip: '3360' };
const card = initial({ action: 'Card Request' });

describe('the order of submissions', () => {
  const dated = (submittedOn: string, ivEEligible: string) => change({ submittedOn, ivEEligible });

  test('an older one is refused and stays open, and one of the same day goes', async () => {
    const s = site();
    await s.submit(dated('2026-03-01', 'Y'));
    expect(errorCodes(await s.submit(dated('2026-02-28', 'N')))).toEqual(['stale-extract submittedOn']);
    expect(await s.unsent()).toEqual(['Change']);
    expect((await s.submit(dated('2026-03-01', 'N'))).written).toBe(1);
    expect(await s.unsent()).toEqual([]);
  });

  test('an old file that comes again undoes nothing, and holds up nothing', async () => {
    const s = site();
    await s.submit(dated('2026-02-27', 'Y'));
    await s.submit(dated('2026-02-28', 'N'));
    const again = await s.submit(dated('2026-02-27', 'Y'), change({ lastName: 'Tester' }));
    expect([warningCodes(again), fieldOf(again.values(), 'IV-E-ELIGIBLE')]).toEqual([['sent-before'], ['']]);
  });

  test('a day in the future shuts out nothing', async () => {
    const s = site();
    await s.submit(dated('2062-03-01', 'Y'));
    expect((await s.submit(dated('2026-03-02', 'N'))).written).toBe(1);
  });

  test('a change back goes, with a warning', async () => {
    const result = await submit(['Y', 'N', 'Y'].map((ivEEligible) => change({ ivEEligible })));
    expect([result.written, warningCodes(result)]).toEqual([3, ['repeated-submission']]);
  });

  test('a card is ordered once until FLORIDA has answered', async () => {
    const s = site();
    expect((await s.submit(card, { ...card, personId: '0007000001' })).written).toBe(1);
    await s.receive(answer({ 'RECORD-TYPE': 'CHG' }));
    expect((await s.submit(card)).written).toBe(1);
  });

  test.each([
    [initial(badZip), initial({ action: 'Closure' }), 'before-initial'],
    [initial({ action: 'Closure' }), card, 'after-closure'],
    [initial(), initial({ firstName: 'Quinn' }), 'second-initial'],
  ])('one that is out of its place is flagged (%#)', async (first, second, code) => {
    const s = site();
    await s.submit(first);
    expect(warningCodes(await s.submit(second))).toEqual([code]);
  });

  test('a correction that a newer one has overtaken is flagged', async () => {
    const s = site();
    await s.submit(change({ lastName: 'Old', ...badZip }));
    await s.submit(change({ lastName: 'New' }));
    const fixed = await s.submit(change({ lastName: 'Old', residenceZip: '33602' }));
    expect(warningCodes(fixed)).toEqual(['corrected-after-newer']);
  });
});

describe('a rejected submission', () => {
  test.each([badZip, { birthDate: 'soon' }, { medicareNumber: '1234567890123' }])(
    "makes the child's others wait, and all stay listed until they are sent (%j)",
    async (fault) => {
      const s = site();
      const closure = initial({ action: 'Closure', personId: '07000001' });
      const result = await s.submit(closure, initial(fault), initial({ personId: '2' }));
      expect(fieldOf(result.values(), 'PERSON-ID')).toEqual(['0000000002']);
      expect(result.codes).toContain('waiting');
      await s.submit(initial(fault));
      expect(await s.unsent()).toEqual(['Closure', 'Initial']);
      await s.submit(initial());
      expect(await s.unsent()).toEqual(['Closure']);
    },
  );

  test.each([
    [badZip, { residenceZip: '33602' }],
    [{ birthDate: 'soon' }, { birthDate: '2015-04-09' }],
  ])('is not closed by a change of something else (%j)', async (fault, fix) => {
    const s = site();
    await s.submit(change(fault));
    await s.submit(change({ lastName: 'Tester' }));
    expect(await s.unsent()).toEqual(['Change']);
    await s.submit(change(fix));
    expect(await s.unsent()).toEqual([]);
  });

  test('with no usable person id is listed by its place, until it is given back', async () => {
    const s = site();
    await s.submit(initial({ personId: '' }), initial({ personId: '12345678901', caseId: 'x' }));
    const [first, second] = await s.list();
    expect([first?.source, second?.source]).toEqual(['submissions, record 1', 'submissions, record 2']);
    expect(await s.list([second!])).toEqual([first]);
  });
});

describe('an answer', () => {
  const ids = { caseId: '100000001', floridaPin: '9007000001', floridaCaseNumber: '1007000001' };
  const toChange = answer({ 'RECORD-TYPE': 'CHG' });

  test.each<[Values, string[]]>([
    [{}, []],
    [{ 'CASE-ID': '' }, []],
    [{ 'FLORIDA-PIN': '9000000002', 'PREVIOUS-PIN': '9007000001' }, []],
    [{ 'CASE-ID': '0000000999' }, ['mismatched-answer']],
    [{ 'FLORIDA-PIN': '9000000002' }, ['mismatched-answer']],
    [{ 'FLORIDA-CASE-NUMBER': '1000000002' }, ['mismatched-answer']],
  ])('settles only the submission with its case and PIN (%j)', async (other, warnings) => {
    const s = site();
    await s.submit({ ...card, ...ids });
    expect(warningCodes(await s.receive({ ...toChange, ...other }))).toEqual(warnings);
    expect(await s.unanswered()).toHaveLength(warnings.length);
  });

  test('that comes again settles nothing that was open the first time', async () => {
    const s = site();
    await s.submit(change({ lastName: 'Tester' }), card);
    await s.receive(toChange);
    expect(warningCodes(await s.receive(toChange, toChange))).toEqual(['repeated-answer', 'repeated-answer']);
    expect(await s.unanswered()).toEqual(['Card Request']);
  });

  test('may be the same for a later change, but not for a later application', async () => {
    const s = site();
    for (const lastName of ['One', 'Two']) {
      await s.submit(initial({ lastName }), change({ lastName }), change({ firstName: lastName }));
      await s.receive(answer());
      await s.receive(toChange, toChange);
    }
    expect(await s.unanswered()).toEqual(['Initial']);
  });

  test('in a whole file that comes again settles not even a later change', async () => {
    const s = site();
    for (const lastName of ['One', 'Two']) {
      await s.submit(change({ lastName }));
      await s.receive(toChange, answer({ 'PERSON-ID': '0000000002' }));
    }
    expect(await s.unanswered()).toEqual(['Change']);
  });

  test('that comes again after a newer one does not reach FSFN', async () => {
    const s = site();
    await s.receive(answer(), answer({ 'RECORD-TYPE': 'CLS', 'PROGRAM-STATUS': 'C' }));
    expect(await s.receive(answer())).toMatchObject({ written: 0, codes: ['repeated-answer'] });
  });
});

test('a row of the list settles one submission, and one that fits none is flagged', async () => {
  const s = site();
  await s.submit(change({ lastName: 'Tester' }), change({ firstName: 'Quinn' }), card);
  const [first, , last] = await s.list();
  expect(await s.list([last!, first!, last!])).toEqual([first]);
});

test('submissions that an earlier version stored are open items, and are settled and dismissed', async () => {
  const s = site();
  const sent = { recordType: 'CHG', action: 'Change', caseId: '100000001', sentAt: '2026-02-20T10:00:00' };
  const before = s.openState();
  before
    .collection('awaiting')
    .set('0007000001', [sent, sent, { ...sent, recordType: 'APP', action: 'Initial' }]);
  const key = '0007000001/Change/2026-02-20T10:00:00';
  const author = { who: 'tester', why: 'settled by telephone', at: '2026-03-01T10:00:00' };
  expect([...new OpenItems(before, author.at).list(UNANSWERED, key)].map((item) => item.key)).toEqual([
    key,
    `${key}/2`,
  ]);
  dismissItem(before, UNANSWERED, `${key}/2`, author);
  before.commit();
  before.close();

  expect((await s.receive(answer())).results).toMatchObject([{ submittedAction: 'Initial' }]);
  expect(await s.unanswered()).toEqual(['Change']);
});

test('staff enter a submission that went by other means, and the others keep their case', async () => {
  const s = site();
  await s.submit(initial({ caseId: '222' }));
  const state = s.openState();
  const author = { who: 'tester', why: 'keyed in at FLORIDA', at: '2026-03-03T10:00:00' };
  const correct = (key: string, awaiting: string) =>
    awaitingEditor.parseCorrection(key, { fields: { awaiting }, forget: false }).apply(state, author);
  expect(() => correct('7000001', 'Closure 2026-03-03')).toThrow('ten digits');
  expect(() => correct('0007000001', 'Closure 2026-02-30')).toThrow('expected actions');
  correct('0007000001', 'Initial 2026-03-02T10:00:00; Card Request 2026-03-03');
  expect(JSON.stringify(awaitingEditor.show(state, undefined))).not.toContain('7000001');
  state.commit();
  state.close();
  expect(await s.list()).toMatchObject([
    { action: 'Initial', caseId: '222' },
    { action: 'Card Request', recordType: 'CHG', sentAt: '2026-03-03T00:00:00' },
  ]);
});
