import { wallTime } from '../../common/values/dates.js';
import type { AlertKind, AlertRow } from '../../storage/ledger/alerts.js';
import type { Services } from '../runtime/route-context.js';
import type { Route } from '../routes/route.js';

/** Something that is wrong now. */
export interface Trouble {
  /** The same at every sighting of it, on every node. */
  readonly key: string;
  readonly kind: AlertKind;
  readonly route?: string | null;
  readonly transferId?: number | null;
  readonly message: string;
  /** How long it must last to be worth an alert. */
  readonly graceMs?: number;
  /** When it began, if that is known to be before it was first seen. */
  readonly since?: string;
}

/** What alerts need of a gateway. */
export type Watching = Pick<Services, 'home' | 'config' | 'ledger' | 'now' | 'log'>;

/** One family of troubles. */
export interface Check {
  readonly scope: string;
  /** All that are there now. `standing` are those that earlier looks found. */
  find(standing: readonly AlertRow[]): Promise<readonly Trouble[]>;
  /** What became of one that is no longer found. */
  resolutionOf(alert: AlertRow): Promise<string> | string;
}

export type RoutesCheck = (watching: Watching, routes: readonly Route[]) => Check;

/** Finds an earlier trouble again. */
export function stillStanding({ standingKey, kind, route, transferId, message }: AlertRow): Trouble {
  return { key: standingKey ?? '', kind, route, transferId, message };
}

export function describeInstant(instant: Date | string, timeZone: string): string {
  return wallTime(new Date(instant), timeZone).slice(0, -3).replace('T', ' ');
}
