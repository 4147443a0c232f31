import { expect, test } from 'vitest';
import { acf801Submission as mapping } from '../../../mappings/acf801/acf801-submission.js';
import { createRandom } from '../../../src/common/values/random.js';
import { fillDatasetName } from '../../../src/format/model/files.js';
import { map } from '../../support/mappings.js';
import { csv, errorsOf, type Elements } from '../shared/federal/support.js';
import { april, C, caseRow, F, family, M, month, NOW, S } from './support.js';

const cases = (...rows: Elements[]) => csv(rows.map((row) => caseRow(row)));
const submit = (inputs: Record<string, string>, settings = {}, now = NOW) =>
  map(mapping, inputs, { now, settings, onError: 'skip' });

test('nests settings in children and children in families, wherever their rows stand', async () => {
  const [first, second] = [{ 17: '000000011' }, { 17: '000000012', 24: '2' }];
  const other = { 2: '000000000000000', 3: '' };
  const result = await submit({
    cases: cases(first, other, second, { ...first, 26: '2', 27: '75', 28: '7.5' }),
  });
  expect(result.text()).toBe(
    april(F() + C(first) + S() + S({ 26: '02', 27: '0075', 28: '008' }) + C(second) + S(), family(other)),
  );
  expect(result).toMatchObject({ read: 4, used: 4 });
});

test('twins without numbers are one child, with a note, until a column tells them apart', async () => {
  const merged = await submit({ cases: cases({}, {}) });
  expect(merged.text()).toBe(april(family() + S()));
  expect(merged.codes).toContain('same-child');
  const twins = await submit({ cases: csv(['a', 'b'].map((child) => ({ ...caseRow(), child }))) });
  expect(twins.text()).toBe(april(family() + C() + S()));
});

test('writes a quarter in order, with its footnotes and contact', async () => {
  const footnotes = csv([
    { element: '7', text: 'Fees are left out', period: '' },
    { element: '20', text: '2007 codes changed', period: '2007-05' },
  ]);
  const rows = cases({ 1: '200706' }, { 1: '200704' }, { 1: '200705' });
  const result = await submit(
    { cases: rows, footnotes },
    { contactName: 'Data Office', contactEmail: 'd@example.gov' },
  );
  const part = (period: string, ...more: string[]) =>
    month(
      M(1, period, '#Data Office###d@example.gov'),
      family({ 1: period }),
      '07Fees are left out',
      ...more,
    );
  expect(result.text()).toBe(part('200704') + part('200705', '20 2007 codes changed') + part('200706'));
});

test('a sample states the families served', async () => {
  const result = await submit(
    { cases: cases({}) },
    { sample: 'true', familiesServed: '3036', secondCount: '334' },
  );
  expect(result.text()).toMatch(/^M20070400030360000334####\$\r\n/);
  await expect(submit({ cases: cases({}) }, { sample: 'true' })).rejects.toThrow('familiesServed');
  await expect(submit({ cases: cases({}) }, { familiesServed: '1,2' })).rejects.toThrow('for each month');
});

test('a data quality error is a warning, and the reports are written', async () => {
  const wrong = { 1: '', 2: '000000000000002', 24: 'M' };
  const result = await submit({ cases: cases({}, wrong) });
  expect(result.text()).toBe(april(family(), family(wrong)));
  expect(result.codes).toEqual(expect.arrayContaining(['missing', 'out-of-range']));
  expect(result.reports.map(({ name }) => name).join()).toMatch(/summary\.txt.*detail\.txt/);
});

// prettier-ignore
test.each<[Record<string, string>, RegExp]>([
  [{ cases: cases({}, { 9: '1600' }) }, /cell \w+3, 09 Total Monthly Income.*: row 2 gives another value for the same family/],
  [{ cases: cases({ 17: '11' }, { 17: '11', 24: '2' }) }, /24 Child Gender: row 2 gives another value for the same child/],
  [{ cases: cases({}, { 2: '', 3: '' }) }, /neither a case identifier/],
  [{ cases: cases({}, { 27: '10000' }) }, /27 .*: the value has 5 characters/],
  [{ cases: cases({}, { 1: '200705' }) }, /one month or the three months of a quarter/],
  [{ cases: cases({}, { 1: '200705' }, { 1: '200706' }, { 1: '' }) }, /row 5 has no report month/],
  [{ cases: csv([], Object.keys(caseRow())) }, /no usable row/],
  [{ cases: cases({}), footnotes: 'element,text\n7,Fees over $5\n' }, /without a \$/],
  [{ cases: cases({}), footnotes: 'element,text\n29,Unknown\n' }, /number of an element/],
])('%#: holds the file on $1', async (inputs, expected) => {
  const result = await submit(inputs);
  expect(result.status).toBe('held');
  expect(errorsOf(result)).toMatch(expected);
});

test.each([
  [{ state: 'AL' }, 'VVG1IWI.PCCIS.NDM.AL.HUB.Y1998.D0715.T1315'],
  [{ test: 'true' }, 'VVG1IWI.PCCIS.NDM.MD.HUB.T1998.D0715.T1315'],
])('names the file with %o', async (settings, name) => {
  const now = '1998-07-15T13:15:00';
  const { outputs } = await submit({ cases: cases({ 1: '199804' }) }, settings, now);
  expect(fillDatasetName(outputs[0]!.datasetName!, now, outputs[0]!.nameParts)).toBe(name);
});

test.each(['2026-03-02T09:30:00', '2041-01-31T09:30:00'])('the demo has no warning on %s', async (now) => {
  const file = mapping.demo!.files(createRandom(3), now).cases!;
  const result = await submit({ cases: 'text' in file ? file.text : '' }, mapping.demo!.settings, now);
  expect(result.status).toBe('ok');
  expect(result.findings.filter(({ severity }) => severity !== 'note')).toEqual([]);
});

test('asks for the state when the name needs it and no family has a county', async () => {
  const [output] = (await submit({ cases: cases({ 4: '' }) })).outputs;
  expect(() => fillDatasetName(output!.datasetName!, NOW, output!.nameParts)).toThrow(
    'give the setting state',
  );
});
