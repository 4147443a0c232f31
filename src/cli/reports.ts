import { mkdirSync } from 'node:fs';
import type { RunResult } from '../format/result.js';

/** Runs a check or a mapping with the folder that `--report` gives, if it gives one. */
export async function withReports(
  folder: string | undefined,
  run: () => RunResult | Promise<RunResult>,
): Promise<RunResult> {
  if (folder === undefined) return run();
  mkdirSync(folder, { recursive: true });
  const { withStandardReports } = await import('../format/reports.js');
  return withStandardReports(await run(), folder);
}
