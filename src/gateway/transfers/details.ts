import type { Finding } from '../../common/errors/findings.js';
import {
  findInputResult,
  findResult,
  listFindings,
  type StoredResult,
} from '../../storage/ledger/results.js';
import type { FileRow, Delivery, Ledger, LedgerEvent, Transfer } from '../../storage/database/tables.js';
import { listDeliveries, listEvents, listFiles, getTransfer } from '../../storage/ledger/transfers.js';
import { compareTotals, type OutputTotals } from './guards.js';

// These are the keys that scripts see. They are released, so none is ever renamed or removed.
const COUNT_KEYS = ['read', 'used', 'filtered', 'rejected', 'written'] as const;
const TIME_KEYS = ['receivedAt', 'updatedAt', 'deliveredAt'] as const;
const SUMMARY_KEYS = [
  'id',
  'route',
  'file',
  'status',
  'cause',
  'reason',
  ...COUNT_KEYS,
  ...TIME_KEYS,
] as const;
const EVENT_KEYS = ['at', 'kind', 'message', 'who', 'why'] as const;
const DELIVERY_KEYS = [
  'id',
  'fileId',
  'destination',
  'state',
  'name',
  'size',
  'partner',
  'attempts',
  'dueAt',
  'error',
  'deliveredAt',
  'collectedAt',
] as const;

export type Summary = Pick<Transfer, (typeof SUMMARY_KEYS)[number]>;

export type FileDetails = Omit<
  FileRow,
  'transferId' | 'repairOf' | 'nameParts' | 'replacesList' | 'movesMoney'
> & {
  readonly replacesList: boolean;
  readonly movesMoney: boolean;
};

export interface Details extends Summary {
  readonly events: readonly Pick<LedgerEvent, (typeof EVENT_KEYS)[number]>[];
  readonly inputs: readonly FileDetails[];
  readonly outputs: readonly FileDetails[];
  /** Reports and files of rejected records, from the latest run that made each. */
  readonly reports: readonly FileDetails[];
  readonly deliveries: readonly Pick<Delivery, (typeof DELIVERY_KEYS)[number]>[];
  readonly result: StoredResult | null;
  readonly findings: readonly Finding[];
  /** Empty unless a guard holds it. */
  readonly totals: readonly OutputTotals[];
}

export function summarize(transfer: Transfer): Summary {
  return pick(transfer, SUMMARY_KEYS);
}

/** All that the ledger knows of a transfer. */
export async function loadDetails(ledger: Ledger, id: number): Promise<Details> {
  const transfer = await getTransfer(ledger, id);
  const result = await findResult(ledger, id);
  const rows = await listFiles(ledger, id);
  const files = rows.map((file) => toFileDetails(file, findInputResult(result, file, rows)));
  const withRole = (...roles: FileRow['role'][]): FileDetails[] =>
    files.filter(({ role }) => roles.includes(role));
  return {
    ...summarize(transfer),
    events: (await listEvents(ledger, id)).map((event) => pick(event, EVENT_KEYS)),
    inputs: withRole('encrypted', 'input'),
    outputs: withRole('output'),
    reports: [...new Map(withRole('report', 'rejects').map((file) => [file.name, file])).values()],
    deliveries: (await listDeliveries(ledger, id)).map((delivery) => pick(delivery, DELIVERY_KEYS)),
    result: result ?? null,
    findings: await listFindings(ledger, id),
    totals: await compareTotals(ledger, transfer, rows),
  };
}

/** An input's row is written when it arrives, so its format, counts and amount come from the run that read it. */
function toFileDetails(
  { transferId: _transfer, repairOf: _repaired, nameParts: _parts, ...file }: FileRow,
  read: StoredResult['inputs'][number] | undefined,
): FileDetails {
  const asRead = read && {
    format: read.format ?? null,
    encoding: read.form?.encoding ?? null,
    framing: read.form?.framing ?? null,
    records: read.records,
    details: read.details,
    amount: read.amounts?.read ?? null,
  };
  return { ...file, ...asRead, replacesList: file.replacesList === 1, movesMoney: file.movesMoney === 1 };
}

function pick<Row, Key extends keyof Row>(row: Row, keys: readonly Key[]): Pick<Row, Key> {
  return Object.fromEntries(keys.map((key) => [key, row[key]])) as Pick<Row, Key>;
}
