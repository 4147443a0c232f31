import type { Kysely } from 'kysely';
import { addIndex, fromZero, required } from './columns.js';

export async function up(db: Kysely<unknown>): Promise<void> {
  await db.schema
    .createTable('state_commits')
    .addColumn('state', 'text', required)
    .addColumn('version', 'integer', required)
    .addColumn('stamp', 'text', required)
    .addColumn('kind', 'text', required)
    .addColumn('transfer_id', 'bigint', (column) => column.references('transfers.id'))
    .addColumn('at', 'text', required)
    .addColumn('changed', 'bigint', required)
    .addColumn('reads', 'text')
    .addColumn('undone', 'integer', fromZero)
    .addColumn('purged', 'integer', fromZero)
    .addPrimaryKeyConstraint('state_commits_key', ['state', 'version'])
    .execute();
  await addIndex(db, 'state_commits', 'transfer', ['transfer_id']);
  await db.schema
    .createTable('state_changes')
    .addColumn('state', 'text', required)
    .addColumn('version', 'integer', required)
    .addColumn('collection', 'text', required)
    .addColumn('key', 'text', required)
    .addColumn('previous', 'text')
    .addPrimaryKeyConstraint('state_changes_key', ['state', 'version', 'collection', 'key'])
    .execute();

  for (const name of ['opened_at', 'revoked_at', 'take_back'])
    await db.schema.alterTable('deliveries').addColumn(name, 'text').execute();
  await db.schema.alterTable('deliveries').addColumn('may_have_arrived', 'integer', fromZero).execute();
  await addIndex(db, 'deliveries', 'take_back', ['route', 'take_back']);
}
