import { connect as connectSocket } from 'node:net';
import type { ServerHostKeyAlgorithm } from 'ssh2';
import SftpClient from 'ssh2-sftp-client';
import { type Algorithms, algorithmsFor } from '../sftp-common/algorithms.js';
import { keyFingerprint, keyTypeIn } from '../sftp-common/keys.js';
import { Link } from './link.js';
import type { Remote } from './remote.js';

export interface ShownKey {
  readonly type: string;
  readonly fingerprint: string;
}

/** The server showed no key that is pinned, and was sent no user name, key or password. */
export class UnknownHostKey extends Error {
  constructor(readonly shown: readonly ShownKey[]) {
    const fingerprints = shown.map(({ fingerprint }) => fingerprint).join(', ');
    super(`the server's host key is not the pinned one: it shows ${fingerprints}`);
  }
}

export class ConnectError extends Error {
  constructor(
    message: string,
    /** The pinned key, if the server got as far as showing it. */
    readonly hostKey?: ShownKey,
  ) {
    super(message);
  }
}

export interface Connected {
  readonly link: Link;
  readonly hostKey: ShownKey;
}

const keyTypeOf = (algorithm: ServerHostKeyAlgorithm): string =>
  algorithm.replace(/^rsa-sha2-\d+$/, 'ssh-rsa');

/**
 * A server has several host keys and shows one for each connection. A fingerprint does not say which it is of,
 * so each type is asked for in turn, starting with the one that matched before.
 */
export async function connect(remote: Remote, likelyType?: string): Promise<Connected> {
  const offered = algorithmsFor(remote);
  // Some servers offer only a group exchange, which ssh2 can perform as a client.
  const kex: Algorithms['kex'] = [...offered.kex, 'diffie-hellman-group-exchange-sha256'];
  const rank = (algorithm: ServerHostKeyAlgorithm): number => (keyTypeOf(algorithm) === likelyType ? 0 : 1);
  let untried = offered.serverHostKey.toSorted((a, b) => rank(a) - rank(b));
  const shown: ShownKey[] = [];
  while (untried.length > 0) {
    try {
      return await attempt(remote, { ...offered, kex, serverHostKey: untried });
    } catch (error) {
      if (error instanceof UnknownHostKey) shown.push(...error.shown);
      else if (shown.length > 0 && /no matching host key/.test((error as Error).message)) break;
      else throw error;
    }
    const left = untried.filter((algorithm) => !shown.some(({ type }) => type === keyTypeOf(algorithm)));
    untried = left.length < untried.length ? left : [];
  }
  throw new UnknownHostKey(shown);
}

async function attempt(remote: Remote, algorithms: Algorithms): Promise<Connected> {
  const { host, port, user, privateKey, passphrase, password, connectTimeout } = remote;
  const socket = connectSocket({ host, port, noDelay: true });
  // Without callbacks of our own, the library prints its events.
  const client = new SftpClient(remote.name, {});
  client.on(
    'keyboard-interactive',
    (_name, _help, _language, prompts: unknown[], reply: (answers: unknown[]) => void) =>
      reply(prompts.map(() => password)),
  );
  const seen: { hostKey?: ShownKey } = {};
  const isPinned = (): boolean => remote.fingerprints.includes(seen.hostKey?.fingerprint ?? '');
  const deadline = setTimeout(
    () => socket.destroy(new Error(`no SFTP session within ${connectTimeout / 1000} s`)),
    connectTimeout,
  );
  try {
    const sftp = await client.connect({
      sock: socket,
      username: user,
      privateKey,
      passphrase,
      password,
      tryKeyboard: password !== undefined,
      algorithms,
      readyTimeout: 0,
      // This must stay synchronous: ssh2 takes a promise for a yes.
      hostVerifier: (key: Buffer): boolean => {
        seen.hostKey = {
          type: keyTypeIn(key),
          fingerprint: keyFingerprint(key),
        };
        return isPinned();
      },
    });
    if (!seen.hostKey) throw new Error('the server showed no host key');
    return { link: new Link(client, sftp, socket, remote.stallTimeout), hostKey: seen.hostKey };
  } catch (error) {
    socket.destroy();
    if (seen.hostKey && !isPinned()) throw new UnknownHostKey([seen.hostKey]);
    throw new ConnectError(
      `cannot connect to ${host}:${port}: ${causeOf(error as NodeJS.ErrnoException, user)}`,
      seen.hostKey,
    );
  } finally {
    clearTimeout(deadline);
  }
}

function causeOf({ message, code }: NodeJS.ErrnoException, user: string): string {
  if (message.includes('authentication methods failed')) return `the key or password of ${user} was refused`;
  if (/Unexpected (end|close) event/.test(message)) return 'the server closed the connection';
  return message.replace(/^(getConnection|sftp): /, '') || String(code);
}
