import type { Generated, Selectable } from 'kysely';

/** The mappings' state, and the journal of its changes. Keys and values are personal data. */

interface StatesTable {
  name: string;
  /** Counts its commits. */
  version: number;
}

interface StateEntriesTable {
  state: string;
  collection: string;
  key: string;
  value: string;
}

/** One step in the history of a state. */
interface StateCommitsTable {
  state: string;
  /** The version that it gave the state. */
  version: number;
  /** Random. After a restore the same version is given out again, with another stamp. */
  stamp: string;
  /** A transfer's translation, an operator's change, or the undoing of a translation. */
  kind: 'run' | 'correction' | 'rollback';
  transferId: number | null;
  at: string;
  /** How many entries it set or deleted. */
  changed: number;
  /** JSON: the `Reads` of a run. */
  reads: string | null;
  undone: Generated<0 | 1>;
  /** Retention has removed its changes and its reads. */
  purged: Generated<0 | 1>;
}

/** An entry that a commit set or deleted. */
interface StateChangesTable {
  state: string;
  version: number;
  collection: string;
  key: string;
  /** The value before the commit, or `null` if there was no such entry. */
  previous: string | null;
}

export interface StateTables {
  states: StatesTable;
  stateEntries: StateEntriesTable;
  stateCommits: StateCommitsTable;
  stateChanges: StateChangesTable;
}

export type StateCommit = Selectable<StateCommitsTable>;
