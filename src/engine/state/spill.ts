import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openScratchStore } from './sqlite-store.js';
import type { Collection, Store } from './store.js';

/** Collections on disk that last for one run. The folder is private, since they hold personal data. */
export class Spill {
  private opened: { readonly folder: string; readonly store: Store } | undefined;
  private count = 0;

  constructor(private readonly parent: string = tmpdir()) {}

  collection<T>(): Collection<T> {
    if (!this.opened) {
      const folder = mkdtempSync(join(this.parent, 'crossdock-spill-'));
      this.opened = { folder, store: openScratchStore(join(folder, 'spill.db')) };
    }
    return this.opened.store.collection(String(this.count++));
  }

  remove(): void {
    if (!this.opened) return;
    this.opened.store.close();
    rmSync(this.opened.folder, { recursive: true, force: true });
  }
}
