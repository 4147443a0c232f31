import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The path of an outside program. Where it is missing, tests skip with a notice, and in CI they fail. */
export function findProgram(name: string) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin'];
  const path = folders.map((folder) => join(folder, name)).find(existsSync);
  if (path) return path;
  if (process.env.CI) throw new Error(`${name} is not installed, and CI must run the tests that need it`);
  console.warn(`${name} is not installed: skipping the tests that need it`);
  return undefined;
}
