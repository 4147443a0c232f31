import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../common/errors/errors.js';
import { parseYaml } from '../common/yaml/parse.js';
import type { ConfigProblem } from '../common/yaml/problems.js';
import { CONFIG_FILE } from './ledger-location.js';
import { configSchema, type Config } from './schema.js';

export interface LoadedConfig {
  readonly config: Config;
  /** The error for problems that are found later, each named by its key and line. */
  refuse(problems: readonly ConfigProblem[]): UsageError;
}

export function configPath(home: string): string {
  return join(home, CONFIG_FILE);
}

export function loadConfig(home: string): LoadedConfig {
  const path = configPath(home);
  if (!existsSync(path))
    throw new UsageError(`there is no ${path}: pass --home, or make a home with "crossdock init"`);
  return parseConfig(readFileSync(path, 'utf8'));
}

/** Checks the config's shape. What it says of mappings and formats is checked by `planRoutes`. */
export function parseConfig(text: string): LoadedConfig {
  const { value: config, refuse } = parseYaml(text, CONFIG_FILE, configSchema);
  return { config, refuse };
}
