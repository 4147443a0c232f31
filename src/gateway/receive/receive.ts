import { insertReceipt, insertTransfer } from '../../storage/ledger/intake.js';
import { incomingEnvelope } from '../envelopes/envelope.js';
import { insertArchived } from '../../storage/archive/archive.js';
import { addEvent } from '../../storage/ledger/changes.js';
import { getRouteHealth } from '../../storage/ledger/routes.js';
import type { Ledger, Receipt } from '../../storage/database/tables.js';
import type { RouteContext } from '../route-context.js';
import { describeEndpoint } from '../../config/endpoint.js';
import { parseTag, type Tag } from '../../format/model/tag.js';
import { announce, hold } from '../transfers/status.js';
import { plural } from '../../common/values/text.js';
import { clearSource } from './clear.js';
import { fetchFile, readTagBytes, type Fetched } from './fetch.js';
import { assignTransfer } from './sets.js';
import { arrivedMs, timeUntilStable, type Arrival } from './ready.js';
import { insertFile } from '../../storage/ledger/files.js';

export type ReceiveResult = 'received' | { readonly waitMs: number };

/** Archives a file, records it in the ledger, and only then removes it from its source. Or says how long to wait. */
export async function receive(context: RouteContext, arrival: Arrival): Promise<ReceiveResult> {
  const tag = arrival.tag && parseTag(await readTagBytes(context.source, arrival.tag.name));
  if (arrival.tag && !tag?.complete) {
    // The TAG may be half written, so it is taken as it is only once it has stopped changing.
    const waitMs = timeUntilStable(context, arrival.tag, true);
    if (waitMs > 0) return { waitMs };
  }
  const fetched = await fetchFile(context, arrival.file, { hasTag: tag !== undefined });
  if (!fetched) return { waitMs: context.route.from.stableFor };

  const { transferId, receipt, message, held } = await insertArchived(
    context.ledger,
    context.home,
    [fetched.archived.path],
    (trx) => recordArrival(context, trx, arrival, fetched, tag),
  );
  announce(context, { id: transferId, file: arrival.file.name }, message);
  if (held) announce(context, { id: transferId, file: arrival.file.name }, `held: ${held}`, 'warn');
  if (receipt?.state === 'to-clear') await clearSource(context, receipt, { justRead: true });
  return 'received';
}

async function recordArrival(
  context: RouteContext,
  trx: Ledger,
  arrival: Arrival,
  { archived, doubt }: Fetched,
  tag: Tag | undefined,
): Promise<{ transferId: number; receipt?: Receipt; message: string; held?: string }> {
  const { route } = context;
  const { file, input } = arrival;
  const source = describeEndpoint(route.from);
  const now = context.now();
  const arrivedAt = timeOfArrival(arrival, now, (await getRouteHealth(trx, route.name)).polledAt);
  // A copy that is in doubt joins no set or batch, whose other files would be discarded with it.
  const alone =
    doubt && (await insertTransfer(trx, route.name, file.name, now.toISOString(), { step: 'translate' }));
  const transferId = alone?.id ?? (await assignTransfer(context, trx, { name: file.name, input, arrivedAt }));
  await insertFile(trx, {
    ...archived,
    transferId,
    role: incomingEnvelope(route.from) ? 'encrypted' : 'input',
    label: input,
    name: file.name,
    createdAt: now.toISOString(),
    arrivedAt,
    tagCount: tag?.count,
    tagTime: tag?.time,
    badTag: tag ? null : arrival.tag?.name,
  });
  // Without a receipt, whatever the source still has under this name is left there, and is read again.
  const receipt =
    doubt && !doubt.isGone
      ? undefined
      : await insertReceipt(trx, {
          route: route.name,
          source,
          name: file.name,
          size: file.size,
          modifiedMs: file.modifiedMs,
          sha256: archived.sha256,
          tagName: arrival.tag?.name,
          tagModifiedMs: arrival.tag?.modifiedMs,
          state: route.from.after === 'remember' ? 'remembered' : 'to-clear',
        });
  const stated = tag ? `, with a TAG for ${plural(tag.count, 'record')}` : '';
  const message = `received ${file.name} from ${source}: ${plural(archived.size, 'byte')}${stated}`;
  await addEvent(trx, transferId, now.toISOString(), { kind: 'received', message });
  if (!alone) return { transferId, receipt, message };
  const held = `it may not be whole: ${doubt.why}. Ask the partner, then release it if it is, or else discard it`;
  await hold(trx, alone, now.toISOString(), { cause: 'doubtful', reason: held });
  return { transferId, receipt, message, held };
}

/**
 * Estimates when a file came. Its date is used, since it may have come while the gateway was down. But a copy may keep
 * the date of its original, so the estimate is never before the last poll.
 */
export function timeOfArrival(
  arrival: Pick<Arrival, 'file' | 'tag'>,
  now: Date,
  polledAt: string | null,
): string {
  const byAge = now.getTime() - (Date.now() - arrivedMs(arrival));
  const earliest = polledAt === null ? byAge : Date.parse(polledAt);
  return new Date(Math.min(now.getTime(), Math.max(byAge, earliest))).toISOString();
}
