import { execFileSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Coverage } from '../../adapters/sftp-server/files/context.js';
import { sweepInbox } from '../../adapters/sftp-server/files/inbox.js';
import { isTemporaryName } from '../../src/gateway/transport.js';
import { scratchFolder } from '../support/scratch.js';
import { noise, startRig } from './server-rig.js';

const ready = (folder: string) => readdirSync(folder).filter((name) => !isTemporaryName(name));

describe('an upload', () => {
  it('is hidden until it is closed, in whatever order its parts come', async () => {
    const rig = await startRig();
    const { open, write, ask, names } = await rig.signIn();
    const handle = await open('/inbox/A', 'w');
    await write(handle, 'world', 6);
    await write(handle, 'hello ', 0);
    await ask('chmod', '/inbox/A', 0o600);
    expect([ready(rig.inbox), await names('/inbox'), rig.kinds()]).toEqual([[], [], []]);
    await ask('close', handle);
    expect(readFileSync(join(rig.inbox, 'A'), 'utf8')).toBe('hello world');
    expect(rig.kinds()).toEqual(['uploaded']);
  });

  it.each(['A.filepart', 'A.part', '.A'])('as %s arrives with its rename', async (name) => {
    const rig = await startRig();
    const { ask } = await rig.signIn();
    await ask('writeFile', `/inbox/${name}`, 'first try');
    await ask('writeFile', `/inbox/${name}`, 'one');
    await ask('appendFile', `/inbox/${name}`, ' two');
    expect([ready(rig.inbox), rig.kinds()]).toEqual([[], []]);
    await ask('rename', `/inbox/${name}`, '/inbox/A');
    expect(readFileSync(join(rig.inbox, 'A'), 'utf8')).toBe('one two');
    expect(rig.events.slice(1)).toMatchObject([{ kind: 'uploaded', path: join(rig.inbox, 'A'), bytes: 7 }]);
  });

  it.each(['A', 'A.part'])('of %s leaves nothing when the connection drops', async (name) => {
    const rig = await startRig();
    const { open, write, client } = await rig.signIn();
    await write(await open(`/inbox/${name}`, 'w'), 'half', 0);
    client.destroy();
    await rig.server.close();
    expect([readdirSync(rig.inbox), rig.kinds()]).toEqual([[], []]);
  });

  it('is refused with a gap, short of its stated size, or over the limit', async () => {
    const rig = await startRig({ sftp: { maxFileSize: 10 } });
    const { open, write, ask } = await rig.signIn();
    const [gapped, short, large] = [
      await open('/inbox/A', 'a'),
      await open('/inbox/B', 'w', { size: 9 }),
      await open('/inbox/C', 'w'),
    ];
    await write(gapped, 'tail', 4);
    await write(short, 'half', 0);
    await write(large, '0123456789', 0);
    await expect(write(large, 'x', 10)).rejects.toThrow('at most 10 bytes');
    await expect(ask('close', gapped)).rejects.toThrow('Part of the file is missing');
    await expect(ask('close', short)).rejects.toThrow('Part of the file is missing');
    await expect(ask('close', large)).rejects.toThrow('at most 10 bytes');
    expect([readdirSync(rig.inbox), rig.kinds()]).toEqual([[], []]);
  });

  it('never replaces a file that is waiting, and may reuse the name of one that was taken', async () => {
    const rig = await startRig();
    const { open, write, ask } = await rig.signIn();
    const late = await open('/inbox/A', 'w');
    await write(late, 'late', 0);
    await ask('writeFile', '/inbox/A', 'first');
    await ask('writeFile', '/inbox/A.part', 'other');
    await expect(ask('close', late)).rejects.toThrow('still waiting');
    await expect(open('/inbox/A', 'w')).rejects.toThrow('still waiting');
    await expect(ask('rename', '/inbox/A.part', '/inbox/A')).rejects.toThrow('still waiting');
    expect(readFileSync(join(rig.inbox, 'A'), 'utf8')).toBe('first');
    rmSync(join(rig.inbox, 'A'));
    await ask('writeFile', '/inbox/A', 'second');
    expect(rig.kinds()).toEqual(['uploaded', 'uploaded']);
  });

  it('that a crash left behind is swept after a day', async () => {
    const inbox = scratchFolder();
    for (const name of ['.crossdock-upload-old', '.crossdock-upload-new', 'OLD'])
      writeFileSync(join(inbox, name), '');
    for (const name of ['.crossdock-upload-old', 'OLD']) utimesSync(join(inbox, name), 0, 0);
    await sweepInbox(inbox);
    expect(readdirSync(inbox).sort()).toEqual(['.crossdock-upload-new', 'OLD']);
  });
});

describe('a download', () => {
  it('counts only when every byte was read and the file was closed', async () => {
    const rig = await startRig();
    for (const name of ['HEAD', 'TAIL', 'DROPPED']) writeFileSync(join(rig.outbox, name), '0123456789');
    const { open, read, ask, client } = await rig.signIn();
    for (const [name, at] of [
      ['HEAD', 0],
      ['TAIL', 1],
    ] as const) {
      const handle = await open(`/outbox/${name}`, 'r');
      await read(handle, at, 9);
      await ask('close', handle);
    }
    await read(await open('/outbox/DROPPED', 'r'), 0, 10);
    await ask('close', await open('/outbox/DROPPED', 'r'));
    client.destroy();
    await rig.server.close();
    expect(rig.kinds()).toEqual([]);
  });

  it('counts when it is resumed on another connection, and when the file is empty', async () => {
    const rig = await startRig();
    writeFileSync(join(rig.outbox, 'A'), '0123456789');
    writeFileSync(join(rig.outbox, 'EMPTY'), '');
    const [first, second] = [await rig.signIn(), await rig.signIn()];
    await first.read(await first.open('/outbox/A', 'r'), 0, 6);
    first.client.destroy();
    const handle = await second.open('/outbox/A', 'r');
    await second.read(handle, 5, 100);
    await second.ask('close', handle);
    await second.ask('readFile', '/outbox/EMPTY');
    expect(rig.events.slice(2)).toMatchObject([
      { kind: 'downloaded', bytes: 10 },
      { kind: 'downloaded', bytes: 0 },
    ]);
  });

  it('lets the partner delete the file and its TAG, and not before', async () => {
    const rig = await startRig({ wasCollected: async (path) => path.endsWith('BEFORE-RESTART') });
    for (const name of ['A', 'A.TAG', 'BEFORE-RESTART']) writeFileSync(join(rig.outbox, name), 'x');
    const { ask } = await rig.signIn();
    await expect(ask('unlink', '/outbox/A')).rejects.toThrow('once it has been downloaded');
    await expect(ask('unlink', '/outbox/A.TAG')).rejects.toThrow('once it has been downloaded');
    await ask('readFile', '/outbox/A');
    for (const name of ['A', 'A.TAG', 'BEFORE-RESTART']) await ask('unlink', `/outbox/${name}`);
    expect(readdirSync(rig.outbox)).toEqual([]);
    expect(rig.kinds()).toEqual(['downloaded', 'deleted', 'deleted', 'deleted']);
  });

  it('is deleted for the partner, unless a newer file has its name by then', async () => {
    const rig = await startRig({ dor: { afterDownload: 'delete' } });
    for (const name of ['A', 'B', '.newer']) writeFileSync(join(rig.outbox, name), name);
    const { ask, open, read } = await rig.signIn();
    await ask('readFile', '/outbox/A');
    const handle = await open('/outbox/B', 'r');
    await read(handle, 0, 1);
    renameSync(join(rig.outbox, '.newer'), join(rig.outbox, 'B'));
    await ask('close', handle);
    expect(readdirSync(rig.outbox)).toEqual(['B']);
    expect(rig.kinds()).toEqual(['downloaded', 'deleted']);
  });

  it('is not deleted when the ledger cannot record it', async () => {
    const rig = await startRig({
      dor: { afterDownload: 'delete' },
      onEvent: async ({ kind }) =>
        kind === 'downloaded' ? Promise.reject(new Error('ledger down')) : undefined,
    });
    writeFileSync(join(rig.outbox, 'A'), 'x');
    await expect((await rig.signIn()).ask('readFile', '/outbox/A')).rejects.toThrow('The server failed');
    expect(readdirSync(rig.outbox)).toEqual(['A']);
    expect(rig.problems).toMatchObject([{ message: 'ledger down' }]);
  });
});

describe('a partner', () => {
  it('sees two folders, and in its outbox only finished plain files', async () => {
    const rig = await startRig();
    mkdirSync(join(rig.outbox, 'daily'));
    for (const name of ['A', '.A.staged', 'B.tmp', 'daily/C']) writeFileSync(join(rig.outbox, name), 'x');
    symlinkSync(join(rig.home, 'key'), join(rig.outbox, 'link'));
    symlinkSync(rig.home, join(rig.outbox, 'folder-link'));
    execFileSync('mkfifo', [join(rig.outbox, 'pipe')]);
    const { names, ask } = await rig.signIn();
    expect(await names('/../..')).toEqual(['inbox', 'outbox']);
    expect(await names('outbox')).toEqual(['A', 'daily']);
    expect(await names('outbox/daily')).toEqual(['C']);
    await expect(names('outbox/folder-link')).rejects.toThrow('No such file');
    for (const name of ['.A.staged', 'B.tmp', 'link', 'folder-link/key', 'pipe']) {
      for (const method of ['readFile', 'stat', 'unlink'] as const)
        await expect(ask(method, `/outbox/${name}`), `${method} ${name}`).rejects.toThrow('No such file');
    }
  });

  it('reaches nothing outside its folders, whatever the name holds', async () => {
    const rig = await startRig({ others: ['bank'] });
    writeFileSync(join(rig.home, 'outbox/bank/SECRET'), 'x');
    const { ask } = await rig.signIn();
    const paths = [
      '../bank/SECRET',
      '../../key',
      '..\\bank\\SECRET',
      'A\0B',
      'A\nB',
      'x'.repeat(300),
      'x/'.repeat(3000),
    ];
    for (const path of [...paths, `../..${rig.home}/key`]) {
      await expect(ask('readFile', `/outbox/${path}`)).rejects.toThrow(/No such file|A name is|too long/);
      await expect(ask('writeFile', `/inbox/${path}`, 'x')).rejects.toThrow(/only in|A name is|too long/);
    }
    expect(await ask('realpath', 'outbox/../../..')).toBe('/');
    expect([readdirSync(rig.inbox), readdirSync(join(rig.home, 'inbox/bank')), rig.problems]).toEqual([
      [],
      [],
      [],
    ]);
  });

  it('cannot change its outbox, read its inbox, or make folders and links', async () => {
    const rig = await startRig();
    writeFileSync(join(rig.outbox, 'A'), 'x');
    const { ask, open, write } = await rig.signIn();
    await ask('writeFile', '/inbox/B', 'x');
    const refused: Parameters<typeof ask>[] = [
      ['writeFile', '/outbox/NEW', 'x'],
      ['writeFile', '/NEW', 'x'],
      ['open', '/outbox/A', 'r+'],
      ['chmod', '/outbox/A', 0o777],
      ['rename', '/outbox/A', '/inbox/A'],
      ['rename', '/inbox/B', '/outbox/B'],
      ['readFile', '/inbox/B'],
      ['mkdir', '/inbox/new'],
      ['rmdir', '/inbox'],
    ];
    for (const request of refused)
      await expect(ask(...request), String(request)).rejects.toMatchObject({ code: 3 });
    await expect(write(await open('/outbox/A', 'r'), 'y', 0)).rejects.toMatchObject({ code: 3 });
    await expect(ask('symlink', '/outbox/A', '/inbox/link')).rejects.toMatchObject({ code: 8 });
    expect([readdirSync(rig.outbox), readdirSync(rig.inbox)]).toEqual([['A'], ['B']]);
  });

  it('lists 5,000 files', async () => {
    const rig = await startRig();
    for (let index = 0; index < 5000; index++) writeFileSync(join(rig.outbox, `F${index}`), '');
    expect(new Set(await (await rig.signIn()).names('/outbox')).size).toBe(5000);
  });

  it('is one of 50 at once, and gets only its own files', async () => {
    const others = Array.from({ length: 50 }, (_, index) => `p${index}`);
    const rig = await startRig({ others });
    const sessions = await Promise.all(others.map((username) => rig.signIn({ username })));
    await Promise.all(
      sessions.map(async ({ ask }, index) => {
        const content = noise(100_000, index);
        writeFileSync(join(rig.home, `outbox/p${index}/OUT`), content);
        await ask('writeFile', '/inbox/IN', await ask('readFile', '/outbox/OUT'));
        expect(readFileSync(join(rig.home, `inbox/p${index}/IN`)).equals(content)).toBe(true);
      }),
    );
    expect(rig.kinds()).toHaveLength(100);
    expect(existsSync(join(rig.inbox, 'IN'))).toBe(false);
  });
});

it('finds a file whole exactly when marking each byte does', () => {
  const ranges = fc.array(fc.tuple(fc.nat(12), fc.nat(8)), { maxLength: 12 });
  const agrees = fc.property(ranges, fc.nat(14), (parts, size) => {
    const coverage = new Coverage();
    const marked = Array<boolean>(20).fill(false);
    for (const [start, length] of parts) {
      coverage.add(start, start + length);
      marked.fill(true, start, start + length);
    }
    return coverage.isWhole(size + 1) === marked.slice(0, size + 1).every(Boolean);
  });
  fc.assert(agrees, { seed: 7, numRuns: 1000 });
});
