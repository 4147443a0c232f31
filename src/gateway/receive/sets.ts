import { describeDuration } from '../../config/values.js';
import type { Ledger, Transfer } from '../../storage/database/tables.js';
import { changeTransfer, withName } from '../../storage/ledger/changes.js';
import { findHeldAsUnreadable, insertTransfer, listWaitingForFiles } from '../../storage/ledger/intake.js';
import { listFiles } from '../../storage/ledger/transfers.js';
import type { RouteContext } from '../route-context.js';
import type { Route } from '../routes/route.js';
import { announce, hold } from '../transfers/status.js';

/** A mapping with several inputs takes a set of files, one for each input, as one transfer. */

interface NewFile {
  readonly name: string;
  readonly input: string;
  readonly arrivedAt: string;
}

interface FileSet {
  readonly transfer: Transfer;
  /** The inputs that have come. */
  readonly present: ReadonlySet<string>;
  /** When the awaited inputs came. An optional one may come at any time. */
  readonly arrivalsMs: readonly number[];
}

/** Finds or starts the transfer that a new file belongs to, and gives its id. */
export async function assignTransfer(
  { route, now }: RouteContext,
  trx: Ledger,
  file: NewFile,
): Promise<number> {
  const at = now().toISOString();
  const waitsForMore = route.collate !== undefined || (route.inputs.length > 1 && !goesAlone(route, file));
  const joined = waitsForMore ? await findTransferToJoin(trx, route, file) : undefined;
  // A file that was held as unreadable takes over that transfer, and so keeps its place in the queue.
  const placeholder = await findHeldAsUnreadable(trx, route.name, file.name);
  if (joined && placeholder) {
    const reason = `the file could be read after all, and is part of transfer ${joined.id}`;
    const ended = { status: 'failed', step: null, cause: 'superseded', reason } as const;
    await changeTransfer(trx, placeholder, at, ended, { kind: 'superseded', message: reason });
  }
  const next = {
    status: 'received',
    step: waitsForMore ? 'gather' : 'translate',
    cause: null,
    reason: route.collate ? `waiting for the next run, at ${route.collate.at.join(' or ')}` : null,
  } as const;
  const known = joined ?? placeholder;
  if (!known) return (await insertTransfer(trx, route.name, file.name, at, next)).id;
  return (await changeTransfer(trx, known, at, { ...next, names: withName(known.names, file.name) })).id;
}

const CORRECTED_ROWS = /[._-](rejected|fixed|corrected)(?![a-z])/i;

/** Corrected rows are no part of an extract, so they neither wait for a set nor take a place in the next one. */
function goesAlone({ inputs }: Route, file: NewFile): boolean {
  return (
    CORRECTED_ROWS.test(file.name) &&
    inputs.some(({ name, standsAlone }) => standsAlone && name === file.input)
  );
}

/** The next scheduled batch, or else the oldest set that lacks this input and came near enough in time. */
async function findTransferToJoin(trx: Ledger, route: Route, file: NewFile): Promise<Transfer | undefined> {
  const isNear = (time: number): boolean => Math.abs(time - Date.parse(file.arrivedAt)) <= route.from.within;
  for (const transfer of await listWaitingForFiles(trx, route.name)) {
    if (route.collate) return transfer;
    const { present, arrivalsMs } = await loadSet(trx, route, transfer);
    if (!present.has(file.input) && (!isAwaited(route, file.input) || arrivalsMs.every(isNear)))
      return transfer;
  }
  return undefined;
}

function isAwaited({ inputs }: Route, input: string): boolean {
  return inputs.some(({ name, awaited }) => awaited && name === input);
}

async function loadSet(ledger: Ledger, route: Route, transfer: Transfer): Promise<FileSet> {
  const files = await listFiles(ledger, transfer.id);
  const awaited = files.filter(({ label }) => isAwaited(route, label));
  return {
    transfer,
    present: new Set(files.map(({ label }) => label)),
    arrivalsMs: awaited.map(({ arrivedAt, createdAt }) => Date.parse(arrivedAt ?? createdAt)),
  };
}

/**
 * Passes each complete set on to translation, and holds each whose missing files can no longer be of the same extract.
 * A set times out only with `mayGiveUp`, which says that no file in the source is about to be ready.
 */
export async function closeSets(
  context: RouteContext,
  { mayGiveUp }: { readonly mayGiveUp: boolean },
): Promise<void> {
  const { ledger, route } = context;
  const sets: FileSet[] = [];
  for (const transfer of await listWaitingForFiles(ledger, route.name))
    sets.push(await loadSet(ledger, route, transfer));
  for (const [index, { transfer, present, arrivalsMs }] of sets.entries()) {
    const now = context.now();
    const at = now.toISOString();
    const missing = route.inputs.flatMap(({ name, awaited }) => (awaited && !present.has(name) ? name : []));
    const waitedMs = now.getTime() - Math.max(...arrivalsMs, Date.parse(transfer.receivedAt));
    const isOverdue = arrivalsMs.length > 0 && waitedMs > route.from.within;
    // A file that came in time would have joined this set, and not a later one.
    const cameTooLate = sets
      .slice(index + 1)
      .some((later) => missing.some((name) => later.present.has(name)));
    const waiting = `waiting for the rest of its set: ${missing.join(' and ')}`;
    if (missing.length === 0) {
      await changeTransfer(ledger, transfer, at, { step: 'translate', reason: null });
    } else if (cameTooLate || (isOverdue && mayGiveUp)) {
      const reason =
        `${missing.join(' and ')} did not arrive within ${describeDuration(route.from.within)} of it, and files ` +
        'further apart are not one extract. Discard it and drop the whole set again';
      await hold(ledger, transfer, at, { cause: 'incomplete', reason });
      announce(context, transfer, `held: ${reason}`, 'warn');
    } else if (transfer.reason !== waiting) {
      await changeTransfer(ledger, transfer, at, { reason: waiting });
      announce(context, transfer, waiting);
    }
  }
}
