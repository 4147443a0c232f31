import { sql, type ColumnDefinitionBuilder, type Kysely } from 'kysely';
import { addIndex, fromZero, numberedTable, required } from './columns.js';

const ofUser = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder =>
  column.notNull().references('users.name');

export async function up(db: Kysely<unknown>): Promise<void> {
  for (const create of [users, credentials, audit]) await create(db);
}

async function users(db: Kysely<unknown>): Promise<void> {
  await db.schema
    .createTable('users')
    .addColumn('name', 'text', (column) => column.primaryKey())
    .addColumn('role', 'text', required)
    .addColumn('password_hash', 'text')
    .addColumn('disabled', 'integer', fromZero)
    .addColumn('created_at', 'text', required)
    .addColumn('signed_in_at', 'text')
    .execute();
  await numberedTable(db, 'sign_in_attempts')
    .addColumn('name_hash', 'text', required)
    .addColumn('address', 'text', required)
    .addColumn('at', 'text', required)
    .execute();
}

async function credentials(db: Kysely<unknown>): Promise<void> {
  await db.schema
    .createTable('sessions')
    .addColumn('hash', 'text', (column) => column.primaryKey())
    .addColumn('user_name', 'text', ofUser)
    .addColumn('created_at', 'text', required)
    .addColumn('used_at', 'text', required)
    .execute();
  await numberedTable(db, 'tokens')
    .addColumn('hash', 'text', (column) => column.notNull().unique())
    .addColumn('user_name', 'text', ofUser)
    .addColumn('label', 'text', required)
    .addColumn('role', 'text', required)
    .addColumn('created_at', 'text', required)
    .addColumn('expires_at', 'text', required)
    .addColumn('used_at', 'text')
    .execute();
}

async function audit(db: Kysely<unknown>): Promise<void> {
  await db.schema
    .createTable('audit')
    .addColumn('id', 'integer', (column) => column.primaryKey())
    .addColumn('at', 'text', required)
    .addColumn('who', 'text', required)
    .addColumn('address', 'text')
    .addColumn('action', 'text', required)
    .addColumn('target', 'text')
    .addColumn('detail', 'text')
    .addColumn('hash', 'text', required)
    .execute();
  await addIndex(db, 'audit', 'who', ['who', 'id']);
  await addIndex(db, 'audit', 'action', ['action', 'id']);
  await db.schema
    .createTable('audit_head')
    .addColumn('entries', 'integer', required)
    .addColumn('hash', 'text', required)
    .execute();
  await sql`insert into audit_head (entries, hash) values (0, '')`.execute(db);
}
