import type { Kysely } from 'kysely';
import { fromZero, required } from './columns.js';

export async function up(db: Kysely<unknown>): Promise<void> {
  await db.schema
    .createTable('pauses')
    .addColumn('kind', 'text', required)
    .addColumn('name', 'text', required)
    .addColumn('who', 'text', required)
    .addColumn('reason', 'text', required)
    .addColumn('since', 'text', required)
    .addColumn('until', 'text')
    .addPrimaryKeyConstraint('pauses_key', ['kind', 'name'])
    .execute();
  await db.schema
    .createTable('held_runs')
    .addColumn('transfer_id', 'bigint', (column) => column.primaryKey().references('transfers.id'))
    .addColumn('released', 'integer', fromZero)
    .addColumn('run', 'text', required)
    .execute();
}
