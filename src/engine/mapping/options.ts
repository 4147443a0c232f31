import type { PhysicalFormat } from '../../record/file/file.js';
import type { TableKind, TableOptions } from '../../table/model/table.js';
import type { Store } from '../state/store.js';

export interface InputFile extends Partial<PhysicalFormat> {
  readonly path: string;
  /** What findings call it; by default, the last part of the path. */
  readonly name?: string;
  /** The number of records that its TAG states. Any other count holds the run. */
  readonly tagCount?: number;
}

export interface CheckOptions {
  /** Wall time in the gateway's zone, as `yyyy-MM-ddTHH:mm:ss`; by default, this machine's. */
  readonly now?: string;
  readonly settings?: Readonly<Record<string, unknown>>;
  /** An existing folder for reports, worklists and rejected records. Without it, none are made. */
  readonly reportFolder?: string;
}

export interface OutputFile extends Partial<PhysicalFormat> {
  /** A new file, which is synced when the run passes and removed when it does not. */
  readonly path: string;
  /** What findings and reports call it; by default, the id of its format. */
  readonly name?: string;
  /** For an output that is a table. */
  readonly kind?: TableKind;
}

export interface RunOptions extends CheckOptions {
  readonly inputs: Readonly<Record<string, InputFile | readonly InputFile[]>>;
  readonly outputs: Readonly<Record<string, OutputFile>>;
  readonly onError?: 'hold' | 'skip';
  /** Needed by a mapping that keeps state. The caller commits it if the run passes. */
  readonly state?: Store;
  /** Where joins spill; by default, the system's folder for temporary files. */
  readonly scratchFolder?: string;
  readonly table?: TableOptions;
}
