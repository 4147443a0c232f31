import type { JSX } from 'preact';
import { useVisit } from '../lib/hooks.js';

const STYLES = {
  clock: { timeStyle: 'short' },
  day: { dateStyle: 'short' },
  recent: { month: 'short', day: 'numeric', hour: 'numeric', minute: '2-digit' },
  distant: { dateStyle: 'medium', timeStyle: 'short' },
  exact: { dateStyle: 'medium', timeStyle: 'medium' },
  zoned: { dateStyle: 'full', timeStyle: 'long' },
} as const satisfies Record<string, Intl.DateTimeFormatOptions>;

const DAY_MS = 86_400_000;
const formats = new Map<string, Intl.DateTimeFormat>();

function write(ms: number, style: keyof typeof STYLES, timeZone: string): string {
  const key = `${style} ${timeZone}`;
  const format = formats.get(key) ?? new Intl.DateTimeFormat('en-US', { ...STYLES[style], timeZone });
  formats.set(key, format);
  return format.format(ms);
}

function briefly(ms: number, now: number, timeZone: string): string {
  const shift = [-1, 0, 1].findIndex(
    (days) => write(now + days * DAY_MS, 'day', timeZone) === write(ms, 'day', timeZone),
  );
  const day = ['Yesterday', 'Today', 'Tomorrow'][shift];
  if (day) return `${day}, ${write(ms, 'clock', timeZone)}`;
  return write(ms, Math.abs(now - ms) < 300 * DAY_MS ? 'recent' : 'distant', timeZone);
}

/** Times are shown in the gateway's zone, which is the one that dataset names and deadlines use. */
export function Time({ at, exact }: { at: string; exact?: boolean }): JSX.Element {
  const { timeZone, clockLeadMs } = useVisit();
  const ms = Date.parse(at);
  return (
    <time dateTime={at} title={write(ms, 'zoned', timeZone)}>
      {exact ? write(ms, 'exact', timeZone) : briefly(ms, Date.now() + clockLeadMs, timeZone)}
    </time>
  );
}
