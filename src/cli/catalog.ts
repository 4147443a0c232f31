import { builtIn } from '../../mappings/index.js';
import type { Catalog } from '../format/catalog.js';

/** The formats and mappings of a home. */
export async function openCatalog(_home: string): Promise<Catalog> {
  return builtIn;
}
