import type { Readable } from 'node:stream';
import type { Endpoint } from '../config/endpoint.js';

/** All that the gateway knows of how files come and go, and all that an adapter knows of the gateway. */

export type { Endpoint };
export type { RemoteConfig } from '../config/sftp.js';

/** How the gateway reaches its endpoints. Opening one makes no connection. */
export interface Adapters {
  /** With `link`, a local folder's files are removed only through that path, so removing the link fences the node. */
  source(endpoint: Endpoint, link?: string): Source;
  destination(endpoint: Endpoint): Destination;
}

/** One way to reach the folders of one machine. `adapters/registry.ts` lists them. */
export interface Transport {
  source(path: string, link?: string): Source;
  destination(path: string): Destination;
}

/** How transports differ. The gateway asks these, and never which transport it has. */
export interface Traits {
  /** Without rename, a file is written under its final name. */
  readonly canRename: boolean;
  /**
   * Whether a staged file's being gone proves that it was renamed. It does where only the gateway removes its
   * temporary files, and not on a partner's server, whose clean-up may.
   */
  readonly absenceProvesRename: boolean;
  /** Whether a read that broke off goes on from where it stopped. */
  readonly resumesReads: boolean;
  /** Whether a file may be served only once, as by a mailbox, so that what was read must be kept. */
  readonly mayServeOnce?: boolean;
  /** How often a source is scanned, unless its route sets `every`. */
  readonly pollMs: number;
  /** How often a delivery looks whether a name that was taken has come free. */
  readonly nameWaitMs: number;
  /** The longest wait between two attempts after failures. */
  readonly maxBackOffMs: number;
}

/** Trying something on this machine costs nothing, while another party's server may lock out a client that insists. */
export const MAX_BACK_OFF_MS = { local: 15_000, remote: 300_000 } as const;

export interface FileEntry {
  readonly name: string;
  readonly size: number;
  readonly modifiedMs: number;
}

interface OpenEndpoint {
  /** For messages, such as `outbox/dor` or `bank:/incoming`. */
  readonly label: string;
  readonly traits: Traits;
  /** `undefined` only when the folder was read and has no such file: a folder that cannot be read throws. */
  stat(name: string): Promise<FileEntry | undefined>;
  /** A file that is already gone is no error. */
  remove(name: string): Promise<void>;
  /** Closes connections and watchers. */
  close(): Promise<void>;
}

export interface Source extends OpenEndpoint {
  /** Plain files only. */
  list(): Promise<readonly FileEntry[]>;
  /** Reads from `start` to the end of the file, whatever its listed size. */
  read(name: string, start?: number): Promise<Readable>;
  /** Moves a file to another folder of the same machine, never over another file. */
  move(name: string, folder: string): Promise<void>;
  /** Hints that something has changed. The gateway also scans on a timer. */
  watch?(changed: () => void): void;
}

/** A file was written whole, and was gone once it had been closed: the other side may have it. */
export class TakenOnClose extends Error {}

export interface Destination extends OpenEndpoint {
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

/** A delivered file that a partner has open on the SFTP server. */
export interface OpenedFile {
  isTakenBack(): Promise<boolean>;
}

const TEMPORARY_NAME = /^[.~]|\.(tmp|temp|part|partial|filepart|crdownload|writing|swp)$|~$/i;

/** Hidden and temporary names are never ready, and never shown to a partner in its outbox. */
export function isTemporaryName(name: string): boolean {
  return TEMPORARY_NAME.test(name);
}
