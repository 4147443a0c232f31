import { stat, statfs } from 'node:fs/promises';
import { resolve } from 'node:path';
import { listEndpoints, localFolders } from '../../config/endpoint.js';
import { HOME } from '../../config/home.js';
import type { AlertsConfig } from '../../config/alerts.js';
import type { RouteConfig } from '../../config/route.js';
import type { CreateCheck } from './conditions.js';

/** An alert clears only with this much more room than raises it, so that a disk at the line does not flap. */
const CLEARING_MARGIN = 1.2;

interface Disk {
  /** The first of the home's folders that is on it. */
  readonly folder: string;
  readonly free: number;
  readonly size: number;
}

/** The disks under the ledger, the archive and the routes' folders. Folders that cannot be read are skipped. */
export async function listDisks(home: string, routes: readonly RouteConfig[]): Promise<Disk[]> {
  const own = [HOME.data, HOME.archive];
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

export function minFreeBytes({ size }: Disk, floor: AlertsConfig['minFreeDisk']): number {
  return 'bytes' in floor ? floor.bytes : (size * floor.percent) / 100;
}

export function describeSpace({ folder, free, size }: Disk): string {
  const gigabytes = (bytes: number): string => `${(bytes / 1e9).toFixed(1)} GB`;
  return `the disk of ${folder} has ${gigabytes(free)} free of ${gigabytes(size)}`;
}

export const fillingDisks: CreateCheck = ({ home, config }, routes) => ({
  scope: 'disk',
  async find(active) {
    return (await listDisks(home, routes)).flatMap((disk) => {
      const key = `disk ${disk.folder}`;
      const margin = active.some(({ standingKey }) => standingKey === key) ? CLEARING_MARGIN : 1;
      if (disk.free >= minFreeBytes(disk, config.alerts.minFreeDisk) * margin) return [];
      return { key, kind: 'disk', message: `${describeSpace(disk)}; when it is full, files wait` };
    });
  },
  explainEnd: () => 'the disk has room again',
});
