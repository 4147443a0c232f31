import { existsSync } from 'node:fs';
import { access, lstat, realpath, rename, unlink } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { listOpenPaths } from '../../common/io/open-files.js';
import { syncPath } from '../../common/io/sync.js';
import { measureFile } from '../../storage/archive/archive.js';
import { lockRoute } from '../../storage/database/locks.js';
import type { Delivery, Ledger } from '../../storage/database/tables.js';
import { addEvent, atomically, ConflictError } from '../../storage/ledger/changes.js';
import { getDeliveredFile, listOutputDeliveries } from '../../storage/ledger/deliveries.js';
import {
  beginTakeBack,
  listLaterNamesakes,
  listOpenTakeBacks,
  setTakeBack,
} from '../../storage/ledger/take-back.js';
import { getTransfer, listEvents } from '../../storage/ledger/transfers.js';
import { outgoingEnvelope } from '../envelopes/envelope.js';
import { describeError } from '../retry.js';
import { listSuffixes, readFixedTarget } from './staging.js';

/**
 * Takes delivered files back out of the folders of this machine, so that a kill at any instant leaves either all of
 * them there or none:
 * 1. The ledger notes that the take-back has `begun`.
 * 2. One transaction, under the route's lock, renames the files to hidden names and commits the decision.
 * 3. Settling removes the hidden files or, if nothing was decided, puts them back. After a kill the gateway does it.
 */

/** A delivered file, or one of its sidecars. */
interface Part {
  readonly path: string;
  readonly hiddenPath: string;
}

/** What is still in a folder of one delivery. */
export interface WaitingCopy {
  readonly delivery: Delivery;
  /** The file first, and its TAG last. */
  readonly parts: readonly Part[];
  /** Neither the file nor a sidecar has left. */
  readonly isWhole: boolean;
}

/** The gateway or another operator has settled the take-back between its first two steps. */
class SettledTooSoon extends ConflictError {}

const MOST_TRIES = 5;

/** Runs an operation that may call `hideCopy` for the files of these transfers. Within another such, it joins that. */
export async function withTakeBack<T>(
  ledger: Ledger,
  { home, at }: { readonly home: string; readonly at: Date },
  transferIds: readonly number[],
  operate: (trx: Ledger) => Promise<T>,
): Promise<T> {
  if (ledger.isTransaction) return operate(ledger);
  const transfers = await Promise.all(transferIds.map((id) => getTransfer(ledger, id)));
  // Sorted, so that two operators take the locks in the same order.
  const routes = [...new Set(transfers.map(({ route }) => route))].sort();
  for (let tries = 1; ; tries++) {
    const deliveries = await Promise.all(transferIds.map((id) => listOutputDeliveries(ledger, id)));
    const lying = deliveries
      .flat()
      .filter((each) => listParts(home, each).some(({ path }) => existsSync(path)));
    await beginTakeBack(
      ledger,
      lying.map(({ id }) => id),
    );
    try {
      return await atomically(ledger, async (trx) => {
        for (const route of routes) await lockRoute(trx, route);
        return operate(trx);
      });
    } catch (error) {
      if (!(error instanceof SettledTooSoon) || tries === MOST_TRIES) throw error;
    } finally {
      for (const route of routes) await finishTakeBacks(ledger, home, route, at);
    }
  }
}

/** Finds what is left of a delivery in its folder. A later file of the same name is never taken for it. */
export async function findWaitingCopy(trx: Ledger, home: string, delivery: Delivery): Promise<WaitingCopy> {
  const all = listParts(home, delivery);
  const [file] = all;
  const nothing = { delivery, parts: [], isWhole: false };
  if (!file || delivery.takeBack === 'decided') return nothing;
  const later = await listLaterNamesakes(trx, delivery);
  const isNameReused =
    later.some(({ destination }) => resolve(home, destination) === dirname(file.path)) ||
    (await isAnotherFile(trx, delivery, file.path));
  const parts: Part[] = [];
  for (const part of all) {
    // An earlier take-back that was killed may have hidden it already.
    if ((await exists(part.hiddenPath)) || (!isNameReused && (await exists(part.path)))) parts.push(part);
  }
  return { delivery, parts, isWhole: parts.length === all.length };
}

async function isAnotherFile(trx: Ledger, delivery: Delivery, path: string): Promise<boolean> {
  const stats = await lstat(path).catch(ignoreMissing);
  if (!stats) return false;
  if (!stats.isFile() || stats.size !== delivery.size) return true;
  // An envelope's bytes are not kept, so only its size can be compared.
  if (outgoingEnvelope(readFixedTarget(delivery) ?? {})) return false;
  const found = await measureFile(path).catch(ignoreMissing);
  return found !== undefined && found.sha256 !== (await getDeliveredFile(trx, delivery)).sha256;
}

/**
 * Hides a copy, TAG first, and marks it for removal once the transaction commits. Against a partner that moves the
 * file away, only one rename can succeed. A program that has the file open would read on, so it has won.
 */
export async function hideCopy(
  trx: Ledger,
  { delivery, parts, isWhole }: WaitingCopy,
): Promise<'taken' | 'left' | 'being read'> {
  const [first] = parts;
  if (!first) return 'left';
  if (delivery.takeBack === null) throw new SettledTooSoon(`transfer ${delivery.transferId}`);
  const hidden: string[] = [];
  for (const { path, hiddenPath } of parts.toReversed()) {
    if (!(await exists(hiddenPath))) await rename(path, hiddenPath).catch(ignoreMissing);
    if (await exists(hiddenPath)) hidden.push(await realpath(hiddenPath));
  }
  await syncFolder(first);
  await setTakeBack(trx, delivery.id, 'decided');
  const openPaths = listOpenPaths();
  if (hidden.some((path) => openPaths.has(path))) return 'being read';
  return isWhole && hidden.length === parts.length ? 'taken' : 'left';
}

/** Ends a route's take-backs. The lock makes it wait for one that is under way. One that fails is tried again later. */
export async function finishTakeBacks(ledger: Ledger, home: string, route: string, now: Date): Promise<void> {
  if ((await listOpenTakeBacks(ledger, route)).length === 0) return;
  await atomically(ledger, async (trx) => {
    await lockRoute(trx, route);
    for (const delivery of await listOpenTakeBacks(trx, route)) {
      const failure = await finishTakeBack(delivery, listParts(home, delivery)).catch(describeError);
      if (failure) await noteFailure(trx, delivery, failure, now);
      else await setTakeBack(trx, delivery.id, null);
    }
  });
}

async function finishTakeBack({ takeBack }: Delivery, parts: readonly Part[]): Promise<void> {
  for (const part of parts) {
    // A folder that is missing, as on a share that is not mounted, may still hold files that are to be put back.
    if (takeBack === 'begun') await access(dirname(part.path));
    if (!(await exists(part.hiddenPath))) continue;
    if (takeBack === 'decided') await unlink(part.hiddenPath);
    else if (await exists(part.path)) throw new Error('its name is taken');
    else await rename(part.hiddenPath, part.path);
    await syncFolder(part);
  }
}

async function noteFailure(trx: Ledger, delivery: Delivery, failure: string, now: Date): Promise<void> {
  const { transferId, name, destination, takeBack } = delivery;
  const verb = takeBack === 'decided' ? 'removed' : 'put back';
  const message = `${name} may lie in ${destination} under a hidden name, and cannot be ${verb} for now: ${failure}`;
  if ((await listEvents(trx, transferId)).some((event) => event.message === message)) return;
  await addEvent(trx, transferId, now.toISOString(), { kind: 'waiting', message });
}

/** A delivery that has no name yet, or went to a remote, has none. */
function listParts(home: string, delivery: Delivery): Part[] {
  const { id, name } = delivery;
  const target = readFixedTarget(delivery);
  if (name === null || target?.kind !== 'folder') return [];
  const folder = resolve(home, target.folder);
  return ['', ...listSuffixes(target)].map((suffix) => ({
    path: join(folder, name + suffix),
    hiddenPath: join(folder, `.crossdock-back-${id}${suffix.toLowerCase()}.tmp`),
  }));
}

function syncFolder({ path }: Part): Promise<void> {
  return syncPath(dirname(path), { mayBeShare: true });
}

async function exists(path: string): Promise<boolean> {
  return (await lstat(path).catch(ignoreMissing)) !== undefined;
}

function ignoreMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== 'ENOENT' && error.code !== 'ENOTDIR') throw error;
  return undefined;
}
