import type { Kysely } from 'kysely';
import { addIndex, numberedTable, required } from './columns.js';

export async function up(db: Kysely<unknown>): Promise<void> {
  await db.schema
    .createTable('layouts')
    .addColumn('sha256', 'text', (column) => column.primaryKey())
    .addColumn('format', 'text', required)
    .addColumn('layout', 'text', required)
    .execute();
  await numberedTable(db, 'file_layouts')
    .addColumn('file_id', 'bigint', (column) => column.notNull().references('files.id'))
    .addColumn('sha256', 'text', (column) => column.notNull().references('layouts.sha256'))
    .execute();
  await addIndex(db, 'file_layouts', 'file', ['file_id', 'id']);
  await addIndex(db, 'file_layouts', 'layout', ['sha256', 'file_id']);
}
