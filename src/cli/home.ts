import { UsageError } from '../common/errors/errors.js';
import { hasConfig } from '../config/home.js';
import { loadConfig } from '../config/load.js';
import { hasLedger, openLedger, whileOpen } from '../storage/database/open.js';
import type { Ledger } from '../storage/database/tables.js';

type UseLedger<T> = (ledger: Ledger) => Promise<T>;

/** The gateway's time zone. The log is most wanted when something is wrong, so a broken config gives UTC. */
export function readTimeZone(home: string): string {
  try {
    return loadConfig(home).config.timeZone;
  } catch (error) {
    if (!(error instanceof UsageError) || !hasConfig(home)) throw error;
    process.stderr.write('crossdock: the config has errors, so times are in UTC\n');
    return 'UTC';
  }
}

/** Lends the home's ledger. A home that has never run gives `undefined`, and no ledger is made there. */
export async function withLedger<T>(home: string, use: UseLedger<T>): Promise<T | undefined> {
  return hasLedger(home) ? whileOpen(openLedger(home), use) : undefined;
}

/** Like `withLedger`, but refuses a home that has never run. */
export async function withHomeLedger<T>(home: string, use: UseLedger<T>): Promise<T> {
  if (hasLedger(home)) return whileOpen(openLedger(home), use);
  throw new UsageError(`${home} has no ledger: pass --home, or make a home with "crossdock init"`);
}
