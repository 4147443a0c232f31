import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { Refusal, STATUS } from '../../sftp-common/status.js';
import { type Attributes, attributesOf, type Entry, folderAttributes, type Listing } from './attributes.js';
import type { Download } from './download.js';
import { removeUpload, renameUpload, startUpload } from './inbox.js';
import { removeCollected, startDownload } from './outbox.js';
import { BOXES, isReachable, locate, lstatIfThere, normalPath, noSuchFile, type Place } from './places.js';
import type { Upload, UploadIntent } from './upload.js';
import type { Visit } from './visit.js';

/** All that a partner can do: put files in /inbox, and take them from /outbox. Paths are the partner's. */
export class Mailbox {
  /** Some clients run `stat` or `chmod` by name on a file that they still have open. */
  readonly #uploads = new Map<string, Upload>();

  constructor(private readonly visit: Visit) {}

  async stat(path: string): Promise<Attributes> {
    if (normalPath(path) === '/') return folderAttributes(Date.now());
    const place = await this.#locate(path);
    // The boxes themselves are the admin's, who may make one a link to another volume.
    const stats = place.name === '' ? await stat(place.path) : await lstatIfThere(place.path);
    const attributes =
      this.#uploads.get(place.path)?.attributes ??
      attributesOf(stats) ??
      this.visit.memory.uploads.get(place.path);
    if (!attributes) throw noSuchFile();
    return attributes;
  }

  async list(path: string): Promise<Listing> {
    const attributes = await this.stat(path);
    if (normalPath(path) === '/')
      return { attributes, unread: BOXES.map((name) => ({ name, ...attributes })) };
    const place = await this.#locate(path);
    const names = (await readdir(place.path)).filter(
      (name) => !name.startsWith('.') && isReachable(place.box, name),
    );
    const unread: Entry[] = [];
    for (const name of names.sort()) {
      const found = attributesOf(await lstatIfThere(join(place.path, name)));
      if (found) unread.push({ name, ...found });
    }
    return { attributes, unread };
  }

  async download(path: string): Promise<Download> {
    const place = await this.#locate(path);
    if (place.box !== 'outbox') throw new Refusal(STATUS.permissionDenied, 'Only /outbox can be read');
    return startDownload(this.visit, place);
  }

  async upload(path: string, intent: UploadIntent): Promise<Upload> {
    const place = await this.#locateInInbox(path);
    const upload = await startUpload(this.visit, place, intent, () => this.#uploads.delete(place.path));
    this.#uploads.set(place.path, upload);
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
    return renameUpload(this.visit, await this.#locateInInbox(from), await this.#locateInInbox(to));
  }

  async remove(path: string): Promise<void> {
    const place = await this.#locate(path);
    return place.box === 'inbox' ? removeUpload(this.visit, place) : removeCollected(this.visit, place);
  }

  #locate(path: string): Promise<Place> {
    return locate(this.visit.partner(), path);
  }

  async #locateInInbox(path: string): Promise<Place> {
    if (!normalPath(path).startsWith('/inbox/'))
      throw new Refusal(STATUS.permissionDenied, 'Files can be written only in /inbox');
    return this.#locate(path);
  }
}
