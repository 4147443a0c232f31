import type { Generated, Kysely, Selectable } from 'kysely';
import type { Severity } from '../../common/errors/findings.js';
import type { AccessTables } from './access-tables.js';
import type { AlertTables } from './alert-tables.js';
import type { StateTables } from './state-tables.js';
import type { GuardTables } from './guard-tables.js';

/** The ledger, or a transaction on it. Every time in it is an ISO instant in UTC, as text. */
export type Ledger = Kysely<Tables>;

export const STATUSES = [
  'received',
  'held',
  'duplicate',
  'retrying',
  'delivered',
  'collected',
  'failed',
  'recalled',
] as const;
export type Status = (typeof STATUSES)[number];

/** What is next for a transfer. One that has ended has no step. */
export type Step = 'gather' | 'translate' | 'deliver';

/** Why a transfer is held, or has failed. */
export type Cause =
  | 'rejects'
  | 'volume'
  | 'repeat'
  | 'unusual'
  | 'approval'
  | 'bad-file'
  | 'incomplete'
  | 'unreadable'
  | 'doubtful'
  | 'unconfirmed'
  | 'discarded'
  | 'superseded';

/** One file, or one set of files, on its way along a route. */
interface TransfersTable {
  id: Generated<number>;
  route: string;
  /** The name of its first file. */
  file: string;
  /** The names that it came and went under, in lower case, for searching. */
  names: string;
  status: Status;
  step: Step | null;
  cause: Cause | null;
  /** What it is waiting for or why it stopped, in words. */
  reason: string | null;
  /** Counts its changes, so that each can be made on condition that no other came first. */
  version: Generated<number>;
  /** A hash of the content of all its inputs, for finding duplicates. */
  fingerprint: string | null;
  /** The checks that an operator has overridden, separated by commas. */
  waived: Generated<string>;
  /** Failed attempts to translate, and when the next is due. */
  attempts: Generated<number>;
  dueAt: string | null;
  read: number | null;
  used: number | null;
  filtered: number | null;
  rejected: number | null;
  written: number | null;
  receivedAt: string;
  updatedAt: string;
  deliveredAt: string | null;
}

/**
 * An `encrypted` file came in an envelope, such as OpenPGP, and its content becomes an `input`. `changes` are those of
 * a held run to the mapping's state. An `abandoned` file was the output of a held run that was then made again.
 */
export type FileRole = 'input' | 'encrypted' | 'output' | 'report' | 'rejects' | 'changes' | 'abandoned';

/** A file in the archive. Several rows may share a path, as a file that is only moved does. */
interface FilesTable {
  id: Generated<number>;
  transferId: number;
  role: FileRole;
  /** The name of the mapping's input or output. */
  label: string;
  /** For an output, the dataset name before it is filled. */
  name: string;
  /** Relative to the archive. */
  path: string;
  size: number;
  sha256: string;
  createdAt: string;
  format: string | null;
  encoding: string | null;
  framing: string | null;
  /** Physical records, as a TAG counts them. */
  records: number | null;
  details: number | null;
  /** In dollars, as exact decimal text. */
  amount: string | null;
  /** The `encrypted` file that it came out of. */
  decryptedFrom: number | null;
  /** For `changes` that a repair made, the input that they are to. */
  repairOf: number | null;
  /** When the sender finished writing it. */
  arrivedAt: string | null;
  tagCount: number | null;
  tagTime: string | null;
  /** The name of a TAG that came with it and could not be understood. */
  badTag: string | null;
  /** JSON: the parts of the dataset name that come from the records. */
  nameParts: string | null;
  replacesList: Generated<0 | 1>;
  movesMoney: Generated<0 | 1>;
  /** When retention removed its content. */
  purgedAt: string | null;
}

/** Each distinct layout that any file was read or written with. It holds no personal data, and is never removed. */
interface LayoutsTable {
  /** Of the text of `layout`. */
  sha256: string;
  /** The id of the format that it is a version of. */
  format: string;
  /** JSON: a `LayoutSnapshot`. */
  layout: string;
}

/** One reading or writing of a file with a layout. Rows are only ever added, and a file's latest is its layout. */
interface FileLayoutsTable {
  id: Generated<number>;
  fileId: number;
  sha256: string;
}

/** A received file that is still at its source: not removed yet, or left there for good. */
interface ReceiptsTable {
  id: Generated<number>;
  route: string;
  /** The source's label. */
  source: string;
  name: string;
  size: number;
  modifiedMs: number;
  sha256: string;
  tagName: string | null;
  tagModifiedMs: number | null;
  state: 'to-clear' | 'remembered';
}

/**
 * - `pending`: nothing is known to be at the destination.
 * - `staged`: whole under its temporary name, and no rename has been tried.
 * - `renaming`: it may have its final name, or not.
 * - `renamed`: it has, and its TAG or its Connect:Direct job is to follow.
 * - `unconfirmed`: nothing can show whether the partner got it.
 * - `withdrawn`: given up, and its temporary files are still to be removed; then `cancelled`.
 * - `recalled`: it was delivered, and its transfer has been undone.
 */
export type DeliveryState =
  | 'pending'
  | 'staged'
  | 'renaming'
  | 'renamed'
  | 'delivered'
  | 'unconfirmed'
  | 'withdrawn'
  | 'cancelled'
  | 'recalled';

/** One sending of one file to one destination. */
interface DeliveriesTable {
  id: Generated<number>;
  transferId: number;
  fileId: number;
  route: string;
  /** The destination's index in the route's list of destinations. */
  position: number;
  /** Such as `outbox/dor` or `bank:/incoming`. */
  destination: string;
  /** JSON: the destination's config, fixed when the file is staged. */
  target: string | null;
  /** A random part of its temporary names, which makes them unique. */
  token: string;
  /** With several nodes, the id of the one lease that may use those names. */
  holder: string | null;
  /** The tokens of earlier leases whose temporary files are still to be taken over, separated by spaces. */
  formerTokens: string | null;
  state: DeliveryState;
  version: Generated<number>;
  /** The final name, recorded before the rename is tried. */
  name: string | null;
  /** The bytes sent, which are not the archived file's when it is encrypted. */
  size: number | null;
  /** The partner whose outbox it is in. */
  partner: string | null;
  attempts: Generated<number>;
  dueAt: string | null;
  error: string | null;
  /** It has been sent again, and the later delivery is the one that counts. */
  replaced: Generated<0 | 1>;
  deliveredAt: string | null;
  collectedAt: string | null;
  /** When a partner first opened it over SFTP. */
  openedAt: string | null;
  /** It was given up while in doubt, and may have arrived even if no name is recorded. */
  mayHaveArrived: Generated<0 | 1>;
  /** Since when it counts as never sent: it was taken back unread, or the partner never processed it. */
  revokedAt: string | null;
  /** Its files may lie under hidden names. While `begun` they are to be put back, and once `decided` to be removed. */
  takeBack: 'begun' | 'decided' | null;
}

/** What happened, to a transfer or to the gateway as a whole. Rows are only ever added. */
interface EventsTable {
  id: Generated<number>;
  transferId: number | null;
  at: string;
  kind: string;
  message: string;
  /** The operator or partner who did it; `null` for the gateway. */
  who: string | null;
  why: string | null;
}

interface ResultsTable {
  transferId: number;
  /** JSON: a `StoredResult`. */
  result: string;
}

interface FindingsTable {
  transferId: number;
  position: number;
  severity: Severity;
  code: string;
  file: string;
  record: number | null;
  field: string | null;
  firstColumn: number | null;
  lastColumn: number | null;
  cell: string | null;
  message: string;
}

interface PartnerEventsTable {
  id: Generated<number>;
  at: string;
  partner: string;
  address: string;
  kind: string;
  file: string | null;
  bytes: number | null;
  /** How the partner signed in, or why it was refused. */
  detail: string | null;
}

/** How a route's source has been answering, and where its schedule stands. */
interface RoutesTable {
  name: string;
  /** When the source was last listed without error, to within a minute. */
  polledAt: string | null;
  failures: Generated<number>;
  dueAt: string | null;
  error: string | null;
  /** Every scheduled run up to this instant has been made. */
  collatedTo: string | null;
}

interface FlagsTable {
  name: string;
  reason: string;
}

export interface Tables extends AccessTables, AlertTables, StateTables, GuardTables {
  transfers: TransfersTable;
  files: FilesTable;
  layouts: LayoutsTable;
  fileLayouts: FileLayoutsTable;
  receipts: ReceiptsTable;
  deliveries: DeliveriesTable;
  events: EventsTable;
  results: ResultsTable;
  findings: FindingsTable;
  partnerEvents: PartnerEventsTable;
  routes: RoutesTable;
  flags: FlagsTable;
}

export type Transfer = Selectable<TransfersTable>;
export type FileRow = Selectable<FilesTable>;
export type Receipt = Selectable<ReceiptsTable>;
export type Delivery = Selectable<DeliveriesTable>;
export type LedgerEvent = Selectable<EventsTable>;
export type RouteHealth = Selectable<RoutesTable>;
