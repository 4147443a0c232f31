import type { FileEntry } from './transport.js';

/** The failed attempts to read or remove a file since it last changed. */
interface Attempts {
  failures: number;
  retryAt: string | null;
}

interface Observation extends FileEntry, Attempts {
  readonly sinceMs: number;
}

export function isSameFile(one: FileEntry, other: Omit<FileEntry, 'name'>): boolean {
  return one.size === other.size && one.modifiedMs === other.modifiedMs;
}

/**
 * Tracks how long each file of a source has been unchanged. That is observed, and never read from a file's date,
 * which may come from a server whose clock is wrong or be kept from the original.
 */
export class StabilityTracker {
  private seen = new Map<string, Observation>();
  private readonly uploads = new Map<string, number>();
  private firstLookMs: number | undefined;

  update(listing: readonly FileEntry[]): void {
    const now = performance.now();
    this.firstLookMs ??= now;
    const next = new Map<string, Observation>();
    for (const entry of listing) {
      const before = this.seen.get(entry.name);
      const isUnchanged = before && isSameFile(before, entry);
      next.set(entry.name, isUnchanged ? before : { ...entry, sinceMs: now, failures: 0, retryAt: null });
    }
    this.seen = next;
  }

  /** The time since the source was first listed. */
  watchedForMs(): number {
    return performance.now() - (this.firstLookMs ?? performance.now());
  }

  unchangedForMs(name: string): number {
    return performance.now() - (this.seen.get(name)?.sinceMs ?? performance.now());
  }

  /** Notes that a partner has closed an upload, so the file is whole at this size. */
  uploaded(name: string, size: number): void {
    this.uploads.set(name, size);
  }

  wasUploaded({ name, size }: FileEntry): boolean {
    return this.uploads.get(name) === size;
  }

  /** The caller counts its failures in the object that it is given. */
  attemptsOn(name: string): Attempts {
    return this.seen.get(name) ?? { failures: 0, retryAt: null };
  }

  forget(name: string): void {
    this.seen.delete(name);
    this.uploads.delete(name);
  }
}
