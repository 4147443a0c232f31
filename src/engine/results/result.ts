import type { PhysicalFormat } from '../../record/file/file.js';
import type { Finding, FindingCount } from '../../common/errors/findings.js';
import type { ControlResult } from '../../format/validate/totals.js';
import type { OpenItemTotals } from '../state/open-items.js';

/** Every record read is used, filtered or rejected. */
export interface Tally<T> {
  readonly read: T;
  readonly used: T;
  readonly filtered: T;
  readonly rejected: T;
}

/** The result of a check, a conversion or a mapping. It is plain JSON and holds no personal data. */
export interface RunResult extends Tally<number> {
  /** `held`: something failed, and there is no output. */
  readonly status: 'ok' | 'held';
  /** Whether only rejected records hold it, so that it would pass with `onError: skip`. */
  readonly skippable: boolean;
  /** The number of detail records written. */
  readonly written: number;
  readonly findings: readonly Finding[];
  /** Complete, even where `findings` has been capped. */
  readonly findingCounts: readonly FindingCount[];
  readonly inputs: readonly InputResult[];
  /** The inputs that were only looked up in, and so are in no tally. Not set if there are none. */
  readonly lookups?: readonly InputResult[];
  readonly outputs: readonly OutputResult[];
  readonly reports: readonly ReportFile[];
  readonly figures: Readonly<Record<string, string>>;
  /** What is open after a run that passed. Not set if nothing is. */
  readonly openItems?: readonly OpenItemTotals[];
}

export interface InputResult extends Tally<number> {
  readonly name: string;
  readonly file: string;
  /** Not set for a table. */
  readonly format?: string;
  readonly form?: PhysicalFormat;
  /** The number of records as a TAG counts them, control records included. */
  readonly records: number;
  /** The number of detail records. */
  readonly details: number;
  /** The parts of its dataset name that come from its records. */
  readonly nameParts?: Readonly<Record<string, string>>;
  /** In dollars, as exact decimal text. */
  readonly amounts?: Tally<string>;
  /** The number of records whose amount could not be read, and so is missing from `amounts`. Not set if there is none. */
  readonly unreadableAmounts?: number;
  readonly filteredBy: Readonly<Record<string, number>>;
  /** What its headers and trailers state, against what was counted. */
  readonly controls: readonly ControlResult[];
  /** Its rejected records, as a file that can be corrected and sent in again. */
  readonly rejectsPath?: string;
  /** The numbers that the records kept at `rejectsPath` have in this input, in order, such as `2,5-9`. */
  readonly rejectedNumbers?: string;
}

export interface OutputResult {
  readonly name: string;
  readonly path: string;
  readonly format?: string;
  readonly form?: PhysicalFormat;
  /** The number of records as a TAG counts them, control records included. */
  readonly records: number;
  readonly details: number;
  readonly amount?: string;
  /** For `fillDatasetName`, at the time of sending. */
  readonly datasetName?: string;
  readonly nameParts: Readonly<Record<string, string>>;
  readonly replacesList: boolean;
  readonly movesMoney: boolean;
}

export interface ReportFile {
  readonly name: string;
  readonly path: string;
}
