import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import ssh2, { type Attributes, type SFTPWrapper } from 'ssh2';
import { expect, it, onTestFinished, vi } from 'vitest';
import { generatePrivateKey, parsePrivateKey, formatPublicKey } from '../../adapters/sftp-common/keys.js';
import { openFolder } from './client-rig.js';
import { noise, startRig } from './server-rig.js';

const { OK, EOF, FAILURE } = ssh2.utils.sftp.STATUS_CODE;
const CONTENT = noise(200_000);
const fileOf = (size: number) => ({ size, mode: 0o100644 }) as Attributes;

/** A server that asks for its password as a prompt, and does only what `behave` adds to open and close. */
async function openOdd(behave: (sftp: SFTPWrapper) => void, config = {}) {
  const hostKey = generatePrivateKey();
  const signIns: string[] = [];
  const server = new ssh2.Server({ hostKeys: [hostKey] }, (client) => {
    client.on('error', () => undefined);
    client.on('authentication', (context) => {
      signIns.push(context.method);
      if (context.method !== 'keyboard-interactive') return context.reject(['keyboard-interactive']);
      context.prompt('Password:', ([answer]) => (answer === 'secret' ? context.accept() : context.reject()));
    });
    client.on('session', (accept) =>
      accept().on('sftp', (start) => {
        const sftp = start();
        sftp.on('OPEN', (id) => sftp.handle(id, Buffer.from('file')));
        sftp.on('CLOSE', (id) => sftp.status(id, OK));
        behave(sftp);
      }),
    );
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  vi.stubEnv('BANK_PASSWORD', 'secret');
  const remote = {
    host: '127.0.0.1',
    port: (server.address() as AddressInfo).port,
    user: 'agency',
    hostKey: formatPublicKey(parsePrivateKey(hostKey)),
    password: { env: 'BANK_PASSWORD' },
  };
  return { signIns, ...openFolder({ ...remote, ...config }, '/mailbox') };
}

function serveContent(sftp: SFTPWrapper, mostPerRead: number) {
  sftp.on('READ', (id, _, at, length) =>
    at >= CONTENT.length
      ? sftp.status(id, EOF)
      : sftp.data(id, CONTENT.subarray(at, at + Math.min(length, mostPerRead))),
  );
}

it.each([1000, 10_000, Infinity])(
  'reads to the end when stat understates and a read gives %d bytes',
  async (most) => {
    const { fetch } = await openOdd((sftp) => {
      serveContent(sftp, most);
      sftp.on('STAT', (id) => sftp.attrs(id, fileOf(10))).on('FSTAT', (id) => sftp.attrs(id, fileOf(10)));
    });
    expect((await fetch('A')).equals(CONTENT)).toBe(true);
  },
);

it('reads a mailbox that refuses stat once the file is open', async () => {
  const { source, fetch } = await openOdd((sftp) => {
    let opened = false;
    sftp.on('OPEN', () => (opened = true));
    sftp.on('STAT', (id) => (opened ? sftp.status(id, FAILURE) : sftp.attrs(id, fileOf(CONTENT.length))));
    serveContent(sftp, Infinity);
  });
  expect(await source.stat('A')).toMatchObject({ size: CONTENT.length });
  expect((await fetch('A')).equals(CONTENT)).toBe(true);
});

it('sends writes ahead of their answers, and notices a file that came out short', async () => {
  const { send } = await openOdd((sftp) => {
    const held: number[] = [];
    sftp.on('WRITE', (id, _, at, bytes) => {
      held.push(id);
      if (at + bytes.length === CONTENT.length) held.forEach((each) => sftp.status(each, OK));
    });
    sftp.on('STAT', (id) => sftp.attrs(id, fileOf(199_999)));
  });
  await expect(send('A', CONTENT)).rejects.toThrow('200000 bytes were sent, and the server has 199999');
});

it('reports a full disk, and does not close a direct upload as if it were whole', async () => {
  const closes: number[] = [];
  const fullDisk = (sftp: SFTPWrapper) =>
    sftp.on('WRITE', (id) => sftp.status(id, FAILURE, 'No space left')).on('CLOSE', (id) => closes.push(id));
  await expect((await openOdd(fullDisk, { direct: true })).send('A', CONTENT)).rejects.toThrow(
    'No space left',
  );
  expect(closes).toEqual([]);
});

it('gives up on a server that stays connected and answers no read', async () => {
  const { fetch } = await openOdd((sftp) => sftp.on('READ', () => undefined), { stallTimeout: '500ms' });
  await expect(fetch('A')).rejects.toThrow('answered nothing for 0.5 s');
});

it('leaves out listed names that lead elsewhere', async () => {
  const { source } = await openOdd((sftp) => {
    const names = ['../../keys/host', 'a/b', 'line\nbreak', 'GOOD'];
    sftp.on('OPENDIR', (id) => sftp.handle(id, Buffer.from('folder')));
    sftp.on('READDIR', (id) => {
      const entries = names.splice(0).map((filename) => ({ filename, longname: '', attrs: fileOf(1) }));
      return entries.length > 0 ? sftp.name(id, entries) : sftp.status(id, EOF);
    });
  });
  expect(await source.list()).toMatchObject([{ name: 'GOOD' }]);
});

it('sends no password to a server whose key is not pinned', async () => {
  const { source, signIns } = await openOdd(() => undefined, { hostKey: `SHA256:${'A'.repeat(43)}` });
  await expect(source.list()).rejects.toThrow('not the pinned one');
  expect(signIns).toEqual([]);
});

it('delivers to another Crossdock', async () => {
  const rig = await startRig();
  const privateKey = { file: join(rig.home, 'key') };
  const remote = { ...rig.server.address, user: 'dor', hostKey: rig.server.hostKey.fingerprint, privateKey };
  const { send, destination } = openFolder(remote, '/inbox');
  await send('.A.tmp', CONTENT);
  expect(await destination.rename('.A.tmp', 'A')).toBe(true);
  expect(readFileSync(join(rig.inbox, 'A')).equals(CONTENT)).toBe(true);
  expect(rig.kinds()).toEqual(['uploaded']);
});
