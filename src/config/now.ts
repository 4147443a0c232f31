import { wallTime } from '../common/values/dates.js';
import { configText } from '../app/catalog.js';
import type { Globals } from '../cli/globals.js';

/** The usual spelling, which is picked out of the text because loading yaml would double a small command's time. */
const PLAIN_ZONE = /^timeZone: +["']?([\w/+-]+)/m;

/** The time for a command that runs without the gateway: `--as-of`, or the clock in the home's zone. */
export async function resolveNow({ asOf, home }: Globals): Promise<string> {
  return asOf ?? wallTime(new Date(), await zoneOf(home));
}

async function zoneOf(home: string): Promise<string | undefined> {
  const text = configText(home);
  const plain = PLAIN_ZONE.exec(text)?.[1];
  if (plain !== undefined || !/^(?!\s*#).*timeZone/m.test(text)) return plain;
  const zone: unknown = (await import('yaml')).parseDocument(text, { schema: 'failsafe' }).get('timeZone');
  return (typeof zone === 'string' && zone) || undefined;
}
