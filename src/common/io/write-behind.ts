import { closeSync, fdatasync, openSync, statSync } from 'node:fs';

/**
 * Has the disk write what a growing file holds so far, on another thread, so that the sync at its end has little left
 * to wait for. That sync still hears of any failure, because this goes through a descriptor of its own.
 */
export class WriteBehind {
  private descriptor: number | undefined;
  private due: number;
  private underWay = 0;

  constructor(
    private readonly path: string,
    private readonly everyMs: number,
  ) {
    this.due = performance.now() + everyMs;
  }

  /** A caller that blocks never hears that a sync has ended, so only one that awaits can go by this. */
  get isBusy(): boolean {
    return this.underWay > 0;
  }

  /** To be called often. */
  nudge(): void {
    if (performance.now() < this.due || process.platform !== 'linux') return;
    this.due = performance.now() + this.everyMs;
    const descriptor = (this.descriptor ??= openIfPlain(this.path));
    if (descriptor === undefined) return;
    this.underWay++;
    fdatasync(descriptor, () => {
      if (--this.underWay > 0) return;
      closeSync(descriptor);
      this.descriptor = undefined;
    });
  }
}

/** A pipe or a device has nothing to sync, and a file that cannot be opened is left to its own sync. */
function openIfPlain(path: string): number | undefined {
  try {
    return statSync(path).isFile() ? openSync(path, 'r') : undefined;
  } catch {
    return undefined;
  }
}
