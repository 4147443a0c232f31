import { existsSync, readFileSync } from 'node:fs';
import type { InputFile } from '../engine/mapping/options.js';
import { parseTag, TAG_SUFFIX } from '../format/model/tag.js';

/** A file with the count of its `<name>.TAG`, if it has one, so that a command verifies it as a route would. */
export function withTagBeside(file: InputFile): InputFile {
  const path = [TAG_SUFFIX, TAG_SUFFIX.toLowerCase()].map((suffix) => file.path + suffix).find(existsSync);
  if (path === undefined) return file;
  const tag = parseTag(readFileSync(path));
  if (!tag) throw new Error(`${path}: expected a count of records and a time, as in 00000000520260302093000`);
  return { ...file, tagCount: tag.count };
}
