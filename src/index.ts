/** The library API. Whatever is exported here is kept working in every later release, so it is small. */
import { builtIn } from '../mappings/index.js';
import { loadFormat as loadDeclared, type LoadOptions } from './format/declared/load.js';
import type { Format } from './format/format.js';
import type { Mapping } from './format/mapping.js';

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

export { checkFile } from './format/check.js';
export { readRecords, writeRecords } from './format/records.js';
export { runMapping } from './format/run.js';
export { openStore } from './format/sqlite-store.js';
export { DataError, UsageError } from './format/errors.js';
export { LayoutError } from './record/errors.js';

export { defineFormat, record } from './format/format.js';
export { constant, date, digits, filler, group, number, repeat, text } from './format/fields.js';
export { defineMapping, filtered, rejected, used } from './format/mapping.js';
export { setting } from './format/settings.js';
export { column } from './table/columns.js';
export { z } from 'zod';

export type { Finding } from './format/findings.js';
export type { Format, RecordToWrite } from './format/format.js';
export type { Mapping } from './format/mapping.js';
export type { CheckOptions, InputFile, OutputFile, RunOptions } from './format/options.js';
export type { RunResult } from './format/result.js';
export type { Store } from './format/store.js';
export type { Value, Values } from './record/layout.js';
