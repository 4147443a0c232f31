import { DAY_MS } from '../../../src/common/values/dates.js';
import type { OpenedFile } from '../../../src/gateway/transport.js';
import type { Partner } from '../access/partner.js';
import { Recent } from '../recent.js';
import type { Attributes } from './attributes.js';

const MINUTE_MS = 60_000;
const WEEK_MS = 7 * DAY_MS;
const MAX_RANGES = 1024;

/** Which bytes of a file have been read or written, in whatever order. */
export class Coverage {
  /** In order, and none touching another. */
  #ranges: [start: number, end: number][] = [];

  add(start: number, end: number): void {
    if (start === end) return;
    const before = this.#ranges.filter(([, rangeEnd]) => rangeEnd < start);
    const after = this.#ranges.filter(([rangeStart]) => rangeStart > end);
    const touched = this.#ranges.slice(before.length, this.#ranges.length - after.length).flat();
    const merged: [number, number] = [Math.min(start, ...touched), Math.max(end, ...touched)];
    // Forgetting a range errs on the safe side: the file does not count as whole.
    this.#ranges = [...before, merged, ...after].slice(0, MAX_RANGES);
  }

  cutAt(size: number): void {
    this.#ranges = this.#ranges.flatMap(([start, end]) =>
      start < size ? [[start, Math.min(end, size)]] : [],
    );
  }

  isWhole(size: number): boolean {
    const [start, end] = this.#ranges[0] ?? [0, 0];
    return start === 0 && end >= size;
  }
}

/** How far a partner has got with one file. It outlives a connection, so that a resumed download counts. */
export class Progress {
  readonly served = new Coverage();
  /** Bytes that were sent may not have arrived. A close after the last of them shows that they did. */
  closedAtEnd = false;
}

/** What the server remembers of files from one connection to the next. */
export class FileMemory {
  readonly downloads = new Recent<Progress>(WEEK_MS);
  readonly collected = new Recent<true>(WEEK_MS);
  /** Paths whose file `afterDownload` has deleted. A partner's script may go on to delete them itself. */
  readonly deleted = new Recent<true>(DAY_MS);
}

/** What the server remembers for one connection. Another must not see it, or it would resume a file that is gone. */
export class ConnectionMemory {
  /** Clients run `stat` and `chmod` on what they have just sent, by when the gateway may have taken it. */
  readonly uploads = new Recent<Attributes>(MINUTE_MS);
  /** Paths at which `stat` last showed a file with content. */
  readonly shown = new Recent<true>(MINUTE_MS);
}

/** What the code that handles files knows of a partner who has signed in. */
export interface FileContext {
  /** A function, since a reload may change the partner's settings. */
  partner(): Partner;
  readonly memory: FileMemory;
  readonly recent: ConnectionMemory;
  readonly maxFileSize: number;
  record(kind: 'uploaded' | 'downloaded' | 'deleted', path: string, bytes: number): Promise<void>;
  wasCollected(path: string): Promise<boolean>;
  noteOpened(path: string): Promise<OpenedFile | undefined>;
  onProblem(error: Error): void;
}
