import { connect as connectSocket } from 'node:net';
import type { AuthenticationType, AuthHandlerMiddleware, ServerHostKeyAlgorithm } from 'ssh2';
import SftpClient from 'ssh2-sftp-client';
import { type Algorithms, algorithmsFor } from '../sftp-common/algorithms.js';
import { keyFingerprint, keyTypeIn } from '../sftp-common/keys.js';
import { Connection } from './connection.js';
import type { Remote } from './remote.js';

const IDLE_MS = 20_000;

/** A host key that a server has presented. */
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

interface Connected {
  readonly connection: Connection;
  readonly hostKey: ShownKey;
}

const toKeyType = (algorithm: ServerHostKeyAlgorithm): string =>
  algorithm.replace(/^rsa-sha2-\d+$/, 'ssh-rsa');

/**
 * A server has several host keys and shows one for each connection. A fingerprint does not name its type,
 * so each type is asked for in turn, starting with the one that matched before.
 */
export async function connect(remote: Remote, likelyType?: string): Promise<Connected> {
  const offered = algorithmsFor(remote);
  // Some servers offer only a group exchange, which ssh2 can perform as a client.
  const kex: Algorithms['kex'] = [...offered.kex, 'diffie-hellman-group-exchange-sha256'];
  const rank = (algorithm: ServerHostKeyAlgorithm): number => (toKeyType(algorithm) === likelyType ? 0 : 1);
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
    const left = untried.filter((algorithm) => !shown.some(({ type }) => type === toKeyType(algorithm)));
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
      authHandler: chooseSignIns(remote),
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
    return { connection: new Connection(client, sftp, socket, remote.stallTimeout), hostKey: seen.hostKey };
  } catch (error) {
    socket.destroy();
    if (seen.hostKey && !isPinned()) throw new UnknownHostKey([seen.hostKey]);
    throw new ConnectError(
      `cannot connect to ${host}:${port}: ${describeFailure(error as NodeJS.ErrnoException, user)}`,
      seen.hostKey,
    );
  } finally {
    clearTimeout(deadline);
  }
}

/** Follows the server's lead, since it may want both the key and the password, in an order of its own. */
function chooseSignIns({ privateKey, password }: Remote): AuthHandlerMiddleware {
  let unused: AuthenticationType[] = [
    ...(privateKey === undefined ? [] : (['publickey'] as const)),
    ...(password === undefined ? [] : (['password', 'keyboard-interactive'] as const)),
  ];
  let untried = unused;
  let last: AuthenticationType | undefined;
  return (wanted: AuthenticationType[] | null, wasAccepted, next) => {
    if (wanted === null) return next('none');
    if (wasAccepted) {
      // What was refused may only have come too early.
      unused = unused.filter((method) => method !== last);
      untried = unused;
    }
    last = untried.find((method) => wanted.includes(method)) ?? untried[0];
    untried = untried.filter((method) => method !== last);
    // ssh2 gives up on `false`, which its types leave out.
    next(last ?? (false as never));
  };
}

function describeFailure({ message, code }: NodeJS.ErrnoException, user: string): string {
  if (message.includes('authentication methods failed')) return `the key or password of ${user} was refused`;
  if (/Unexpected (end|close) event/.test(message)) return 'the server closed the connection';
  return message.replace(/^(getConnection|sftp): /, '') || String(code);
}

interface Borrowed {
  readonly connection: Connection;
  release(): void;
}

/** Keeps at most one connection to a remote: made when needed, made anew when broken, and ended when idle. */
export class ConnectionManager {
  #current: Promise<Connected | undefined> = Promise.resolve(undefined);
  #connecting: Promise<Connected> | undefined;
  #hostKeyType: string | undefined;
  #borrowers = 0;
  #idle: NodeJS.Timeout | undefined;

  constructor(private readonly remote: Remote) {}

  async borrow(): Promise<Borrowed> {
    clearTimeout(this.#idle);
    this.#borrowers++;
    const release = (): void => {
      if (--this.#borrowers === 0) this.#idle = setTimeout(() => void this.close(), IDLE_MS).unref();
    };
    try {
      this.#connecting ??= this.#reuseOrConnect().finally(() => (this.#connecting = undefined));
      this.#current = this.#connecting.catch(() => undefined);
      return { connection: (await this.#connecting).connection, release };
    } catch (error) {
      release();
      throw error;
    }
  }

  async close(): Promise<void> {
    clearTimeout(this.#idle);
    const closing = this.#current;
    this.#current = Promise.resolve(undefined);
    await (await closing)?.connection.close();
  }

  async #reuseOrConnect(): Promise<Connected> {
    const current = await this.#current;
    if (current && !current.connection.isBroken) return current;
    const connected = await connect(this.remote, this.#hostKeyType);
    this.#hostKeyType = connected.hostKey.type;
    return connected;
  }
}
