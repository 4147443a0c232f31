/** Reads one collection of a mapping's state in the ledger, where a copy of the whole state would cost too much. */
import { BATCH_ROWS } from '../database/batches.js';
import type { Ledger } from '../database/tables.js';
import { fromJson } from '../json.js';

export async function readCollection(
  ledger: Ledger,
  state: string,
  collection: string,
): Promise<[key: string, value: unknown][]> {
  const inOrder = ledger
    .selectFrom('stateEntries')
    .select(['key', 'value'])
    .where((row) => row.and({ state, collection }))
    .orderBy('key')
    .limit(BATCH_ROWS);
  const entries: [string, unknown][] = [];
  let last: string | undefined;
  do {
    const page = await (last === undefined ? inOrder : inOrder.where('key', '>', last)).execute();
    for (const { key, value } of page) entries.push([key, fromJson(value)]);
    last = page[BATCH_ROWS - 1]?.key;
  } while (last !== undefined);
  return entries;
}
