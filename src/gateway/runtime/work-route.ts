import { deliverDue } from '../deliver/step.js';
import { collate, isCollationDue } from '../receive/collate.js';
import { closeSets } from '../receive/gather.js';
import { scanSource, type Scan } from '../receive/scan.js';
import type { RouteContext } from './route-context.js';
import { translateNext } from '../process/step.js';

export interface Round extends Scan {
  readonly delivered: number;
}

/**
 * Does all that a route can do now. It starts from what the ledger and the endpoints show, so it may be killed at
 * any point and called again. Calls for one route must not overlap.
 */
export async function workRoute(run: RouteContext, { scan }: { readonly scan: boolean }): Promise<Round> {
  let delivered = 0;
  const advance = async (): Promise<void> => {
    do delivered += await deliverDue(run);
    while (run.phase() !== 'halted' && (await translateNext(run)));
  };

  await advance();
  const collates = await isCollationDue(run);
  if (run.phase() !== 'working' || !(scan || collates)) return { waitsMs: [], delivered };
  const hasWatched = run.stability.watchedForMs() >= run.route.from.stableFor;
  const scanned = await scanSource(run, advance);
  const isQuiet = scanned.waitsMs.length === 0;
  // Only after the whole scan, so that a set or a run has all that has arrived. A run that is made up just after
  // a start also waits for the files that have lain there all along to be seen lying still.
  if (collates && (isQuiet || hasWatched) && run.phase() === 'working') await collate(run);
  if (!run.route.collate && scanned.isComplete) await closeSets(run, { mayGiveUp: isQuiet });
  await advance();
  return { ...scanned, delivered };
}
