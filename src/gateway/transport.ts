import type { Readable } from 'node:stream';

/** All that the gateway knows of how files come and go, and all that an adapter knows of the gateway. */

export interface FileEntry {
  readonly name: string;
  readonly size: number;
  readonly modifiedMs: number;
}

interface Endpoint {
  /** For messages, such as `outbox/dor` or `bank:/incoming`. */
  readonly label: string;
  /** `undefined` only when the folder was read and has no such file: a folder that cannot be read throws. */
  stat(name: string): Promise<FileEntry | undefined>;
  /** A file that is already gone is no error. */
  remove(name: string): Promise<void>;
  /** Lets go of connections and watchers. */
  close(): Promise<void>;
}

export interface Source extends Endpoint {
  /** Plain files only. */
  list(): Promise<readonly FileEntry[]>;
  /** Reads from `start` to the end of the file, whatever its listed size. */
  read(name: string, start?: number): Promise<Readable>;
  /** Moves a file to another folder of the same machine, never over another file. */
  move(name: string, folder: string): Promise<void>;
  /** Hints that something has changed. The gateway also scans on a timer. */
  watch?(changed: () => void): void;
}

export interface Destination extends Endpoint {
  /**
   * Whether a staged file's being gone proves that it was renamed. It does where only the gateway removes its
   * temporary files, and not on a partner's server, whose clean-up may.
   */
  readonly absenceProvesRename: boolean;
  /** The server forbids renaming, so a file is put under its final name. */
  readonly direct: boolean;
  /** Copies a local file in, durably, and checks its size. With `resume`, it goes on from what is there. */
  put(name: string, localPath: string, options?: { readonly resume?: boolean }): Promise<void>;
  /** One atomic rename. Gives `false`, and does nothing, if `to` is taken and `overwrite` is not set. */
  rename(from: string, to: string, options?: { readonly overwrite?: boolean }): Promise<boolean>;
}

export interface PartnerVisit {
  readonly partner: string;
  readonly address: string;
}

/** What the SFTP server tells the gateway. `path` is the file's absolute path on this machine. */
export type PartnerEvent = PartnerVisit &
  (
    | { readonly kind: 'signed-in'; readonly method: string; readonly fingerprint?: string }
    | { readonly kind: 'refused'; readonly reason: string }
    | { readonly kind: 'uploaded' | 'downloaded' | 'deleted'; readonly path: string; readonly bytes: number }
  );

/** Resolves once the event is in the ledger. `downloaded` means that the file was read to its end. */
export type PartnerEventSink = (event: PartnerEvent) => Promise<void>;

const TEMPORARY_NAME = /^[.~]|\.(tmp|temp|part|partial|filepart|crdownload|swp)$|~$/i;

/** Hidden and temporary names are never ready, and never shown to a partner in its outbox. */
export function isTemporaryName(name: string): boolean {
  return TEMPORARY_NAME.test(name);
}
