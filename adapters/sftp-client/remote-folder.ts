import { posix } from 'node:path';
import { Readable } from 'node:stream';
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
  listFiles,
  putFile,
  removeFile,
  renameFile,
  statFile,
} from './files.js';
import { Line } from './line.js';
import type { Link } from './link.js';
import { createRemote, type Remote } from './remote.js';
import { readToEnd } from './transfer.js';

/** So that a caller can tell these two apart from a bad link, as it can for a local folder. */
const SYSTEM_CODES: Readonly<Record<number, string>> = {
  [STATUS.noSuchFile]: 'ENOENT',
  [STATUS.permissionDenied]: 'EACCES',
};

export function sftpTransport(home: string, name: string, config: RemoteConfig): Transport {
  const remote = createRemote(home, name, config);
  const open = (path: string): RemoteFolder => new RemoteFolder(remote, path);
  return { source: open, destination: open };
}

/** A folder on a partner's SFTP server. It retries nothing: after a failure, the next call connects anew. */
export class RemoteFolder implements Source, Destination {
  readonly label: string;
  readonly traits: Traits;
  readonly #line: Line;

  constructor(
    private readonly remote: Remote,
    private readonly path: string,
  ) {
    this.label = `${remote.name}:${path}`;
    this.traits = {
      canRename: !remote.direct,
      absenceProvesRename: false,
      resumesReads: true,
      pollMs: 60_000,
      nameWaitMs: 10_000,
      maxBackOffMs: MAX_BACK_OFF_MS.remote,
    };
    this.#line = new Line(remote);
  }

  list(): Promise<FileEntry[]> {
    return this.#use('list the folder', (link) => listFiles(link, this.path));
  }

  stat(name: string): Promise<FileEntry | undefined> {
    return this.#use(`look for ${name}`, (link) => statFile(link, this.#pathOf(name)));
  }

  /** It opens, reads and closes, and no more: a mailbox that gives a file once refuses `stat` after the open. */
  read(name: string, start = 0): Promise<Readable> {
    return this.#use(`read ${name}`, async (link) => {
      const handle = await link.request<Buffer>((sftp, done) => sftp.open(this.#pathOf(name), 'r', done));
      const { release } = await this.#line.lease();
      let closing: Promise<void> | undefined;
      const close = (): Promise<void> => (closing ??= closeQuietly(link, handle).then(release));
      const explain = (error: unknown): Error => this.#explain(`read ${name}`, error);
      async function* chunks(): AsyncGenerator<Buffer> {
        try {
          yield* readToEnd(link, handle, start);
        } catch (error) {
          throw explain(error);
        }
        await close();
      }
      return Readable.from(chunks(), { objectMode: false }).once('close', () => void close());
    });
  }

  remove(name: string): Promise<void> {
    return this.#use(`remove ${name}`, (link) => removeFile(link, this.#pathOf(name)));
  }

  /** Where the name is taken in that folder, the file gets a number after it. */
  move(name: string, folder: string): Promise<void> {
    return this.#use(`move ${name} to ${folder}`, async (link) => {
      const from = this.#pathOf(name);
      if (!(await statFile(link, from))) return;
      if (!(await isFolder(link, folder))) await link.request((sftp, done) => sftp.mkdir(folder, done));
      for (let copy = 0; ; copy++) {
        if (await renameFile(link, from, posix.join(folder, copy ? `${name}.${copy}` : name), false)) return;
      }
    });
  }

  put(name: string, localPath: string, { resume = false } = {}): Promise<void> {
    return this.#use(`write ${name}`, (link) =>
      putFile(link, this.remote, localPath, this.#pathOf(name), resume),
    );
  }

  rename(from: string, to: string, { overwrite = false } = {}): Promise<boolean> {
    return this.#use(`rename ${from} to ${to}`, (link) =>
      renameFile(link, this.#pathOf(from), this.#pathOf(to), overwrite),
    );
  }

  close(): Promise<void> {
    return this.#line.close();
  }

  #pathOf(name: string): string {
    if (!isPlainName(name)) throw new Error('it is not a plain file name');
    return posix.join(this.path, name);
  }

  async #use<T>(doing: string, action: (link: Link) => Promise<T>): Promise<T> {
    try {
      const { link, release } = await this.#line.lease();
      return await action(link).finally(release);
    } catch (error) {
      throw this.#explain(doing, error);
    }
  }

  #explain(doing: string, cause: unknown): Error {
    const error = new Error(`${this.label}: cannot ${doing}: ${(cause as Error).message}`, { cause });
    return Object.assign(error, { code: cause instanceof Refusal ? SYSTEM_CODES[cause.status] : undefined });
  }
}
