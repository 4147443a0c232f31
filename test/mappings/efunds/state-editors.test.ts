import { expect, test } from 'vitest';
import {
  accountEditor,
  issuanceEditor,
  sequenceEditor,
  transactionEditor,
} from '../../../mappings/efunds/rules/state-editors.js';
import type { StateEditor } from '../../../src/engine/mapping/state-editor.js';
import { scratchFolder } from '../../support/scratch.js';
import { AUTHOR, CASE, head, regular, site, siteWithAccount, withState, type Row } from './support.js';

const KEY = `${CASE}/1`;
const FACTS = { type: 'REG', month: '2026-04', amount: '122', authorized: '2026-03-02' };

/** Without fields, the entry is forgotten. */
function correct(folder: string, editor: StateEditor, key: string, fields?: Row) {
  const change = editor.parseCorrection(key, { fields: fields ?? {}, forget: !fields });
  withState(folder, (state) => change.apply(state, AUTHOR));
}

test('an issuance that staff enter as paid is not sent, until it is forgotten', async () => {
  const folder = scratchFolder();
  const night = await siteWithAccount(folder);
  await night({ issuances: [regular('1', { ssn: '' })] });
  correct(folder, issuanceEditor, KEY, FACTS);
  expect((await night({})).open).toEqual({});
  expect(await night({ issuances: [regular('001')] })).toMatchObject({ written: 0, filtered: 1 });
  correct(folder, issuanceEditor, KEY);
  expect((await night({ issuances: [regular('1')] })).benefits('AMOUNT')).toEqual(['12200']);
});

test('a waiting benefit is shown without its case, and can be marked as sent but not altered', async () => {
  const folder = scratchFolder();
  const night = site(folder);
  await night({ issuances: [regular('1')] });
  const { table } = withState(folder, (state) => issuanceEditor.show(state, undefined));
  expect(table[1]).toEqual(['waiting', 'REG', '-', '2026-04', '122.00', '2026-03-02']);
  expect(() => correct(folder, issuanceEditor, KEY, { amount: '200' })).toThrow('cannot be altered');
  expect(() => correct(folder, issuanceEditor, `${CASE}/01`, FACTS)).toThrow('another spelling');
  correct(folder, issuanceEditor, KEY, { status: 'sent' });
  expect((await night({ cases: [head('open')] })).benefits('AMOUNT')).toEqual([]);
});

test('accounts and file numbers can be set after a restore', async () => {
  const folder = scratchFolder();
  correct(folder, accountEditor, CASE, { card: 'Y', representatives: '3' });
  correct(folder, sequenceEditor, 'cases', { last: '41' });
  const result = await site(folder)({
    cases: [head('open'), head('change-representative', { representative: '03' })],
  });
  expect(result.caseFile[0]).toMatchObject({ 'FILE-SEQUENCE': 42n });
  expect(result.cardholders('ACTION', 'CARDHOLDER', 'CARD-ISSUE')).toEqual(['02 01 N', '02 03 M']);
});

test.each<[StateEditor, string, Row]>([
  [issuanceEditor, '1/1', FACTS],
  [accountEditor, '1', { card: 'Y' }],
  [transactionEditor, `0a1/repayment/${CASE}`, { amount: '5', date: '2026-03-01' }],
])('a key that no run would look up is refused (%#)', (editor, key, fields) => {
  expect(() => correct(scratchFolder(), editor, key, fields)).toThrow('key: expected');
});
