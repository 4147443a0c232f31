import { sql } from 'kysely';
import { isPostgres } from './locks.js';
import type { Ledger } from './tables.js';

/** Rows per insert: few enough that the widest table stays within the parameters that either database takes. */
const PAGE_ROWS = 250;
/** PostgreSQL's transaction sits idle while the other ledger is read or written. That blocks no node, so it may take long. */
const LONGER_IDLE_TIMEOUT = sql`set local idle_in_transaction_session_timeout = '10min'`;

type Row = Record<string, unknown>;

/**
 * Replaces all that one ledger holds with all that another does, between SQLite and PostgreSQL in either direction.
 * It reads a snapshot of the source and is one transaction at the target. The tables come from the schema, so
 * that none can be forgotten. `check` runs in that transaction and may throw. Returns each table's row count.
 */
export function copyLedger(
  from: Ledger,
  to: Ledger,
  check?: (target: Ledger) => Promise<void>,
): Promise<Map<string, number>> {
  return from.transaction().execute(async (source) => {
    if (isPostgres(source)) await sql`set transaction isolation level repeatable read`.execute(source);
    return to.transaction().execute(async (target) => {
      await LONGER_IDLE_TIMEOUT.execute(isPostgres(source) ? source : target);
      await check?.(target);
      return replaceTables(source.withoutPlugins(), target.withoutPlugins());
    });
  });
}

async function replaceTables(source: Ledger, target: Ledger): Promise<Map<string, number>> {
  const tables = await listTables(isPostgres(source) ? target : source);
  for (const { name } of tables.toReversed()) await sql`delete from ${sql.id(name)}`.execute(target);
  const counts = new Map<string, number>();
  for (const { name, isNumbered } of tables) {
    const anyTable = target.withTables<Record<string, Row>>();
    for await (const page of isPostgres(source) ? postgresPages(source, name) : sqlitePages(source, name))
      await anyTable.insertInto(name).values(page).execute();
    const had = await countRows(source, name);
    const has = await countRows(target, name);
    if (had !== has) throw new Error(`the table ${name} has ${had} rows, and ${has} were copied`);
    if (isNumbered) await setLastId(target, name, await readLastId(source, name));
    counts.set(name, has);
  }
  return counts;
}

/** The tables in order of creation, so that each comes after those that it refers to. */
async function listTables(sqlite: Ledger): Promise<{ name: string; isNumbered: 0 | 1 }[]> {
  const { rows } = await sql<{ name: string; isNumbered: 0 | 1 }>`
    select name, sql like '%autoincrement%' as "isNumbered" from sqlite_schema
    where type = 'table' and name not glob 'sqlite_*' and name not glob 'kysely_*' order by rowid`.execute(
    sqlite,
  );
  return rows;
}

async function* sqlitePages(source: Ledger, table: string): AsyncGenerator<Row[]> {
  for (let after: unknown = -1; ;) {
    const { rows } = await sql<Row>`select rowid as _rowid, * from ${sql.id(table)}
      where rowid > ${after} order by rowid limit ${PAGE_ROWS}`.execute(source);
    if (rows.length === 0) return;
    after = rows.at(-1)?._rowid;
    yield rows.map(({ _rowid, ...row }) => row);
  }
}

async function* postgresPages(source: Ledger, table: string): AsyncGenerator<Row[]> {
  await sql`declare pages cursor for select * from ${sql.id(table)}`.execute(source);
  for (;;) {
    const { rows } = await sql<Row>`fetch ${sql.lit(PAGE_ROWS)} from pages`.execute(source);
    if (rows.length === 0) break;
    yield rows;
  }
  await sql`close pages`.execute(source);
}

async function countRows(ledger: Ledger, table: string): Promise<number> {
  const { rows } = await sql<{ count: number }>`select count(*) as count from ${sql.id(table)}`.execute(
    ledger,
  );
  return rows[0]?.count ?? 0;
}

/** The last id that was given out. Its row may be gone, and still it must not be used again. */
async function readLastId(ledger: Ledger, table: string): Promise<number> {
  const query = isPostgres(ledger)
    ? sql<{ id: number | null }>`select pg_sequence_last_value(pg_get_serial_sequence(${table}, 'id')) as id`
    : sql<{ id: number | null }>`select seq as id from sqlite_sequence where name = ${table}`;
  return (await query.execute(ledger)).rows[0]?.id ?? 0;
}

async function setLastId(ledger: Ledger, table: string, id: number): Promise<void> {
  if (isPostgres(ledger)) {
    const sequence = sql`pg_get_serial_sequence(${table}, 'id')`;
    await sql`select setval(${sequence}, ${Math.max(id, 1)}, ${id > 0})`.execute(ledger);
  } else {
    await sql`delete from sqlite_sequence where name = ${table}`.execute(ledger);
    await sql`insert into sqlite_sequence values (${table}, cast(${id} as integer))`.execute(ledger);
  }
}
