import { setTimeout as sleep } from 'node:timers/promises';
import type { Watching } from '../alerts/trouble.js';
import type { Route } from '../routes/route.js';
import { runMaintenance } from './maintenance.js';

const EVERY_MS = 2_000;
const PURGE_EVERY_MS = 3_600_000;

/** Calls `doUpkeep` over and over, once an earlier loop has ended. Gives the function that stops it. */
export function startMaintenance(
  watching: Watching,
  routes: readonly Route[],
  after?: Promise<void>,
): () => Promise<void> {
  const stopping = new AbortController();
  const ended = Promise.resolve(after).then(() => loop(watching, routes, stopping.signal));
  return () => {
    stopping.abort();
    return ended;
  };
}

async function loop(watching: Watching, routes: readonly Route[], stop: AbortSignal): Promise<void> {
  let purgeAtMs = 0;
  let known: readonly string[] = [];
  // The rest comes first, so that files which came while the gateway was down are taken before they are missed.
  while (await sleep(EVERY_MS, true, { signal: stop }).catch(() => false)) {
    const purge = performance.now() >= purgeAtMs;
    if (purge) purgeAtMs = performance.now() + PURGE_EVERY_MS;
    const failures = await runMaintenance(watching, routes, { purge, stop });
    for (const failure of failures.filter((each) => !known.includes(each))) watching.log.error(failure);
    known = failures;
  }
}
