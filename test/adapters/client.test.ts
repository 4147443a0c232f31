import {
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { scratchFolder } from '../support/scratch.js';
import { hasSshd, makeKey, startSshd } from '../support/sshd.js';
import { openFolder } from './client-rig.js';
import { startProxy } from '../support/proxy.js';
import { noise, PATIENCE } from './server-rig.js';

const LARGE = noise(9_000_001);

describe.skipIf(!hasSshd)("the client, against OpenSSH's server", () => {
  it('lists plain files, reads them from any offset, moves and removes them', async () => {
    const { remote, folder } = await startSshd();
    writeFileSync(join(folder, 'A'), LARGE);
    utimesSync(join(folder, 'A'), 1000, 1000);
    symlinkSync('A', join(folder, 'link'));
    mkdirSync(join(folder, 'folder'));
    const { source, fetch } = openFolder(remote, folder);
    expect(await source.list()).toEqual([{ name: 'A', size: LARGE.length, modifiedMs: 1_000_000 }]);
    expect((await fetch('A')).equals(LARGE)).toBe(true);
    expect((await fetch('A', 8_999_000)).equals(LARGE.subarray(8_999_000))).toBe(true);
    await source.move('A', join(folder, 'done'));
    writeFileSync(join(folder, 'A'), 'same name, new content');
    await source.move('A', join(folder, 'done'));
    expect(readdirSync(join(folder, 'done'))).toEqual(['A', 'A.1']);
    writeFileSync(join(folder, 'EMPTY'), '');
    expect(await fetch('EMPTY')).toHaveLength(0);
    await source.remove('EMPTY');
    await source.remove('EMPTY');
    expect(await source.list()).toEqual([]);
  });

  it('puts a file without setting attributes, privately and in silence', async () => {
    const { remote, folder } = await startSshd({ forbid: ['fsetstat', 'setstat', 'fsync'] });
    const printed = [vi.spyOn(console, 'log'), vi.spyOn(console, 'error')];
    const { send, destination } = openFolder(remote, folder);
    await send('A', LARGE);
    await destination.close();
    expect(readFileSync(join(folder, 'A')).equals(LARGE)).toBe(true);
    expect(statSync(join(folder, 'A')).mode & 0o137).toBe(0);
    expect(printed.flatMap((spy) => spy.mock.calls)).toEqual([]);
  });

  it.each([[[]], [['posix-rename']]])(
    'renames over a file only when told to (forbidding %j)',
    async (forbid) => {
      const { remote, folder } = await startSshd({ forbid });
      const { send, destination } = openFolder(remote, folder);
      await send('.staged', 'new');
      writeFileSync(join(folder, 'A'), 'old');
      expect(await destination.rename('.staged', 'A')).toBe(false);
      await expect(destination.rename('.missing', 'A', { overwrite: true })).rejects.toThrow('No such file');
      expect(readFileSync(join(folder, 'A'), 'utf8')).toBe('old');
      expect(await destination.rename('.staged', 'A', { overwrite: true })).toBe(true);
      expect([readdirSync(folder), readFileSync(join(folder, 'A'), 'utf8')]).toEqual([['A'], 'new']);
    },
  );

  it('says that a rename is forbidden, and delivers directly where even stat is', async () => {
    const { remote, folder } = await startSshd({ forbid: ['rename', 'posix-rename', 'stat', 'fstat'] });
    const { send, destination } = openFolder({ ...remote, direct: 'true' }, folder);
    writeFileSync(join(folder, 'A'), noise(5_000_000, 9));
    await send('A', LARGE, true);
    expect(readFileSync(join(folder, 'A')).equals(LARGE)).toBe(true);
    await expect(destination.rename('A', 'B')).rejects.toThrow('cannot rename A to B: Permission denied');
    expect(destination.traits).toMatchObject({ canRename: false, absenceProvesRename: false });
    expect([await destination.stat('A'), await destination.stat('B')]).toMatchObject([
      { size: LARGE.length },
      undefined,
    ]);
  });

  it('does not take a missing folder for a missing file, nor a path for a name', async () => {
    const { remote, folder } = await startSshd();
    const { destination, send } = openFolder(remote, join(folder, 'unmounted'));
    await expect(destination.stat('A')).rejects.toThrow('unmounted: cannot look for A: No such file');
    await expect(destination.remove('A')).rejects.toThrow('No such file');
    await expect(send('../A', 'x')).rejects.toThrow('not a plain file name');
  });

  it('refuses a host key that is not pinned, and finds the pinned one among several', async () => {
    const keys = scratchFolder();
    const [second, strange] = [makeKey(join(keys, 'second'), '-t', 'ecdsa'), makeKey(join(keys, 'strange'))];
    const { remote, folder, hostKey } = await startSshd({ config: [`HostKey ${second.path}`] });
    const listWith = (pin: unknown) => openFolder({ ...remote, hostKey: pin }, folder).source.list();
    await expect(listWith(strange.fingerprint)).rejects.toThrow(
      `not the pinned one: it shows ${hostKey.fingerprint}, ${second.fingerprint}`,
    );
    expect(await listWith([strange.fingerprint, second.publicKey])).toEqual([]);
  });

  it('unlocks a key with a passphrase from the environment, and says when a key is refused', async () => {
    const locked = makeKey(join(scratchFolder(), 'locked'), '-N', 'open sesame', '-a', '1');
    const { remote, folder } = await startSshd();
    const config = { ...remote, privateKey: { file: locked.path }, passphrase: { env: 'BANK_PASSPHRASE' } };
    expect(() => openFolder(config, folder)).toThrow(
      'remotes.bank.passphrase: the environment variable BANK_PASSPHRASE',
    );
    vi.stubEnv('BANK_PASSPHRASE', 'open sesame');
    await expect(openFolder(config, folder).source.list()).rejects.toThrow(
      `password of ${remote.user} was refused`,
    );
  });
});

describe.skipIf(!hasSshd)('the client, on a bad network', () => {
  async function startBadLink(config = {}) {
    const { remote, folder } = await startSshd();
    const proxy = await startProxy(remote.port);
    return { folder, proxy, ...openFolder({ ...remote, port: proxy.port, ...config }, folder) };
  }

  it('resumes a dropped upload without sending it all again', async () => {
    const { folder, proxy, send } = await startBadLink();
    proxy.fail('drop', 8_000_000);
    await expect(send('A', LARGE)).rejects.toThrow('cannot write A: the connection was lost');
    const before = proxy.state.bytes;
    await send('A', LARGE, true);
    expect(readFileSync(join(folder, 'A')).equals(LARGE)).toBe(true);
    expect(proxy.state.bytes - before).toBeLessThan(6_000_000);
    await send('A', 'shorter than what is there', true);
    expect(readFileSync(join(folder, 'A'), 'utf8')).toBe('shorter than what is there');
  });

  it('fails a dropped download instead of ending it early, and leaves no connection behind', async () => {
    const { folder, proxy, fetch, source } = await startBadLink();
    writeFileSync(join(folder, 'A'), LARGE);
    for (const afterBytes of [1, 1500, 1_000_000]) {
      proxy.fail('drop', afterBytes);
      await expect(fetch('A')).rejects.toThrow('cannot read A');
    }
    await expect(fetch('MISSING')).rejects.toMatchObject({ code: 'ENOENT' });
    (await source.read('A')).destroy();
    expect((await fetch('A')).equals(LARGE)).toBe(true);
    await source.close();
    await expect.poll(() => proxy.state, PATIENCE).toMatchObject({ open: 0, connections: 4 });
  });

  it('gives up on a stalled connect', async () => {
    const { proxy, source } = await startBadLink({ connectTimeout: '300ms' });
    proxy.fail('stall', 1);
    await expect(source.list()).rejects.toThrow('no SFTP session within 0.3 s');
  });

  it('gives up on a stalled upload, and then connects anew', async () => {
    const { proxy, send } = await startBadLink({ stallTimeout: '2s' });
    proxy.fail('stall', 500_000);
    await expect(send('A', LARGE)).rejects.toThrow('answered nothing for 2 s');
    await send('B', 'x');
  });

  it('gives up on a stalled goodbye', async () => {
    const { proxy, source } = await startBadLink();
    await source.list();
    proxy.fail('stall', 1);
    await expect(source.close()).resolves.toBeUndefined();
  });
});
