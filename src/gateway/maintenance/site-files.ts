import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { readConfigFile } from '../../config/file.js';
import { HOME } from '../../config/home.js';

/** Folders of a home that hold traffic or programs, and no part of its setup. */
const NOT_SETUP = new RegExp(
  `^(${HOME.data}|${HOME.inbox}|${HOME.outbox})(/|$)|(^|/)(node_modules|\\.git)(/|$)`,
);

interface SetupFiles {
  /** Relative to the home. */
  readonly inside: readonly string[];
  /** Files that the config names elsewhere on the machine. */
  readonly outside: readonly string[];
}

/**
 * Lists the files of a home's setup, for a backup: `config/`, `keys/`, and each file that the config names, with the rest of its
 * folder, since a layout or a mapping may draw on its neighbours. The config need not be valid.
 */
export function listSetupFiles(home: string): SetupFiles {
  const values = readConfigFile(home)?.scalars() ?? [];
  const named = values.map((value) => resolve(home, value)).filter(isFile);
  const isInside = (path: string): boolean => !relative(home, path).startsWith('../');
  const own = named.filter(isInside).map((path) => relative(home, path));
  const folders = new Set([
    dirname(HOME.config),
    HOME.keys,
    ...own.map((path) => dirname(path)).filter((folder) => folder !== '.'),
  ]);
  const inside = [...own, ...[...folders].flatMap((folder) => filesUnder(home, folder))];
  return {
    inside: [...new Set(inside)].filter((path) => !NOT_SETUP.test(path) && !/[\\\p{Cc}]/u.test(path)),
    outside: [...new Set(named.filter((path) => !isInside(path)))],
  };
}

function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

function filesUnder(home: string, folder: string): string[] {
  if (NOT_SETUP.test(folder) || !existsSync(join(home, folder))) return [];
  return readdirSync(join(home, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return filesUnder(home, path);
    return isFile(join(home, path)) ? path : [];
  });
}
