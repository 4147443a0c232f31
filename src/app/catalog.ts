import { builtIn } from '../../mappings/index.js';
import type { Catalog } from '../catalog/catalog.js';
import type { CustomFiles } from '../catalog/registry/files.js';
import { hasConfig } from '../config/home.js';

// Every command loads this module, so it loads yaml only in a home, and zod only for custom formats and mappings.

/** What a thread is started with, so that it has the catalog that was checked, and reads no layout for itself. */
export interface ThreadData {
  readonly home: string;
  readonly siteFiles?: CustomFiles;
}

/** The formats and mappings of a home, as its files are now. */
export async function openCatalog(home: string): Promise<Catalog> {
  return catalogOf(await readSite(home));
}

/** `undefined` for a home that has no custom formats or mappings. */
export async function readSite(home: string): Promise<CustomFiles | undefined> {
  const config = hasConfig(home) ? (await import('../config/file.js')).readConfigFile(home) : undefined;
  if (!config?.has('formats') && !config?.has('mappings')) return undefined;
  const { readCustomFiles } = await import('../catalog/registry/files.js');
  return readCustomFiles(home, config, builtIn);
}

export async function catalogOf(files: CustomFiles | undefined): Promise<Catalog> {
  if (!files) return builtIn;
  const { toConfigFile } = await import('../config/file.js');
  const { createCustomCatalog } = await import('../catalog/registry/custom-catalog.js');
  return createCustomCatalog(files, toConfigFile(files.configText), builtIn);
}
