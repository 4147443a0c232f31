const USUAL_SEEDS = 3;

/** How many histories each simulation goes through. `npm run simulate` sets many. */
export const SEEDS = Number(process.env.SEEDS || USUAL_SEEDS);
if (!Number.isInteger(SEEDS) || SEEDS < 1) throw new Error('SEEDS must be a whole number from 1');

/** A long run prints its counts. */
export const isLongRun = Boolean(process.env.SEEDS);

/** The parameters for `fc.assert`. The seed is fixed, so that a failure can be repeated. */
export function seeded(seed = 1): { seed: number; numRuns: number } {
  return { seed, numRuns: SEEDS };
}
