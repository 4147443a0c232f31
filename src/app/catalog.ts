import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { builtIn } from '../../mappings/index.js';
import type { Catalog } from '../catalog/catalog.js';
import type { CustomFiles } from '../catalog/registry/files.js';

const CONFIG_FILE = 'config/crossdock.yaml';

/** Looked for in the text, because loading zod and yaml would double a small command's time. */
const SITE_KEY = /^(?!\s*#).*\b(formats|mappings)["']?\s*:/m;

/** What a thread is started with, so that it has the catalog that was checked, and reads no layout for itself. */
export interface ThreadData {
  readonly home: string;
  readonly siteFiles?: CustomFiles;
}

/** The formats and mappings of a home, as its files are now. */
export async function openCatalog(home: string): Promise<Catalog> {
  return catalogOf(await readSite(home));
}

/** Empty where the home has no config. */
export function configText(home: string): string {
  const path = join(home, CONFIG_FILE);
  return existsSync(path) ? readFileSync(path, 'utf8') : '';
}

/** `undefined` for a home that has no formats or mappings of its own. */
export async function readSite(home: string): Promise<CustomFiles | undefined> {
  const text = configText(home);
  if (!SITE_KEY.test(text)) return undefined;
  const { readSiteFiles } = await import('../catalog/registry/files.js');
  return readSiteFiles(resolve(home), { name: CONFIG_FILE, text }, builtIn);
}

export async function catalogOf(files: CustomFiles | undefined): Promise<Catalog> {
  return files
    ? (await import('../catalog/registry/custom-catalog.js')).siteCatalog(files, builtIn)
    : builtIn;
}
