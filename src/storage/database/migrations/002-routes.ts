import type { Kysely } from 'kysely';
import { addIndex, fromZero, numberedTable, required } from './columns.js';

export async function up(db: Kysely<unknown>): Promise<void> {
  await db.schema
    .createTable('routes')
    .addColumn('name', 'text', (column) => column.primaryKey())
    .addColumn('polled_at', 'text')
    .addColumn('failures', 'integer', fromZero)
    .addColumn('due_at', 'text')
    .addColumn('error', 'text')
    .addColumn('collated_to', 'text')
    .execute();

  await numberedTable(db, 'receipts')
    .addColumn('route', 'text', required)
    .addColumn('source', 'text', required)
    .addColumn('name', 'text', required)
    .addColumn('size', 'bigint', required)
    .addColumn('modified_ms', 'bigint', required)
    .addColumn('sha256', 'text', required)
    .addColumn('tag_name', 'text')
    .addColumn('tag_modified_ms', 'bigint')
    .addColumn('state', 'text', required)
    .addUniqueConstraint('receipts_once', ['route', 'source', 'name', 'size', 'modified_ms'])
    .execute();
  await addIndex(db, 'receipts', 'state', ['route', 'state']);

  await db.schema
    .createTable('flags')
    .addColumn('name', 'text', (column) => column.primaryKey())
    .addColumn('reason', 'text', required)
    .execute();
}
