import type { At, Outcome } from '../mapping/mapping.js';
import type { RunProgress } from '../results/progress.js';

export type Settle = (values: never, at: At) => Outcome;

export type Scanned = 'sound' | 'unchecked' | 'controls';

/** The fields that will be read, where that is known. A source may give the others too. */
export type Only = readonly string[];

/** One input file of a run, be it records or a table. */
export interface InputSource {
  /** Stops without a word at a fault in the file, which `settle` reports. */
  scan(which: Scanned, only?: Only): Iterable<unknown>;
  /** Reads the file with all of its checks, has each sound detail settled, and enters the result. */
  settle(settle: Settle, progress: RunProgress, only?: Only): void;
  close(): void;
}

export const unsound: Outcome = { is: 'rejected', remarks: [] };
