import type { ColumnDefinitionBuilder, Kysely } from 'kysely';
import { addIndex, fromZero, numberedTable, required } from './columns.js';

const ofTransfer = (column: ColumnDefinitionBuilder): ColumnDefinitionBuilder =>
  column.notNull().references('transfers.id');

export async function up(db: Kysely<unknown>): Promise<void> {
  for (const create of [transfers, files, deliveries, events, results]) await create(db);
}

async function transfers(db: Kysely<unknown>): Promise<void> {
  await numberedTable(db, 'transfers')
    .addColumn('route', 'text', required)
    .addColumn('file', 'text', required)
    .addColumn('names', 'text', required)
    .addColumn('status', 'text', required)
    .addColumn('step', 'text')
    .addColumn('cause', 'text')
    .addColumn('reason', 'text')
    .addColumn('version', 'integer', fromZero)
    .addColumn('fingerprint', 'text')
    .addColumn('waived', 'text', (column) => column.notNull().defaultTo(''))
    .addColumn('attempts', 'integer', fromZero)
    .addColumn('due_at', 'text')
    .addColumn('read', 'bigint')
    .addColumn('used', 'bigint')
    .addColumn('filtered', 'bigint')
    .addColumn('rejected', 'bigint')
    .addColumn('written', 'bigint')
    .addColumn('received_at', 'text', required)
    .addColumn('updated_at', 'text', required)
    .addColumn('delivered_at', 'text')
    .execute();
  // Each filter of the log has an index in the log's order. A search by name reads an index alone.
  await addIndex(db, 'transfers', 'time', ['received_at', 'id', 'names']);
  await addIndex(db, 'transfers', 'route', ['route', 'received_at', 'id', 'names']);
  await addIndex(db, 'transfers', 'status', ['status', 'received_at', 'id', 'names']);
  await addIndex(db, 'transfers', 'route_status', ['route', 'status', 'received_at', 'id']);
  await addIndex(db, 'transfers', 'step', ['route', 'step', 'id']);
  await addIndex(db, 'transfers', 'content', ['fingerprint', 'route']);
}

async function files(db: Kysely<unknown>): Promise<void> {
  await numberedTable(db, 'files')
    .addColumn('transfer_id', 'bigint', ofTransfer)
    .addColumn('role', 'text', required)
    .addColumn('label', 'text', required)
    .addColumn('name', 'text', required)
    .addColumn('path', 'text', required)
    .addColumn('size', 'bigint', required)
    .addColumn('sha256', 'text', required)
    .addColumn('created_at', 'text', required)
    .addColumn('format', 'text')
    .addColumn('encoding', 'text')
    .addColumn('framing', 'text')
    .addColumn('records', 'bigint')
    .addColumn('details', 'bigint')
    .addColumn('amount', 'text')
    .addColumn('decrypted_from', 'bigint')
    .addColumn('arrived_at', 'text')
    .addColumn('tag_count', 'bigint')
    .addColumn('tag_time', 'text')
    .addColumn('bad_tag', 'text')
    .addColumn('name_parts', 'text')
    .addColumn('replaces_list', 'integer', fromZero)
    .addColumn('moves_money', 'integer', fromZero)
    .execute();
  await addIndex(db, 'files', 'transfer', ['transfer_id']);
  await addIndex(db, 'files', 'content', ['sha256']);
}

async function deliveries(db: Kysely<unknown>): Promise<void> {
  await numberedTable(db, 'deliveries')
    .addColumn('transfer_id', 'bigint', ofTransfer)
    .addColumn('file_id', 'bigint', (column) => column.notNull().references('files.id'))
    .addColumn('route', 'text', required)
    .addColumn('position', 'integer', required)
    .addColumn('destination', 'text', required)
    .addColumn('target', 'text')
    .addColumn('token', 'text', required)
    .addColumn('state', 'text', required)
    .addColumn('version', 'integer', fromZero)
    .addColumn('name', 'text')
    .addColumn('size', 'bigint')
    .addColumn('partner', 'text')
    .addColumn('attempts', 'integer', fromZero)
    .addColumn('due_at', 'text')
    .addColumn('error', 'text')
    .addColumn('replaced', 'integer', fromZero)
    .addColumn('delivered_at', 'text')
    .addColumn('collected_at', 'text')
    .execute();
  await addIndex(db, 'deliveries', 'transfer', ['transfer_id']);
  await addIndex(db, 'deliveries', 'file', ['file_id']);
  await addIndex(db, 'deliveries', 'state', ['route', 'state', 'id']);
  await addIndex(db, 'deliveries', 'partner', ['partner', 'name', 'id']);
}

async function events(db: Kysely<unknown>): Promise<void> {
  await numberedTable(db, 'events')
    .addColumn('transfer_id', 'bigint', (column) => column.references('transfers.id'))
    .addColumn('at', 'text', required)
    .addColumn('kind', 'text', required)
    .addColumn('message', 'text', required)
    .addColumn('who', 'text')
    .addColumn('why', 'text')
    .execute();
  await addIndex(db, 'events', 'transfer', ['transfer_id', 'id']);
}

async function results(db: Kysely<unknown>): Promise<void> {
  await db.schema
    .createTable('results')
    .addColumn('transfer_id', 'bigint', (column) => ofTransfer(column).primaryKey())
    .addColumn('result', 'text', required)
    .execute();
  await db.schema
    .createTable('findings')
    .addColumn('transfer_id', 'bigint', ofTransfer)
    .addColumn('position', 'integer', required)
    .addColumn('severity', 'text', required)
    .addColumn('code', 'text', required)
    .addColumn('file', 'text', required)
    .addColumn('record', 'bigint')
    .addColumn('field', 'text')
    .addColumn('first_column', 'integer')
    .addColumn('last_column', 'integer')
    .addColumn('cell', 'text')
    .addColumn('message', 'text', required)
    .addPrimaryKeyConstraint('findings_key', ['transfer_id', 'position'])
    .execute();
}
