import { Refusal, STATUS } from '../../sftp-common/status.js';
import type { Listing } from '../files/attributes.js';
import type { Download } from '../files/outbox.js';
import type { Upload } from '../files/upload.js';

type Opened = Download | Upload | Listing;

/** What one connection may have open, over all of its channels. */
export interface HandleBudget {
  readonly limit: number;
  used: number;
  /** The server is stopping: what is open may finish. */
  draining: boolean;
}

/** The open files and folders of one channel. */
export class Handles {
  readonly #open = new Map<string, Opened>();
  #issued = 0;

  constructor(private readonly budget: HandleBudget) {}

  get limit(): number {
    return this.budget.limit;
  }

  async add(open: () => Promise<Opened>): Promise<string> {
    if (this.budget.draining) throw new Refusal(STATUS.failure, 'The server is stopping; try again later');
    if (this.budget.used >= this.limit) throw new Refusal(STATUS.failure, 'Too many files are open');
    this.budget.used++;
    try {
      const handle = String(++this.#issued);
      this.#open.set(handle, await open());
      return handle;
    } catch (error) {
      this.budget.used--;
      throw error;
    }
  }

  get(handle: string): Opened {
    const opened = this.#open.get(handle);
    if (!opened) throw new Refusal(STATUS.failure, 'No such handle');
    return opened;
  }

  async close(handle: string): Promise<void> {
    const opened = this.get(handle);
    this.#open.delete(handle);
    try {
      if ('finish' in opened) await opened.finish();
    } finally {
      this.budget.used--;
    }
  }

  /** Drops the handles of a client that left without closing them. No upload arrives and no download counts. */
  async abandonAll(): Promise<void> {
    const left = [...this.#open.values()];
    this.#open.clear();
    this.budget.used -= left.length;
    await Promise.all(left.flatMap((opened) => ('abandon' in opened ? [opened.abandon()] : [])));
  }
}
