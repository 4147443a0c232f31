import { fixedClock } from '../common/values/clock.js';
import { claimHome } from '../gateway/runtime/home.js';
import { runOnce } from '../gateway/runtime/once.js';
import { createKeyedMutex } from '../common/io/mutex.js';
import { listFailedDeliveries } from '../storage/ledger/deliveries.js';
import { getRouteHealth } from '../storage/ledger/routes.js';
import type { Ledger } from '../storage/database/tables.js';
import { listTransfers } from '../storage/ledger/transfers.js';
import { EXIT, print } from './terminal.js';
import { terminalLogger } from './logger.js';
import { stopSignal } from './signals.js';
import { loadSite, servicesFor, type Site } from './site.js';

const MOST_LISTED = 20;

/** Does what is ready, with no listeners, and gives the exit code. */
export async function serveOnce(home: string, asOf: string | undefined): Promise<number> {
  const site = await loadSite(home);
  const { ledger, release } = await claimHome(home);
  const now = fixedClock(asOf, site.config.timeZone);
  const services = servicesFor(site, {
    ledger,
    now,
    log: terminalLogger(),
    withStateLock: createKeyedMutex(),
  });
  try {
    await runOnce(services, site.routes, stopSignal());
    const failures = await listFailures(ledger, site);
    if (failures.length === 0) return EXIT.done;
    print(['', 'Needs attention:', ...failures.map((failure) => `  ${failure}`)]);
    return EXIT.dataFailed;
  } finally {
    await services.workers.close();
    await release();
  }
}

/** What is held or failing. A file that only waits for a free name is neither. */
async function listFailures(ledger: Ledger, { routes }: Site): Promise<string[]> {
  const failures: string[] = [];
  for (const { name } of routes) {
    const { error } = await getRouteHealth(ledger, name);
    if (error !== null) failures.push(`${name}: ${error}`);
    const failing = (await listFailedDeliveries(ledger, name)).flatMap(({ attempts, transferId }) =>
      attempts > 0 ? transferId : [],
    );
    const stopped = await listTransfers(ledger, {
      routes: [name],
      statuses: ['held', 'retrying'],
      limit: MOST_LISTED,
    });
    for (const { id, file, status, step, reason } of stopped) {
      const waitsForName = status === 'retrying' && step === 'deliver' && !failing.includes(id);
      if (!waitsForName) failures.push(`${name}: transfer ${id} (${file}) is ${status}: ${reason}`);
    }
  }
  return failures;
}
