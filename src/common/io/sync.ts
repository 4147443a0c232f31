/** Getting what was written onto the disk. */
import { closeSync, fdatasync, openSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';

interface SyncOptions {
  /** Permissions to set first. */
  readonly mode?: number;
  /** The path may be on a network share. Some have no permissions or cannot sync a folder, which is then no error. */
  readonly mayBeShare?: boolean;
}

/** Makes a file's content, or a folder's names, survive a power cut. */
export async function syncPath(path: string, { mode, mayBeShare }: SyncOptions = {}): Promise<void> {
  const tolerate = (codes: readonly unknown[]) => (error: NodeJS.ErrnoException) => {
    if (!mayBeShare || !codes.includes(error.code)) throw error;
  };
  const handle = await open(path, 'r');
  try {
    if (mode !== undefined) await handle.chmod(mode).catch(tolerate(['EPERM', 'ENOTSUP']));
    await handle.sync().catch(tolerate(['EINVAL']));
  } finally {
    await handle.close();
  }
}

/**
 * Syncs a growing file in the background from time to time, so that the final sync has little left to wait for. It
 * uses a descriptor of its own, so a write error is still reported to that final sync.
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

  /** A sync is under way. This only changes between turns of the event loop, so a caller that blocks cannot use it. */
  get isBusy(): boolean {
    return this.underWay > 0;
  }

  /** Starts a sync if one is due. It is cheap enough to call after every write. */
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

/** A pipe or a device has nothing to sync, and a file that cannot be opened is left to the final sync. */
function openIfPlain(path: string): number | undefined {
  try {
    return statSync(path).isFile() ? openSync(path, 'r') : undefined;
  } catch {
    return undefined;
  }
}
