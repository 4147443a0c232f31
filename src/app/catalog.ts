import { builtIn } from '../../mappings/index.js';
import type { Catalog } from '../catalog/catalog.js';
import type { CustomFiles } from '../catalog/registry/files.js';
import type { LoadOptions } from '../format/load/options.js';
import type { Format } from '../format/model/format.js';
import { hasConfig } from '../config/home.js';

// Every command loads this module, so it loads yaml only in a home, and zod only for custom formats and mappings.

/** What a worker thread is started with. It builds its catalog from these files, and reads none from disk. */
export interface ThreadData {
  readonly home: string;
  readonly customFiles?: CustomFiles;
}

/** The formats and mappings of a home, as its files are now. */
export async function openCatalog(home: string): Promise<Catalog> {
  return createCatalog(await loadCustomFiles(home));
}

/** `undefined` for a home that has no custom formats or mappings. */
export async function loadCustomFiles(home: string): Promise<CustomFiles | undefined> {
  const config = hasConfig(home) ? (await import('../config/file.js')).readConfigFile(home) : undefined;
  if (!config?.has('formats') && !config?.has('mappings')) return undefined;
  const { readCustomFiles } = await import('../catalog/registry/files.js');
  return readCustomFiles(home, config, builtIn);
}

export async function createCatalog(files: CustomFiles | undefined): Promise<Catalog> {
  if (!files) return builtIn;
  const { toConfigFile } = await import('../config/file.js');
  const { createCustomCatalog } = await import('../catalog/registry/custom-catalog.js');
  return createCustomCatalog(files, toConfigFile(files.configText), builtIn);
}

/** Loads a copybook or a YAML layout that no config names. Its `basedOn` refers to the built-in formats. */
export async function loadLayout(options: LoadOptions): Promise<Format> {
  return (await import('../format/load/load.js')).loadFormat({ ...options, builtIn });
}
