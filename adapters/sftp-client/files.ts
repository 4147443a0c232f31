import { open } from 'node:fs/promises';
import { posix } from 'node:path';
import type { FileEntryWithStats, Stats } from 'ssh2';
import { TakenOnClose, type FileEntry } from '../../src/gateway/transport.js';
import { Refusal, STATUS } from '../sftp-common/status.js';
import { ignoreRefusal, type Connection } from './connection.js';
import type { Remote } from './remote.js';
import { BYTES_IN_FLIGHT, writeToEnd } from './transfer.js';

/** Whether a name stays within its folder. A server chooses the names that it lists, so they are not trusted. */
export function isPlainName(name: string): boolean {
  return !/^\.{0,2}$|[/\\\p{Cc}]/u.test(name);
}

/** Keeps the two slashes with which a z/OS server tells a data set from a Unix path. */
export function joinPath(folder: string, name: string): string {
  return (/^\/\/(?!\/)/.test(folder) ? '/' : '') + posix.join(folder, name);
}

/** A server may leave out any attribute. */
function toEntry(name: string, { size = 0, mtime = 0 }: Partial<Stats>): FileEntry {
  return { name, size, modifiedMs: mtime * 1000 };
}

function isPlainFile({ attrs, longname }: FileEntryWithStats): boolean {
  const statesKind = attrs.mode > 0o7777;
  return statesKind ? attrs.isFile() : !/^[dl]/.test(longname);
}

export async function listFiles(connection: Connection, folder: string): Promise<FileEntry[]> {
  return (await readFolder(connection, folder)).map(({ filename, attrs }) => toEntry(filename, attrs));
}

async function readFolder(connection: Connection, folder: string): Promise<FileEntryWithStats[]> {
  const handle = await connection.request<Buffer>((sftp, done) => sftp.opendir(folder, done));
  const entries: FileEntryWithStats[] = [];
  try {
    for (;;) {
      const batch = await connection
        .request<FileEntryWithStats[]>((sftp, done) => sftp.readdir(handle, done))
        .catch(ignoreRefusal(STATUS.endOfFile));
      if (!batch) return entries;
      entries.push(...batch.filter((entry) => isPlainName(entry.filename) && isPlainFile(entry)));
    }
  } finally {
    await closeQuietly(connection, handle);
  }
}

/** `undefined` only on proof that the folder is there and the file is not. */
export async function statFile(connection: Connection, path: string): Promise<FileEntry | undefined> {
  const attributes = await findAttributes(connection, path);
  return attributes && toEntry(posix.basename(path), attributes);
}

async function findAttributes(connection: Connection, path: string): Promise<Partial<Stats> | undefined> {
  try {
    return await connection.request<Stats>((sftp, done) => sftp.stat(path, done));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (error.status === STATUS.noSuchFile && (await isFolder(connection, posix.dirname(path))))
      return undefined;
    // Some servers answer "failure" for a missing file, and some refuse every `stat`.
    return findInListing(connection, path);
  }
}

async function findInListing(connection: Connection, path: string): Promise<Partial<Stats> | undefined> {
  const entries = await readFolder(connection, posix.dirname(path));
  return entries.find(({ filename }) => filename === posix.basename(path))?.attrs;
}

export async function isFolder(connection: Connection, path: string): Promise<boolean> {
  const stats = await connection.request<Stats>((sftp, done) => sftp.stat(path, done)).catch(ignoreRefusal());
  return stats?.isDirectory() ?? false;
}

export async function removeFile(connection: Connection, path: string): Promise<void> {
  try {
    await connection.request((sftp, done) => sftp.unlink(path, done));
  } catch (error) {
    if (!(error instanceof Refusal) || (await statFile(connection, path))) throw error;
  }
}

export async function renameFile(
  connection: Connection,
  from: string,
  to: string,
  overwrite: boolean,
): Promise<boolean> {
  const isTaken = (await statFile(connection, to)) !== undefined;
  if (isTaken && !overwrite) return false;
  // OpenSSH's plain rename is a hard link and an unlink, and a crash between them would leave both names.
  if (connection.offers('posix-rename@openssh.com')) {
    await connection.request((sftp, done) => sftp.ext_openssh_rename(from, to, done));
  } else {
    if (isTaken && (await statFile(connection, from))) await removeFile(connection, to);
    await connection.request((sftp, done) => sftp.rename(from, to, done));
  }
  return true;
}

/** Only open, write and close are needed: many servers forbid setting attributes. */
export async function putFile(
  connection: Connection,
  remote: Remote,
  localPath: string,
  path: string,
  resume: boolean,
): Promise<void> {
  const file = await open(localPath);
  try {
    // A direct upload never resumes: what is under the final name may be an older file that is being replaced.
    const start =
      resume && !remote.direct ? await resumePoint(connection, path, (await file.stat()).size) : 0;
    const openAs = (flags: 'r+' | 'w'): Promise<Buffer> =>
      connection.request((sftp, done) => sftp.open(path, flags, { mode: remote.fileMode }, done));
    const reopened = start > 0 ? await openAs('r+').catch(ignoreRefusal()) : undefined;
    const handle = reopened ?? (await openAs('w'));
    const size = await writeToEnd(connection, handle, file, reopened ? start : 0).catch(
      async (error: unknown) => {
        // A close tells some servers that the file is whole, and under its final name they would take it.
        await (remote.direct ? connection.close() : closeQuietly(connection, handle));
        throw error;
      },
    );
    if (connection.offers('fsync@openssh.com'))
      await connection
        .request((sftp, done) => sftp.ext_openssh_fsync(handle, done))
        .catch(ignoreRefusal(STATUS.unsupported, STATUS.permissionDenied));
    await connection.request((sftp, done) => sftp.close(handle, done));
    await checkSize(connection, path, size, remote.direct);
  } finally {
    await file.close();
  }
}

/** Writes that were in flight at the break may have landed out of order, so they are sent again. */
async function resumePoint(connection: Connection, path: string, fullSize: number): Promise<number> {
  const { size = 0 } = (await statFile(connection, path).catch(ignoreRefusal())) ?? {};
  return size > fullSize ? 0 : Math.max(0, size - BYTES_IN_FLIGHT);
}

async function checkSize(connection: Connection, path: string, sent: number, direct: boolean): Promise<void> {
  // Under its final name, a file may be taken or hidden the moment that it is closed.
  const stated = await (direct
    ? findAttributes(connection, path).catch(ignoreRefusal())
    : findAttributes(connection, path));
  if (stated ? stated.size === sent : direct) return;
  // Some servers show a file, or its true size, only in a listing.
  const listed = await findInListing(connection, path).catch(ignoreRefusal());
  if (!stated && !listed) throw new TakenOnClose('the server took the file away as soon as it was closed');
  const sizes = [stated, listed].flatMap((attributes) => statedSize(attributes) ?? []);
  // Where no size is to be had, the server's having acknowledged every write and the close must do.
  if (sizes.length === 0 || sizes.includes(sent)) return;
  throw new Error(`${sent} bytes were sent, and the server has ${sizes[0]}`);
}

/** A server that knows neither size nor time may give zero for both. */
function statedSize({ size, mtime }: Partial<Stats> = {}): number | undefined {
  return size === 0 && !mtime ? undefined : size;
}

/** Closes a handle whose work is over. A failure is ignored, since it would only hide an earlier error. */
export async function closeQuietly(connection: Connection, handle: Buffer): Promise<void> {
  await connection.request((sftp, done) => sftp.close(handle, done)).catch(() => undefined);
}
