import { wallTime } from '../common/values/dates.js';
import { hasConfig } from './home.js';

/** The time for a command that runs without the gateway: `--as-of`, or the clock in the home's zone. */
export async function resolveNow({ home, asOf }: { home: string; asOf?: string }): Promise<string> {
  if (asOf !== undefined) return asOf;
  // Outside a home, the YAML parser is not loaded.
  const file = hasConfig(home) ? (await import('./file.js')).readConfigFile(home) : undefined;
  return wallTime(new Date(), file?.scalar('timeZone'));
}
