import { execSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { builtIn } from '../../mappings/index.js';
import { findProgram } from '../support/programs.js';
import { eventually, Home } from '../gateway/rig.js';
import { client, clients, DOR, MOVE } from '../gateway/samples.js';

test('init makes a home that serves, and never a second over it', () => {
  const home = new Home({});
  expect(home.cli('init', 'new')).toMatchObject({ status: 0, stdout: expect.stringMatching(/SHA256:/) });
  expect(home.list('new')).toEqual(['config', 'data', 'inbox', 'keys', 'outbox']);
  expect(home.cli('serve', '--once', '--home', 'new')).toMatchObject({ status: 0, output: '' });
  expect(home.cli('init', 'new').status).toBe(2);
});

test('log filters, and log show explains a held file with no personal data', async () => {
  const home = new Home({ dor: DOR, move: { ...MOVE, from: { ...MOVE.from, folder: 'other' } } });
  home.drop('in/Daily-CLIENTS.TXT', clients(2) + client('666090001'));
  await home.once('2026-03-02T23:30:00');
  home.drop('other/B\x1b[2J', 'b\n');
  await home.once('2026-03-03T00:30:00');
  const ids = (...filter: string[]) =>
    JSON.parse(home.cli('log', '--json', ...filter).stdout).map(({ id }: { id: number }) => id);

  expect(ids()).toEqual([2, 1]);
  expect(ids('--date', '2026-03-02', '--route', 'dor,move', '--status', 'held', '--name', 'clients')).toEqual(
    [1],
  );
  expect(ids('--since', '2026-03-03')).toEqual([2]);
  expect(home.cli('log', '--status', 'hold')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/did you mean held/),
  });
  expect(home.cli('log').stdout).toMatch(/B\\u\{1b\}\[2J +held/);

  const { stdout } = home.cli('log', 'show', '1');
  for (const part of [
    /SHA-256 [0-9a-f]{64}/,
    /300\.00 read = 200\.00 used/,
    /record 3, WS-CLI-SSN-NO/,
    /crossdock release 1/,
  ]) {
    expect(stdout).toMatch(part);
  }
  expect(stdout).not.toMatch(/666090001|JANE/);
});

describe('a running gateway', () => {
  test('takes files as they come, obeys an operator, and keeps a second gateway out', async () => {
    const home = new Home({ r: DOR });
    const gateway = await home.serve();
    home.drop('in/Daily-CLIENTS.TXT', clients(2) + client('666090001'));
    await gateway.says(/"level":"warn".*held: 1 of 3 records rejected/);
    expect(home.cli('release', '1', '--reason', 'mended in CRS', '--by', 'supervisor').status).toBe(0);
    await gateway.says(/delivered SETOFF/);
    expect((await home.details(1)).events).toContainEqual(
      expect.objectContaining({ who: expect.stringMatching(/^supervisor \(as /), why: 'mended in CRS' }),
    );
    expect(home.cli('serve', '--once')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/already running/),
    });
    expect(gateway.output()).not.toMatch(/666090001|219090001|JANE/);
  });

  test('keeps its config when SIGHUP brings a bad one, and takes a good one', async () => {
    const home = new Home({ r: MOVE });
    const gateway = await home.serve();
    home.configure({ r: { ...MOVE, too: 'x' } });
    gateway.child.kill('SIGHUP');
    await gateway.says(/old one stays in force.*routes\.r\.too/);
    home.drop('in/A', 'a\n');
    await eventually(() => expect(home.list('out')).toEqual(['A']));

    home.configure({ r: { ...MOVE, to: { folder: 'new' } } });
    gateway.child.kill('SIGHUP');
    await gateway.says(/config is reloaded/);
    home.drop('in/B', 'b\n');
    await eventually(() => expect(home.list('new')).toEqual(['B']));
  });

  test('finishes the file in hand on SIGTERM', async () => {
    const home = new Home({ r: DOR });
    home.drop('in/Daily-CLIENTS.TXT', clients(9_000));
    const gateway = home.start(['serve']);
    await gateway.says(/received Daily/);
    gateway.child.kill('SIGTERM');
    expect(await gateway.ended).toMatchObject({ status: 0 });
    expect(await home.statuses()).toEqual(['delivered']);
  });
});

describe('the demo', () => {
  test.skipIf(!findProgram('sftp'))(
    'delivers on every route, and the command that it prints collects a file',
    async () => {
      const home = new Home({});
      const demo = home.start(['demo', '--home', 'a demo']);
      const [command] = await demo.says(/sftp -P .*/);
      execSync(command.replace('sftp', 'sftp -F none'), { stdio: 'pipe' });
      const [name] = home.list('a demo/pulled');
      expect(home.read(join('a demo/pulled', name!))).toBe(home.read(join('a demo/outbox/dor', name!)));
      await demo.says(/dor downloaded SETOFF/);

      const transfers: { route: string; status: string }[] = JSON.parse(
        home.cli('log', '--json', '--home', 'a demo').stdout,
      );
      const gone = transfers.filter(({ status }) => status === 'delivered' || status === 'collected');
      const routes = (await builtIn.mappings()).filter(({ demo }) => demo).map(({ id }) => id);
      expect(new Set(gone.map(({ route }) => route))).toEqual(new Set(routes));
      expect(gone.find(({ route }) => route === 'crs-to-dor')).toMatchObject({ status: 'collected' });
    },
  );

  test('never touches a real home', () => {
    const home = new Home({ r: MOVE });
    expect(home.cli('demo', '--once', '--home', '.')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/real home/),
    });
    expect(home.list('.')).toEqual(['config']);
  });
});
