import { randomUUID } from 'node:crypto';
import { lstatSync, renameSync } from 'node:fs';
import { open, readdir, rename, rm, unlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { isTemporaryName } from '../../../src/gateway/transport.js';
import { Refusal, STATUS } from '../../sftp-common/status.js';
import { fileAttributes } from './attributes.js';
import { lstatIfThere, noSuchFile, type Place, UNFINISHED_PREFIX } from './places.js';
import { Upload, type UploadIntent } from './upload.js';
import type { Visit } from './visit.js';

/** Long enough that the upload cannot be one that another node is still receiving. */
const ABANDONED_AFTER_MS = 24 * 3600_000;

export async function startUpload(
  visit: Visit,
  place: Place,
  intent: UploadIntent,
  onClosed: () => void,
): Promise<Upload> {
  refuseIfTaken(place);
  const hiddenPath = join(dirname(place.path), UNFINISHED_PREFIX + randomUUID());
  const earlier =
    intent.truncate || !isTemporaryName(place.name) ? undefined : await lstatIfThere(place.path);
  if (earlier) await rename(place.path, hiddenPath);
  return new Upload({
    file: await open(hiddenPath, earlier ? 'r+' : 'wx', 0o640),
    hiddenPath,
    startSize: earlier?.size ?? 0,
    intent,
    maxSize: visit.maxFileSize,
    publish: (size) => giveName(visit, hiddenPath, place, size),
    onClosed,
  });
}

export async function renameUpload(visit: Visit, from: Place, to: Place): Promise<void> {
  await giveName(visit, from.path, to, await sizeOfWaitingFile(visit, from));
  visit.memory.uploads.delete(from.path);
}

export async function removeUpload(visit: Visit, place: Place): Promise<void> {
  const bytes = await sizeOfWaitingFile(visit, place);
  await unlink(place.path);
  visit.memory.uploads.delete(place.path);
  if (!isTemporaryName(place.name)) await visit.record('deleted', place.path, bytes);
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

async function sizeOfWaitingFile(visit: Visit, { path }: Place): Promise<number> {
  const stats = await lstatIfThere(path);
  if (stats?.isFile()) return stats.size;
  if (!visit.memory.uploads.get(path)) throw noSuchFile();
  visit.memory.uploads.delete(path);
  throw new Refusal(STATUS.noSuchFile, 'The file has already been taken');
}

async function giveName(visit: Visit, path: string, place: Place, size: number): Promise<void> {
  // Synchronous, so that no other connection can take the name between the look and the rename.
  refuseIfTaken(place);
  renameSync(path, place.path);
  const hasArrived = !isTemporaryName(place.name);
  if (hasArrived) visit.memory.uploads.set(place.path, fileAttributes(size, Date.now()));
  await syncFolder(dirname(place.path));
  // The file may have been taken by now, so a failure here must not make the partner send it again.
  if (hasArrived) await visit.record('uploaded', place.path, size).catch(visit.onProblem);
}

/** A partner may replace its own temporary file, and nothing that has arrived. */
function refuseIfTaken({ path, name }: Place): void {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats || (stats.isFile() && isTemporaryName(name))) return;
  throw new Refusal(STATUS.failure, 'A file of this name is still waiting to be taken');
}

async function syncFolder(path: string): Promise<void> {
  const folder = await open(path, 'r');
  await folder.sync().finally(() => folder.close());
}
