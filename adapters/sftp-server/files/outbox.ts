import { constants, lstatSync, type Stats, unlinkSync } from 'node:fs';
import { lstat, open } from 'node:fs/promises';
import { Refusal, STATUS } from '../../sftp-common/status.js';
import { Download, Progress } from './download.js';
import { lstatIfThere, noSuchFile, type Place } from './places.js';
import type { Visit } from './visit.js';

const TAG_SUFFIX = /\.tag$/i;

/** Tells a file from a later one of the same name. */
function identityOf(path: string, { ino, size, mtimeMs }: Stats): string {
  return `${ino} ${size} ${mtimeMs} ${path}`;
}

export async function startDownload(visit: Visit, { path }: Place): Promise<Download> {
  // Without O_NONBLOCK, opening a pipe would wait for ever.
  const file = await open(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  try {
    const stats = await file.stat();
    if (!stats.isFile()) throw noSuchFile();
    const identity = identityOf(path, stats);
    const progress = visit.memory.downloads.get(identity) ?? new Progress();
    visit.memory.downloads.set(identity, progress);
    return new Download(file, stats, progress, () => collect(visit, path, stats));
  } catch (error) {
    await file.close();
    throw error;
  }
}

export async function removeCollected(visit: Visit, { path }: Place): Promise<void> {
  const stats = await lstat(path);
  if (!stats.isFile()) throw noSuchFile();
  if (!(await isCollected(visit, path, stats)) && !(await isSpentTag(visit, path)))
    throw new Refusal(STATUS.permissionDenied, 'A file can be deleted once it has been downloaded in full');
  await removeUnlessReplaced(visit, path, stats);
}

async function collect(visit: Visit, path: string, stats: Stats): Promise<void> {
  const identity = identityOf(path, stats);
  visit.memory.downloads.delete(identity);
  // The ledger goes by path, and would count a newer file of this name as collected.
  const now = await lstatIfThere(path);
  if (now && identityOf(path, now) !== identity) return;
  await visit.record('downloaded', path, stats.size);
  visit.memory.collected.set(identity, true);
  if (visit.partner().afterDownload === 'delete')
    await removeUnlessReplaced(visit, path, stats).catch(visit.onProblem);
}

async function isCollected(visit: Visit, path: string, stats: Stats): Promise<boolean> {
  return visit.memory.collected.get(identityOf(path, stats)) ?? visit.wasCollected(path);
}

/** A TAG need not be read: it can go once its data file has been collected, or is gone. */
async function isSpentTag(visit: Visit, path: string): Promise<boolean> {
  if (!TAG_SUFFIX.test(path)) return false;
  const dataPath = path.replace(TAG_SUFFIX, '');
  const data = await lstatIfThere(dataPath);
  return !data || isCollected(visit, dataPath, data);
}

async function removeUnlessReplaced(visit: Visit, path: string, stats: Stats): Promise<void> {
  // Synchronous, so that a new delivery cannot take the name between the look and the removal.
  const now = lstatSync(path, { throwIfNoEntry: false });
  if (!now || identityOf(path, now) !== identityOf(path, stats)) return;
  unlinkSync(path);
  await visit.record('deleted', path, stats.size);
}
