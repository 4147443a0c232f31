import { mkdirSync } from 'node:fs';
import type { RunResult } from '../engine/results/result.js';

/** Runs a check or a mapping with the folder that `--report` gives, if it gives one. */
export async function withReports(
  folder: string | undefined,
  run: () => RunResult | Promise<RunResult>,
): Promise<RunResult> {
  if (folder === undefined) return run();
  mkdirSync(folder, { recursive: true });
  const { withStandardReports } = await import('../engine/results/reports.js');
  return withStandardReports(await run(), folder);
}
