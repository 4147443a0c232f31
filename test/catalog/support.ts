import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { openCatalog } from '../../src/app/catalog.js';
import { scratchFolder } from '../support/scratch.js';

/** A home with this config and these further files. */
export function homeWith(config: string, files: Record<string, string> = {}) {
  const home = scratchFolder();
  for (const [name, text] of Object.entries({ ...files, 'config/crossdock.yaml': config })) {
    mkdirSync(dirname(join(home, name)), { recursive: true });
    writeFileSync(join(home, name), text);
  }
  return home;
}

export function catalogWith(config: string, files: Record<string, string> = {}) {
  return openCatalog(homeWith(config, files));
}

/** Fails if the text does not have what is to be replaced. */
export function edited(text: string, ...changes: [from: string | RegExp, to: string][]) {
  return changes.reduce((before, [from, to]) => {
    const after = before.replace(from, to);
    if (after === before) throw new Error(`nothing matches ${from}`);
    return after;
  }, text);
}
