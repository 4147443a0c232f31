import type { Stats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { type Attributes, fileAttributes } from './attributes.js';
import { Coverage } from './coverage.js';

/** How far a partner has got with one file. It outlives a connection, so that a resumed download counts. */
export class Progress {
  readonly served = new Coverage();
  /** Bytes that were sent may not have arrived. A close after the last of them shows that they did. */
  closedAtEnd = false;
}

export class Download {
  readonly attributes: Attributes;
  #reachedEnd: boolean;

  constructor(
    private readonly file: FileHandle,
    stats: Stats,
    private readonly progress: Progress,
    private readonly onWhole: () => Promise<void>,
  ) {
    this.attributes = fileAttributes(stats.size, stats.mtimeMs);
    this.#reachedEnd = stats.size === 0;
  }

  async read(into: Buffer, offset: number): Promise<number> {
    const { bytesRead } = await this.file.read(into, 0, into.length, offset);
    this.progress.served.add(offset, offset + bytesRead);
    if (bytesRead > 0 && offset + bytesRead >= this.attributes.size) this.#reachedEnd = true;
    return bytesRead;
  }

  async finish(): Promise<void> {
    await this.file.close();
    this.progress.closedAtEnd ||= this.#reachedEnd;
    if (!this.progress.closedAtEnd || !this.progress.served.isWhole(this.attributes.size)) return;
    this.progress.closedAtEnd = false;
    await this.onWhole();
  }

  abandon(): Promise<void> {
    return this.file.close();
  }
}
