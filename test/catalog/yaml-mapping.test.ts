import { expect, test } from 'vitest';
import { map } from '../support/mappings.js';
import { catalogWith, edited } from './support.js';

const LAYOUT = `framing: lf
amount: PAID
records:
  - name: line
    fields:
      - { name: ID, digits: 4, required: true }
      - { name: PAID, picture: 9(3)V99 }
      - { name: KIND, width: 1, oneOf: [A, B] }
      - { name: BORN, date: yyyyMMdd }
      - { name: SITE, width: 2 }
`;
const MAPPING = `from:
  columns: { id: text, paid: { type: number, decimals: 3 }, kind: text, born: text, day: date }
to: own.lines
settings: { site: { default: '07' } }
lookups: { kinds: { '01': A, '02': B } }
rules:
  - { filter: too early, when: { day: { max: 2025-12-31 } } }
  - { reject: too much, code: E9, field: paid, when: { paid: { min: 900 } } }
fields:
  ID: id
  PAID: paid
  KIND: { from: kind, lookup: kinds }
  BORN: { from: born, readAs: MMddyy, centuryStart: 1930 }
  SITE: { setting: site }
`;

async function load(text = MAPPING) {
  const config = 'formats: { own.lines: lines.yaml }\nmappings: { m: m.yaml }';
  return (await catalogWith(config, { 'lines.yaml': LAYOUT, 'm.yaml': text })).mapping('m');
}

const table = (...rows: string[]) => ({ input: ['id,paid,kind,born,day', ...rows, ''].join('\n') });

test('values are copied, looked up and redated, and blanks stay blank', async () => {
  const result = await map(
    await load(),
    table('12,1.5,01,022948,2026-01-01', '13,,,,', '14,2,02,010129,2025-12-31', '15,0.010,02,010129,'),
  );
  expect(result.text()).toBe('001200150A1948022907\n0013              07\n001500001B2029010107\n');
  expect(result.inputs[0]!.amounts).toEqual({
    read: '3.510',
    used: '1.510',
    filtered: '2.000',
    rejected: '0.000',
  });
  expect(result.outputs[0]!.amount).toBe('1.51');
});

test.each([
  ['12,1.005,01,,', 'too-precise', 'paid'],
  ['12,1,1,,', 'unknown-code', 'kind'],
  ['12,1,01,022949,', 'bad-date', 'born'],
  ['12345,1,01,,', 'too-long', 'id'],
  ['1A,1,01,,', 'bad-number', 'id'],
  [',1,01,,', 'required', 'id'],
  ['12,900,01,,', 'E9', 'paid'],
])('the row %s is rejected as %s', async (row, code, field) => {
  expect(await map(await load(), table(row))).toMatchObject({
    status: 'held',
    findings: [{ code, field, record: 2 }],
  });
});

test('a setting must fit the field that it fills', async () => {
  await expect(map(await load(), table(), { settings: { site: '123' } })).rejects.toThrow(
    'setting site: SITE holds only 2 characters',
  );
});

test.each([
  ['ID: id', 'ID: idd', 'm.yaml, line 10: fields.ID: there is no input field idd; did you mean id?'],
  ['PAID: paid', 'PAYD: paid', 'line 11: fields.PAYD: the output has no field PAYD; did you mean PAID?'],
  ['  ID: id\n', '', 'line 9: fields: the output requires ID, which nothing here gives'],
  ['PAID: paid', 'PAID: id', 'nothing says where its point stands'],
  ['ID: id', 'ID: paid', 'paid is a number and ID is not'],
  ["'02': B", "'02': C", 'line 12: fields.KIND: KIND takes one of A, B'],
  [
    'lookup: kinds',
    'lookups: kinds',
    'line 12: fields.KIND.lookups: there is no such key; did you mean lookup?',
  ],
  [', centuryStart: 1930', '', 'does not give the century that yyyyMMdd needs; give centuryStart'],
  ['readAs: MMddyy', 'readAs: MMyyyy', 'does not give the day'],
  ['setting: site', 'setting: site, constant: X', 'setting does not go with constant'],
  [
    'to: own.lines',
    'to: own.line',
    'line 3: to.format: there is no format own.line; did you mean own.lines?',
  ],
  ['to: own.lines', 'to: top.update', 'to.record: it is required, to choose among debt, address'],
  ['day: { max', 'kind: { max', 'line 7: rules[0].when.kind: min and max are for numbers and dates'],
  ['filter: too early, ', '', 'line 7: rules[0]: give either filter'],
])('with %s changed to %s, the mapping is refused', async (from, to, message) => {
  await expect(load(edited(MAPPING, [from, to]))).rejects.toThrow(message);
});

test("the output's amount must be the input's", async () => {
  const text = edited(
    MAPPING,
    ['from:\n', 'from:\n  amount: paid\n'],
    ['PAID: paid', 'PAID: { constant: 1 }'],
  );
  await expect(load(text)).rejects.toThrow(
    "it is the output's amount, so it must be a copy of the input's, paid",
  );
});

test('a built-in mapping cannot be shadowed', async () => {
  const catalog = await catalogWith('mappings: { crs-to-dor: m.yaml }', { 'm.yaml': MAPPING });
  await expect(catalog.mapping('crs-to-dor')).rejects.toThrow(
    'line 1: mappings.crs-to-dor: a built-in mapping has this id',
  );
});
