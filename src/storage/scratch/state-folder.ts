import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { openStore } from './scratch.js';
import type { Store } from '../../engine/state/store.js';

/** Opens the state of one name in the folder that `--state` gives, making both if need be. */
export function openStateFolder(folder: string, name: string): Store {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  return openStore(join(folder, `${name}.db`));
}
