import { Readable } from 'node:stream';
import { isDeepStrictEqual } from 'node:util';
import {
  MAX_BACK_OFF_MS,
  type Destination,
  type FileEntry,
  type RemoteConfig,
  type Source,
  type Traits,
  type Transport,
} from '../../src/gateway/transport.js';
import { Refusal, STATUS } from '../sftp-common/status.js';
import {
  closeQuietly,
  isFolder,
  isPlainName,
  joinPath,
  listFiles,
  putFile,
  removeFile,
  renameFile,
  statFile,
} from './files.js';
import { ConnectionManager } from './connect.js';
import type { Connection } from './connection.js';
import { createRemote, type Remote } from './remote.js';
import { readToEnd } from './transfer.js';

/** Errors get the codes of a local folder, so that a caller can tell these two from a failure of the network. */
const SYSTEM_CODES: Readonly<Record<number, string>> = {
  [STATUS.noSuchFile]: 'ENOENT',
  [STATUS.permissionDenied]: 'EACCES',
};

export function sftpTransport(home: string, name: string, config: RemoteConfig): Transport {
  const remote = createRemote(home, name, config);
  return {
    source: (path) => new RemoteSource(remote, path),
    destination: (path) => new RemoteFolder(remote, path),
  };
}

/** A folder on a partner's SFTP server. It retries nothing: after a failure, the next call connects anew. */
export class RemoteFolder implements Source, Destination {
  readonly label: string;
  readonly traits: Traits;
  readonly #connections: ConnectionManager;

  constructor(
    private readonly remote: Remote,
    private readonly path: string,
  ) {
    this.label = `${remote.name}:${path}`;
    this.traits = {
      canRename: !remote.direct,
      absenceProvesRename: false,
      resumesReads: true,
      mayServeOnce: true,
      pollMs: 60_000,
      nameWaitMs: 10_000,
      maxBackOffMs: MAX_BACK_OFF_MS.remote,
    };
    this.#connections = new ConnectionManager(remote);
  }

  list(): Promise<FileEntry[]> {
    return this.#use('list the folder', (connection) => listFiles(connection, this.path));
  }

  stat(name: string): Promise<FileEntry | undefined> {
    return this.#use(`look for ${name}`, (connection) => statFile(connection, this.#pathOf(name)));
  }

  /** It opens, reads and closes, and no more: a mailbox that gives a file once refuses `stat` after the open. */
  read(name: string, start = 0): Promise<Readable> {
    return this.#use(`read ${name}`, async (connection) => {
      const handle = await connection.request<Buffer>((sftp, done) =>
        sftp.open(this.#pathOf(name), 'r', done),
      );
      const { release } = await this.#connections.borrow();
      let closing: Promise<void> | undefined;
      const close = (): Promise<void> => (closing ??= closeQuietly(connection, handle).then(release));
      const explain = (error: unknown): Error => this.#explain(`read ${name}`, error);
      async function* chunks(): AsyncGenerator<Buffer> {
        try {
          yield* readToEnd(connection, handle, start);
        } catch (error) {
          throw explain(error);
        }
        await close();
      }
      return Readable.from(chunks(), { objectMode: false }).once('close', () => void close());
    });
  }

  remove(name: string): Promise<void> {
    return this.#use(`remove ${name}`, (connection) => removeFile(connection, this.#pathOf(name)));
  }

  /** Where the name is taken in that folder, the file gets a number after it. */
  move(name: string, folder: string): Promise<void> {
    return this.#use(`move ${name} to ${folder}`, async (connection) => {
      const from = this.#pathOf(name);
      if (!(await statFile(connection, from))) return;
      if (!(await isFolder(connection, folder)))
        await connection.request((sftp, done) => sftp.mkdir(folder, done));
      for (let copy = 0; ; copy++) {
        if (await renameFile(connection, from, joinPath(folder, copy ? `${name}.${copy}` : name), false))
          return;
      }
    });
  }

  put(name: string, localPath: string, { resume = false } = {}): Promise<void> {
    return this.#use(`write ${name}`, (connection) =>
      putFile(connection, this.remote, localPath, this.#pathOf(name), resume),
    );
  }

  rename(from: string, to: string, { overwrite = false } = {}): Promise<boolean> {
    return this.#use(`rename ${from} to ${to}`, (connection) =>
      renameFile(connection, this.#pathOf(from), this.#pathOf(to), overwrite),
    );
  }

  close(): Promise<void> {
    return this.#connections.close();
  }

  #pathOf(name: string): string {
    if (!isPlainName(name)) throw new Error('it is not a plain file name');
    return joinPath(this.path, name);
  }

  async #use<T>(doing: string, action: (connection: Connection) => Promise<T>): Promise<T> {
    try {
      const { connection, release } = await this.#connections.borrow();
      return await action(connection).finally(release);
    } catch (error) {
      throw this.#explain(doing, error);
    }
  }

  #explain(doing: string, cause: unknown): Error {
    const error = new Error(`${this.label}: cannot ${doing}: ${(cause as Error).message}`, { cause });
    return Object.assign(error, { code: cause instanceof Refusal ? SYSTEM_CODES[cause.status] : undefined });
  }
}

/** A folder that files are taken from. Where a server's `stat` and its listing disagree, the listing counts. */
class RemoteSource extends RemoteFolder {
  #listed = new Map<string, FileEntry>();

  override async list(): Promise<FileEntry[]> {
    const entries = await super.list();
    this.#listed = new Map(entries.map((entry) => [entry.name, entry]));
    return entries;
  }

  override async stat(name: string): Promise<FileEntry | undefined> {
    const stated = await super.stat(name);
    if (isDeepStrictEqual(stated, this.#listed.get(name))) return stated;
    try {
      return (await this.list()).find((entry) => entry.name === name);
    } catch (error) {
      if ((error as Error).cause instanceof Refusal) return stated;
      throw error;
    }
  }

  /** ssh2 decodes names as UTF-8, so one in another encoding is listed and cannot be asked for. */
  override read(name: string, start?: number): Promise<Readable> {
    return super.read(name, start).catch((error: NodeJS.ErrnoException) => {
      if (!name.includes('\uFFFD') || !(error.cause instanceof Refusal)) throw error;
      throw Object.assign(new Error('its name is not UTF-8, so the partner must rename it'), {
        code: 'EILSEQ',
      });
    });
  }
}
