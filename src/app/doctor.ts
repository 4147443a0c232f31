import { runChecks, type CheckResult } from '../gateway/maintenance/doctor/doctor.js';
import { openCatalog } from './catalog.js';
import { ensureHostKey, resolvePartners } from './sftp.js';
import { loadSite } from './site.js';

/** Runs the doctor's checks with the built-in mappings and the real adapters. */
export function checkHome(home: string): Promise<CheckResult[]> {
  return runChecks(home, {
    openCatalog,
    loadSite,
    parsePartnerKeys: resolvePartners,
    readHostKey: ensureHostKey,
  });
}
