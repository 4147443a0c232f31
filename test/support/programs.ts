import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** Debian and Ubuntu keep the server's programs off the path, in a folder for each version. */
const POSTGRES_VERSIONS = '/usr/lib/postgresql';

export function locateProgram(name: string): string | undefined {
  const versions = existsSync(POSTGRES_VERSIONS) ? readdirSync(POSTGRES_VERSIONS) : [];
  const folders = [
    ...(process.env.PATH ?? '').split(delimiter),
    '/usr/sbin',
    ...versions
      .sort((a, b) => Number(b) - Number(a))
      .map((version) => join(POSTGRES_VERSIONS, version, 'bin')),
  ];
  return folders.map((folder) => join(folder, name)).find(existsSync);
}

/** The path of an outside program. Where it is missing, tests skip with a notice, and in CI they fail. */
export function findProgram(name: string): string | undefined {
  const path = locateProgram(name);
  if (path) return path;
  if (process.env.CI) throw new Error(`${name} is not installed, and CI must run the tests that need it`);
  console.warn(`${name} is not installed: skipping the tests that need it`);
  return undefined;
}
