import { randomInt } from 'node:crypto';
import { Refusal, STATUS } from '../../sftp-common/status.js';
import type { Entry } from '../files/attributes.js';
import { Download } from '../files/outbox.js';
import type { Mailbox } from '../files/mailbox.js';
import { normalPath } from '../files/paths.js';
import { Upload } from '../files/upload.js';
import type { Handles } from './handles.js';
import type { Replies } from './replies.js';
import { MAX_DATA, MAX_PACKET, REQUEST, type Request } from './requests.js';

export interface Session {
  readonly mailbox: Mailbox;
  readonly handles: Handles;
  readonly replies: Replies;
  /** The most that the client is told it may write at once. */
  readonly writeSize: number;
}

/**
 * On Ctrl-C, OpenSSH closes an upload just as if it were whole, and SFTP states no length. What tells the two
 * apart is that it fills every write but the last of a file. So the size of a write is one that hardly any
 * file's length is a multiple of, and differs in each session, so that such a file gets through the next time.
 */
export function chooseWriteSize(): number {
  return MAX_DATA - 1 - 2 * randomInt(16_384);
}

/** Adds its own reply, or gives `OK` to have a plain success sent. */
type Handler = (request: Request, session: Session) => Promise<unknown> | unknown;

const OK = Symbol('ok');
const VERSION = 3;
const OPEN = { write: 2, append: 4, create: 8, truncate: 16 };
const NAMES_PER_REPLY = 100;

const denied = (message: string): Refusal => new Refusal(STATUS.permissionDenied, message);
const endOfFile = new Refusal(STATUS.endOfFile, 'End of file');

const open: Handler = async (request, { mailbox, handles, replies }) => {
  const path = request.text();
  const flags = request.uint32();
  const size = request.sizeAttribute();
  const intent = { size, append: Boolean(flags & OPEN.append), truncate: Boolean(flags & OPEN.truncate) };
  const changesFile = flags & (OPEN.write | OPEN.append | OPEN.create | OPEN.truncate);
  const handle = await handles.add(() =>
    changesFile ? mailbox.upload(path, intent) : mailbox.download(path),
  );
  replies.handle(request.id, handle);
};

const read: Handler = async (request, { handles, replies }) => {
  const file = handles.get(request.text());
  const offset = request.uint64();
  const wanted = request.uint32();
  if (!(file instanceof Download)) throw denied('This is not open for reading');
  const length = await file.read(replies.roomForData(Math.min(wanted, MAX_DATA)), offset);
  if (length === 0 && wanted > 0) throw endOfFile;
  replies.data(request.id, length);
};

const write: Handler = async (request, { handles, writeSize }) => {
  const file = handles.get(request.text());
  const offset = request.uint64();
  const bytes = request.bytes();
  if (!(file instanceof Upload)) throw denied('This is not open for writing');
  await file.write(bytes, offset, { moreToCome: bytes.length === writeSize });
  return OK;
};

const stat: Handler = async (request, { mailbox, replies }) =>
  replies.attributes(request.id, await mailbox.stat(request.text()));

const readdir: Handler = (request, { handles, replies }) => {
  const folder = handles.get(request.text());
  if (!('unread' in folder)) throw denied('This is not a folder');
  const entries: Entry[] = folder.unread.splice(0, NAMES_PER_REPLY);
  if (entries.length === 0) throw endOfFile;
  replies.names(request.id, entries);
};

const fsetstat: Handler = async (request, { handles }) => {
  const file = handles.get(request.text());
  const size = request.sizeAttribute();
  if (!(file instanceof Upload)) throw denied('This is not open for writing');
  if (size !== undefined) await file.resize(size);
  return OK;
};

const rename: Handler = (request, { mailbox }) =>
  mailbox.rename(request.text(), request.text()).then(() => OK);

const changeFolders: Handler = () => {
  throw denied('Folders cannot be made or removed');
};

const unsupported: Handler = () => {
  throw new Refusal(STATUS.unsupported, 'Not supported');
};

const EXTENSIONS = new Map<string, Handler>([
  ['posix-rename@openssh.com', rename],
  // Every upload is synced when it is closed, and counts for nothing until then.
  ['fsync@openssh.com', () => OK],
  // Without this, OpenSSH moves 32 KB a request.
  [
    'limits@openssh.com',
    ({ id }, { handles, replies, writeSize }) =>
      replies.numbers(id, [MAX_PACKET, MAX_DATA, writeSize, handles.limit]),
  ],
]);

const HANDLERS: Readonly<Record<number, Handler>> = {
  [REQUEST.init]: (_, { replies }) => replies.version(VERSION, [...EXTENSIONS.keys()]),
  [REQUEST.open]: open,
  [REQUEST.close]: (request, { handles }) => handles.close(request.text()).then(() => OK),
  [REQUEST.read]: read,
  [REQUEST.write]: write,
  [REQUEST.stat]: stat,
  [REQUEST.lstat]: stat,
  [REQUEST.fstat]: (request, { handles, replies }) =>
    replies.attributes(request.id, handles.get(request.text()).attributes),
  [REQUEST.setstat]: (request, { mailbox }) =>
    mailbox.setAttributes(request.text(), request.sizeAttribute()).then(() => OK),
  [REQUEST.fsetstat]: fsetstat,
  [REQUEST.opendir]: async (request, { mailbox, handles, replies }) =>
    replies.handle(request.id, await handles.add(() => mailbox.list(request.text()))),
  [REQUEST.readdir]: readdir,
  [REQUEST.remove]: (request, { mailbox }) => mailbox.remove(request.text()).then(() => OK),
  [REQUEST.mkdir]: changeFolders,
  [REQUEST.rmdir]: changeFolders,
  [REQUEST.realpath]: (request, { replies }) => replies.path(request.id, normalPath(request.text())),
  [REQUEST.rename]: rename,
  [REQUEST.extended]: (request, session) => (EXTENSIONS.get(request.text()) ?? unsupported)(request, session),
};

/** Adds exactly one reply. A failure of this machine is reported in full, and to the partner without its paths. */
export async function answer(
  request: Request,
  session: Session,
  report: (error: Error) => void,
): Promise<void> {
  try {
    const outcome = await (HANDLERS[request.type] ?? unsupported)(request, session);
    if (outcome === OK) session.replies.status(request.id, STATUS.ok, 'Success');
  } catch (error) {
    const refusal = error instanceof Refusal ? error : refusalFor(error as NodeJS.ErrnoException, report);
    session.replies.status(request.id, refusal.status, refusal.message);
  }
}

function refusalFor(error: NodeJS.ErrnoException, report: (error: Error) => void): Refusal {
  const { code = '' } = error;
  if (['ENOENT', 'ENOTDIR', 'ELOOP'].includes(code)) return new Refusal(STATUS.noSuchFile, 'No such file');
  if (code === 'ENAMETOOLONG') return new Refusal(STATUS.failure, 'The name is too long');
  report(error);
  const isFull = ['ENOSPC', 'EDQUOT'].includes(code);
  return new Refusal(STATUS.failure, isFull ? 'The disk is full' : 'The server failed; try again later');
}
