import type { Kysely } from 'kysely';
import { required } from './columns.js';

export async function up(db: Kysely<unknown>): Promise<void> {
  await db.schema
    .createTable('states')
    .addColumn('name', 'text', (column) => column.primaryKey())
    .addColumn('version', 'integer', required)
    .execute();
  await db.schema
    .createTable('state_entries')
    .addColumn('state', 'text', required)
    .addColumn('collection', 'text', required)
    .addColumn('key', 'text', required)
    .addColumn('value', 'text', required)
    .addPrimaryKeyConstraint('state_entries_key', ['state', 'collection', 'key'])
    .execute();
}
