import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import ssh2, { type Attributes, type AuthenticationType } from 'ssh2';
import { expect, it, onTestFinished } from 'vitest';
import { formatPublicKey, generatePrivateKey, parsePrivateKey } from '../../adapters/sftp-common/keys.js';
import { Home } from '../gateway/rig.js';

const { OK, EOF, NO_SUCH_FILE, PERMISSION_DENIED, FAILURE } = ssh2.utils.sftp.STATUS_CODE;
const DATED = { atime: 1000, mtime: 1000 };

type Files = Map<string, string>;

interface Quirks {
  readonly folder?: string;
  /** Every one of these is needed, in this order. */
  readonly signIns?: AuthenticationType[];
  readonly isUploadOnly?: boolean;
  readonly failsReadsFrom?: number;
  readonly remote?: object;
  listed?(content: string): Partial<Attributes>;
  stated?(content: string): Partial<Attributes>;
  onClose?(files: Files, name: string): void;
}

/** A server with one folder in memory, and a home that knows it as the remote `bank`. */
async function startMailbox(given: Record<string, string>, quirks: Quirks, to?: object) {
  const {
    folder = '/box',
    signIns = ['password'],
    listed = ({ length }) => ({ size: length, ...DATED }),
  } = quirks;
  const files: Files = new Map(Object.entries(given));
  const written: string[] = [];
  const nameIn = (path: string) => (path.startsWith(`${folder}/`) ? path.slice(folder.length + 1) : '');
  const asFile = (attributes: Partial<Attributes>) => ({ mode: 0o100644, ...attributes }) as Attributes;
  const hostKey = generatePrivateKey();
  const server = new ssh2.Server({ hostKeys: [hostKey] }, (client) => {
    const needed = [...signIns];
    client.on('error', () => undefined);
    client.on('authentication', (context) => {
      if (context.method !== needed[0]) return context.reject(needed.slice(0, 1));
      if (context.method === 'publickey' && !context.signature) return context.accept();
      needed.shift();
      return needed.length > 0 ? context.reject(needed.slice(0, 1), true) : context.accept();
    });
    client.on('session', (accept) =>
      accept().on('sftp', (start) => {
        const sftp = start();
        let unlisted: [string, string][] = [];
        sftp.on('OPENDIR', (id) => {
          unlisted = [...files];
          return quirks.isUploadOnly ? sftp.status(id, PERMISSION_DENIED) : sftp.handle(id, Buffer.from('/'));
        });
        sftp.on('READDIR', (id) => {
          const entries = unlisted
            .splice(0)
            .map(([filename, content]) => ({ filename, longname: '', attrs: asFile(listed(content)) }));
          return entries.length > 0 ? sftp.name(id, entries) : sftp.status(id, EOF);
        });
        sftp.on('STAT', (id, path) => {
          if (quirks.isUploadOnly) return sftp.status(id, PERMISSION_DENIED);
          if (path === folder) return sftp.attrs(id, { mode: 0o40755 } as Attributes);
          const content = files.get(nameIn(path));
          if (content === undefined) return sftp.status(id, NO_SUCH_FILE);
          sftp.attrs(id, asFile((quirks.stated ?? listed)(content)));
        });
        sftp.on('OPEN', (id, path, flags) => {
          const name = nameIn(path);
          if (flags & ssh2.utils.sftp.OPEN_MODE.WRITE) {
            written.push(name);
            files.set(name, '');
          }
          const isThere = files.has(name) && !name.includes('\uFFFD');
          return isThere ? sftp.handle(id, Buffer.from(name)) : sftp.status(id, NO_SUCH_FILE);
        });
        sftp.on('READ', (id, name, at, length) => {
          if (at >= (quirks.failsReadsFrom ?? Infinity)) {
            files.delete(String(name));
            return sftp.status(id, FAILURE);
          }
          const part = files.get(String(name))?.slice(at, at + Math.min(length, 4));
          return part ? sftp.data(id, part) : sftp.status(id, EOF);
        });
        sftp.on('WRITE', (id, name, _, bytes) => {
          files.set(String(name), files.get(String(name)) + String(bytes));
          sftp.status(id, OK);
        });
        sftp.on('CLOSE', (id, name) => {
          if (files.has(String(name))) quirks.onClose?.(files, String(name));
          sftp.status(id, OK);
        });
        sftp.on('REMOVE', (id, path) => sftp.status(id, files.delete(nameIn(path)) ? OK : NO_SUCH_FILE));
        sftp.on('RENAME', (id, from, to) => {
          files.set(nameIn(to), files.get(nameIn(from))!).delete(nameIn(from));
          sftp.status(id, OK);
        });
      }),
    );
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => void server.close());
  const bank = {
    host: '127.0.0.1',
    port: (server.address() as AddressInfo).port,
    user: 'agency',
    hostKey: formatPublicKey(parsePrivateKey(hostKey)),
    password: { file: 'password' },
    privateKey: { file: 'key' },
    ...quirks.remote,
  };
  const there = { remote: 'bank', path: folder };
  const route = to
    ? { from: { folder: 'in' }, to: { ...there, ...to } }
    : { from: { ...there, stillFor: '20ms' }, to: { folder: 'out' } };
  const home = new Home({ route }, { remotes: { bank } });
  home.write('password', 'secret');
  home.write('key', generatePrivateKey());
  if (to) home.drop('in/PAY', 'pay 100\n');
  return { home, files, written };
}

const dropOnClose = (files: Files, name: string) => void files.delete(name);

it.each<[string, Quirks]>([
  ['wants the key and then the password', { signIns: ['publickey', 'password'] }],
  ['wants the password and then the key', { signIns: ['password', 'publickey'] }],
  ['names data sets with two slashes', { folder: '//AGENCY.OUT' }],
  ['states one size and lists another', { stated: () => ({ size: 512 }) }],
  ['gives no size or time', { listed: () => ({}) }],
  ['gives no size, and each file once', { listed: () => ({}), onClose: dropOnClose }],
])('takes a file once from a server that %s', async (_, quirks) => {
  const { home, files } = await startMailbox({ A: 'one\ntwo\n' }, quirks);
  await home.once();
  expect([await home.statuses(), home.read('out/A'), files.size]).toEqual([['delivered'], 'one\ntwo\n', 0]);
});

it.each<[string, Quirks, string]>([
  [
    'served less than it listed',
    { listed: () => ({ size: 99, ...DATED }), onClose: dropOnClose },
    'one\ntwo\n',
  ],
  ['broke off and dropped the file', { failsReadsFrom: 4 }, 'one\n'],
])('holds what it read from a mailbox that %s, until it is released', async (_, quirks, kept) => {
  const { home } = await startMailbox({ A: 'one\ntwo\n' }, quirks);
  await home.once();
  expect(await home.transfers()).toMatchObject([{ status: 'held', cause: 'doubtful' }]);
  await expect(home.order('retry', 1)).rejects.toThrow('may not be whole');
  await home.order('release', 1);
  await home.once();
  expect(home.read('out/A')).toBe(kept);
});

it('loses neither of two files that a mailbox serves under one name', async () => {
  const queue = ['the second\n'];
  const onClose = (files: Files, name: string) =>
    void (queue.length > 0 ? files.set(name, queue.pop()!) : files.delete(name));
  const { home } = await startMailbox({ A: 'first\n' }, { onClose });
  await home.once();
  await home.once();
  expect([await home.statuses(), home.read('out/A')]).toEqual([['held', 'delivered'], 'the second\n']);
});

it('leaves a file that grows on a server that lists no size', async () => {
  const rest = ['three\n', 'two\n'];
  const onClose = (files: Files, name: string) => void files.set(name, files.get(name) + (rest.pop() ?? ''));
  const { home } = await startMailbox({ A: 'one\n' }, { listed: () => ({}), onClose });
  await home.once();
  await home.once();
  expect([await home.statuses(), home.read('out/A')]).toEqual([['delivered'], 'one\ntwo\nthree\n']);
});

it('holds a file whose name is not UTF-8, and takes the next', async () => {
  const { home } = await startMailbox({ 'PE\uFFFDA': 'x\n', Z: 'y\n' }, {});
  await home.once();
  expect(await home.transfers()).toMatchObject([
    { status: 'held', reason: expect.stringContaining('not UTF-8') },
    { status: 'delivered' },
  ]);
});

it('sends one copy to a server that takes each file on close', async () => {
  const { home, written } = await startMailbox({}, { onClose: dropOnClose }, {});
  await home.once();
  await home.once();
  expect(written).toHaveLength(1);
  expect(await home.transfers()).toMatchObject([
    { cause: 'unconfirmed', reason: expect.stringContaining('direct: true') },
  ]);
});

it.each<[string, Quirks, object]>([
  ['gives no size', { listed: () => DATED }, {}],
  ['has the true size only in its listing', { stated: () => ({ size: 0, ...DATED }) }, {}],
  ['shows nothing of its folder', { isUploadOnly: true, remote: { direct: true } }, { overwrite: true }],
])('delivers to a server that %s', async (_, quirks, to) => {
  const { home, files } = await startMailbox({}, quirks, to);
  await home.once();
  expect([await home.statuses(), [...files]]).toEqual([['delivered'], [['PAY', 'pay 100\n']]]);
});

it('writes nothing to an upload-only folder where it must not overwrite', async () => {
  const { home, written } = await startMailbox({}, { isUploadOnly: true, remote: { direct: true } }, {});
  await home.once();
  expect([written, (await home.transfers())[0]?.reason]).toEqual([
    [],
    expect.stringContaining('overwrite: true'),
  ]);
});
