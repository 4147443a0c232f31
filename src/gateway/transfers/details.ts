import type { Finding } from '../../common/errors/findings.js';
import {
  findInputResult,
  findResult,
  listFindings,
  type StoredResult,
} from '../../storage/ledger/results.js';
import type { FileRow, Delivery, Ledger, LedgerEvent, Transfer } from '../../storage/database/tables.js';
import { listDeliveries, listEvents, listFiles, getTransfer } from '../../storage/ledger/transfers.js';

/** A transfer as scripts see it. These keys are released, and never change. */
export type Summary = Omit<
  Transfer,
  'names' | 'step' | 'version' | 'fingerprint' | 'waived' | 'attempts' | 'dueAt'
>;

export type FileDetails = Omit<FileRow, 'transferId' | 'nameParts' | 'replacesList' | 'movesMoney'> & {
  readonly replacesList: boolean;
  readonly movesMoney: boolean;
};

export interface Details extends Summary {
  readonly events: readonly Omit<LedgerEvent, 'id' | 'transferId'>[];
  readonly inputs: readonly FileDetails[];
  readonly outputs: readonly FileDetails[];
  /** Reports and files of rejected records, from the latest run that made each. */
  readonly reports: readonly FileDetails[];
  readonly deliveries: readonly Omit<
    Delivery,
    | 'transferId'
    | 'route'
    | 'position'
    | 'target'
    | 'token'
    | 'holder'
    | 'formerTokens'
    | 'version'
    | 'replaced'
  >[];
  readonly result: StoredResult | null;
  readonly findings: readonly Finding[];
}

export function summarize(transfer: Transfer): Summary {
  const { id, route, file, status, cause, reason, read, used, filtered, rejected, written } = transfer;
  const { receivedAt, updatedAt, deliveredAt } = transfer;
  return {
    id,
    route,
    file,
    status,
    cause,
    reason,
    read,
    used,
    filtered,
    rejected,
    written,
    receivedAt,
    updatedAt,
    deliveredAt,
  };
}

/** All that the ledger knows of a transfer. */
export async function loadDetails(ledger: Ledger, id: number): Promise<Details> {
  const transfer = await getTransfer(ledger, id);
  const result = await findResult(ledger, id);
  const rows = await listFiles(ledger, id);
  const files = rows.map((file) => fileDetails(file, findInputResult(result, file, rows)));
  const withRole = (...roles: FileRow['role'][]): FileDetails[] =>
    files.filter(({ role }) => roles.includes(role));
  return {
    ...summarize(transfer),
    events: (await listEvents(ledger, id)).map(({ at, kind, message, who, why }) => ({
      at,
      kind,
      message,
      who,
      why,
    })),
    inputs: withRole('encrypted', 'input'),
    outputs: withRole('output'),
    reports: [...new Map(withRole('report', 'rejects').map((file) => [file.name, file])).values()],
    deliveries: (await listDeliveries(ledger, id)).map(deliveryDetails),
    result: result ?? null,
    findings: await listFindings(ledger, id),
  };
}

/** An input's row is written when it arrives, so its format, counts and amount come from the run that read it. */
function fileDetails(
  { transferId: _transfer, nameParts: _parts, ...file }: FileRow,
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

function deliveryDetails(delivery: Delivery): Details['deliveries'][number] {
  const { id, fileId, destination, state, name, size, partner } = delivery;
  const { attempts, dueAt, error, deliveredAt, collectedAt } = delivery;
  return {
    id,
    fileId,
    destination,
    state,
    name,
    size,
    partner,
    attempts,
    dueAt,
    error,
    deliveredAt,
    collectedAt,
  };
}
