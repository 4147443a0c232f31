import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { type CommandLine, requireProgram } from './processes.js';

/** The cipher that Crossdock prefers. OpenSSH's default, ChaCha20, is slower and would make the race unfair. */
const CIPHER = 'aes128-gcm@openssh.com';

export interface Key {
  readonly path: string;
  readonly publicKey: string;
}

export interface Account {
  readonly port: number;
  readonly user: string;
  readonly key: Key;
}

export function makeKey(path: string): Key {
  execFileSync(requireProgram('ssh-keygen'), ['-q', '-t', 'ed25519', '-N', '', '-f', path]);
  return { path, publicKey: readFileSync(`${path}.pub`, 'utf8').trim() };
}

/** OpenSSH's client with one command, for a server of the benchmark's own on loopback. */
export function sftp({ port, user, key }: Account, folder: string, command: string): CommandLine {
  const batch = join(folder, `batch-${port}`);
  writeFileSync(batch, `${command}\n`);
  const options = ['StrictHostKeyChecking=no', 'UserKnownHostsFile=/dev/null', 'IdentitiesOnly=yes'];
  const flags = ['-q', '-F', 'none', '-c', CIPHER, '-i', key.path, '-P', String(port), '-b', batch];
  return [requireProgram('sftp'), ...flags, ...options.map((option) => `-o${option}`), `${user}@127.0.0.1`];
}

/** OpenSSH's server for the current user. As under inetd, each connection has its own, so none is left running. */
export async function startSshd(folder: string, key: Key): Promise<Account & { hostKey: Key; stop(): void }> {
  const sshd = requireProgram('sshd');
  const hostKey = makeKey(join(folder, 'host-key'));
  const config = join(folder, 'sshd_config');
  const lines = [`HostKey ${hostKey.path}`, `AuthorizedKeysFile ${key.path}.pub`, 'StrictModes no'];
  writeFileSync(config, [...lines, 'PasswordAuthentication no', 'Subsystem sftp internal-sftp\n'].join('\n'));
  // As root, sshd confines itself to this empty folder, which its service makes at boot.
  if (userInfo().uid === 0) mkdirSync('/run/sshd', { recursive: true, mode: 0o755 });
  const listener = createServer({ pauseOnConnect: true, noDelay: true }, (socket) => {
    spawn(sshd, ['-i', '-e', '-f', config], { stdio: [socket, socket, 'ignore'] });
    socket.destroy();
  }).listen(0, '127.0.0.1');
  await once(listener, 'listening');
  const { port } = listener.address() as AddressInfo;
  return { port, user: userInfo().username, key, hostKey, stop: () => void listener.close() };
}
