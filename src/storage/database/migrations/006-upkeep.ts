import type { Kysely } from 'kysely';
import { addIndex, fromZero, numberedTable, required } from './columns.js';

export async function up(db: Kysely<unknown>): Promise<void> {
  await numberedTable(db, 'alerts')
    .addColumn('standing_key', 'text', (column) => column.unique())
    .addColumn('scope', 'text', required)
    .addColumn('kind', 'text', required)
    .addColumn('route', 'text')
    .addColumn('transfer_id', 'bigint', (column) => column.references('transfers.id'))
    .addColumn('message', 'text', required)
    .addColumn('since', 'text', required)
    .addColumn('raised_at', 'text')
    .addColumn('cleared_at', 'text')
    .addColumn('resolution', 'text')
    .execute();
  await addIndex(db, 'alerts', 'transfer', ['transfer_id', 'kind']);

  await numberedTable(db, 'notices')
    .addColumn('alert_id', 'bigint', (column) => column.notNull().references('alerts.id'))
    .addColumn('status', 'text', required)
    .addColumn('channel', 'text', required)
    .addColumn('token', 'text', required)
    .addColumn('attempts', 'integer', fromZero)
    .addColumn('due_at', 'text')
    .addColumn('error', 'text')
    .addColumn('sent_at', 'text')
    .execute();
  await addIndex(db, 'notices', 'alert', ['alert_id']);
  await addIndex(db, 'notices', 'channel', ['channel', 'sent_at', 'id']);

  await db.schema.alterTable('files').addColumn('purged_at', 'text').execute();
  await addIndex(db, 'files', 'age', ['purged_at', 'created_at']);
  await addIndex(db, 'transfers', 'rejects', ['rejected']);
  await addIndex(db, 'deliveries', 'collection', ['route', 'partner', 'collected_at']);
}
