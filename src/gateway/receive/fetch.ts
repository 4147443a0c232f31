import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { open, rm, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { measure, openArchive, type ArchivedFile } from '../../storage/archive/archive.js';
import { WriteBehind } from '../../common/io/sync.js';
import { plural } from '../../common/values/text.js';
import type { FileEntry, Source } from '../transport.js';
import { describeError } from '../retry.js';
import type { RouteContext } from '../route-context.js';
import { isSameFile } from '../stability.js';

/** Far more than any TAG holds. */
const TAG_BYTES = 4_096;
const WRITE_BEHIND_MS = 30;
/** How often a wait between two reads looks whether the gateway is stopping. */
const STOP_CHECK_MS = 100;

/** A file could not be read from its source. Any other error of a fetch is a fault of this machine. */
export class ReadFailed extends Error {
  /** Trying again will not help until someone changes the file's permissions or its name. */
  readonly denied: boolean;

  constructor(name: string, error: unknown) {
    super(`${name} cannot be read: ${describeError(error)}`);
    this.denied = ['EACCES', 'EPERM', 'EILSEQ'].includes((error as NodeJS.ErrnoException).code ?? '');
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

/** Why a copy may not be the whole file. */
export interface Doubt {
  readonly why: string;
  /** The source has dropped the file, so the copy is all that there will ever be. */
  readonly isGone: boolean;
}

export interface Fetched {
  readonly archived: ArchivedFile;
  readonly doubt?: Doubt;
}

type Content = Pick<ArchivedFile, 'size' | 'sha256'>;
type Verdict = 'whole' | 'read again' | Doubt;

/** Copies a file into the archive. Gives `undefined` if the file changed while it was read, and can be read again. */
export async function fetchFile(
  context: RouteContext,
  file: FileEntry,
  { hasTag }: { readonly hasTag: boolean },
): Promise<Fetched | undefined> {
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
    const verdict = await judgeCopy(context, file, content, hasTag);
    if (verdict === 'read again') {
      context.log.info({ file: file.name }, 'it changed while it was read, and will be read again');
      return undefined;
    }
    const archived = await openArchive(home).add(path, context.now(), content);
    return { archived, doubt: verdict === 'whole' ? undefined : verdict };
  } catch (error) {
    if (!(error instanceof ReadFailed)) throw error;
    if (source.traits.mayServeOnce && (await isGone(source, file.name))) {
      context.log.warn({ file: file.name }, `${error.message}, and it is gone from ${source.label}`);
      if ((await copy.stat()).size === 0) throw error;
      const doubt = { why: 'the reading broke off, and the server has dropped the file', isGone: true };
      return { archived: await openArchive(home).add(path, context.now()), doubt };
    }
    // Without a listed size, the next file of this name could not be told from this one.
    isResumable = source.traits.resumesReads && file.size > 0;
    throw error;
  } finally {
    await copy.close();
    if (!isResumable) await rm(path, { force: true });
  }
}

/** A source that does not answer proves nothing. */
function isGone(source: Source, name: string): Promise<boolean> {
  return source.stat(name).then(
    (entry) => entry === undefined,
    () => false,
  );
}

/** Compares what was read with what the source listed before, and with what it has now. */
async function judgeCopy(
  context: RouteContext,
  file: FileEntry,
  content: Content,
  hasTag: boolean,
): Promise<Verdict> {
  const { source } = context;
  const { mayServeOnce } = source.traits;
  const after = await source.stat(file.name).catch(() => 'unknown' as const);
  if (after === undefined || after === 'unknown') {
    if (content.size >= file.size) return 'whole';
    const why = `the server listed ${plural(file.size, 'byte')} and served ${content.size}`;
    return mayServeOnce ? { why, isGone: after === undefined } : 'read again';
  }
  // What a mailbox has under the name by now may be its next file.
  if (!isSameFile(after, file))
    return mayServeOnce ? { why: 'it changed on the server while it was read', isGone: false } : 'read again';
  const listsNoSize = content.size !== file.size || (file.size === 0 && file.modifiedMs === 0);
  return mayServeOnce && listsNoSize && !hasTag ? judgeBySecondRead(context, file.name, content) : 'whole';
}

/** Where a listing cannot show that a file has stopped growing, two reads that are far enough apart must agree. */
async function judgeBySecondRead(context: RouteContext, name: string, first: Content): Promise<Verdict> {
  const until = performance.now() + context.route.from.stableFor;
  while (performance.now() < until) {
    if (context.phase() !== 'working') return 'read again';
    await sleep(STOP_CHECK_MS);
  }
  const second = await measure(readChunks(context.source, name)).catch(() => undefined);
  if (second?.sha256 === first.sha256) return 'whole';
  if (second && second.size > first.size) return 'read again';
  return {
    why: 'the server lists no true size, and did not serve the same bytes a second time',
    isGone: false,
  };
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
