import { mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { soleLease, type Lease } from '../../gateway/cluster/lease.js';

/**
 * Lends a private folder beside the archive, within a home's work folder or a tenure's.
 * Whatever is not kept from it is removed.
 */
export async function inWorkFolder<T>(
  owner: string | Pick<Lease, 'workFolder'>,
  use: (folder: string) => Promise<T>,
): Promise<T> {
  const { workFolder } = typeof owner === 'string' ? soleLease(owner) : owner;
  const folder = await mkdtemp(join(workFolder, 'run-'));
  try {
    return await use(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
