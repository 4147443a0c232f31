import { readFileSync, writeFileSync } from 'node:fs';

/** Gathers the licences of the packages, given as their folders, that have gone into a bundle. */
export function writeLicences(path, folders) {
  const licences = [...new Set(folders)].map(
    (folder) => `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(`${folder}/LICENSE`, 'utf8')}`,
  );
  writeFileSync(path, licences.join('\n\n'));
}
