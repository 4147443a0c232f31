import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import { createClientKey, ensureHostKey } from '../../src/app/sftp.js';
import { CLI } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';
import { hasSshd, startSshd } from '../support/sshd.js';
import { hasGpg, makeKeyring } from '../support/gpg.js';
import { startProxy } from '../support/proxy.js';
import { noise, PATIENCE, run, sshOptionsFor } from '../adapters/server-rig.js';

const CONTENT = 'first\r\nsecond\r\n';
const TAG = '00000000220260302093000\r\n';

function makeHome(config: object, home = scratchFolder()) {
  const write = (path: string, content: string | Buffer) => {
    mkdirSync(dirname(join(home, path)), { recursive: true });
    writeFileSync(join(home, path), content);
  };
  write('config/crossdock.yaml', stringify(config));
  const crossdock = (...args: string[]) => run(home, process.execPath, [CLI, ...args]);
  const statuses = async () => {
    const transfers = JSON.parse((await crossdock('log', '--json')).output) as {
      file: string;
      status: string;
    }[];
    return transfers.map(({ file, status }) => `${file} ${status}`).sort();
  };
  return { home, write, crossdock, statuses };
}

/** Runs the gateway until the test ends, and gives its SFTP port. */
async function serve(home: string) {
  const gateway = spawn(process.execPath, [CLI, 'serve'], {
    cwd: home,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(gateway, 'exit');
  const stop = () => (gateway.kill(), exited);
  onTestFinished(async () => void (await stop()));
  let log = '';
  gateway.stdout.on('data', (text) => (log += text));
  await expect.poll(() => log, PATIENCE).toContain('the gateway is running');
  return { port: Number(/"port":(\d+)/.exec(log)![1]), stop };
}

describe.skipIf(!hasSshd)('routes', () => {
  it('carry an upload to an outbox, where it is collected, and deleted after a restart', async () => {
    const home = scratchFolder();
    const { write, statuses } = makeHome(
      {
        sftp: { listen: '127.0.0.1:0' },
        partners: { dor: { publicKeys: [createClientKey(join(home, 'key'))] } },
        routes: {
          echo: { from: { folder: 'inbox/dor', tag: 'required' }, to: { folder: 'outbox/dor', tag: true } },
        },
      },
      home,
    );
    write('A', CONTENT);
    write('A.TAG', TAG);
    const batch = (port: number, commands: string) => {
      write('known_hosts', `[127.0.0.1]:${port} ${ensureHostKey(home).publicKey}\n`);
      return run(home, 'sftp', [...sshOptionsFor(port), '-b', '-', 'dor@127.0.0.1'], commands);
    };
    const first = await serve(home);
    const upload = 'cd inbox\nput A A.filepart\nrename A.filepart A\nput A.TAG\nchmod 600 A';
    expect(await batch(first.port, upload)).toMatchObject({ status: 0 });
    await expect.poll(() => readdirSync(join(home, 'outbox/dor')), PATIENCE).toEqual(['A', 'A.TAG']);
    expect(await batch(first.port, 'get outbox/A fetched')).toMatchObject({ status: 0 });
    expect(await first.stop()).toEqual([0, null]);
    expect(readFileSync(join(home, 'fetched'), 'utf8')).toBe(CONTENT);
    expect(await statuses()).toEqual(['A collected']);
    expect(await batch((await serve(home)).port, 'rm outbox/A\nrm outbox/A.TAG')).toMatchObject({
      status: 0,
    });
  });

  it('pull what has its TAG, and push with a TAG, staged or direct', async () => {
    const [bank, strict] = [
      await startSshd(),
      await startSshd({ forbid: ['rename', 'posix-rename', 'fsetstat'] }),
    ];
    for (const folder of ['out', 'in']) mkdirSync(join(bank.folder, folder));
    for (const [name, content] of Object.entries({ A: CONTENT, 'A.TAG': TAG, UNFINISHED: 'x' }))
      writeFileSync(join(bank.folder, 'out', name), content);
    const { crossdock, statuses } = makeHome({
      remotes: { bank: bank.remote, strict: { ...strict.remote, direct: true } },
      routes: {
        relay: {
          from: { remote: 'bank', path: 'out', tag: 'required', after: 'move', moveTo: 'done' },
          to: [
            { remote: 'bank', path: 'in', tag: true },
            { remote: 'strict', path: strict.folder, tag: true },
          ],
        },
      },
    });
    expect(await crossdock('serve', '--once')).toMatchObject({ status: 0 });
    for (const folder of [join(bank.folder, 'in'), strict.folder, join(bank.folder, 'done')]) {
      expect(readdirSync(folder)).toEqual(['A', 'A.TAG']);
      expect(readFileSync(join(folder, 'A'), 'utf8')).toBe(CONTENT);
      expect(readFileSync(join(folder, 'A.TAG'), 'utf8')).toMatch(/^000000002\d{14}\r\n$/);
    }
    expect([readdirSync(join(bank.folder, 'out')), await statuses()]).toEqual([
      ['UNFINISHED'],
      ['A delivered'],
    ]);
  });

  it('deliver a file whole and once after the connection drops in the middle of it', async () => {
    const { remote, folder } = await startSshd();
    const proxy = await startProxy(remote.port);
    const { write, crossdock, statuses } = makeHome({
      remotes: { bank: { ...remote, port: proxy.port } },
      routes: { push: { from: { folder: 'inbox', stillFor: '0s' }, to: { remote: 'bank', path: folder } } },
    });
    const large = noise(6_000_000);
    write('inbox/A', large);
    proxy.fail('drop', 5_000_000);
    expect(await crossdock('serve', '--once')).toEqual({
      status: 1,
      output: expect.stringContaining('connection was lost'),
    });
    expect(readdirSync(folder)).toEqual([expect.stringMatching(/^\.crossdock-.*\.tmp$/)]);
    expect(await crossdock('serve', '--once')).toMatchObject({ status: 0 });
    expect([readdirSync(folder), await statuses()]).toEqual([['A'], ['A delivered']]);
    expect(readFileSync(join(folder, 'A')).equals(large)).toBe(true);
  });

  it.skipIf(!hasGpg)("open and seal with OpenPGP, and hold a stranger's file", async () => {
    const { folder: keys, gpg, remove } = makeKeyring();
    onTestFinished(remove);
    const [own, theirs] = [{ file: join(keys, 'agency.key') }, join(keys, 'bank.pub')];
    const { home, write, crossdock, statuses } = makeHome({
      routes: {
        sealed: {
          from: { folder: 'inbox', stillFor: '0s', pgp: { decryptWith: own, verifyWith: theirs } },
          to: [{ folder: 'plain' }, { folder: 'sealed', pgp: { encryptTo: theirs, signWith: own } }],
        },
      },
    });
    write('inbox/.plain', CONTENT);
    for (const sender of ['stranger', 'bank'])
      gpg(
        '-u',
        sender,
        '-r',
        'agency',
        '-o',
        join(home, `inbox/${sender}.txt.pgp`),
        '-se',
        join(home, 'inbox/.plain'),
      );
    expect(await crossdock('serve', '--once')).toEqual({
      status: 1,
      output: expect.stringContaining('signing key'),
    });
    expect(await statuses()).toEqual(['bank.txt.pgp delivered', 'stranger.txt.pgp held']);
    expect([readdirSync(join(home, 'plain')), readdirSync(join(home, 'sealed'))]).toEqual([
      ['bank.txt'],
      ['bank.txt.pgp'],
    ]);
    expect(readFileSync(join(home, 'plain/bank.txt'), 'utf8')).toBe(CONTENT);
    expect(gpg('-d', join(home, 'sealed/bank.txt.pgp'))).toBe(CONTENT);
  });
});
