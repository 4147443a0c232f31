import { insertArchived, type ArchivedFile } from '../../storage/archive/archive.js';
import { addEvent } from '../../storage/ledger/changes.js';
import { getRouteHealth } from '../../storage/ledger/routes.js';
import type { Ledger, Receipt } from '../../storage/database/tables.js';
import type { RouteContext } from '../runtime/route-context.js';
import { describeEndpoint } from '../routes/route.js';
import { parseTag, type Tag } from '../../format/model/tag.js';
import { announce } from '../transfers/timeline.js';
import { plural } from '../../common/values/text.js';
import { clearSource } from './clear.js';
import { fetchFile, readTagBytes } from './fetch.js';
import { placeFile } from './gather.js';
import { arrivedMs, stillnessLeft, type Arrival } from './ready.js';

/** Takes a file: into the archive, then into the ledger, and only then from its source. Or says how long to wait. */
export async function receive(
  run: RouteContext,
  arrival: Arrival,
): Promise<{ readonly waitMs: number } | 'received'> {
  const tag = arrival.tag && parseTag(await readTagBytes(run.source, arrival.tag.name));
  if (arrival.tag && !tag?.complete) {
    // It may be half written. Once it has lain still, it is all that will come.
    const waitMs = stillnessLeft(run, arrival.tag, true);
    if (waitMs > 0) return { waitMs };
  }
  const kept = await fetchFile(run, arrival.file);
  if (!kept) return { waitMs: run.route.from.stableFor };

  const { transferId, receipt, message } = await insertArchived(run.ledger, run.home, [kept.path], (trx) =>
    enter(run, trx, arrival, kept, tag),
  );
  announce(run, { id: transferId, file: arrival.file.name }, message);
  if (receipt.state === 'to-clear') await clearSource(run, receipt, { justRead: true });
  return 'received';
}

async function enter(
  run: RouteContext,
  trx: Ledger,
  arrival: Arrival,
  kept: ArchivedFile,
  tag: Tag | undefined,
): Promise<{ transferId: number; receipt: Receipt; message: string }> {
  const { route } = run;
  const { file, input } = arrival;
  const source = describeEndpoint(route.from);
  const now = run.now();
  const arrivedAt = timeOfArrival(arrival, now, (await getRouteHealth(trx, route.name)).polledAt);
  const transferId = await placeFile(run, trx, { name: file.name, input, arrivedAt });
  await trx
    .insertInto('files')
    .values({
      ...kept,
      transferId,
      role: route.from.pgp ? 'encrypted' : 'input',
      label: input,
      name: file.name,
      createdAt: now.toISOString(),
      arrivedAt,
      tagCount: tag?.count,
      tagTime: tag?.time,
      badTag: tag ? null : arrival.tag?.name,
    })
    .execute();
  const receipt = await trx
    .insertInto('receipts')
    .values({
      route: route.name,
      source,
      name: file.name,
      size: file.size,
      modifiedMs: file.modifiedMs,
      sha256: kept.sha256,
      tagName: arrival.tag?.name,
      tagModifiedMs: arrival.tag?.modifiedMs,
      state: route.from.after === 'remember' ? 'remembered' : 'to-clear',
    })
    .returningAll()
    .executeTakeFirstOrThrow();
  const stated = tag ? `, with a TAG for ${plural(tag.count, 'record')}` : '';
  const message = `received ${file.name} from ${source}: ${plural(kept.size, 'byte')}${stated}`;
  await addEvent(trx, transferId, now.toISOString(), { kind: 'received', message });
  return { transferId, receipt, message };
}

/** By its age, since it may have come while the gateway was down; but a copy may keep a date from before it came. */
export function timeOfArrival(
  arrival: Pick<Arrival, 'file' | 'tag'>,
  now: Date,
  polledAt: string | null,
): string {
  const byAge = now.getTime() - (Date.now() - arrivedMs(arrival));
  const earliest = polledAt === null ? byAge : Date.parse(polledAt);
  return new Date(Math.min(now.getTime(), Math.max(byAge, earliest))).toISOString();
}
