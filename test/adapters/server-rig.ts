import { execFile } from 'node:child_process';
import { createCipheriv } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import ssh2, { type ConnectConfig, type SFTPWrapper } from 'ssh2';
import { onTestFinished } from 'vitest';
import { createClientKey, type SftpOptions, startSftp } from '../../src/app/sftp.js';
import { partnersSchema, sftpSchema } from '../../src/config/sftp.js';
import type { PartnerEvent } from '../../src/gateway/transport.js';
import { scratchFolder } from '../support/scratch.js';

/** For `expect.poll`, whose own second is too short on a busy machine. */
export const PATIENCE = { timeout: 90_000, interval: 20 };

/** The same bytes for the same seed, with no block like another. */
export function noise(size: number, seed = 0) {
  return createCipheriv('aes-128-ctr', Buffer.alloc(16, seed), Buffer.alloc(16)).update(Buffer.alloc(size));
}

/** Runs a program without blocking the server that shares this process. */
export function run(cwd: string, program: string, args: string[], input = '') {
  return new Promise<{ status: number; output: string }>((resolve) => {
    const child = execFile(program, args, { cwd, env: { ...process.env, HOME: cwd } }, (error, out, err) =>
      resolve({ status: error ? Number(error.code ?? -1) : 0, output: out + err }),
    );
    child.stdin!.on('error', () => undefined).end(input);
  });
}

/** For OpenSSH's programs, run in a folder that has `known_hosts` and the key. */
export const sshOptionsFor = (port: number, key = 'key') => [
  ...['-F', 'none', '-i', key, '-o', `Port=${port}`, '-o', 'BatchMode=yes', '-o', 'IdentityAgent=none'],
  ...['-o', 'UserKnownHostsFile=known_hosts', '-o', 'StrictHostKeyChecking=yes'],
];

interface RigOptions extends Partial<Pick<SftpOptions, 'onEvent' | 'wasCollected'>> {
  readonly sftp?: object;
  /** Further config of the partner `dor`. */
  readonly dor?: object;
  readonly others?: readonly string[];
}

/** The server in a scratch home, with partners that all sign in with the key in `key`. */
export async function startRig({ sftp, dor, others = [], onEvent, wasCollected }: RigOptions = {}) {
  const home = scratchFolder();
  const publicKeys = [createClientKey(join(home, 'key'))];
  const events: PartnerEvent[] = [];
  const problems: Error[] = [];
  const server = await startSftp({
    home,
    sftp: sftpSchema.parse({ listen: '127.0.0.1:0', ...sftp }),
    partners: partnersSchema.parse({
      dor: { publicKeys, ...dor },
      ...Object.fromEntries(others.map((name) => [name, { publicKeys }])),
    }),
    onEvent: async (event) => {
      await onEvent?.(event);
      events.push(event);
    },
    onProblem: (error) => problems.push(error),
    wasCollected,
  });
  onTestFinished(() => server.close());
  const { port } = server.address;
  writeFileSync(join(home, 'known_hosts'), `[127.0.0.1]:${port} ${server.hostKey.publicKey}\n`);
  const sshOptions = (key?: string) => sshOptionsFor(port, key);

  async function signIn(config: ConnectConfig = {}) {
    const client = new ssh2.Client();
    onTestFinished(() => void client.destroy());
    const privateKey = config.password ? undefined : readFileSync(join(home, 'key'));
    const closed = new Promise<void>((resolve) => client.once('close', resolve));
    client.on('error', () => undefined);
    client.connect({ host: '127.0.0.1', port, username: 'dor', privateKey, ...config }).setNoDelay(true);
    await Promise.race([once(client, 'ready'), closed.then(() => Promise.reject(new Error('hung up')))]);
    return { client, closed, ...promised(await promisify(client.sftp).call(client)) };
  }

  return {
    home,
    port,
    server,
    publicKeys,
    events,
    problems,
    inbox: join(home, 'inbox/dor'),
    outbox: join(home, 'outbox/dor'),
    sshOptions,
    signIn,
    kinds: () => events.map(({ kind }) => kind).filter((kind) => kind !== 'signed-in'),
    batch: (commands: string, options = sshOptions()) =>
      run(home, 'sftp', [...options, '-b', '-', 'dor@127.0.0.1'], commands),
  };
}

function promised(sftp: SFTPWrapper) {
  const ask = <T = void>(method: keyof SFTPWrapper, ...args: unknown[]): Promise<T> =>
    promisify(sftp[method] as (...all: unknown[]) => void).call(sftp, ...args) as Promise<T>;
  return {
    ask,
    open: (path: string, flags: string, attributes = {}) => ask<Buffer>('open', path, flags, attributes),
    write: (handle: Buffer, text: string, at: number) =>
      ask('write', handle, Buffer.from(text), 0, text.length, at),
    read: (handle: Buffer, at: number, length: number) =>
      ask<number>('read', handle, Buffer.alloc(length), 0, length, at),
    names: async (path: string) =>
      (await ask<{ filename: string }[]>('readdir', path)).map(({ filename }) => filename),
  };
}
