import { reaches } from '../storage/database/access-tables.js';
import type { FileRole } from '../storage/database/tables.js';
import type { Role } from '../config/roles.js';

/** The lowest role that has each permission. The API enforces this, and the pages only hide what would be refused. */
export const NEEDED_ROLE = {
  /** See everything, with personal fields masked, and check a file. */
  view: 'viewer',
  /** Retry, release, resend and discard, and dismiss an alert. */
  operate: 'operator',
  /** See one record unmasked. */
  reveal: 'operator',
  /** Download reports and rejected records. */
  'download-reports': 'operator',
  /** Download whole inputs and outputs. */
  'download-data': 'admin',
  /** See and correct what the mappings remember. */
  'edit-state': 'admin',
  audit: 'admin',
} as const satisfies Record<string, Role>;

export type Permission = keyof typeof NEEDED_ROLE;

export const PERMISSIONS = Object.keys(NEEDED_ROLE) as Permission[];

export function downloadNeeds(file: FileRole): Permission {
  return file === 'report' || file === 'rejects' ? 'download-reports' : 'download-data';
}

export function may(role: Role, permission: Permission): boolean {
  return reaches(role, NEEDED_ROLE[permission]);
}
