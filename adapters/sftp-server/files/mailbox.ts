import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { Refusal, STATUS } from '../../sftp-common/status.js';
import { type Attributes, toAttributes, type Entry, folderAttributes, type Listing } from './attributes.js';
import { type Download, removeCollected, startDownload } from './outbox.js';
import { removeUpload, renameUpload, startUpload } from './inbox.js';
import {
  BOXES,
  isReachable,
  locate,
  lstatIfThere,
  normalPath,
  noSuchFile,
  type MailboxPath,
} from './paths.js';
import type { Upload, UploadIntent } from './upload.js';
import type { FileContext } from './context.js';

/** All that a partner can do: put files in /inbox, and take them from /outbox. Paths are the partner's. */
export class Mailbox {
  /** Some clients run `stat` or `chmod` by name on a file that they still have open. */
  readonly #uploads = new Map<string, Upload>();

  constructor(private readonly context: FileContext) {}

  async stat(path: string): Promise<Attributes> {
    if (normalPath(path) === '/') return folderAttributes(Date.now());
    const located = await this.#locate(path);
    // The boxes themselves are the admin's, who may make one a link to another volume.
    const stats = located.name === '' ? await stat(located.path) : await lstatIfThere(located.path);
    const attributes =
      this.#uploads.get(located.path)?.attributes ??
      toAttributes(stats) ??
      this.context.recent.uploads.get(located.path);
    if (attributes?.size) this.context.recent.shown.set(located.path, true);
    else this.context.recent.shown.delete(located.path);
    if (!attributes) throw noSuchFile();
    return attributes;
  }

  async list(path: string): Promise<Listing> {
    const attributes = await this.stat(path);
    if (normalPath(path) === '/')
      return { attributes, unread: BOXES.map((name) => ({ name, ...attributes })) };
    const located = await this.#locate(path);
    const names = (await readdir(located.path)).filter(
      (name) => !name.startsWith('.') && isReachable(located.box, name),
    );
    const unread: Entry[] = [];
    for (const name of names.sort()) {
      const found = toAttributes(await lstatIfThere(join(located.path, name)));
      if (found) unread.push({ name, ...found });
    }
    return { attributes, unread };
  }

  async download(path: string): Promise<Download> {
    const located = await this.#locate(path);
    if (located.box !== 'outbox') throw new Refusal(STATUS.permissionDenied, 'Only /outbox can be read');
    return startDownload(this.context, located);
  }

  async upload(path: string, intent: UploadIntent): Promise<Upload> {
    const located = await this.#locateInInbox(path);
    const upload = await startUpload(this.context, located, intent, () => this.#uploads.delete(located.path));
    this.#uploads.set(located.path, upload);
    return upload;
  }

  /** Modes and times are accepted and not kept: the time of a file here is that of its arrival. */
  async setAttributes(path: string, size: number | undefined): Promise<void> {
    await this.#locateInInbox(path);
    const current = await this.stat(path);
    if (size !== undefined && size !== current.size)
      throw new Refusal(STATUS.permissionDenied, 'The size of a file cannot be changed by its name');
  }

  async rename(from: string, to: string): Promise<void> {
    return renameUpload(this.context, await this.#locateInInbox(from), await this.#locateInInbox(to));
  }

  async remove(path: string): Promise<void> {
    const located = await this.#locate(path);
    return located.box === 'inbox'
      ? removeUpload(this.context, located)
      : removeCollected(this.context, located);
  }

  #locate(path: string): Promise<MailboxPath> {
    return locate(this.context.partner(), path);
  }

  async #locateInInbox(path: string): Promise<MailboxPath> {
    if (!normalPath(path).startsWith('/inbox/'))
      throw new Refusal(STATUS.permissionDenied, 'Files can be written only in /inbox');
    return this.#locate(path);
  }
}
