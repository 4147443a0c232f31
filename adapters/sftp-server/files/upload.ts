import { type FileHandle, rm } from 'node:fs/promises';
import { Refusal, STATUS } from '../../sftp-common/status.js';
import { type Attributes, fileAttributes } from './attributes.js';
import { Coverage } from './context.js';

/** An upload is synced in the background this often, so that little is left to sync at the close. */
const SYNC_EVERY_BYTES = 8 * 2 ** 20;

const LINE_FEED = 0x0a;
/** Besides carriage returns, a client in text mode drops a byte order mark and a final Ctrl-Z. */
const TEXT_MARK_BYTES = 4;

export interface UploadIntent {
  /** Some clients state the size of their own copy, which in text mode is more than will come. */
  readonly size?: number;
  readonly append: boolean;
  readonly truncate: boolean;
}

interface UploadPlan {
  readonly file: FileHandle;
  readonly hiddenPath: string;
  /** What the file holds already, when a partner goes on with a temporary one. */
  readonly startSize: number;
  readonly leastSize: number;
  readonly intent: UploadIntent;
  readonly maxSize: number;
  /** Gives the whole, synced file its name. */
  publish(size: number): Promise<void>;
  onClosed(): void;
}

/** A file under a hidden name, which gets its real one only if it is closed with nothing missing. */
export class Upload {
  readonly #written = new Coverage();
  #size: number;
  #promisedSize: number;
  /** The size stated at the open, less a carriage return for each line that has come. */
  #sizeAsText: number;
  #unsyncedBytes = 0;
  #syncing: Promise<void> | undefined;
  /** Clients close a file after a failed write too, and that must not publish it. */
  #failure: Error | undefined;

  constructor(private readonly plan: UploadPlan) {
    this.#size = plan.startSize;
    this.#promisedSize = plan.leastSize;
    this.#sizeAsText = (plan.intent.size ?? 0) - TEXT_MARK_BYTES;
    this.#written.add(0, plan.startSize);
  }

  get attributes(): Attributes {
    return fileAttributes(this.#size, Date.now());
  }

  write(bytes: Buffer, offset: number, { moreToCome }: { readonly moreToCome: boolean }): Promise<void> {
    return this.#change(async () => {
      const start = this.plan.intent.append ? Math.max(offset, this.#size) : offset;
      const end = start + bytes.length;
      if (end > this.plan.maxSize)
        throw new Refusal(STATUS.failure, `A file may have at most ${this.plan.maxSize} bytes`);
      for (let done = 0; done < bytes.length;) {
        done += (await this.plan.file.write(bytes, done, bytes.length - done, start + done)).bytesWritten;
      }
      this.#written.add(start, end);
      this.#size = Math.max(this.#size, end);
      if (this.#sizeAsText > this.#size) this.#sizeAsText -= countLines(bytes);
      if (moreToCome) this.#promisedSize = Math.max(this.#promisedSize, end + 1);
      this.#syncNowAndThen(bytes.length);
    });
  }

  resize(size: number): Promise<void> {
    return this.#change(async () => {
      this.#promisedSize = size;
      this.#sizeAsText = 0;
      if (size >= this.#size) return;
      await this.plan.file.truncate(size);
      this.#written.cutAt(size);
      this.#size = size;
    });
  }

  async finish(): Promise<void> {
    try {
      await this.#syncing;
      if (this.#failure) throw this.#failure;
      if (!this.#written.isWhole(Math.max(this.#size, this.#promisedSize, this.#sizeAsText)))
        throw new Refusal(
          STATUS.failure,
          'Part of the file is missing; connect anew and send it from the start',
        );
      await this.plan.file.sync();
      await this.plan.file.close();
      await this.plan.publish(this.#size);
      this.plan.onClosed();
    } catch (error) {
      await this.abandon();
      throw error;
    }
  }

  async abandon(): Promise<void> {
    this.plan.onClosed();
    await this.plan.file.close().finally(() => rm(this.plan.hiddenPath, { force: true }));
  }

  async #change(action: () => Promise<void>): Promise<void> {
    if (this.#failure) throw this.#failure;
    try {
      await action();
    } catch (error) {
      this.#failure = error as Error;
      throw error;
    }
  }

  #syncNowAndThen(newBytes: number): void {
    this.#unsyncedBytes += newBytes;
    if (this.#syncing || this.#unsyncedBytes < SYNC_EVERY_BYTES) return;
    this.#unsyncedBytes = 0;
    this.#syncing = this.plan.file.datasync().then(
      () => (this.#syncing = undefined),
      (error: Error) => void (this.#failure = error),
    );
  }
}

function countLines(bytes: Buffer): number {
  let lines = 0;
  for (let at = bytes.indexOf(LINE_FEED); at >= 0; at = bytes.indexOf(LINE_FEED, at + 1)) lines++;
  return lines;
}
