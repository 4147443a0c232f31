import type { Stats } from 'node:fs';
import { lstat } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { isTemporaryName } from '../../../src/gateway/transport.js';
import { Refusal, STATUS } from '../../sftp-common/status.js';
import type { Partner } from '../access/partner.js';

export const BOXES = ['inbox', 'outbox'] as const;
export type Box = (typeof BOXES)[number];

/** Starts the name of an upload that has not been closed. No partner can name such a file. */
export const UNFINISHED_PREFIX = '.crossdock-upload-';

const MAX_PATH_LENGTH = 1024;
/** Control characters, the other separator, and what a name that is not UTF-8 decodes to. */
const BARRED_CHARACTER = /[\p{Cc}\\\uFFFD]/u;

/** A path in a partner's two folders, whether or not anything is there. */
export interface MailboxPath {
  readonly box: Box;
  /** Empty for the box itself. */
  readonly name: string;
  /** The path on this machine. */
  readonly path: string;
}

export const noSuchFile = (): Refusal => new Refusal(STATUS.noSuchFile, 'No such file');

/** Makes a partner's path absolute, with no `.` or `..`. It cannot climb above the root. */
export function normalPath(path: string): string {
  if (path.length > MAX_PATH_LENGTH) throw new Refusal(STATUS.failure, 'The name is too long');
  if (BARRED_CHARACTER.test(path))
    throw new Refusal(STATUS.permissionDenied, 'A name is UTF-8, with no control character or backslash');
  return posix.resolve('/', path);
}

export function isReachable(box: Box, name: string): boolean {
  if (BARRED_CHARACTER.test(name)) return false;
  return box === 'outbox' ? !isTemporaryName(name) : !name.toLowerCase().startsWith(UNFINISHED_PREFIX);
}

/** The only way from a partner's path to one of this machine. It passes through no link. */
export async function locate(partner: Partner, partnerPath: string): Promise<MailboxPath> {
  const [, first, ...names] = normalPath(partnerPath).split('/');
  const box = BOXES.find((candidate) => candidate === first);
  if (!box || !names.every((name) => isReachable(box, name))) throw noSuchFile();
  let path = partner[box];
  for (const [depth, name] of names.entries()) {
    if (depth > 0 && !(await lstat(path)).isDirectory()) throw noSuchFile();
    path = join(path, name);
  }
  return { box, name: names.at(-1) ?? '', path };
}

export async function lstatIfThere(path: string): Promise<Stats | undefined> {
  try {
    return await lstat(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}
