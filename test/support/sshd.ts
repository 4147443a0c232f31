import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { findProgram } from './programs.js';
import { scratchFolder } from './scratch.js';

const SSHD = findProgram('sshd');

/** For `describe.skipIf(!hasSshd)`. */
export const hasSshd = SSHD !== undefined;

export function makeKey(path: string, ...options: string[]) {
  execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', path, ...options]);
  const listed = execFileSync('ssh-keygen', ['-l', '-f', `${path}.pub`], { encoding: 'utf8' });
  return { path, publicKey: readFileSync(`${path}.pub`, 'utf8').trim(), fingerprint: listed.split(' ')[1]! };
}

interface SshdOptions {
  /** SFTP requests that the server refuses, such as `rename` or `fsetstat`. */
  readonly forbid?: readonly string[];
  /** Further lines of sshd_config. */
  readonly config?: readonly string[];
}

/**
 * OpenSSH's server on a loopback port, for the current user, until the test ends.
 * sshd refuses a locked account, as `nobody` often is, so run the tests as an ordinary user or as root.
 * `remote` is an entry for `remotes:` in the config, and `folder` is an empty folder to use as its `path`.
 */
export async function startSshd({ forbid = [], config = [] }: SshdOptions = {}) {
  const scratch = scratchFolder();
  const folder = join(scratch, 'files');
  mkdirSync(folder);
  const hostKey = makeKey(join(scratch, 'host'));
  const clientKey = makeKey(join(scratch, 'client'));
  const configPath = join(scratch, 'sshd_config');
  const lines = [
    ...config,
    `HostKey ${hostKey.path}`,
    `AuthorizedKeysFile ${clientKey.path}.pub`,
    'StrictModes no',
    'PasswordAuthentication no',
    'KbdInteractiveAuthentication no',
    'PermitUserRC no',
    `Subsystem sftp internal-sftp -d ${folder}${forbid.length > 0 ? ` -P ${forbid.join(',')}` : ''}`,
  ];
  writeFileSync(configPath, `${lines.join('\n')}\n`);
  // As root, sshd confines itself to this empty folder, which its service makes at boot.
  if (userInfo().uid === 0) mkdirSync('/run/sshd', { recursive: true, mode: 0o755 });

  // One sshd for each connection, as under inetd: the port is ours from the start, and no daemon can be left.
  const stops = new Set<() => void>();
  const listener = createServer({ pauseOnConnect: true, noDelay: true }, (socket: Socket) => {
    const sshd = spawn(SSHD!, ['-i', '-e', '-f', configPath], { stdio: [socket, socket, 'ignore'] });
    socket.destroy();
    const stop = () => void sshd.kill();
    stops.add(stop);
    sshd.once('exit', () => stops.delete(stop));
  }).listen(0, '127.0.0.1');
  await once(listener, 'listening');
  onTestFinished(() => {
    listener.close();
    stops.forEach((stop) => stop());
  });

  const remote = {
    host: '127.0.0.1',
    port: (listener.address() as AddressInfo).port,
    user: userInfo().username,
    hostKey: hostKey.fingerprint,
    privateKey: { file: clientKey.path },
  };
  return { remote, folder, hostKey };
}
