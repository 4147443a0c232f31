import { readFileSync } from 'node:fs';
import { YamlFile } from '../common/yaml/file.js';
import { hasConfig, HOME, homePath } from './home.js';

/**
 * Reads a home's config without checking it. A command that needs one key takes just that from the file, so that a
 * mistake elsewhere does not stop it, and zod is not loaded unless the key is there. `loadConfig` checks it all.
 */
export function readConfigFile(home: string): YamlFile | undefined {
  return hasConfig(home) ? toConfigFile(readFileSync(homePath(home, 'config'), 'utf8')) : undefined;
}

export function toConfigFile(text: string): YamlFile {
  return new YamlFile(HOME.config, text);
}
