import { randomUUID } from 'node:crypto';
import { lstatSync, renameSync } from 'node:fs';
import { open, readdir, rename, rm, unlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { syncPath } from '../../../src/common/io/sync.js';
import { DAY_MS } from '../../../src/common/values/dates.js';
import { isTemporaryName } from '../../../src/gateway/transport.js';
import { Refusal, STATUS } from '../../sftp-common/status.js';
import { fileAttributes } from './attributes.js';
import { lstatIfThere, noSuchFile, type MailboxPath, UNFINISHED_PREFIX } from './paths.js';
import { Upload, type UploadIntent } from './upload.js';
import type { FileContext } from './context.js';

/** An unfinished upload this old is abandoned: no other node can still be receiving it. */
const ABANDONED_AFTER_MS = DAY_MS;

export async function startUpload(
  context: FileContext,
  located: MailboxPath,
  intent: UploadIntent,
  onClosed: () => void,
): Promise<Upload> {
  refuseIfTaken(located);
  const hiddenPath = join(dirname(located.path), UNFINISHED_PREFIX + randomUUID());
  const earlier =
    intent.truncate || !isTemporaryName(located.name) ? undefined : await lstatIfThere(located.path);
  // A client that saw a file here and does not truncate it may send only the rest, though that file is gone.
  const mayResumeNothing = !intent.truncate && !earlier && context.recent.shown.get(located.path) === true;
  context.recent.shown.delete(located.path);
  if (mayResumeNothing && intent.append) {
    context.recent.uploads.delete(located.path);
    throw new Refusal(STATUS.failure, 'The file of this name has been taken; send this one from the start');
  }
  if (earlier) await rename(located.path, hiddenPath);
  return new Upload({
    file: await open(hiddenPath, earlier ? 'r+' : 'wx', 0o640),
    hiddenPath,
    startSize: earlier?.size ?? 0,
    leastSize: mayResumeNothing ? 1 : 0,
    intent,
    maxSize: context.maxFileSize,
    publish: (size) => publish(context, hiddenPath, located, size),
    onClosed,
  });
}

export async function renameUpload(context: FileContext, from: MailboxPath, to: MailboxPath): Promise<void> {
  await publish(context, from.path, to, await sizeOfWaitingFile(context, from));
  context.recent.uploads.delete(from.path);
}

export async function removeUpload(context: FileContext, located: MailboxPath): Promise<void> {
  const bytes = await sizeOfWaitingFile(context, located);
  await unlink(located.path);
  context.recent.shown.delete(located.path);
  context.recent.uploads.delete(located.path);
  if (!isTemporaryName(located.name)) await context.record('deleted', located.path, bytes);
}

/** Removes what a crash has left of uploads. */
export async function sweepInbox(folder: string): Promise<void> {
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) await sweepInbox(path);
    if (!entry.name.startsWith(UNFINISHED_PREFIX)) continue;
    const stats = await lstatIfThere(path);
    if (stats && Date.now() - stats.mtimeMs > ABANDONED_AFTER_MS) await rm(path, { force: true });
  }
}

async function sizeOfWaitingFile(context: FileContext, { path }: MailboxPath): Promise<number> {
  const stats = await lstatIfThere(path);
  if (stats?.isFile()) return stats.size;
  if (!context.recent.uploads.get(path)) throw noSuchFile();
  context.recent.uploads.delete(path);
  throw new Refusal(STATUS.noSuchFile, 'The file has already been taken');
}

async function publish(
  context: FileContext,
  path: string,
  located: MailboxPath,
  size: number,
): Promise<void> {
  // Synchronous, so that no other connection can take the name between the look and the rename.
  refuseIfTaken(located);
  renameSync(path, located.path);
  const hasArrived = !isTemporaryName(located.name);
  if (hasArrived) context.recent.uploads.set(located.path, fileAttributes(size, Date.now()));
  await syncPath(dirname(located.path));
  // The file may have been taken by now, so a failure here must not make the partner send it again.
  if (hasArrived) await context.record('uploaded', located.path, size).catch(context.onProblem);
}

/** A partner may replace its own temporary file, and nothing that has arrived. */
function refuseIfTaken({ path, name }: MailboxPath): void {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats || (stats.isFile() && isTemporaryName(name))) return;
  throw new Refusal(STATUS.failure, 'A file of this name is still waiting to be taken');
}
