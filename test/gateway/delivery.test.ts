import { renameSync, rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { FOLDER_TRAITS } from '../../adapters/folder/transport.js';
import type { Destination, Adapters } from '../../src/gateway/transport.js';
import { openArchive } from '../../src/storage/archive/archive.js';
import { pauseDeliveries, resumeDeliveries } from '../../src/storage/ledger/pause.js';
import { listDeliveries, listFiles } from '../../src/storage/ledger/transfers.js';
import { Home, MORNING } from './rig.js';
import { client, clients, DOR, EBT, expungements, MOVE } from './samples.js';

const withDestination =
  (change: (destination: Destination) => Partial<Destination>) =>
  (adapters: Adapters): Adapters => ({
    ...adapters,
    destination(endpoint) {
      const destination = adapters.destination(endpoint);
      return { ...destination, ...change(destination) };
    },
  });

/** The rename happens, and its answer is lost. */
const lostAnswer = (further: Partial<Destination> = {}) =>
  withDestination((destination) => ({
    ...further,
    rename: (from, to) =>
      destination.rename(from, to).then(() => Promise.reject(new Error('connection lost'))),
  }));
const likeRemote = { traits: { ...FOLDER_TRAITS, absenceProvesRename: false } };

describe('names', () => {
  test('carry the time of sending, and a taken one waits for the next', async () => {
    const home = new Home({ r: DOR });
    home.drop('in/Daily-CLIENTS-1.TXT', clients(4));
    home.drop('in/Daily-CLIENTS-2.TXT', clients(5));
    await home.once();
    expect(home.list('out')).toEqual(['SETOFF.D260302.T0930', 'SETOFF.D260302.T0930.TAG']);
    expect((await home.transfers())[1]).toMatchObject({
      status: 'retrying',
      reason: expect.stringMatching(/free name/),
    });
    await home.once('2026-03-02T09:31:07');
    expect(home.read('out/SETOFF.D260302.T0930')).toHaveLength(4 * 110);
    expect(home.read('out/SETOFF.D260302.T0931')).toHaveLength(5 * 110);
    expect(home.read('out/SETOFF.D260302.T0931.TAG')).toBe('00000000520260302093107\r\n');
  });

  test('are not free while an old TAG is there', async () => {
    const home = new Home({ r: { ...MOVE, to: { folder: 'out', tag: true } } });
    home.write('out/A.TAG', 'old');
    home.drop('in/A', 'a\nb', 2);
    await home.once();
    expect(home.list('out')).toEqual(['A.TAG']);
    rmSync(home.path('out/A.TAG'));
    await home.once();
    expect(home.read('out/A.TAG')).toBe('00000000220260302093000\r\n');
  });

  test('are overwritten only where the route says so', async () => {
    const home = new Home({ r: { ...MOVE, to: [{ folder: 'out' }, { folder: 'over', overwrite: true }] } });
    for (const folder of ['out', 'over']) home.write(`${folder}/A`, 'old');
    home.drop('in/A', 'new\n');
    await home.once();
    expect([home.read('out/A'), home.read('over/A')]).toEqual(['old', 'new\n']);
  });

  test("a file's own name is never read as a template", async () => {
    const home = new Home({ r: MOVE });
    home.drop('in/{yyMMdd} $& {x}', 'a\n');
    await home.once();
    expect(home.list('out')).toEqual(['{yyMMdd} $& {x}']);
  });
});

describe('a file whose name is taken while it is staged', () => {
  async function staged() {
    const home = new Home({ r: MOVE });
    home.drop('in/A', 'new\n');
    const overtaken = withDestination((destination) => ({
      put: (name, path) => destination.put(name, path).then(() => home.write('out/A', 'other')),
    }));
    await home.once(MORNING, overtaken);
    const [delivery] = await home.ledger((ledger) => listDeliveries(ledger, 1));
    expect([delivery?.state, home.read('out/A')]).toEqual(['staged', 'other']);
    rmSync(home.path('out/A'));
    return { home, delivery };
  }

  test('keeps its destination, which the ledger stores under the keys of the config', async () => {
    const { home, delivery } = await staged();
    expect(JSON.parse(delivery!.target!)).toEqual({
      folder: 'out',
      reports: false,
      tag: false,
      overwrite: false,
    });
    home.configure({ r: { ...MOVE, to: { folder: 'elsewhere' } } });
    await home.once();
    expect([home.list('out'), home.read('out/A'), home.list('elsewhere')]).toEqual([['A'], 'new\n', []]);
  });

  test('is staged again if its temporary file has been removed', async () => {
    const { home } = await staged();
    for (const name of home.list('out')) rmSync(home.path(`out/${name}`));
    await home.once();
    expect([await home.statuses(), home.read('out/A')]).toEqual([['delivered'], 'new\n']);
  });
});

test('a file that has been changed in the archive is not sent', async () => {
  const home = new Home({ r: MOVE });
  home.write('out/A', 'old');
  home.drop('in/A', 'new\n');
  await home.once();
  const files = await home.ledger((ledger) => listFiles(ledger, 1));
  home.write(openArchive(home.dir).locate(files.at(-1)!.path), 'bad\n');
  rmSync(home.path('out/A'));
  await home.once();
  expect(home.list('out')).toEqual([]);
  expect(await home.transfers()).toMatchObject([
    { status: 'retrying', reason: expect.stringMatching(/SHA-256/) },
  ]);
});

describe('an interrupted rename', () => {
  async function interrupted(further?: Partial<Destination>) {
    const home = new Home({ r: { ...MOVE, to: { folder: 'out', tag: true } } });
    home.drop('in/A', 'a\n');
    await home.once(MORNING, lostAnswer(further));
    expect(await home.statuses()).toEqual(['retrying']);
    return home;
  }
  const asRemote = withDestination(() => likeRemote);

  test('in a folder is not repeated, even if the partner has taken the file', async () => {
    const home = await interrupted();
    rmSync(home.path('out/A'));
    await home.once();
    expect([await home.statuses(), home.list('out')]).toEqual([['delivered'], ['A.TAG']]);
  });

  test('in a folder that is gone proves nothing, and the folder is not made anew', async () => {
    const home = await interrupted();
    renameSync(home.path('out'), home.path('unmounted'));
    await home.once();
    expect(await home.statuses()).toEqual(['retrying']);
    renameSync(home.path('unmounted'), home.path('out'));
    await home.once();
    expect([await home.statuses(), home.list('out')]).toEqual([['delivered'], ['A', 'A.TAG']]);
  });

  test('on a server is confirmed by the file being there', async () => {
    const home = await interrupted(likeRemote);
    await home.once(MORNING, asRemote);
    expect([await home.statuses(), home.list('out')]).toEqual([['delivered'], ['A', 'A.TAG']]);
  });

  test.each([
    ['release', ['A.TAG']],
    ['resend', ['A', 'A.TAG']],
  ] as const)('on a server that has neither name is held until %s', async (order, left) => {
    const home = await interrupted(likeRemote);
    rmSync(home.path('out/A'));
    await home.once(MORNING, asRemote);
    expect(await home.transfers()).toMatchObject([{ status: 'held', cause: 'unconfirmed' }]);
    await expect(home.order('retry', 1)).rejects.toThrow(/Ask the partner/);
    await home.order(order, 1);
    await home.once(MORNING, asRemote);
    expect([await home.statuses(), home.list('out')]).toEqual([['delivered'], left]);
  });
});

describe('several destinations', () => {
  test('one that is down stops no other, and gets its files in order when it is corrected', async () => {
    const to = (second: string) => [{ folder: second, name: '{transfer}-{file}' }, { folder: 'out' }];
    const home = new Home({ r: { ...MOVE, to: to('config/crossdock.yaml/wrong') } });
    for (const name of ['B', 'A']) home.drop(`in/${name}`, `${name}\n`);
    await home.once();
    expect(home.list('out')).toEqual(['A', 'B']);
    expect(await home.transfers()).toMatchObject([
      { status: 'retrying', reason: expect.stringMatching(/cannot deliver to .*wrong: not a directory/) },
      { status: 'received', reason: expect.stringMatching(/waiting behind transfer 1/) },
    ]);
    home.configure({ r: { ...MOVE, to: to('right') } });
    const renamed: string[] = [];
    const watching = withDestination((destination) => ({
      rename: (from, name) => (renamed.push(name), destination.rename(from, name)),
    }));
    await home.once(MORNING, watching);
    expect([renamed, await home.statuses()]).toEqual([
      ['1-B', '2-A'],
      ['delivered', 'delivered'],
    ]);
  });

  test('each gets the encoding that it asks for', async () => {
    const home = new Home({
      r: {
        ...DOR,
        to: [
          { folder: 'pc', name: 'X', encoding: 'ascii' },
          { folder: 'host', name: 'X' },
        ],
      },
    });
    home.drop('in/Daily-CLIENTS.TXT', clients(1));
    await home.once();
    expect(home.read('pc/X')).toMatch(/^219090001JANE {7}DOE .{54}00100000123 {20}A\r\n$/);
    expect(Buffer.from(home.read('host/X'), 'latin1').toString('hex')).toMatch(
      /^f2f1f9f0f9f0f0f0f1d1c1d5c5(..){96}c1$/,
    );
  });

  test('each output goes where it is wanted', async () => {
    const to = [
      { folder: 'crs', output: 'expungements' },
      { folder: 'finance', output: 'repayments', name: 'R.jsonl' },
    ];
    const home = new Home({ r: { ...EBT, to } });
    home.drop('in/E', await expungements(1));
    await home.once();
    expect([home.list('crs'), home.list('finance')]).toEqual([['EXP-TRAN'], ['R.jsonl']]);
    expect(JSON.parse(home.read('finance/R.jsonl').split('\n')[0]!)).toMatchObject({ source: 'EBT' });
  });

  test('reports reach their folder even when the file is held, and hold no SSN', async () => {
    const home = new Home({ r: { ...DOR, to: [DOR.to, { folder: 'reports', reports: true }] } });
    home.drop('in/Daily-CLIENTS.TXT', clients(2) + client('666090001'));
    await home.once();
    expect([await home.statuses(), home.list('out')]).toEqual([['held'], []]);
    expect(home.list('reports')).toEqual([
      '1-Daily-CLIENTS.TXT.balance.txt',
      '1-Daily-CLIENTS.TXT.findings.xlsx',
    ]);
    expect(JSON.stringify(await home.details(1))).not.toMatch(/666090001|JANE/);
  });
});

describe('a route with a format', () => {
  const route = { ...MOVE, format: 'crs.clients' };
  const bad = client('219090009').replace('+000', '+X00');

  test('passes on the very bytes, or recodes them', async () => {
    const home = new Home({
      r: { ...route, to: [{ folder: 'host', encoding: 'cp037', tag: true }, { folder: 'out' }] },
    });
    const withLf = clients(2).replaceAll('\r', '');
    home.drop('in/A', withLf);
    await home.once();
    expect(home.read('out/A')).toBe(withLf);
    expect(home.read('host/A')).toMatch(/^(\xf2\xf1\xf9[^]{335}){2}$/);
    expect(home.read('host/A.TAG')).toMatch(/^000000002/);
  });

  test('holds a bad record, or skips it and keeps it as a file', async () => {
    const home = new Home({ r: route });
    home.drop('in/A', clients(2) + bad);
    await home.once();
    expect((await home.details(1)).findings).toMatchObject([
      { file: 'A', record: 3, field: 'WS-CLI-BAL-DUE', columns: [182, 194] },
    ]);
    home.configure({ r: { ...route, onError: 'skip' } });
    await home.order('retry', 1);
    await home.once();
    expect(home.read('out/A')).toBe(clients(2));
    const rejects = (await home.details(1)).reports.filter(({ role }) => role === 'rejects');
    expect(rejects.map(({ path }) => home.read(`data/archive/${path}`))).toEqual([bad]);
  });
});

test('while deliveries are paused, files are received and say why they wait', async () => {
  const home = new Home({ r: MOVE });
  const decision = { who: 'admin', why: 'restored from backup', at: new Date() };
  await home.ledger((ledger) => pauseDeliveries(ledger, decision));
  home.drop('in/A', 'a\n');
  await home.once();
  expect(await home.transfers()).toMatchObject([
    { status: 'received', reason: expect.stringMatching(/paused: restored/) },
  ]);
  await home.ledger((ledger) => resumeDeliveries(ledger, decision));
  await home.once();
  expect(home.list('out')).toEqual(['A']);
});
