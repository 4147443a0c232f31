import { Migrator, type Migration } from 'kysely';
import { UsageError } from '../../common/errors/errors.js';
import * as transfers from './migrations/001-transfers.js';
import * as routes from './migrations/002-routes.js';
import * as mappingState from './migrations/003-mapping-state.js';
import * as partnerEvents from './migrations/004-partner-events.js';
import * as access from './migrations/005-access.js';
import * as upkeep from './migrations/006-upkeep.js';
import * as holders from './migrations/007-holders.js';
import * as layouts from './migrations/008-layouts.js';
import * as journal from './migrations/009-journal.js';
import * as guards from './migrations/010-guards.js';
import * as repairs from './migrations/011-repairs.js';
import type { Ledger } from './tables.js';

/** A migration that has been released is never changed: add the next number. */
const MIGRATIONS: Record<string, Migration> = {
  '001-transfers': transfers,
  '002-routes': routes,
  '003-mapping-state': mappingState,
  '004-partner-events': partnerEvents,
  '005-access': access,
  '006-upkeep': upkeep,
  '007-holders': holders,
  '008-layouts': layouts,
  '009-journal': journal,
  '010-guards': guards,
  '011-repairs': repairs,
};

function migrator(ledger: Ledger): Migrator {
  return new Migrator({
    db: ledger.withoutPlugins(),
    provider: { getMigrations: () => Promise.resolve(MIGRATIONS) },
  });
}

/** Only reads, so that looking at the log never waits for a gateway that is writing. */
export async function needsMigration(ledger: Ledger): Promise<boolean> {
  const tables = await ledger.introspection.getTables({ withInternalKyselyTables: true });
  if (!tables.some(({ name }) => name === 'kysely_migration')) return true;
  const applied = await ledger
    .withTables<{ kysely_migration: { name: string } }>()
    .selectFrom('kysely_migration')
    .select('name')
    .execute();
  const unknown = applied.find(({ name }) => !Object.hasOwn(MIGRATIONS, name));
  if (unknown) throw new UsageError(`the ledger was made by a newer Crossdock (it has ${unknown.name})`);
  return applied.length < Object.keys(MIGRATIONS).length;
}

export async function migrate(ledger: Ledger): Promise<void> {
  const { error } = await migrator(ledger).migrateToLatest();
  if (error) throw error;
}
