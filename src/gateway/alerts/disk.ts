import { stat, statfs } from 'node:fs/promises';
import { relative, resolve } from 'node:path';
import { listEndpoints, localFolders } from '../../config/endpoint.js';
import { archivePath } from '../../storage/archive/archive.js';
import { dataFolder } from '../../storage/database/open.js';
import type { AlertsConfig } from '../../config/alerts.js';
import type { RouteConfig } from '../../config/route.js';
import type { RoutesCheck } from './trouble.js';

/** An alert clears only with this much more room than raises it, so that a disk at the line does not flap. */
const CLEARING_MARGIN = 1.2;

export interface Disk {
  /** The first of the home's folders that is on it. */
  readonly folder: string;
  readonly free: number;
  readonly size: number;
}

/** The disks under the ledger, the archive and the routes' folders. A folder that cannot be seen has none. */
export async function disksOf(home: string, routes: readonly RouteConfig[]): Promise<Disk[]> {
  const own = [dataFolder(home), archivePath(home)].map((path) => relative(home, path));
  const ofRoutes = localFolders(listEndpoints(routes));
  const disks = new Map<number, Disk>();
  for (const folder of new Set([...own, ...ofRoutes])) {
    const path = resolve(home, folder);
    const [entry, space] = await Promise.all([stat(path), statfs(path)]).catch(() => []);
    if (entry && space && !disks.has(entry.dev))
      disks.set(entry.dev, { folder, free: space.bavail * space.bsize, size: space.blocks * space.bsize });
  }
  return [...disks.values()].filter(({ size }) => size > 0);
}

export function leastFree({ size }: Disk, floor: AlertsConfig['minFreeDisk']): number {
  return 'bytes' in floor ? floor.bytes : (size * floor.percent) / 100;
}

export function describeSpace({ folder, free, size }: Disk): string {
  const gigabytes = (bytes: number): string => `${(bytes / 1e9).toFixed(1)} GB`;
  return `the disk of ${folder} has ${gigabytes(free)} free of ${gigabytes(size)}`;
}

export const fillingDisks: RoutesCheck = ({ home, config }, routes) => ({
  scope: 'disk',
  async find(standing) {
    return (await disksOf(home, routes)).flatMap((disk) => {
      const key = `disk ${disk.folder}`;
      const margin = standing.some(({ standingKey }) => standingKey === key) ? CLEARING_MARGIN : 1;
      if (disk.free >= leastFree(disk, config.alerts.minFreeDisk) * margin) return [];
      return { key, kind: 'disk', message: `${describeSpace(disk)}; when it is full, files wait` };
    });
  },
  resolutionOf: () => 'the disk has room again',
});
