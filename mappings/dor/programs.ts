import { z } from 'zod';
import { setting } from '#sdk/mapping';

/** Pairs such as `FS:202`: one of DOR's program codes, and a program of the claim system that it pays. */
export function programsSetting(defaults: readonly string[]) {
  const pair = z.string().regex(/^[^:\s]+:[^:\s]+$/, 'expected pairs such as FS:202');
  return setting
    .list()
    .pipe(z.array(pair))
    .default([...defaults]);
}

export function programsPaidBy(code: string, pairs: readonly string[]): string[] | undefined {
  const programs = pairs.flatMap((pair) =>
    pair.startsWith(`${code}:`) ? [pair.slice(code.length + 1)] : [],
  );
  return programs.length > 0 ? programs : undefined;
}
