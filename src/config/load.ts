import { UsageError } from '../common/errors/errors.js';
import type { YamlFile } from '../common/yaml/file.js';
import type { ConfigProblem } from '../common/yaml/problems.js';
import { readConfigFile, toConfigFile } from './file.js';
import { homePath } from './home.js';
import { configSchema, type Config } from './schema.js';

export interface LoadedConfig {
  readonly config: Config;
  /** The error for problems that are found later, each named by its key and line. */
  refuse(problems: readonly ConfigProblem[]): UsageError;
}

export function configPath(home: string): string {
  return homePath(home, 'config');
}

/** Checks the shape of the whole config. What it says of mappings and formats is checked by `planRoutes`. */
export function loadConfig(home: string): LoadedConfig {
  const file = readConfigFile(home);
  if (!file)
    throw new UsageError(
      `there is no ${configPath(home)}: pass --home, or make a home with "crossdock init"`,
    );
  return checkConfig(file);
}

export function parseConfig(text: string): LoadedConfig {
  return checkConfig(toConfigFile(text));
}

function checkConfig(file: YamlFile): LoadedConfig {
  return { config: file.parse(configSchema), refuse: (problems) => file.toError(problems) };
}
