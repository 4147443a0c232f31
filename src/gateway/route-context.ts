import type { Logger } from 'pino';
import type { KeyedMutex } from '../common/io/mutex.js';
import type { Clock } from '../common/values/clock.js';
import type { Config } from '../config/schema.js';
import type { Ledger } from '../storage/database/tables.js';
import type { Workers } from './process/workers/pool.js';
import type { Route } from './routes/route.js';
import type { StabilityTracker } from './stability.js';
import type { Adapters, Destination, Endpoint, Source } from './transport.js';

/** What all routes share. */
export interface Services {
  readonly home: string;
  readonly config: Config;
  readonly ledger: Ledger;
  readonly now: Clock;
  readonly log: Logger;
  readonly workers: Workers;
  readonly adapters: Adapters;
  /** Keeps routes that share mapping state from running at once. */
  readonly withStateLock: KeyedMutex;
  /** Set on a node of a cluster, where each route has services of its own under its lease. */
  readonly lease?: Lease;
}

/**
 * A gateway's right to run a route. With several nodes it may end at any instant, even between two statements, and
 * the node learn of it only later. The ledger then refuses the node; these members keep it from doing harm elsewhere.
 */
export interface Lease {
  /** Differs from that of every other lease. `null` for a gateway that has its home to itself. */
  readonly id: string | null;
  /** For files that are still being made. */
  readonly workFolder: string;
  /** A symbolic link to the route's source folder. The next lease removes it, which fences this node off. */
  readonly sourceLink?: string;
  /** Throws if the lease has ended. */
  confirm(): Promise<void>;
  /** Runs work under a lock that other nodes wait for. */
  withLock<T>(lock: string, work: () => Promise<T>): Promise<T>;
}

/** All that the steps of one route are handed. Nothing in it need survive a restart. */
export interface RouteContext extends Services {
  readonly route: Route;
  readonly lease: Lease;
  readonly source: Source;
  readonly stability: StabilityTracker;
  destination(endpoint: Endpoint): Destination;
  /** Whether something that is waiting out a back-off should be tried now. */
  isDue(what: string, dueAt: string | null): boolean;
  /** `draining`: take no more files, but finish those in progress. `halted`: begin no further step. */
  phase(): 'working' | 'draining' | 'halted';
}
