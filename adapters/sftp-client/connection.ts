import type { Socket } from 'node:net';
import type { SFTPWrapper } from 'ssh2';
import type SftpClient from 'ssh2-sftp-client';
import { Refusal } from '../sftp-common/status.js';

const CLOSE_TIMEOUT_MS = 2000;
/** The request size that every server accepts. */
const SAFE_REQUEST_BYTES = 30_000;

type Callback<T> = (error?: Error | null, result?: T) => void;

/** The server's limits and extensions, which ssh2 keeps in private members. */
interface ServerLimits {
  readonly _maxReadLen?: number;
  readonly _maxWriteLen?: number;
  readonly _extensions?: Readonly<Record<string, string>>;
}

/** One signed-in connection, on which every request ends: in an answer, or when the server stalls or goes. */
export class Connection {
  readonly #waiting = new Set<(error: Error) => void>();
  readonly #watchdog: NodeJS.Timeout;
  #broken: Error | undefined;

  constructor(
    private readonly client: SftpClient,
    private readonly sftp: SFTPWrapper & ServerLimits,
    private readonly socket: Socket,
    stallTimeout: number,
  ) {
    // Only answers count as progress: a server that has stalled may still answer keepalives.
    this.#watchdog = setTimeout(() => {
      if (this.#waiting.size > 0) this.#break(`the server has answered nothing for ${stallTimeout / 1000} s`);
    }, stallTimeout).unref();
    const lost = (): void => this.#break('the connection was lost');
    socket.on('close', lost).on('end', lost);
    sftp.on('close', lost).on('end', lost);
    sftp.on('error', (error: Error) => this.#break(error.message));
    client.on('error', (error: Error) => this.#break(`the connection was lost (${error.message})`));
  }

  get isBroken(): boolean {
    return this.#broken !== undefined;
  }

  /** ssh2 would split a larger request, and send its parts one round trip after another. */
  get readSize(): number {
    return this.sftp._maxReadLen ?? SAFE_REQUEST_BYTES;
  }

  get writeSize(): number {
    return this.sftp._maxWriteLen ?? SAFE_REQUEST_BYTES;
  }

  offers(extension: string): boolean {
    return this.sftp._extensions?.[extension] === '1';
  }

  /** Rejects with a `Refusal` when the server answers with an error status. After any other error, the outcome is unknown. */
  request<T = void>(send: (sftp: SFTPWrapper, done: Callback<T>) => void): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.#broken) return reject(this.#broken);
      if (this.#waiting.size === 0) this.#watchdog.refresh();
      this.#waiting.add(reject);
      this.#holdWritesForThisTick();
      send(this.sftp, (error, result) => {
        if (!this.#waiting.delete(reject)) return;
        this.#watchdog.refresh();
        if (!error) return resolve(result as T);
        const { code } = error as { code?: unknown };
        reject(
          typeof code === 'number' ? new Refusal(code, error.message) : new Error('the connection was lost'),
        );
      });
    });
  }

  async close(): Promise<void> {
    if (this.socket.destroyed) return;
    const closed = new Promise((resolve) => this.socket.once('close', resolve));
    const deadline = setTimeout(() => this.socket.destroy(), CLOSE_TIMEOUT_MS);
    this.client.end().catch(() => this.socket.destroy());
    await closed;
    clearTimeout(deadline);
  }

  /** Corks the socket, so that the many packets of a large request leave in one system call. */
  #holdWritesForThisTick(): void {
    if (this.socket.writableCorked) return;
    this.socket.cork();
    process.nextTick(() => this.socket.uncork());
  }

  #break(reason: string): void {
    const error = (this.#broken ??= new Error(reason));
    clearTimeout(this.#watchdog);
    this.#waiting.forEach((reject) => reject(error));
    this.#waiting.clear();
    this.socket.destroy();
  }
}

/** For `.catch`: ignores the server's error statuses, or only those given. */
export function ignoreRefusal(...statuses: number[]): (error: unknown) => undefined {
  return (error) => {
    if (error instanceof Refusal && (statuses.length === 0 || statuses.includes(error.status)))
      return undefined;
    throw error;
  };
}
