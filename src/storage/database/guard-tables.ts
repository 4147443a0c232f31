import type { Generated } from 'kysely';

/** The pause of one route, or of one partner or remote. A row whose `until` has passed means nothing. */
interface PausesTable {
  kind: 'route' | 'partner';
  name: string;
  who: string;
  reason: string;
  since: string;
  until: string | null;
}

/** A finished translation that a guard has stopped. Its files are in the archive, and nothing of it is committed. */
interface HeldRunsTable {
  transferId: number;
  /** An operator has released it, and the gateway is still to act on that. */
  released: Generated<0 | 1>;
  /** JSON: a `HeldRun`. */
  run: string;
}

export interface GuardTables {
  pauses: PausesTable;
  heldRuns: HeldRunsTable;
}

export type Pause = Readonly<PausesTable>;
