import { measure } from '../../storage/archive/archive.js';
import type { Receipt } from '../../storage/database/tables.js';
import { describeError, nextAttemptAt } from '../runtime/retry.js';
import type { RouteContext } from '../runtime/route-context.js';
import { describeEndpoint } from '../routes/route.js';
import { isTagOf } from './ready.js';
import { isSameFile } from './stability.js';

/** Finishes the removals that a crash or a failure left undone. */
export async function clearLeftovers(run: RouteContext): Promise<void> {
  const { ledger, route, stability: sightings } = run;
  const receipts = await ledger
    .selectFrom('receipts')
    .selectAll()
    .where((row) => row.and({ route: route.name, state: 'to-clear', source: describeEndpoint(route.from) }))
    .execute();
  for (const receipt of receipts) {
    const isDue = run.isDue(`receipt ${receipt.id}`, sightings.troubleWith(receipt.name).retryAt);
    if (isDue) await clearSource(run, receipt, { justRead: false });
  }
}

/**
 * Removes a received file from its source, TAG first, unless another has come under its name. If that fails, the
 * receipt stays, and keeps the file from being received again.
 */
export async function clearSource(
  run: RouteContext,
  receipt: Receipt,
  { justRead }: { justRead: boolean },
): Promise<void> {
  const { source, stability: sightings } = run;
  try {
    const tag = receipt.tagName === null ? undefined : await source.stat(receipt.tagName);
    const file = await source.stat(receipt.name);
    const looksTheSame = file && isSameFile(file, receipt);
    // After a gap, size and date are not proof enough to delete by.
    const isOurs =
      looksTheSame && (justRead || (await measure(await source.read(file.name))).sha256 === receipt.sha256);
    const isLookalike = looksTheSame && !isOurs;
    if (tag && isTagOf(receipt, tag) && !isLookalike) await takeAway(run, tag.name);
    if (isOurs) await takeAway(run, file.name);
  } catch (error) {
    // If the route is lost, that is the news, and the next holder removes the file.
    await run.lease.confirm();
    const trouble = sightings.troubleWith(receipt.name);
    trouble.retryAt = nextAttemptAt(run.now(), ++trouble.failures, source.traits.maxBackOffMs);
    run.log.warn(
      { file: receipt.name },
      `it was received, but cannot be removed from ${source.label}: ${describeError(error)}`,
    );
    return;
  }
  await run.ledger.deleteFrom('receipts').where('id', '=', receipt.id).execute();
}

async function takeAway(
  { source, route, stability: sightings, lease: tenure }: RouteContext,
  name: string,
): Promise<void> {
  const { moveTo } = route.from;
  await tenure.confirm();
  await (moveTo === undefined ? source.remove(name) : source.move(name, moveTo));
  sightings.forget(name);
}
