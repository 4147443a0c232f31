import { CamelCasePlugin, Kysely, PostgresDialect, type PostgresPoolClient } from 'kysely';
import type { Ledger, Tables } from '../tables.js';

/** A connection, lent for one statement or one transaction. */
export interface Loan {
  query(text: string, values: readonly unknown[]): Promise<unknown>;
  release(isBroken?: boolean): void;
}

export function ledgerOver(lend: () => Promise<Loan>, end: () => Promise<void>): Ledger {
  // Kysely's type also has a form for cursors, which it uses only if it is given one.
  const connect = lend as () => Promise<PostgresPoolClient>;
  return new Kysely<Tables>({
    dialect: new PostgresDialect({ pool: { connect, end } }),
    plugins: [new CamelCasePlugin()],
  });
}
