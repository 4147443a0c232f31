import { inBatches } from '../../storage/database/batches.js';
import type { Receipt } from '../../storage/database/tables.js';
import { isTemporaryName, type FileEntry } from '../transport.js';
import type { RouteContext } from '../runtime/route-context.js';
import { inputFor, describeEndpoint } from '../routes/route.js';
import { isTagName, tagNamesFor } from '../../format/model/tag.js';
import { isSameFile } from './stability.js';

/** Where a TAG is optional, a closed upload still gives one this long to follow. */
const TAG_GRACE_MS = 2_000;

export interface Arrival {
  readonly input: string;
  readonly file: FileEntry;
  readonly tag?: FileEntry;
  /** How much longer it must lie still. */
  readonly waitMs: number;
}

/** The route's new files that are ready, or will be if they lie still, in order of arrival. */
export async function findArrivals(run: RouteContext, listing: readonly FileEntry[]): Promise<Arrival[]> {
  const { route } = run;
  const byName = new Map(listing.map((entry) => [entry.name, entry]));
  const matched = listing.flatMap((file) => {
    const input = isTemporaryName(file.name) || isTagName(file.name) ? undefined : inputFor(route, file.name);
    return input ? { input: input.name, file } : [];
  });
  const receipts = await receiptsFor(
    run,
    matched.map(({ file }) => file.name),
  );

  const arrivals = matched.flatMap(({ input, file }): Arrival | [] => {
    const earlier = receipts.get(file.name) ?? [];
    if (earlier.some((receipt) => isSameFile(file, receipt))) return [];
    const tagNames = route.from.tag === 'none' ? [] : tagNamesFor(file.name, (name) => byName.has(name));
    const tag = tagNames
      .map((name) => byName.get(name))
      .find((entry) => entry && !earlier.some((receipt) => isTagOf(receipt, entry)));
    if (!tag && route.from.tag === 'required') return [];
    // A TAG that is older than its file came before the file was finished, so it proves nothing.
    const isVouchedFor = tag && tag.modifiedMs >= file.modifiedMs;
    return { input, file, tag, waitMs: isVouchedFor ? 0 : stillnessLeft(run, file, Boolean(tag)) };
  });
  return arrivals.sort(
    (one, other) => arrivedMs(one) - arrivedMs(other) || (one.file.name < other.file.name ? -1 : 1),
  );
}

export function arrivedMs({ file, tag }: Pick<Arrival, 'file' | 'tag'>): number {
  return Math.max(file.modifiedMs, tag?.modifiedMs ?? 0);
}

export function isTagOf(receipt: Receipt, tag: FileEntry): boolean {
  return receipt.tagName === tag.name && receipt.tagModifiedMs === tag.modifiedMs;
}

export function stillnessLeft(
  { route, stability: sightings }: RouteContext,
  entry: FileEntry,
  hasTag: boolean,
): number {
  const { stableFor, tag } = route.from;
  const afterUpload = tag === 'optional' && !hasTag ? Math.min(TAG_GRACE_MS, stableFor) : 0;
  const needed = sightings.wasUploaded(entry) ? afterUpload : stableFor;
  return Math.max(0, needed - sightings.stillForMs(entry.name));
}

export async function receiptsFor(
  { ledger, route }: RouteContext,
  names: readonly string[],
): Promise<Map<string, Receipt[]>> {
  const receipts = new Map<string, Receipt[]>();
  for (const batch of inBatches(names)) {
    const rows = await ledger
      .selectFrom('receipts')
      .selectAll()
      .where((row) => row.and({ route: route.name, source: describeEndpoint(route.from) }))
      .where('name', 'in', batch)
      .execute();
    for (const row of rows) receipts.set(row.name, [...(receipts.get(row.name) ?? []), row]);
  }
  return receipts;
}
