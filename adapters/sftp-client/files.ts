import { open } from 'node:fs/promises';
import { posix } from 'node:path';
import type { FileEntryWithStats, Stats } from 'ssh2';
import type { FileEntry } from '../../src/gateway/transport.js';
import { Refusal, STATUS } from '../sftp-common/status.js';
import { ignoreRefusal, type Link } from './link.js';
import type { Remote } from './remote.js';
import { BYTES_IN_FLIGHT, writeToEnd } from './transfer.js';

/** A server chooses the names that it lists, and none of them may lead anywhere else. */
export function isPlainName(name: string): boolean {
  return !/^\.{0,2}$|[/\\\p{Cc}]/u.test(name);
}

/** A server may leave out any attribute. */
function entryOf(name: string, { size = 0, mtime = 0 }: Partial<Stats>): FileEntry {
  return { name, size, modifiedMs: mtime * 1000 };
}

function isPlainFile({ attrs, longname }: FileEntryWithStats): boolean {
  const statesKind = attrs.mode > 0o7777;
  return statesKind ? attrs.isFile() : !/^[dl]/.test(longname);
}

export async function listFiles(link: Link, folder: string): Promise<FileEntry[]> {
  const handle = await link.request<Buffer>((sftp, done) => sftp.opendir(folder, done));
  const entries: FileEntry[] = [];
  try {
    for (;;) {
      const batch = await link
        .request<FileEntryWithStats[]>((sftp, done) => sftp.readdir(handle, done))
        .catch(ignoreRefusal(STATUS.endOfFile));
      if (!batch) return entries;
      const files = batch.filter((entry) => isPlainName(entry.filename) && isPlainFile(entry));
      entries.push(...files.map(({ filename, attrs }) => entryOf(filename, attrs)));
    }
  } finally {
    await closeQuietly(link, handle);
  }
}

/** `undefined` only on proof that the folder is there and the file is not. */
export async function statFile(link: Link, path: string): Promise<FileEntry | undefined> {
  const [folder, name] = [posix.dirname(path), posix.basename(path)];
  try {
    return entryOf(name, await link.request<Stats>((sftp, done) => sftp.stat(path, done)));
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (error.status === STATUS.noSuchFile && (await isFolder(link, folder))) return undefined;
    // Some servers answer "failure" for a missing file, and some refuse every `stat`.
    return (await listFiles(link, folder)).find((entry) => entry.name === name);
  }
}

export async function isFolder(link: Link, path: string): Promise<boolean> {
  const stats = await link.request<Stats>((sftp, done) => sftp.stat(path, done)).catch(ignoreRefusal());
  return stats?.isDirectory() ?? false;
}

export async function removeFile(link: Link, path: string): Promise<void> {
  try {
    await link.request((sftp, done) => sftp.unlink(path, done));
  } catch (error) {
    if (!(error instanceof Refusal) || (await statFile(link, path))) throw error;
  }
}

export async function renameFile(link: Link, from: string, to: string, overwrite: boolean): Promise<boolean> {
  const isTaken = (await statFile(link, to)) !== undefined;
  if (isTaken && !overwrite) return false;
  // OpenSSH's plain rename is a link and an unlink, and a crash between them would leave both names.
  if (link.offers('posix-rename@openssh.com')) {
    await link.request((sftp, done) => sftp.ext_openssh_rename(from, to, done));
  } else {
    if (isTaken && (await statFile(link, from))) await removeFile(link, to);
    await link.request((sftp, done) => sftp.rename(from, to, done));
  }
  return true;
}

/** Only open, write and close are needed: many servers forbid setting attributes. */
export async function putFile(
  link: Link,
  remote: Remote,
  localPath: string,
  path: string,
  resume: boolean,
): Promise<void> {
  const file = await open(localPath);
  try {
    // What is there under a final name may be another file, which the route replaces.
    const start = resume && !remote.direct ? await resumePoint(link, path, (await file.stat()).size) : 0;
    const openAs = (flags: 'r+' | 'w'): Promise<Buffer> =>
      link.request((sftp, done) => sftp.open(path, flags, { mode: remote.fileMode }, done));
    const reopened = start > 0 ? await openAs('r+').catch(ignoreRefusal()) : undefined;
    const handle = reopened ?? (await openAs('w'));
    const size = await writeToEnd(link, handle, file, reopened ? start : 0).catch(async (error: unknown) => {
      // A close tells some servers that the file is whole, and under its final name they would take it.
      await (remote.direct ? link.close() : closeQuietly(link, handle));
      throw error;
    });
    if (link.offers('fsync@openssh.com'))
      await link
        .request((sftp, done) => sftp.ext_openssh_fsync(handle, done))
        .catch(ignoreRefusal(STATUS.unsupported, STATUS.permissionDenied));
    await link.request((sftp, done) => sftp.close(handle, done));
    await checkSize(link, path, size, remote.direct);
  } finally {
    await file.close();
  }
}

/** Writes that were in flight at the break may have landed out of order, so they are sent again. */
async function resumePoint(link: Link, path: string, fullSize: number): Promise<number> {
  const { size = 0 } = (await statFile(link, path).catch(ignoreRefusal())) ?? {};
  return size > fullSize ? 0 : Math.max(0, size - BYTES_IN_FLIGHT);
}

async function checkSize(link: Link, path: string, sent: number, direct: boolean): Promise<void> {
  // Under its final name, a file may be taken or hidden the moment that it is closed.
  const found = await (direct ? statFile(link, path).catch(ignoreRefusal()) : statFile(link, path));
  if (found ? found.size === sent : direct) return;
  throw new Error(`${sent} bytes were sent, and the server has ${found?.size ?? 'no such file'}`);
}

/** For a handle whose work is over, where a failure to close would only hide what matters. */
export async function closeQuietly(link: Link, handle: Buffer): Promise<void> {
  await link.request((sftp, done) => sftp.close(handle, done)).catch(() => undefined);
}
