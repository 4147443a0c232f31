import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { wallTime } from '../format/dates.js';
import type { Globals } from './globals.js';

/** The time for a command that runs without the gateway: `--as-of`, or the clock in the home's zone. */
export function nowOf({ asOf, home }: Globals): string {
  return asOf ?? wallTime(new Date(), zoneOf(home));
}

/** Picked out of the text, because loading and validating the whole config would double a small command's time. */
function zoneOf(home: string): string | undefined {
  const config = join(home, 'config', 'crossdock.yaml');
  return existsSync(config)
    ? /^timeZone:\s*["']?([\w/+-]+)/m.exec(readFileSync(config, 'utf8'))?.[1]
    : undefined;
}
