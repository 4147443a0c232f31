import type { PhysicalFormat } from '../../record/file/file.js';
import type { Finding, FindingCount } from '../../common/errors/findings.js';

/** Every record read is used, filtered or rejected. */
export interface Tally<T> {
  readonly read: T;
  readonly used: T;
  readonly filtered: T;
  readonly rejected: T;
}

/** What a check or a mapping came to. It is plain JSON and holds no personal data. */
export interface RunResult extends Tally<number> {
  /** `held`: something failed, and there is no output. */
  readonly status: 'ok' | 'held';
  /** Only rejected records hold it, so it would pass with `onError: skip`. */
  readonly skippable: boolean;
  /** Detail records written. */
  readonly written: number;
  readonly findings: readonly Finding[];
  /** Complete, even where `findings` has been capped. */
  readonly findingCounts: readonly FindingCount[];
  readonly inputs: readonly InputResult[];
  readonly outputs: readonly OutputResult[];
  readonly reports: readonly ReportFile[];
  readonly figures: Readonly<Record<string, string>>;
}

export interface InputResult extends Tally<number> {
  readonly name: string;
  readonly file: string;
  /** Not set for a table. */
  readonly format?: string;
  readonly form?: PhysicalFormat;
  /** Physical records, control records included, as a TAG counts them. */
  readonly records: number;
  /** Detail records alone. */
  readonly details: number;
  /** The parts of its dataset name that come from its records. */
  readonly nameParts?: Readonly<Record<string, string>>;
  /** In dollars, as exact decimal text. */
  readonly amounts?: Tally<string>;
  readonly filteredBy: Readonly<Record<string, number>>;
  /** What its headers and trailers state, against what was counted. */
  readonly controls: readonly ControlResult[];
  /** Its rejected records, as a file that can be mended and dropped again. */
  readonly rejectsPath?: string;
}

export interface ControlResult {
  readonly field: string;
  readonly stated: string;
  readonly computed: string;
}

export interface OutputResult {
  readonly name: string;
  readonly path: string;
  readonly format?: string;
  readonly form?: PhysicalFormat;
  /** Physical records, control records included, as a TAG counts them. */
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
