import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { open, rm, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { measure, openArchive, type ArchivedFile } from '../../storage/archive/archive.js';
import { WriteBehind } from '../../common/io/sync.js';
import type { FileEntry, Source } from '../transport.js';
import { describeError } from '../retry.js';
import type { RouteContext } from '../route-context.js';
import { isSameFile } from '../stability.js';

/** Far more than any TAG holds. */
const TAG_BYTES = 4_096;
const WRITE_BEHIND_MS = 30;

/** A file could not be read from its source. Any other error of a fetch is a fault of this machine. */
export class ReadFailed extends Error {
  /** Trying again will not help until someone changes the file's permissions. */
  readonly denied: boolean;

  constructor(name: string, error: unknown) {
    super(`${name} cannot be read: ${describeError(error)}`);
    this.denied = ['EACCES', 'EPERM'].includes((error as NodeJS.ErrnoException).code ?? '');
  }
}

async function* readChunks(source: Source, name: string, start = 0): AsyncGenerator<Buffer> {
  try {
    yield* await source.read(name, start);
  } catch (error) {
    throw new ReadFailed(name, error);
  }
}

export async function readTagBytes(source: Source, name: string): Promise<Buffer> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of readChunks(source, name)) {
    bytes = Buffer.concat([bytes, chunk]);
    if (bytes.length > TAG_BYTES) break;
  }
  return bytes.subarray(0, TAG_BYTES);
}

/** Copies a file into the archive. Gives `undefined` if the file changed while it was read. */
export async function fetchFile(context: RouteContext, file: FileEntry): Promise<ArchivedFile | undefined> {
  const { home, route, source, lease } = context;
  // Some mailboxes give a file only once, so a node that has lost its lease must not read it.
  await lease.confirm();
  // The copy is named by the file's name, size and date, so that a pull that broke off resumes only the same file.
  const identity = createHash('sha256')
    .update(JSON.stringify([route.name, source.label, file]))
    .digest('hex');
  const path = join(lease.workFolder, `pull-${identity}`);
  let isResumable = false;
  context.workers.standBy();
  const copy = await open(path, 'a', 0o600);
  try {
    const content = await measure(copyChunks(context, file.name, copy, path));
    // A read-once mailbox has dropped the file by now, and what was read is all that there will ever be.
    const after = await source.stat(file.name).catch(() => undefined);
    const isWhole = after ? isSameFile(after, file) : content.size >= file.size;
    return isWhole ? await openArchive(home).add(path, context.now(), content) : undefined;
  } catch (error) {
    isResumable = error instanceof ReadFailed && source.traits.resumesReads;
    throw error;
  } finally {
    await copy.close();
    if (!isResumable) await rm(path, { force: true });
  }
}

/** Yields every byte of the file: first those that the copy already has, then the rest as they are added to it. */
async function* copyChunks(
  { source }: RouteContext,
  name: string,
  copy: FileHandle,
  path: string,
): AsyncGenerator<Buffer> {
  const { size } = await copy.stat();
  if (size > 0) yield* createReadStream(path);
  const behind = new WriteBehind(path, WRITE_BEHIND_MS);
  for await (const chunk of readChunks(source, name, size)) {
    // The chunk is hashed while it is written.
    const written = copy.appendFile(chunk);
    written.catch(() => undefined);
    yield chunk;
    await written;
    if (!behind.isBusy) behind.nudge();
  }
}
