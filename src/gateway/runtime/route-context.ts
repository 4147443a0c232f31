import type { Logger } from 'pino';
import type { Ledger } from '../../storage/database/tables.js';
import type { Clock } from '../../common/values/clock.js';
import type { Config } from '../../config/schema.js';
import type { Adapters, Destination, Endpoint, Source } from '../transport.js';
import type { StabilityTracker } from '../receive/stability.js';
import type { Route } from '../routes/route.js';
import type { Lease } from '../cluster/lease.js';
import type { KeyedMutex } from '../../common/io/mutex.js';
import type { Workers } from '../process/workers/pool.js';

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
  /** Set where these are one route's own, because a node holds it. */
  readonly lease?: Lease;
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
  /** `draining`: take no more files, but finish those in hand. `halted`: begin no further step. */
  phase(): 'working' | 'draining' | 'halted';
}
