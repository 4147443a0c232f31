import { constants, lstatSync, type Stats, unlinkSync } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import type { OpenedFile } from '../../../src/gateway/transport.js';
import { Refusal, STATUS } from '../../sftp-common/status.js';
import { type Attributes, fileAttributes } from './attributes.js';
import { Progress, type FileContext } from './context.js';
import { lstatIfThere, noSuchFile, type MailboxPath } from './paths.js';

const TAG_SUFFIX = /\.tag$/i;

/** A key that differs between a file and a later one of the same name. */
function identify(path: string, { ino, size, mtimeMs }: Stats): string {
  return `${ino} ${size} ${mtimeMs} ${path}`;
}

/** A file that a partner has open. `onWhole` is called once it has read every byte and closed the file. */
export class Download {
  readonly attributes: Attributes;
  #reachedEnd: boolean;

  constructor(
    private readonly file: FileHandle,
    stats: Stats,
    private readonly progress: Progress,
    private readonly opened: OpenedFile | undefined,
    private readonly onWhole: () => Promise<void>,
  ) {
    this.attributes = fileAttributes(stats.size, stats.mtimeMs);
    this.#reachedEnd = stats.size === 0;
  }

  async read(into: Buffer, offset: number): Promise<number> {
    const { bytesRead } = await this.file.read(into, 0, into.length, offset);
    if (bytesRead > 0 && offset + bytesRead >= this.attributes.size) {
      await this.#refuseIfTakenBack();
      this.#reachedEnd = true;
    }
    this.progress.served.add(offset, offset + bytesRead);
    return bytesRead;
  }

  async finish(): Promise<void> {
    await this.file.close();
    await this.#refuseIfTakenBack();
    this.progress.closedAtEnd ||= this.#reachedEnd;
    if (!this.progress.closedAtEnd || !this.progress.served.isWhole(this.attributes.size)) return;
    this.progress.closedAtEnd = false;
    await this.onWhole();
  }

  abandon(): Promise<void> {
    return this.file.close();
  }

  /** A file that is taken back while it is open never arrives whole: its last bytes and its close are refused. */
  async #refuseIfTakenBack(): Promise<void> {
    if (await this.opened?.isTakenBack())
      throw new Refusal(STATUS.failure, 'The sender has taken this file back');
  }
}

export async function startDownload(context: FileContext, { path }: MailboxPath): Promise<Download> {
  // Without O_NONBLOCK, opening a pipe would wait for ever.
  const file = await open(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  try {
    const stats = await file.stat();
    if (!stats.isFile()) throw noSuchFile();
    const identity = identify(path, stats);
    const opened = await context.noteOpened(path);
    // It may have been taken back between the open and the ledger's note of it.
    const now = await lstatIfThere(path);
    if (!now || identify(path, now) !== identity) throw noSuchFile();
    const progress = context.memory.downloads.get(identity) ?? new Progress();
    context.memory.downloads.set(identity, progress);
    return new Download(file, stats, progress, opened, () => collect(context, path, stats));
  } catch (error) {
    await file.close();
    throw error;
  }
}

export async function removeCollected(context: FileContext, { path }: MailboxPath): Promise<void> {
  const stats = await lstatIfThere(path);
  if (!stats && context.memory.deleted.get(path)) return context.memory.deleted.delete(path);
  if (!stats?.isFile()) throw noSuchFile();
  if (!(await isCollected(context, path, stats)) && !(await isSpentTag(context, path)))
    throw new Refusal(STATUS.permissionDenied, 'A file can be deleted once it has been downloaded in full');
  await removeUnlessReplaced(context, path, stats);
}

async function collect(context: FileContext, path: string, stats: Stats): Promise<void> {
  const identity = identify(path, stats);
  context.memory.downloads.delete(identity);
  // The ledger goes by path, and would count a newer file of this name as collected.
  const now = await lstatIfThere(path);
  if (now && identify(path, now) !== identity) return;
  await context.record('downloaded', path, stats.size);
  context.memory.collected.set(identity, true);
  if (context.partner().afterDownload !== 'delete') return;
  context.memory.deleted.set(path, true);
  await removeUnlessReplaced(context, path, stats).catch(context.onProblem);
}

async function isCollected(context: FileContext, path: string, stats: Stats): Promise<boolean> {
  return context.memory.collected.get(identify(path, stats)) ?? context.wasCollected(path);
}

/** A TAG need not be read: it can go once its data file has been collected, or is gone. */
async function isSpentTag(context: FileContext, path: string): Promise<boolean> {
  if (!TAG_SUFFIX.test(path)) return false;
  const dataPath = path.replace(TAG_SUFFIX, '');
  const data = await lstatIfThere(dataPath);
  return !data || isCollected(context, dataPath, data);
}

async function removeUnlessReplaced(context: FileContext, path: string, stats: Stats): Promise<void> {
  // Synchronous, so that a new delivery cannot take the name between the look and the removal.
  const now = lstatSync(path, { throwIfNoEntry: false });
  if (!now || identify(path, now) !== identify(path, stats)) return;
  unlinkSync(path);
  await context.record('deleted', path, stats.size);
}
