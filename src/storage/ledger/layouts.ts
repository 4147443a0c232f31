import { createHash } from 'node:crypto';
import type { Format } from '../../format/model/format.js';
import { snapshotLayout, type LayoutSnapshot } from '../../tools/inspect/snapshot.js';
import type { Ledger, Tables } from '../database/tables.js';
import { fromJson, toJson } from '../json.js';

/** A route records the same few formats for every file, so each is serialized and hashed once. */
const rows = new WeakMap<Format, Tables['layouts']>();

function toRow(format: Format): Tables['layouts'] {
  let row = rows.get(format);
  if (!row) {
    const layout = toJson(snapshotLayout(format));
    row = { sha256: createHash('sha256').update(layout).digest('hex'), format: format.id, layout };
    rows.set(format, row);
  }
  return row;
}

/** Differs for any two versions of a format's layout. */
export function hashLayout(format: Format): string {
  return toRow(format).sha256;
}

/** Records the layout with which a file was read or written. A retry may record another for the same file. */
export async function recordLayout(trx: Ledger, fileId: number, format: Format): Promise<void> {
  const row = toRow(format);
  const { sha256 } = row;
  const isStored = await trx
    .selectFrom('layouts')
    .select('sha256')
    .where('sha256', '=', sha256)
    .executeTakeFirst();
  if (!isStored) {
    // Another node may be storing the same layout at this moment.
    await trx
      .insertInto('layouts')
      .values(row)
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }
  await trx.insertInto('fileLayouts').values({ fileId, sha256 }).execute();
}

export interface FileLayouts {
  /** The layout with which the file was last read or written. */
  readonly layout: LayoutSnapshot;
  /** Those with which it was read before, and the versions of its format that later files have used. */
  readonly otherVersions: readonly LayoutSnapshot[];
}

/** Gives nothing for a file that has no format, has not been processed yet, or came before layouts were recorded. */
export async function findLayouts(ledger: Ledger, fileId: number): Promise<FileLayouts | undefined> {
  const [latest, ...earlier] = await ledger
    .selectFrom('fileLayouts')
    .innerJoin('layouts', 'layouts.sha256', 'fileLayouts.sha256')
    .selectAll('layouts')
    .where('fileId', '=', fileId)
    .orderBy('id', 'desc')
    .execute();
  if (!latest) return undefined;
  const later = await ledger
    .selectFrom('layouts')
    .select('layout')
    .where('format', '=', latest.format)
    .where((row) =>
      row.exists(
        row
          .selectFrom('fileLayouts')
          .select('id')
          .whereRef('fileLayouts.sha256', '=', 'layouts.sha256')
          .where('fileId', '>', fileId),
      ),
    )
    .execute();
  const others = new Set([...earlier, ...later].map(({ layout }) => layout));
  others.delete(latest.layout);
  return { layout: fromJson(latest.layout), otherVersions: [...others].map(fromJson<LayoutSnapshot>) };
}
