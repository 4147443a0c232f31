import { mkdirSync, readdirSync, readFileSync, renameSync, watch } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { scratchFolder } from '../support/scratch.js';

/** Takes every file away the moment that it shows, as a partner's job might. */
export function eagerPartner(folder: string) {
  const held = join(scratchFolder(), 'taken');
  const taken: { name: string; content: string }[] = [];
  const take = () => {
    for (const name of readdirSync(folder).sort()) {
      if (name.startsWith('.')) continue;
      renameSync(join(folder, name), held);
      taken.push({ name, content: readFileSync(held, 'latin1') });
    }
    return taken;
  };
  mkdirSync(folder, { recursive: true });
  const watcher = watch(folder, take);
  onTestFinished(() => watcher.close());
  return { taken: take };
}
