import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { stringify } from 'yaml';
import { loadSite } from '../../src/app/site.js';
import { loadInspection } from '../../src/console/views/records.js';
import { openArchive } from '../../src/storage/archive/archive.js';
import { findFile } from '../../src/storage/ledger/files.js';
import { createPager } from '../../src/tools/inspect/page.js';
import { Home } from '../gateway/rig.js';
import { scratchDatabase } from '../support/database.js';
import { scratchFolder } from '../support/scratch.js';

const ID = { name: 'ID', digits: 4 };
const NAME = { name: 'NAME', picture: 'X(3)', personal: true };
const TOWN = { name: 'TOWN', picture: 'X(4)' };
const AMOUNT = { name: 'AMOUNT', picture: '9(3)V99' };
const PAYMENT = '0001DOEYORK12345\n';
const AS_IT_WAS = { ID: '0001', NAME: 'masked', TOWN: 'YORK', AMOUNT: '123.45' };
const MOVE = { from: { folder: 'in', match: '*', tag: 'required' }, to: { folder: 'out' } };

function useLayout(home: Home, fields: object[], rest: object = {}) {
  const layout = {
    encoding: 'ascii',
    framing: 'lf',
    amount: 'AMOUNT',
    records: [{ name: 'payment', fields }],
  };
  home.write('config/pay.yaml', stringify(layout));
  home.configure({ pay: { ...MOVE, format: 'pay' } }, { formats: { pay: 'config/pay.yaml' }, ...rest });
}

/** The built command, whose workers have the home's own formats. */
function receive(home: Home, name: string, content: string, asOf = '2026-03-02T09:30') {
  home.drop(`in/${name}`, content);
  home.cli('serve', '--once', '--as-of', asOf);
}

function homeWithPayment(content = PAYMENT) {
  const home = new Home({});
  useLayout(home, [ID, NAME, TOWN, AMOUNT]);
  receive(home, 'A', content);
  return home;
}

/** What the inspector shows of a record of one of a transfer's files, by field. */
async function show(home: Home, transferId: number, role: 'inputs' | 'outputs' = 'inputs', number = 1) {
  const site = await loadSite(home.dir);
  const { id, path } = (await home.details(transferId))[role][0]!;
  const { view } = await home.ledger(async (ledger) =>
    loadInspection({ ledger, site: () => site }, (await findFile(ledger, id))!),
  );
  const readPage = createPager(scratchFolder(), await site.catalog.formats());
  const file = { ...view, path: openArchive(home.dir).locate(path) };
  const { fields } = readPage({ file, number, revealed: false }).record!;
  return Object.fromEntries(fields.map(({ name, masked, value }) => [name, masked ? 'masked' : value]));
}

const countLayouts = (home: Home) =>
  home.ledger(async (ledger) => (await ledger.selectFrom('layouts').select('sha256').execute()).length);

test('a file is shown by its own layout after the format has changed, or has gone', async () => {
  const home = homeWithPayment();
  useLayout(home, [NAME, ID, AMOUNT, TOWN]);
  expect([await show(home, 1), await show(home, 1, 'outputs')]).toEqual([AS_IT_WAS, AS_IT_WAS]);
  home.configure({ other: MOVE });
  expect([await show(home, 1), await show(home, 1, 'outputs')]).toEqual([AS_IT_WAS, AS_IT_WAS]);
});

test('an input has the format, counts and amount with which it was read', async () => {
  const home = homeWithPayment(`${PAYMENT}0002ROEBATH00055\n`);
  expect(JSON.parse(home.cli('log', 'show', '1', '--json').stdout).inputs).toMatchObject([
    { format: 'pay', encoding: 'ascii', framing: 'lf', records: 2, details: 2, amount: '124.00' },
  ]);
});

test('so has an input that is only looked up in, and it stays out of the tally', () => {
  const home = new Home({});
  useLayout(home, [ID, NAME, TOWN, AMOUNT]);
  home.write(
    'config/join.mjs',
    `import { defineMapping, used, z } from 'crossdock';
    export default async ({ format }) => {
      const pay = { format: await format('pay') };
      return defineMapping({
        id: 'join', title: 'Join', settings: z.strictObject({}),
        inputs: { rows: pay, known: { ...pay, lookup: true } }, outputs: { out: pay },
        run: ({ inputs, outputs }) => inputs.rows.each((row) => (outputs.out.write(row), used)),
      });
    };`,
  );
  const from = { ...MOVE.from, match: { rows: 'A', known: 'B' } };
  home.configure(
    { join: { from, mapping: 'join', to: { folder: 'out', name: 'OUT' } } },
    { formats: { pay: 'config/pay.yaml' }, mappings: { join: 'config/join.mjs' } },
  );
  home.drop('in/A', PAYMENT);
  receive(home, 'B', `${PAYMENT}0002ROEBATH00055\n`);
  expect(JSON.parse(home.cli('log', 'show', '1', '--json').stdout)).toMatchObject({
    read: 1,
    inputs: [
      { label: 'rows', format: 'pay', records: 1, amount: '123.45' },
      { label: 'known', format: 'pay', records: 2, amount: '124.00' },
    ],
  });
});

test('a later personal mark masks old files, even once the format has gone, and none is taken away', async () => {
  const home = homeWithPayment();
  useLayout(home, [ID, { ...NAME, personal: false }, { ...TOWN, personal: true }, AMOUNT]);
  expect(await show(home, 1)).toEqual({ ...AS_IT_WAS, TOWN: 'masked' });
  receive(home, 'B', '0002ROEBATH00055\n');
  home.configure({ other: MOVE });
  expect(await show(home, 1)).toEqual({ ...AS_IT_WAS, TOWN: 'masked' });
  expect(await show(home, 2)).toMatchObject({ NAME: 'ROE', TOWN: 'masked' });
});

test.each([
  ['masks the fields that it marks', [ID, NAME, TOWN, AMOUNT], { ...AS_IT_WAS, TOWN: 'masked' }],
  [
    'uncovers nothing of a file that had no marks',
    [ID, { ...NAME, personal: false }, TOWN, AMOUNT],
    { ID: 'masked', NAME: 'masked', TOWN: 'masked', AMOUNT: 'masked' },
  ],
])('a format with a new id on the same route %s', async (_name, fields, shown) => {
  const home = new Home({});
  useLayout(home, fields);
  receive(home, 'A', PAYMENT);
  useLayout(home, [{ ...TOWN, personal: true }, ID, { name: 'SSN', digits: 9, personal: true }, AMOUNT]);
  home.configure({ pay: { ...MOVE, format: 'payments' } }, { formats: { payments: 'config/pay.yaml' } });
  expect([await show(home, 1), await show(home, 1, 'outputs')]).toEqual([shown, shown]);
});

test('a retry reads with the present layout and records it, and the earlier marks stay', async () => {
  const home = homeWithPayment('0001DOEYORK123456\n');
  expect(await home.statuses()).toEqual(['held']);
  useLayout(home, [
    { ...ID, personal: true },
    { ...NAME, personal: false },
    TOWN,
    { ...AMOUNT, picture: '9(4)V99' },
  ]);
  await home.order('retry', 1);
  home.cli('serve', '--once');
  expect(await home.statuses()).toEqual(['delivered']);
  expect(await show(home, 1)).toEqual({ ID: 'masked', NAME: 'masked', TOWN: 'YORK', AMOUNT: '1234.56' });
});

test('a layout is stored once, is recorded for a duplicate too, and outlasts the purge of other files', async () => {
  const home = new Home({});
  useLayout(home, [ID, NAME, TOWN, AMOUNT], { retention: { files: '30d' } });
  receive(home, 'A', PAYMENT, '2025-01-06T09:30');
  receive(home, 'B', PAYMENT, '2025-03-03T09:30');
  expect(await home.statuses()).toEqual(['delivered', 'duplicate']);
  expect((await home.details(1)).inputs[0]!.purgedAt).not.toBeNull();
  home.configure({ other: MOVE });
  expect([await countLayouts(home), await show(home, 2)]).toEqual([1, AS_IT_WAS]);
});

// On PostgreSQL, the backup and the restore copy the ledger out and back as `ledger copy` does.
test('layouts come back from a backup', async () => {
  const home = homeWithPayment();
  home.configure({ other: MOVE });
  const backup = join(scratchFolder(), 'backup');
  expect(home.cli('backup', backup).status).toBe(0);
  if (process.env.CROSSDOCK_LEDGER_URL) vi.stubEnv('CROSSDOCK_LEDGER_URL', await scratchDatabase());
  const restored = new Home({ other: MOVE });
  expect(restored.cli('restore', backup).status).toBe(0);
  expect(await show(restored, 1)).toEqual(AS_IT_WAS);
});

describe('a file that recorded no layout', () => {
  test("is shown by today's, and wholly masked where that does not fit", async () => {
    const home = homeWithPayment();
    await home.ledger((ledger) => ledger.deleteFrom('fileLayouts').execute());
    expect(await show(home, 1)).toEqual(AS_IT_WAS);
    // Each of these would show the name in another field.
    const longer = [ID, TOWN, { ...AMOUNT, picture: 'X(5)', name: 'NOTE' }, NAME, AMOUNT];
    for (const fields of [[TOWN, ID, NAME, AMOUNT], longer]) {
      useLayout(home, fields);
      expect(new Set(Object.values(await show(home, 1)))).toEqual(new Set(['masked']));
    }
    home.configure({ other: MOVE });
    expect(await show(home, 1)).toEqual({});
  });

  test('in a released home shows a rejected record with only its personal fields masked', async ({
    skip,
  }) => {
    skip(Boolean(process.env.CROSSDOCK_LEDGER_URL), 'the released home is on SQLite');
    const home = new Home({});
    cpSync('test/fixtures/home-0.1', home.dir, { recursive: true });
    expect(await show(home, 3, 'inputs', 4)).toMatchObject({
      'WS-CLI-SSN-NO': 'masked',
      'WS-CLI-BAL-DUE': expect.stringMatching(/^\d+\.\d\d$/),
    });
  });
});
