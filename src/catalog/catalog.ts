import type { Format } from '../format/model/format.js';
import type { Mapping } from '../engine/mapping/mapping.js';

/** The formats and mappings on offer. Asking for one that is not throws a `UsageError` with the nearest id. */
export interface Catalog {
  format(id: string): Promise<Format>;
  formats(): Promise<readonly Format[]>;
  mapping(id: string): Promise<Mapping>;
  mappings(): Promise<readonly Mapping[]>;
  returnedReports(): Promise<ReturnedReports>;
}

/** What a route with `answers` needs to know of the reports that a partner's mainframe sends back. */
export interface ReturnedReports {
  /** The record length of each kind of report. */
  readonly recordLengths: readonly [number, ...number[]];
  /** Finds the end of a submission's dataset name in a report. It matches only capitals, digits and periods. */
  readonly submissionName: RegExp;
}
