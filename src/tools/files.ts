/** What the file commands share: they find a TAG beside an input, and write reports, as a route does. */
import { mkdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { RunResult } from '../engine/results/result.js';
import type { InputFile } from '../format/model/files.js';
import { isTagName, parseTag, tagNamesFor } from '../format/model/tag.js';

/** Adds to a file the count in its TAG, if one stands beside it under any of the names that a route accepts. */
export function withTagBeside(file: InputFile): InputFile {
  const name = basename(file.path);
  const beside = (other: string): string => join(dirname(file.path), other);
  const isPresent = (other: string): boolean =>
    statSync(beside(other), { throwIfNoEntry: false })?.isFile() ?? false;
  const tagName = isTagName(name) ? undefined : tagNamesFor(name, isPresent).find(isPresent);
  if (tagName === undefined) return file;
  const tag = parseTag(readFileSync(beside(tagName)));
  if (!tag)
    throw new Error(
      `${beside(tagName)}: expected a count of records and a time, as in 00000000520260302093000`,
    );
  return { ...file, tagCount: tag.count };
}

/** Creates the folder for reports, if one is given, and adds the standard reports to the result of the work. */
export async function withReports(
  folder: string | undefined,
  work: () => RunResult | Promise<RunResult>,
): Promise<RunResult> {
  if (folder === undefined) return work();
  mkdirSync(folder, { recursive: true });
  const { withStandardReports } = await import('../engine/results/reports.js');
  return withStandardReports(await work(), folder);
}
