import { addDays, wallTime } from '../../common/values/dates.js';
import type { AlertRow } from '../../storage/database/alert-tables.js';
import type { Ledger } from '../../storage/database/tables.js';
import { toInstant } from '../../common/values/clock.js';
import type { Config } from '../../config/schema.js';
import { weekday } from '../../config/values.js';
import { NO_FILES } from '../receive/scheduled-batch.js';
import { describeEndpoint } from '../../config/endpoint.js';
import type { Route } from '../routes/route.js';
import { describePause, findRoutePause } from '../transfers/pause.js';
import { isHoliday, dayOfWeek } from './holidays.js';
import {
  describeInstant,
  stillActive,
  type CreateCheck,
  type Condition,
  type AlertContext,
} from './conditions.js';
import { findLastArrivalTime } from '../../storage/ledger/statistics.js';

/** By default a file may come this long before its deadline, since a nightly job may finish before midnight. */
const AHEAD_MS = 12 * 3_600_000;
const HORIZON_DAYS = 366;

type Calendar = Pick<Config, 'timeZone' | 'holidays'>;
type Expecting = Pick<Route, 'name' | 'expect' | 'collate'>;

/**
 * Walks a route's deadlines from an instant: with `step` 1 those after it, and with -1 those up to it, latest first.
 * This does not use croner, which would move a deadline in the hour that is skipped in spring to a different instant.
 */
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
    if (!weekdays.includes(dayOfWeek(day)) || isHoliday(day, holidays)) continue;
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

/** When a new file last came. A duplicate is not new, and a set has come only when it is complete. */
function findLastArrival(ledger: Ledger, route: Expecting): Promise<string | undefined> {
  return findLastArrivalTime(ledger, route.name, { except: NO_FILES, wholeSetsOnly: !route.collate });
}

/** The next deadline whose file has not come yet. */
export async function nextExpected(
  ledger: Ledger,
  calendar: Calendar,
  route: Expecting,
  now: Date,
): Promise<Date | undefined> {
  const [next, following] = deadlinesFrom(calendar, route, now, 1);
  return next && isMet(calendar, route, next, await findLastArrival(ledger, route)) ? following : next;
}

export const overdueFiles: CreateCheck = (context, routes) => ({
  scope: 'overdue',
  async find(active) {
    const conditions: Condition[] = [];
    for (const route of routes.filter(({ expect }) => expect?.by)) {
      if (await findRoutePause(context, route)) continue;
      conditions.push(...(await findMisses(context, route, active)));
    }
    return conditions;
  },
  async explainEnd(alert) {
    const route = routes.find(({ name }) => name === alert.route);
    if (!route?.expect?.by) return 'the route no longer expects a file';
    const pause = await findRoutePause(context, route);
    return pause ? describePause(pause, context.config.timeZone) : 'a file has come';
  },
});

/** Each miss is an alert of its own, and all of them are active until a file comes. */
async function findMisses(
  { ledger, config, now }: AlertContext,
  route: Route,
  active: readonly AlertRow[],
): Promise<Condition[]> {
  const [deadline] = deadlinesFrom(config, route, now(), -1);
  const arrivedAt = await findLastArrival(ledger, route);
  const earlier = active
    .filter((alert) => alert.route === route.name && alert.since > (arrivedAt ?? ''))
    .map(stillActive);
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
