import { expect, test } from 'vitest';
import { afcarsSubmission as mapping } from '../../../mappings/afcars/afcars-submission.js';
import { createRandom } from '../../../src/common/values/random.js';
import { fillDatasetName } from '../../../src/format/model/files.js';
import { map } from '../../support/mappings.js';
import { csv, each, errorsOf } from '../shared/federal/support.js';
import {
  adoption,
  adoptionFile,
  adoptionRow,
  AGGREGATE,
  FOOTNOTE,
  foster,
  fosterFile,
  fosterRow,
  lines,
  NOW,
  summary,
} from './support.js';

const BOTH = { fosterCare: csv([fosterRow()]), adoption: csv([adoptionRow()]) };
const NO_ADOPTIONS = csv([], Object.keys(adoptionRow()));
const submit = (inputs: Record<string, string>, settings = {}, now = NOW) =>
  map(mapping, inputs, { now, settings });

test('writes every section in order', async () => {
  const aggregate = csv([{ 1: '18', 2: '199503', ...each(3, 22, '7') }]);
  const footnotes = csv([{ File: 'F', Element: '41', Text: 'Trial home visits are undercounted.' }]);
  const result = await submit({ footnotes, aggregate, ...BOTH });
  expect(result.findings).toEqual([]);
  expect(result.text()).toBe(
    lines('@', summary(1), foster(), '#', AGGREGATE, '$', summary(1), adoption(), FOOTNOTE),
  );
});

test('writes a delimiter only for a section that is there', async () => {
  const emptyAggregate = csv([], Object.keys(each(1, 22, '')));
  const result = await submit({ adoption: BOTH.adoption, aggregate: emptyAggregate });
  expect(result.text()).toBe(adoptionFile(adoption()));
  expect(result.codes).toEqual(['not-concatenated']);
});

test('reports a period without adoptions with a summary of zeros', async () => {
  expect((await submit({ ...BOTH, adoption: NO_ADOPTIONS })).text()).toBe(
    fosterFile(foster()) + adoptionFile(),
  );
  expect(errorsOf(await submit({ adoption: NO_ADOPTIONS }))).toContain('give the setting period');
  expect((await submit({ adoption: NO_ADOPTIONS }, { state: 'IN', period: '200103' })).text()).toBe(
    adoptionFile(),
  );
});

test('counts ages by month, with a later birth under 1', async () => {
  const births = ['20000331', '20000401', '20020101', '19820401', '19820331', '', '19990230'];
  const result = await submit({
    fosterCare: csv(births.map((day, index) => fosterRow({ 4: `${index}`, 6: day }))),
  });
  expect(result.text().split('\r\n')[1]).toBe(summary(7, { 0: 2, 1: 1, 18: 1, 19: 1 }));
});

test.each([
  ['10/1/1996', { dateOrder: 'dmy' }],
  ['10.01.1996', { dateOrder: 'dmy' }],
  ['1/10/96', { centuryStart: 1940 }],
] as const)('reads the birth date %s with %j as 10 January 1996', async (birth, table) => {
  const result = await map(mapping, { fosterCare: csv([fosterRow({ 6: birth })]) }, { now: NOW, table });
  expect(result.text()).toBe(fosterFile(foster({ 6: '19960110' })));
});

test.each(['10.01.1996', '25/1/1996'])('holds a table with the date %s and no order', async (birth) => {
  const result = await submit({ fosterCare: csv([fosterRow(), fosterRow({ 4: '2', 6: birth })]) });
  expect(result.status).toBe('held');
  expect(errorsOf(result)).toContain('pass --date-order dmy');
});

test('keeps an impossible month as it was given, once the order is stated', async () => {
  const fosterCare = csv([fosterRow({ 6: '25/1/1996' })]);
  const result = await map(mapping, { fosterCare }, { now: NOW, table: { dateOrder: 'mdy' } });
  expect(result.text()).toContain(foster({ 6: '19962501' }));
});

test("takes the bulletin's names as headings, and values as a spreadsheet gives them", async () => {
  const { '04': _number, '06': _birth, '08c': _race, '66': _amount, ...rest } = fosterRow({ 19: '1' });
  const named = {
    'Record number': '1',
    'Child’s date of birth': '1/10/1996',
    'Black or African American': '1',
  };
  const result = await submit({
    fosterCare: csv([{ ...rest, ...named, 'Amount of monthly subsidy': '$524.50' }]),
  });
  expect(result.text()).toBe(fosterFile(foster()));
  expect(result.codes).toContain('rounded');
});

test('a wrong value is a warning, and is sent as it was given', async () => {
  const result = await submit({ ...BOTH, fosterCare: csv([fosterRow({ 7: 'F', 43: '' })]) });
  expect(result).toMatchObject({ status: 'ok', rejected: 0, written: 2 });
  expect(result.text()).toContain(foster({ 7: 'F', 43: '' }));
});

test.each([
  [
    { 66: '123456' },
    /cell \w+3, 66 Amount of monthly subsidy: the value has 6 characters, and the element holds 5/,
  ],
  [{ 4: 'Ñ1' }, /not printable ASCII/],
  [{ 4: '' }, /E04-RECORD-NUMBER.*missing/],
  [{ 2: '200109' }, /expected 200103/],
])('a child that cannot be sent holds the file, even when told to skip: %o', async (changes, expected) => {
  const fosterCare = csv([fosterRow({ 4: '9' }), fosterRow(changes)]);
  const result = await map(mapping, { fosterCare }, { now: NOW, onError: 'skip' });
  expect(result.status).toBe('held');
  expect(errorsOf(result)).toMatch(expected);
});

test.each([
  ['200103', '18', { state: 'IN' }, '2001-05-10T16:15:00', 'VVG1YY9.PAFC.NDM.IN.A2001.R010510.T1615'],
  ['200109', '09', { submission: 'S' }, '2001-12-10T13:00:00', 'VVG1YY9.PAFC.NDM.CT.B2001.S011210.T1300'],
  [
    '200209',
    '24',
    { submission: 'T', mode: 'SIM' },
    '2002-12-10T13:00:00',
    'VVG1YY9.PAFC.SIM.MD.B2002.T021210.T1300',
  ],
])('names the file for %s', async (period, state, settings, now, name) => {
  const { outputs } = await submit({ adoption: csv([adoptionRow({ 1: state, 2: period })]) }, settings, now);
  expect(fillDatasetName(outputs[0]!.datasetName!, now, outputs[0]!.nameParts)).toBe(name);
});

test.each([
  ['200103', '2001-03-31', 'R', 1],
  ['200103', '2001-04-01', 'R', 0],
  ['200103', '2001-05-15', 'R', 0],
  ['200103', '2001-05-16', 'R', 1],
  ['200103', '2002-05-01', undefined, 1],
  ['200103', '2001-05-16', 'S', 0],
  ['200109', '2001-11-14', 'R', 0],
  ['200109', '2001-11-15', 'R', 1],
])('period %s sent on %s as %s has %i warnings of its window', async (period, day, submission, count) => {
  const settings = submission ? { submission } : {};
  const { codes } = await submit(
    { adoption: csv([adoptionRow({ 2: period })]) },
    settings,
    `${day}T23:59:00`,
  );
  expect(codes.filter((code) => code === 'outside-window')).toHaveLength(count);
});

test('refuses wrong usage', async () => {
  await expect(submit(BOTH, { state: 'XX' })).rejects.toThrow('setting state: expected a postal code');
  await expect(submit({})).rejects.toThrow(/at least one/);
  await expect(
    map(mapping, BOTH, { outputs: { submission: { path: 'never-made', encoding: 'cp037' } } }),
  ).rejects.toThrow('EBCDIC');
});

test.each(['2026-03-02T09:30:00', '2031-10-01T09:30:00'])('the demo has no finding on %s', async (now) => {
  const files = Object.entries(mapping.demo!.files(createRandom(3), now));
  const inputs = Object.fromEntries(files.map(([input, file]) => [input, 'text' in file ? file.text : '']));
  expect(await submit(inputs, mapping.demo!.settings, now)).toMatchObject({ status: 'ok', findings: [] });
});

test('asks for the state when the name needs it and no record shows it', async () => {
  const [output] = (await submit({ adoption: NO_ADOPTIONS }, { period: '200103' })).outputs;
  expect(() => fillDatasetName(output!.datasetName!, NOW, output!.nameParts)).toThrow(
    'give the setting state',
  );
});
