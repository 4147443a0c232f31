import { findReceipts } from '../../storage/ledger/intake.js';
import type { Receipt } from '../../storage/database/tables.js';
import { isTemporaryName, type FileEntry } from '../transport.js';
import type { RouteContext } from '../route-context.js';
import { describeEndpoint } from '../../config/endpoint.js';
import { inputFor } from '../routes/route.js';
import { isTagName, tagNamesFor } from '../../format/model/tag.js';
import { isSameFile } from '../stability.js';

/** Where a TAG is optional, a closed upload still gives one this long to follow. */
const TAG_GRACE_MS = 2_000;

export interface Arrival {
  readonly input: string;
  readonly file: FileEntry;
  readonly tag?: FileEntry;
  /** How much longer the file must stay unchanged. */
  readonly waitMs: number;
}

/** The route's new files that are ready, or will be if they stay unchanged, in order of arrival. */
export async function findArrivals(context: RouteContext, listing: readonly FileEntry[]): Promise<Arrival[]> {
  const { route } = context;
  const byName = new Map(listing.map((entry) => [entry.name, entry]));
  const matched = listing.flatMap((file) => {
    const input = isTemporaryName(file.name) || isTagName(file.name) ? undefined : inputFor(route, file.name);
    return input ? { input: input.name, file } : [];
  });
  const receipts = await receiptsFor(
    context,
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
    return { input, file, tag, waitMs: isVouchedFor ? 0 : timeUntilStable(context, file, Boolean(tag)) };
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

/** How much longer a file must stay unchanged before it counts as whole. */
export function timeUntilStable(
  { route, stability }: RouteContext,
  entry: FileEntry,
  hasTag: boolean,
): number {
  const { stableFor, tag } = route.from;
  const afterUpload = tag === 'optional' && !hasTag ? Math.min(TAG_GRACE_MS, stableFor) : 0;
  const needed = stability.wasUploaded(entry) ? afterUpload : stableFor;
  return Math.max(0, needed - stability.unchangedForMs(entry.name));
}

export function receiptsFor(
  { ledger, route }: RouteContext,
  names: readonly string[],
): Promise<Map<string, Receipt[]>> {
  return findReceipts(ledger, { route: route.name, source: describeEndpoint(route.from) }, names);
}
