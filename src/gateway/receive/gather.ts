import { changeTransfer, withName } from '../../storage/ledger/changes.js';
import type { Ledger, Transfer } from '../../storage/database/tables.js';
import { listFiles } from '../../storage/ledger/transfers.js';
import { describeDuration } from '../../config/values.js';
import type { RouteContext } from '../runtime/route-context.js';
import type { Route } from '../routes/route.js';
import { announce, hold } from '../transfers/timeline.js';

interface Newcomer {
  readonly name: string;
  readonly input: string;
  readonly arrivedAt: string;
}

export function newTransfer(
  ledger: Ledger,
  route: Route,
  file: string,
  at: string,
  further: Partial<Transfer> = {},
): Promise<Transfer> {
  return ledger
    .insertInto('transfers')
    .values({
      route: route.name,
      file,
      names: withName('', file),
      status: 'received',
      step: 'gather',
      receivedAt: at,
      updatedAt: at,
      ...further,
    })
    .returningAll()
    .executeTakeFirstOrThrow();
}

/** The transfers that wait for more files, oldest first. */
export function gathering(ledger: Ledger, route: Route): Promise<Transfer[]> {
  return ledger
    .selectFrom('transfers')
    .selectAll()
    .where((row) => row.and({ route: route.name, step: 'gather', status: 'received' }))
    .orderBy('id')
    .execute();
}

/** The transfer that was held because a file of this name could not be read. */
export function heldAsUnreadable(ledger: Ledger, route: Route, file: string): Promise<Transfer | undefined> {
  return ledger
    .selectFrom('transfers')
    .selectAll()
    .where((row) => row.and({ route: route.name, status: 'held', cause: 'unreadable', file }))
    .executeTakeFirst();
}

/** Finds or makes the transfer that a new file belongs to. */
export async function placeFile(run: RouteContext, trx: Ledger, file: Newcomer): Promise<number> {
  const { route } = run;
  const at = run.now().toISOString();
  const gathers = route.collate !== undefined || route.inputs.length > 1;
  const joined = gathers ? await transferWithRoom(trx, route, file) : undefined;
  // A file that was held as unreadable keeps its place in the queue.
  const standIn = await heldAsUnreadable(trx, route, file.name);
  if (joined && standIn) {
    const reason = `the file could be read after all, and is part of transfer ${joined.id}`;
    const ended = { status: 'failed', step: null, cause: 'superseded', reason } as const;
    await changeTransfer(trx, standIn, at, ended, { kind: 'superseded', message: reason });
  }
  const next = {
    status: 'received',
    step: gathers ? 'gather' : 'translate',
    cause: null,
    reason: route.collate ? `waiting for the next run, at ${route.collate.at.join(' or ')}` : null,
  } as const;
  const known = joined ?? standIn;
  if (!known) return (await newTransfer(trx, route, file.name, at, next)).id;
  return (await changeTransfer(trx, known, at, { ...next, names: withName(known.names, file.name) })).id;
}

async function transferWithRoom(trx: Ledger, route: Route, file: Newcomer): Promise<Transfer | undefined> {
  for (const transfer of await gathering(trx, route)) {
    if (route.collate) return transfer;
    const { present, times } = await membersOf(trx, route, transfer);
    const isNear = (time: number): boolean =>
      Math.abs(time - Date.parse(file.arrivedAt)) <= route.from.within;
    const isAwaited = route.inputs.some(({ name, awaited }) => awaited && name === file.input);
    if (!present.has(file.input) && (!isAwaited || times.every(isNear))) return transfer;
  }
  return undefined;
}

/** The inputs that a set has, and when the awaited ones came. The others may come at any time. */
async function membersOf(
  ledger: Ledger,
  route: Route,
  transfer: Transfer,
): Promise<{ present: Set<string>; times: number[] }> {
  const files = await listFiles(ledger, transfer.id);
  const timed = files.filter(({ label }) =>
    route.inputs.some(({ name, awaited }) => awaited && name === label),
  );
  return {
    present: new Set(files.map(({ label }) => label)),
    times: timed.map(({ arrivedAt, createdAt }) => Date.parse(arrivedAt ?? createdAt)),
  };
}

/**
 * Sends on each set that is whole. It holds each set whose other files can no longer be of the same extract, but
 * gives up waiting for them only with `mayGiveUp`, which says that no file is about to be ready.
 */
export async function closeSets(
  run: RouteContext,
  { mayGiveUp }: { readonly mayGiveUp: boolean },
): Promise<void> {
  const { ledger, route } = run;
  const sets = [];
  for (const transfer of await gathering(ledger, route))
    sets.push({ transfer, ...(await membersOf(ledger, route, transfer)) });
  for (const [index, { transfer, present, times }] of sets.entries()) {
    const now = run.now();
    const at = now.toISOString();
    const missing = route.inputs.flatMap(({ name, awaited }) => (awaited && !present.has(name) ? name : []));
    const isOverdue =
      times.length > 0 &&
      now.getTime() - Math.max(...times, Date.parse(transfer.receivedAt)) > route.from.within;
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
      announce(run, transfer, `held: ${reason}`, 'warn');
    } else if (transfer.reason !== waiting) {
      await changeTransfer(ledger, transfer, at, { reason: waiting });
      announce(run, transfer, waiting);
    }
  }
}
