/** The library API. Whatever is exported here is kept working in every later release, so it is small. */
import { builtIn } from '../mappings/index.js';
import { loadFormat as loadDeclared, type LoadOptions } from './format/load/load.js';
import type { Format } from './format/model/format.js';
import type { Mapping } from './engine/mapping/mapping.js';
import type { RunOptions } from './engine/mapping/options.js';
import { runMapping as runWithScratch } from './engine/mapping/run.js';
import type { RunResult } from './engine/results/result.js';
import { openScratch } from './storage/scratch/scratch.js';

export function builtInFormat(id: string): Promise<Format> {
  return builtIn.format(id);
}

export function builtInMapping(id: string): Promise<Mapping> {
  return builtIn.mapping(id);
}

/** The format that a copybook or a YAML layout declares. */
export function loadFormat(options: Omit<LoadOptions, 'builtIn' | 'replaces'>): Promise<Format> {
  return loadDeclared({ ...options, builtIn });
}

/**
 * Runs a mapping from files to files. Bad data never throws: it gives a result that is `held`, and no output.
 * Wrong inputs or settings throw a `UsageError`.
 */
export function runMapping(declared: Mapping, options: RunOptions): Promise<RunResult> {
  return runWithScratch(declared, options, openScratch);
}

export { checkFile } from './tools/check.js';
export { readRecords, writeRecords } from './tools/records.js';
export { openStore } from './storage/scratch/scratch.js';
export { DataError, UsageError } from './common/errors/errors.js';
export { LayoutError } from './common/errors/errors.js';

export { defineFormat, record } from './format/model/format.js';
export { constant, date, digits, filler, group, number, repeat, text } from './format/model/fields.js';
export { defineMapping, filtered, rejected, used } from './engine/mapping/mapping.js';
export { setting } from './common/yaml/schemas.js';
export { column } from './table/model/columns.js';
export { z } from 'zod';

export type { Finding } from './common/errors/findings.js';
export type { Format, RecordToWrite } from './format/model/format.js';
export type { Mapping } from './engine/mapping/mapping.js';
export type { CheckOptions, InputFile, OutputFile, RunOptions } from './engine/mapping/options.js';
export type { RunResult } from './engine/results/result.js';
export type { Store } from './engine/state/store.js';
export type { Value, Values } from './record/layout/layout.js';
