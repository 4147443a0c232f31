import { expect, test } from 'vitest';
import { acf801Submission } from '../../../mappings/acf801/acf801-submission.js';
import { map } from '../../support/mappings.js';
import { csv, type Elements } from '../shared/federal/support.js';
import { caseRow } from './support.js';

const sibling = { 17: '000000012' };
const stranger = { 2: '000000000000002', 3: '212345679' };

test.each<[string, Elements, Elements, string[]]>([
  ['siblings', {}, sibling, []],
  ['two families', {}, { ...stranger, ...sibling }, []],
  ['an SSN on one row only', {}, { ...sibling, 3: '' }, ['split-family']],
  ['a case number on one row only', {}, { ...sibling, 2: '' }, ['split-family']],
  ['two SSNs for one case', {}, { ...sibling, 3: '212345679' }, ['split-family']],
  ['a case number in two letter cases', { 2: 'A1' }, { ...stranger, ...sibling, 2: 'a1' }, ['split-family']],
  ['a child in two families', {}, stranger, ['duplicate-child']],
  ['a placeholder in two families', { 17: '999999999' }, { ...stranger, 17: '999999999' }, []],
  ['a row twice', {}, {}, ['repeated-setting']],
  ['a second setting', {}, { 28: '010' }, []],
])('%s', async (_, first, second, expected) => {
  const cases = csv([first, second].map((changes) => caseRow({ 17: '000000011', ...changes })));
  const { status, findings } = await map(acf801Submission, { cases }, { now: '2007-06-08T15:10:00' });
  expect(status).toBe('ok');
  expect(findings.filter(({ severity }) => severity === 'warning').map(({ code }) => code)).toEqual(expected);
});

test.each(['1999-06-08', '2031-06-08'])('a report month far from a run on %s is flagged', async (day) => {
  const { codes } = await map(acf801Submission, { cases: csv([caseRow({})]) }, { now: `${day}T15:10:00` });
  expect(codes).toContain('date-far-from-run');
});
