import type { Kysely } from 'kysely';
import { addIndex, numberedTable, required } from './columns.js';

export async function up(db: Kysely<unknown>): Promise<void> {
  await numberedTable(db, 'partner_events')
    .addColumn('at', 'text', required)
    .addColumn('partner', 'text', required)
    .addColumn('address', 'text', required)
    .addColumn('kind', 'text', required)
    .addColumn('file', 'text')
    .addColumn('bytes', 'bigint')
    .addColumn('detail', 'text')
    .execute();
  await addIndex(db, 'partner_events', 'partner', ['partner', 'kind', 'id']);
}
