import type { FileEntry } from '../transport.js';

interface Sighting extends FileEntry {
  readonly sinceMs: number;
  failures: number;
  retryAt: string | null;
}

export function isSameFile(one: FileEntry, other: Omit<FileEntry, 'name'>): boolean {
  return one.size === other.size && one.modifiedMs === other.modifiedMs;
}

/**
 * Since when each file of a source has looked as it does. Stillness is observed, and never read from a file's
 * date, which may come from a server whose clock is wrong or be kept from the original.
 */
export class StabilityTracker {
  private seen = new Map<string, Sighting>();
  private readonly uploads = new Map<string, number>();

  private firstLookMs: number | undefined;

  update(listing: readonly FileEntry[]): void {
    const now = performance.now();
    this.firstLookMs ??= now;
    const next = new Map<string, Sighting>();
    for (const entry of listing) {
      const before = this.seen.get(entry.name);
      const isStill = before && isSameFile(before, entry);
      next.set(entry.name, isStill ? before : { ...entry, sinceMs: now, failures: 0, retryAt: null });
    }
    this.seen = next;
  }

  watchedForMs(): number {
    return performance.now() - (this.firstLookMs ?? performance.now());
  }

  stillForMs(name: string): number {
    return performance.now() - (this.seen.get(name)?.sinceMs ?? performance.now());
  }

  /** A partner has closed this upload, so it is whole. */
  uploaded(name: string, size: number): void {
    this.uploads.set(name, size);
  }

  wasUploaded({ name, size }: FileEntry): boolean {
    return this.uploads.get(name) === size;
  }

  /** Failed attempts on the file as it now looks, which the caller may count up. */
  troubleWith(name: string): Pick<Sighting, 'failures' | 'retryAt'> {
    return this.seen.get(name) ?? { failures: 0, retryAt: null };
  }

  forget(name: string): void {
    this.seen.delete(name);
    this.uploads.delete(name);
  }
}
