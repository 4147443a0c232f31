import { addDays, wallTime } from '../../common/values/dates.js';
import type { AlertRow } from '../../storage/ledger/alerts.js';
import type { Ledger } from '../../storage/database/tables.js';
import { toInstant } from '../../common/values/clock.js';
import type { Config } from '../../config/schema.js';
import { weekday } from '../../config/values.js';
import { NO_FILES } from '../receive/collate.js';
import { describeEndpoint, type Route } from '../routes/route.js';
import { isHoliday, weekdayOf } from './holidays.js';
import { describeInstant, stillStanding, type RoutesCheck, type Trouble, type Watching } from './trouble.js';

/** A nightly job may finish before midnight. */
const AHEAD_MS = 12 * 3_600_000;
const HORIZON_DAYS = 366;
/** Files join a set or a collated run after it was begun, so the latest is in one of the last few transfers. */
const RECENT_TRANSFERS = 20;

type Calendar = Pick<Config, 'timeZone' | 'holidays'>;
type Expecting = Pick<Route, 'name' | 'expect' | 'collate'>;

/** The route's deadlines from an instant: going back, those up to it; going on, those after it. */
function* deadlinesFrom(
  calendar: Calendar,
  { expect }: Expecting,
  from: Date,
  step: 1 | -1,
): Generator<Date> {
  if (!expect?.by) return;
  const { by, days, timeZone = calendar.timeZone, holidays = calendar.holidays } = expect;
  const times = [...new Set(by.map((time) => time.padStart(5, '0')))].sort();
  if (step < 0) times.reverse();
  const weekdays = (days ?? weekday.options).map((name) => weekday.options.indexOf(name));
  const today = wallTime(from, timeZone);
  for (let count = 0; count <= HORIZON_DAYS; count++) {
    const day = addDays(today, count * step);
    if (!weekdays.includes(weekdayOf(day)) || isHoliday(day, holidays)) continue;
    const deadlines = times.map((time) => toInstant(`${day}T${time}:00`, timeZone));
    yield* deadlines.filter((deadline) => (step > 0 ? deadline > from : deadline <= from));
  }
}

/** A file counts if it came on the deadline's day or shortly before it, but never for two deadlines. */
function isMet(calendar: Calendar, route: Expecting, deadline: Date, arrivedAt: string | undefined): boolean {
  if (arrivedAt === undefined) return false;
  const { ahead, timeZone = calendar.timeZone } = route.expect ?? {};
  const midnight = toInstant(`${wallTime(deadline, timeZone).slice(0, 10)}T00:00:00`, timeZone).getTime();
  const dueMs = deadline.getTime();
  const opensMs = ahead === undefined ? Math.min(midnight, dueMs - AHEAD_MS) : dueMs - ahead;
  const [previous] = deadlinesFrom(calendar, route, new Date(dueMs - 1), -1);
  return Date.parse(arrivedAt) >= Math.max(opensMs, (previous?.getTime() ?? 0) + 1);
}

/** When a new file last came. A duplicate is an old one, and a set has come only when it is whole. */
async function lastArrival(ledger: Ledger, route: Expecting): Promise<string | undefined> {
  const recent = ledger
    .selectFrom('transfers')
    .select(['id', 'receivedAt'])
    .where('route', '=', route.name)
    .where('status', '!=', 'duplicate')
    .where('file', '!=', NO_FILES)
    .$if(!route.collate, (query) => query.where('step', 'is distinct from', 'gather'))
    .orderBy('receivedAt', 'desc')
    .limit(RECENT_TRANSFERS);
  const { at } = await ledger
    .selectFrom(recent.as('recent'))
    .leftJoin('files', (join) => join.onRef('transferId', '=', 'recent.id').on('arrivedAt', 'is not', null))
    .select(({ fn }) => fn.max<string | null>(fn.coalesce('files.createdAt', 'recent.receivedAt')).as('at'))
    .executeTakeFirstOrThrow();
  return at ?? undefined;
}

/** The next deadline whose file has not come yet. */
export async function nextExpected(
  ledger: Ledger,
  calendar: Calendar,
  route: Expecting,
  now: Date,
): Promise<Date | undefined> {
  const [next, following] = deadlinesFrom(calendar, route, now, 1);
  return next && isMet(calendar, route, next, await lastArrival(ledger, route)) ? following : next;
}

export const overdueFiles: RoutesCheck = (watching, routes) => ({
  scope: 'overdue',
  async find(standing) {
    const troubles: Trouble[] = [];
    for (const route of routes.filter(({ expect }) => expect?.by))
      troubles.push(...(await missesOf(watching, route, standing)));
    return troubles;
  },
  resolutionOf: (alert) =>
    routes.find(({ name }) => name === alert.route)?.expect?.by
      ? 'a file has come'
      : 'the route no longer expects a file',
});

/** Each miss is an alert of its own, and all of them stand until a file comes. */
async function missesOf(
  { ledger, config, now }: Watching,
  route: Route,
  standing: readonly AlertRow[],
): Promise<Trouble[]> {
  const [deadline] = deadlinesFrom(config, route, now(), -1);
  const arrivedAt = await lastArrival(ledger, route);
  const earlier = standing
    .filter((alert) => alert.route === route.name && alert.since > (arrivedAt ?? ''))
    .map(stillStanding);
  if (!deadline || isMet(config, route, deadline, arrivedAt)) return earlier;
  const last = arrivedAt
    ? `the last came at ${describeInstant(arrivedAt, config.timeZone)}`
    : 'none has come yet';
  const message =
    `the file that was due in ${describeEndpoint(route.from)} by ${describeInstant(deadline, config.timeZone)} ` +
    `is overdue; ${last}`;
  const since = deadline.toISOString();
  return [
    ...earlier,
    { key: `overdue ${route.name} ${since}`, kind: 'overdue', route: route.name, message, since },
  ];
}
