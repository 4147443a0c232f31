import type { InputFile, OutputFile } from '../../format/model/files.js';
import type { TableOptions } from '../../table/model/table.js';
import type { Store } from '../state/store.js';

export type { InputFile, OutputFile };

export interface CheckOptions {
  /** Wall time in the gateway's zone, as `yyyy-MM-ddTHH:mm:ss`; by default, this machine's. */
  readonly now?: string;
  readonly settings?: Readonly<Record<string, unknown>>;
  /** An existing folder for reports, worklists and rejected records. Without it, none are made. */
  readonly reportFolder?: string;
}

export interface PipelineOptions extends CheckOptions {
  /** What a rejected record does: `hold` the whole file, which is the default, or `skip` that record. */
  readonly onError?: 'hold' | 'skip';
}

export interface RunOptions extends PipelineOptions {
  readonly inputs: Readonly<Record<string, InputFile | readonly InputFile[]>>;
  readonly outputs: Readonly<Record<string, OutputFile>>;
  /** Needed by a mapping that keeps state. The caller commits it if the run passes. */
  readonly state?: Store;
  /** Goes on with a table that repeats an earlier one after a different one was processed. */
  readonly allowRepeat?: boolean;
  /** Where joins spill; by default, the system's folder for temporary files. */
  readonly scratchFolder?: string;
  readonly table?: TableOptions;
}
