import type { Logger } from 'pino';
import type { Ledger } from '../../storage/database/tables.js';
import type { Clock } from '../../common/values/clock.js';
import type { Place } from '../../config/route.js';
import type { Config } from '../../config/schema.js';
import type { Destination, Source } from '../transport.js';
import type { Sightings } from '../receive/sightings.js';
import type { Route } from '../routes/route.js';
import type { Tenure } from '../cluster/tenure.js';
import type { Turns } from '../../common/io/mutex.js';
import type { Workers } from '../process/workers/pool.js';

/** How the gateway reaches places. Opening one does no I/O. */
export interface Adapters {
  /** With `link`, a folder's files are removed only by way of that path to it. */
  source(place: Place, link?: string): Source;
  destination(place: Place): Destination;
}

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
  readonly stateTurns: Turns;
  /** Set where these are one route's own, because a node holds it. */
  readonly tenure?: Tenure;
}

/** All that the steps of one route are handed. Nothing in it need survive a restart. */
export interface RouteRun extends Services {
  readonly route: Route;
  readonly tenure: Tenure;
  readonly source: Source;
  readonly sightings: Sightings;
  destination(place: Place): Destination;
  /** Whether something that is waiting out a back-off should be tried now. */
  isDue(what: string, dueAt: string | null): boolean;
  /** `draining`: take no more files, but finish those in hand. `halted`: begin no further step. */
  phase(): 'working' | 'draining' | 'halted';
}
