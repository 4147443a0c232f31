import { deleteReceipt, listReceiptsToClear } from '../../storage/ledger/intake.js';
import { measure } from '../../storage/archive/archive.js';
import type { Receipt } from '../../storage/database/tables.js';
import { describeError, nextAttemptAt } from '../retry.js';
import type { RouteContext } from '../route-context.js';
import { describeEndpoint } from '../../config/endpoint.js';
import { isTagOf } from './ready.js';
import { isSameFile } from '../stability.js';

/** Finishes the removals that a crash or a failure left undone. */
export async function clearLeftovers(context: RouteContext): Promise<void> {
  const { ledger, route, stability } = context;
  const receipts = await listReceiptsToClear(ledger, {
    route: route.name,
    source: describeEndpoint(route.from),
  });
  for (const receipt of receipts) {
    const isDue = context.isDue(`receipt ${receipt.id}`, stability.attemptsOn(receipt.name).retryAt);
    if (isDue) await clearSource(context, receipt, { justRead: false });
  }
}

/**
 * Removes a received file from its source, TAG first, unless another has come under its name. If that fails, the
 * receipt stays, and keeps the file from being received again.
 */
export async function clearSource(
  context: RouteContext,
  receipt: Receipt,
  { justRead }: { justRead: boolean },
): Promise<void> {
  const { source, stability } = context;
  try {
    const tag = receipt.tagName === null ? undefined : await source.stat(receipt.tagName);
    const file = await source.stat(receipt.name);
    const looksTheSame = file && isSameFile(file, receipt);
    // Unless the file was read a moment ago, it is deleted only if its hash matches too.
    const isOurs =
      looksTheSame && (justRead || (await measure(await source.read(file.name))).sha256 === receipt.sha256);
    const isLookalike = looksTheSame && !isOurs;
    if (tag && isTagOf(receipt, tag) && !isLookalike) await removeOrMove(context, tag.name);
    if (isOurs) await removeOrMove(context, file.name);
  } catch (error) {
    // If the lease has ended this throws, and the next node removes the file.
    await context.lease.confirm();
    const attempts = stability.attemptsOn(receipt.name);
    attempts.retryAt = nextAttemptAt(context.now(), ++attempts.failures, source.traits.maxBackOffMs);
    context.log.warn(
      { file: receipt.name },
      `it was received, but cannot be removed from ${source.label}: ${describeError(error)}`,
    );
    return;
  }
  await deleteReceipt(context.ledger, receipt.id);
}

async function removeOrMove({ source, route, stability, lease }: RouteContext, name: string): Promise<void> {
  const { moveTo } = route.from;
  await lease.confirm();
  await (moveTo === undefined ? source.remove(name) : source.move(name, moveTo));
  stability.forget(name);
}
