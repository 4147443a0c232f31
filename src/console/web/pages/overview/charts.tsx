import type { JSX } from 'preact';
import type { DayVolume } from '../../../shapes/overview.js';
import { withQuery } from '../../lib/api.js';
import { number, plural } from '../../lib/words.js';

const WEEKDAY = new Intl.DateTimeFormat('en-US', { weekday: 'short', timeZone: 'UTC' });

const formatWeekday = (day: string): string => WEEKDAY.format(Date.parse(day));
const percent = (part: number, whole: number): string => `${(100 * part) / Math.max(1, whole)}%`;

function describe({ day, files, records, sent }: DayVolume): string {
  return `${formatWeekday(day)} ${day}: ${plural(files, 'file')}, ${number(sent)} sent, ${plural(records, 'record')}`;
}

/** Files by day. Each bar leads to that day's transfers. */
export function WeekChart({ days }: { days: readonly DayVolume[] }): JSX.Element {
  const most = Math.max(...days.map(({ files }) => files));
  return (
    <>
      <div class="week">
        {days.map((volume) => (
          <a
            key={volume.day}
            href={withQuery('/transfers', { from: volume.day, to: volume.day })}
            title={describe(volume)}
          >
            <span class="unseen">{describe(volume)}</span>
            <span class="plot" aria-hidden="true">
              <span class="bar" style={{ height: percent(volume.files, most) }}>
                <b>{number(volume.files)}</b>
                <i style={{ height: percent(volume.files - volume.sent, volume.files) }} />
              </span>
            </span>
            <span aria-hidden="true">{formatWeekday(volume.day)}</span>
          </a>
        ))}
      </div>
      <div class="legend">
        <span class="sent">Files sent</span>
        <span class="unsent">Not sent</span>
      </div>
    </>
  );
}

/** Records by day or, on a route that counts none, files. */
export function Sparkline({ days }: { days: readonly DayVolume[] }): JSX.Element {
  const key = days.some(({ records }) => records > 0) ? 'records' : 'files';
  const most = Math.max(...days.map((volume) => volume[key]));
  const total = days.reduce((sum, volume) => sum + volume[key], 0);
  return (
    <div class="volume">
      <span class="spark" role="img" aria-label={days.map(describe).join('; ')}>
        {days.map((volume) => (
          <i
            class={volume.files === 0 ? 'none' : volume.sent < volume.files ? 'unsent' : undefined}
            style={{ height: percent(volume[key], most) }}
            title={describe(volume)}
          />
        ))}
      </span>
      <small>{plural(total, key.slice(0, -1))}</small>
    </div>
  );
}
