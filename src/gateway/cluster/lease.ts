import { workFolder } from '../../storage/archive/archive.js';

/** The work folder of a node's tenure begins with this. */
export const LEASE_FOLDER_PREFIX = 'route-';

/**
 * A gateway's hold on a route. With several nodes it may end at any instant, even between two statements, and the
 * node learn of it only later. The ledger then refuses the node; these keep it from doing harm anywhere else.
 */
export interface Lease {
  /** Tells it from every other tenure of the route. `null` for a gateway that has its home to itself. */
  readonly id: string | null;
  /** For files that are still being made. */
  readonly workFolder: string;
  /** A way into the route's source folder that the next holder takes away. */
  readonly sourceLink?: string;
  /** Throws if the tenure has ended. */
  confirm(): Promise<void>;
  /** Runs work under a lock that other nodes wait for. */
  withLock<T>(lock: string, work: () => Promise<T>): Promise<T>;
}

/** It lasts as long as the process. */
export function soleLease(home: string): Lease {
  return {
    id: null,
    workFolder: workFolder(home),
    confirm: () => Promise.resolve(),
    withLock: (_, work) => work(),
  };
}
