import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openCatalog } from '../../src/app/catalog.js';
import { loadSite } from '../../src/app/site.js';
import { verifyHome } from '../../src/gateway/maintenance/verify.js';
import { repair, type RepairContext, withRejectsWorkbook } from '../../src/gateway/transfers/repair.js';
import { listAudit } from '../../src/storage/ledger/audit.js';
import { column, type Row } from '../../src/table/model/columns.js';
import { openTable } from '../../src/table/model/open.js';
import { createTableFile, kindOfName } from '../../src/table/model/write.js';
import { type Change, createRepairTasks } from '../../src/tools/repair/repair.js';
import { Home } from './rig.js';
import { client, clients, DOR } from './samples.js';

const ORDER = { who: 'pat', why: 'a typo', at: new Date('2026-03-02T15:00:00Z') };
const BALANCE = 'WS-CLI-BAL-DUE';

async function withContext<T>(home: Home, use: (context: RepairContext) => Promise<T>) {
  const { routes } = await loadSite(home.dir);
  const tasks = createRepairTasks(await openCatalog(home.dir));
  return home.ledger((ledger) => use({ home: home.dir, ledger, routes, timeZone: 'UTC', tasks }));
}

const fix = (home: Home, change: Change, input?: string) =>
  withContext(home, (context) => repair(context, 1, { ...ORDER, input }, change));

async function retry(home: Home) {
  await home.order('retry', 1);
  await home.once();
  return home.details(1);
}

async function writeTable(path: string, rows: readonly Row[]) {
  const columns = Object.fromEntries(Object.keys(rows[0]!).map((name) => [name, column.text()]));
  const file = createTableFile(path, columns, { kind: kindOfName(path)!, name: 'rows', rowName: 'row' });
  for (const row of rows) file.add(row as never);
  await file.close();
}

/** Gets the workbook of rejects, and saves the named columns of it with each row as `correct` gives it. */
function correctWorkbook(home: Home, fields: string[], correct: (rows: Row[]) => Row[]) {
  const names = ['Repair: record', 'Repair: drop it', 'Repair: source', ...fields];
  return withContext(home, (context) =>
    withRejectsWorkbook(context, 1, ORDER, async ({ path }) => {
      const table = await openTable(path);
      const rows = [...table.rows(Object.fromEntries(names.map((name) => [name, column.text()])))];
      table.close();
      await writeTable(home.path('fixed.xlsx'), correct(rows.map(({ values }) => values)));
      return { correctedFile: home.path('fixed.xlsx') };
    }),
  );
}

const spoil = (line: string) => `${line.slice(0, 186)}O${line.slice(187)}`;

describe('a list with bad balances', () => {
  const extract =
    clients(2) + spoil(client('219090003')) + spoil(client('219090004')) + client('219090005', 50);

  async function held() {
    const home = new Home({ r: { ...DOR, to: { folder: 'out', name: '{transfer}' } } });
    home.drop('in/Daily-CLIENTS.TXT', extract);
    await home.once();
    return home;
  }

  /** DOR's record is 110 bytes of EBCDIC, with the amount in columns 79 to 85. */
  const amounts = (home: Home) =>
    home
      .read('out/1')
      .match(/.{110}/gs)!
      .map((record) =>
        Number(Array.from(record.slice(78, 85), (digit) => digit.charCodeAt(0) - 0xf0).join('')),
      );

  test('asks for a retry if an earlier version held it, and kept no numbers of its rejects', async () => {
    const home = await held();
    await home.ledger(async (ledger) => {
      const { result } = await ledger.selectFrom('results').select('result').executeTakeFirstOrThrow();
      const older = result.replace(/,"rejectedNumbers":"[^"]*"/, '');
      await ledger.updateTable('results').set({ result: older }).execute();
    });
    const correct = () => correctWorkbook(home, [BALANCE], (rows) => rows);
    await expect(correct()).rejects.toThrow(/Retry it first/);
    await retry(home);
    await expect(correct()).resolves.toBeDefined();
  });

  test('goes whole after one is repaired and one dropped, and no value is logged', async () => {
    const home = await held();
    expect((await home.details(1)).reason).toContain("fall off the partner's list");
    await fix(home, { record: 3, fields: { [BALANCE]: '1.00' } });
    expect(await fix(home, { record: 3, fields: { 'ws-cli-bal-due': '731.25' } })).toBe(
      `Daily-CLIENTS.TXT: ${BALANCE} changed in record 3; 1 record still invalid`,
    );
    await fix(home, { record: 4, drop: true });
    const details = await retry(home);

    expect(amounts(home)).toEqual([10_000, 10_000, 73_125, 5_000]);
    expect(details).toMatchObject({ status: 'delivered', read: 5, used: 4, filtered: 1, rejected: 0 });
    expect(details.result?.inputs[0]?.filteredBy).toEqual({ 'dropped by an operator': 1 });
    const audit = await home.ledger((ledger) => listAudit(ledger, { limit: 9 }));
    expect(audit.filter(({ action, who }) => action === 'repaired' && who === 'pat')).toHaveLength(3);
    expect(JSON.stringify([details.events, audit])).not.toContain('731.25');
    expect(home.read(`data/archive/${details.inputs[0]!.path}`)).toBe(extract);
    expect(await home.ledger((ledger) => verifyHome(home.dir, ledger))).toMatchObject({
      problems: [],
      unlisted: [],
    });

    home.drop('in/Daily-CLIENTS.TXT', extract);
    await home.once();
    expect(await home.statuses()).toEqual(['delivered', 'duplicate']);
    await expect(fix(home, { record: 3, drop: true })).rejects.toThrow('its status is delivered');
  });

  test('refuses what does not fit, and changes nothing', async () => {
    const home = await held();
    const before = await home.details(1);
    const refusals: [Change, RegExp][] = [
      [{ record: 3, fields: { [BALANCE]: 'six' } }, /record 3, WS-CLI-BAL-DUE/],
      [{ record: 3, fields: { [BALANCE]: '1234567890123' } }, /record 3, WS-CLI-BAL-DUE/],
      [{ record: 3, fields: { [BALANCE]: '1.005' } }, /record 3, WS-CLI-BAL-DUE/],
      [{ record: 3, fields: { [BALANCE]: '00000010000' } }, /with its decimal point/],
      [{ record: 3, fields: { 'WS-CLI-NAME-1': 'X'.repeat(99) } }, /record 3, WS-CLI-NAME-1/],
      [{ record: 3, fields: { 'WS-CLI-NAME-1': 'A\nB' } }, /record 3/],
      [{ record: 3, fields: { 'WS-CLI-BAL-DUX': '1' } }, /did you mean WS-CLI-BAL-DUE/],
      [{ record: 6, drop: true }, /has no record 6/],
    ];
    for (const [change, cause] of refusals) await expect(fix(home, change)).rejects.toThrow(cause);
    expect(await home.details(1)).toEqual(before);
  });

  test('loses neither of two repairs at once in silence', async () => {
    const home = await held();
    const outcomes = await withContext(home, (context) =>
      Promise.allSettled([3, 4].map((record) => repair(context, 1, ORDER, { record, drop: true }))),
    );
    const { filtered } = await retry(home);
    expect(filtered).toBe(outcomes.filter(({ status }) => status === 'fulfilled').length);
  });

  test('takes back its workbook in any order, but not that of another file', async () => {
    const home = await held();
    const foreign = await correctWorkbook(home, [BALANCE], ([row]) => [
      { ...row, 'Repair: source': 'clients 0' },
    ]);
    await expect(fix(home, foreign)).rejects.toThrow('not made from this input');
    await expect(fix(home, await correctWorkbook(home, [BALANCE], (rows) => rows))).rejects.toThrow(
      'no field',
    );
    const corrected = await correctWorkbook(home, [BALANCE, 'WS-CLI-NAME-1'], ([third, fourth]) => [
      { ...fourth, [BALANCE]: '444.40' },
      { ...third, 'Repair: drop it': 'yes' },
    ]);
    expect(await fix(home, corrected)).toContain(`: ${BALANCE} changed in record 4; record 3 dropped`);
    await retry(home);
    expect(amounts(home)).toEqual([10_000, 10_000, 44_440, 5_000]);
  });

  test('takes back the file of rejected records, if it has them all', async () => {
    const home = await held();
    const change = { correctedFile: home.path('fixed') };
    home.write('fixed', client('219090003', 3));
    await expect(fix(home, change)).rejects.toThrow('has 1 record, and the input has 2 rejected');
    home.write('fixed', client('219090003', 300) + client('219090004', 400));
    await fix(home, change);
    await retry(home);
    expect(amounts(home)).toEqual([10_000, 10_000, 30_000, 40_000, 5_000]);
  });
});

describe('variable-length EBCDIC with packed amounts and a trailer', () => {
  const LAYOUT = `
encoding: cp037
framing: rdw
amount: AMOUNT
records:
  - name: detail
    when: { field: TYPE, oneOf: [D] }
    fields:
      - { name: TYPE, picture: X }
      - { name: AMOUNT, picture: S9(3)V99, usage: packed }
      - { name: FILLER, picture: X(2) }
  - name: trailer
    role: trailer
    when: { field: TYPE, oneOf: [T] }
    fields:
      - { name: TYPE, picture: X }
      - { name: COUNT, picture: '9' }
      - { name: TOTAL, picture: S9(3)V99, usage: packed }
controls:
  - { record: trailer, field: COUNT }
  - { record: trailer, field: TOTAL, sum: AMOUNT }
`;
  const detail = (packed: string) => `000a0000c4${packed}e700`;
  const trailer = (count: number, packed: string) => `00090000e3f${count}${packed}`;

  function held(...records: string[]) {
    const route = { from: { folder: 'in', tag: 'required' }, format: 'site.pay', to: { folder: 'out' } };
    const home = new Home({ r: route }, { formats: { 'site.pay': 'config/pay.yaml' } });
    home.write('config/pay.yaml', LAYOUT);
    home.drop('in/P', Buffer.from(records.join(''), 'hex'), records.length);
    home.cli('serve', '--once');
    return home;
  }

  /** The rig's own threads know no custom format, so the command runs the route. */
  async function send(home: Home) {
    await home.order('retry', 1);
    home.cli('serve', '--once');
    return readFileSync(home.path('out/P'), 'hex');
  }

  test("keeps every other byte, and the sender's total decides the amount", async () => {
    const home = held(detail('00100f'), detail('0a200c'), detail('0b300c'), trailer(3, '00600c'));
    await expect(fix(home, { record: 4, fields: { TOTAL: '1.00' } })).rejects.toThrow('header or trailer');
    await fix(home, { record: 2, fields: { AMOUNT: '2.00' } });
    await expect(fix(home, { record: 3, fields: { AMOUNT: '3.01' } })).rejects.toThrow('would not agree');
    await expect(fix(home, { record: 3, drop: true })).rejects.toThrow('would not agree');
    await fix(home, { record: 3, fields: { AMOUNT: '3.00' } });
    expect(await send(home)).toBe(
      detail('00100f') + detail('00200c') + detail('00300c') + trailer(3, '00600c'),
    );
  });

  test('counts a dropped record in the totals that came, and not in those that go', async () => {
    const home = held(detail('00100c'), detail('0a200c'), trailer(2, '00300c'));
    await fix(home, { record: 2, fields: { AMOUNT: '2.00' } });
    await fix(home, { record: 2, drop: true });
    expect(await send(home)).toBe(detail('00100c') + trailer(1, '00100c'));
    const { result } = await home.details(1);
    expect(result?.inputs[0]?.amounts).toEqual({
      read: '3.00',
      used: '1.00',
      filtered: '2.00',
      rejected: '0.00',
    });
  });
});

describe('a set of tables', () => {
  const ROUTE = {
    from: { folder: 'in', match: { cases: 'cases.*', issuances: 'issuances.*' }, tag: 'required' },
    mapping: 'fsis-to-efunds',
    layoutConfirmed: true,
    onError: 'hold',
    to: { folder: 'out' },
  };
  const issuance = (number: number, amount: string) => ({
    caseId: `90000000${number}`,
    issuanceId: String(number),
    status: '0',
    type: 'REG',
    amount,
    benefitMonth: '0326',
    authorizedDate: '030226',
    ssn: `89901000${number}`,
    treatmentCenter: 'N',
  });

  async function held(kind: string, edit = (content: Buffer): Buffer | string => content, second = '2O0') {
    const home = new Home({ r: ROUTE });
    const path = home.path(`made.${kind}`);
    await writeTable(path, [issuance(1, '100'), issuance(2, second), issuance(3, '3O0')]);
    home.drop('in/cases.csv', 'caseId,action\n900000001,existing\n900000002,existing\n900000003,existing\n');
    home.drop(`in/issuances.${kind}`, edit(readFileSync(path)), 3);
    await home.once();
    return home;
  }

  const tally = async (home: Home) =>
    (await retry(home)).result?.inputs.find(({ name }) => name === 'issuances');

  test.each([
    ['csv', 3],
    ['xlsx', 3],
    ['xml', 2],
    ['jsonl', 2],
  ])('in %s is repaired by the numbers of its findings', async (kind, record) => {
    const home = await held(kind);
    await expect(fix(home, { record, drop: true })).rejects.toThrow('pass --input');
    await expect(fix(home, { record, fields: { amount: 'x' } }, 'issuances')).rejects.toThrow('amount');
    await fix(home, { record, fields: { amount: '200' } }, 'issuances');
    await fix(home, { record: record + 1, drop: true }, 'issuances');
    expect(await tally(home)).toMatchObject({
      used: 2,
      filtered: 1,
      rejected: 0,
      amounts: { used: '300.00' },
    });
    expect(await home.statuses()).toEqual(['delivered']);
  });

  test('takes back a row whose cells had slipped', async () => {
    const home = await held('csv', (content) => content.toString().replace(',200,', ',2,00,'), '200');
    await writeTable(home.path('fixed.csv'), [issuance(2, '200'), issuance(3, '300')]);
    await fix(home, { correctedFile: home.path('fixed.csv') });
    expect(await tally(home)).toMatchObject({ used: 3, rejected: 0, amounts: { used: '600.00' } });
  });

  test('takes back its workbook', async () => {
    const home = await held('xml');
    const toZeros = (rows: Row[]) =>
      rows.map((row) => ({ ...row, amount: String(row.amount).replace('O', '0') }));
    await fix(home, await correctWorkbook(home, ['amount', 'ssn'], toZeros));
    expect(await tally(home)).toMatchObject({ used: 3, rejected: 0, amounts: { used: '600.00' } });
  });
});

test('a table that stands for a file of records is checked against the layout', async () => {
  const home = new Home({ r: { ...DOR, from: { folder: 'in', tag: 'required' } } });
  home.write('clients', clients(3));
  expect(home.cli('read', 'clients', '--format', 'crs.clients', '-o', 'made.csv').status).toBe(0);
  home.drop('in/clients.csv', home.read('made.csv').replace('100.00', '1OO').replace('100.00', '1OO'));
  await home.once();
  await expect(fix(home, { record: 2, fields: { [BALANCE]: '1234567890123' } })).rejects.toThrow(BALANCE);
  await fix(home, { record: 2, fields: { [BALANCE]: '70.00' } });
  await fix(home, { record: 3, drop: true });
  expect(await retry(home)).toMatchObject({
    status: 'delivered',
    filtered: 1,
    outputs: [{ amount: '170.00' }],
  });
});
