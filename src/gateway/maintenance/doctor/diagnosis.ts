import type { Catalog } from '../../../catalog/catalog.js';
import type { PartnersConfig, SftpConfig } from '../../../config/sftp.js';
import type { Plan } from '../../routes/plan.js';

/** A `problem` stops files from moving or exposes them. A `warning` may be intended. `mend` is the fix, under its JSON key. */
export type Diagnosis =
  | { readonly status: 'ok'; readonly message: string }
  | { readonly status: 'warning' | 'problem'; readonly message: string; readonly mend: string };

/** The start-up steps that need the built-in mappings or the adapters. Each throws what `serve` would. */
export interface Probes {
  openCatalog(home: string): Promise<Catalog>;
  loadSite(home: string): Promise<unknown>;
  parsePartnerKeys(home: string, partners: PartnersConfig): void;
  readHostKey(home: string, sftp: SftpConfig): { readonly fingerprint: string };
}

export interface DoctorContext extends Plan {
  readonly home: string;
  readonly probes: Probes;
}

export function ok(message: string): Diagnosis {
  return { status: 'ok', message };
}

export function problem(message: string, fix: string): Diagnosis {
  return { status: 'problem', message, mend: fix };
}

export function warning(message: string, fix: string): Diagnosis {
  return { status: 'warning', message, mend: fix };
}

/** Returns what was found or, if that is nothing, the message that all is well. */
export function orElse(found: Diagnosis[], allIsWell: string): Diagnosis[] {
  return found.length > 0 ? found : [ok(allIsWell)];
}
