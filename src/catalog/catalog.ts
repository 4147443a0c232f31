import type { Format } from '../format/model/format.js';
import type { Mapping } from '../engine/mapping/mapping.js';

/** The formats and mappings on offer. Asking for one that is not throws a `UsageError` with the nearest id. */
export interface Catalog {
  format(id: string): Promise<Format>;
  formats(): Promise<readonly Format[]>;
  mapping(id: string): Promise<Mapping>;
  mappings(): Promise<readonly Mapping[]>;
}
