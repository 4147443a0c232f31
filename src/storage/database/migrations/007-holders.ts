import type { Kysely } from 'kysely';

export async function up(db: Kysely<unknown>): Promise<void> {
  await db.schema.alterTable('deliveries').addColumn('holder', 'text').execute();
  await db.schema.alterTable('deliveries').addColumn('former_tokens', 'text').execute();
}
