/** Makes the demo's past week, by running the real gateway under a clock that is set back. */
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pino } from 'pino';
import { crsClients } from '../../mappings/crs/formats/clients.js';
import { wallTime } from '../common/values/dates.js';
import { writeDemoFiles } from '../tools/sample.js';
import type { Mapping } from '../engine/mapping/mapping.js';
import { requireField } from '../format/validate/field-access.js';
import { weekday } from '../config/values.js';
import { claimHome } from '../gateway/runtime/home.js';
import { runOnce } from '../gateway/runtime/once.js';
import { release } from '../gateway/transfers/operations.js';
import { recordPartnerEvent } from '../gateway/transfers/partners.js';
import type { Services } from '../gateway/route-context.js';
import type { Route } from '../gateway/routes/route.js';
import { formatTag, TAG_SUFFIX } from '../format/model/tag.js';
import { createKeyedMutex } from '../common/io/mutex.js';
import { listDeliveries, listTransfers } from '../storage/ledger/transfers.js';
import { loadSite, servicesFor } from './site.js';
import { deleteAllState } from '../storage/ledger/state.js';

const MINUTE_MS = 60_000;
const HOUR_MS = 60 * MINUTE_MS;
const DAY_MS = 24 * HOUR_MS;

/** The routes on which something goes wrong, so that the console has each kind of alert to show. */
const FAULTY_ROUTES = {
  held: 'crs-to-dor',
  overdue: 'efunds-to-crs',
  uncollected: 'fsfn-to-florida',
} as const;

const WORKDAY_ROUTES = ['fsfn-to-florida', 'florida-to-fsfn', 'fsis-to-efunds', 'efunds-to-crs'];
const DAYS_AGO = [6, 5, 4, 3, 2, 1, 0];
/** The days on which every route has a file. Most have no others, which keeps the demo's start short. */
const FULL_DAYS = [4, 0];

/** When a day's first file arrives: three hours before this time of day, so that today's deadline has passed too. */
function findFirstArrival(now: Date, daysAgo: number): number {
  return Math.floor(now.getTime() / HOUR_MS - 3) * HOUR_MS - daysAgo * DAY_MS;
}

function findDeadline(now: Date, daysAgo: number, timeZone: string): { by: string; weekday: string } {
  const wall = wallTime(new Date(findFirstArrival(now, daysAgo) + 2 * HOUR_MS), timeZone);
  return { by: wall.slice(11, 16), weekday: weekday.options[new Date(`${wall}Z`).getUTCDay()] ?? '' };
}

function isDue(route: string, now: Date, daysAgo: number, timeZone: string): boolean {
  if (route === FAULTY_ROUTES.held || FULL_DAYS.includes(daysAgo)) return true;
  return (
    WORKDAY_ROUTES.includes(route) && !['sat', 'sun'].includes(findDeadline(now, daysAgo, timeZone).weekday)
  );
}

/** A route's `expect` key, which names the days on which the demo gives it a file. */
export function buildExpect(route: string, now: Date, timeZone: string): object {
  const due = DAYS_AGO.filter((daysAgo) => isDue(route, now, daysAgo, timeZone));
  const days = due.map((daysAgo) => findDeadline(now, daysAgo, timeZone).weekday);
  return { by: findDeadline(now, 0, timeZone).by, days, collectedWithin: '24h' };
}

interface Week {
  readonly services: Services;
  readonly mappings: readonly Mapping[];
  readonly clock: { ms: number };
}

export async function playWeek(home: string, mappings: readonly Mapping[], now: Date): Promise<void> {
  const site = await loadSite(home);
  const claimed = await claimHome(home);
  const clock = { ms: 0 };
  const log = pino({}, { write: () => undefined });
  const shared = {
    ledger: claimed.ledger,
    log,
    now: () => new Date((clock.ms += 150)),
    withStateLock: createKeyedMutex(),
  };
  const week = { services: servicesFor(site, shared), mappings, clock };
  // Duplicates are allowed, because some of the synthetic files are the same every day.
  const routes = site.routes.map((route): Route => ({ ...route, duplicates: 'allow' }));
  try {
    for (const daysAgo of DAYS_AGO) await playDay(week, routes, now, daysAgo);
    clock.ms = now.getTime() - 25 * MINUTE_MS;
    for (const route of routes.filter(({ name }) => name === FAULTY_ROUTES.held))
      await receiveFiles(week, route, 0, true);
  } finally {
    await week.services.workers.close();
    await claimed.release();
  }
}

async function playDay(week: Week, routes: readonly Route[], now: Date, daysAgo: number): Promise<void> {
  const { services, clock } = week;
  const { ledger, config } = services;
  const firstArrival = findFirstArrival(now, daysAgo);
  // The state is cleared, because each day's files are drawn at random and do not follow from those of the day before.
  await deleteAllState(ledger);
  for (const [index, route] of routes.entries()) {
    const isMissed = route.name === FAULTY_ROUTES.overdue && daysAgo === 0;
    if (isMissed || !isDue(route.name, now, daysAgo, config.timeZone)) continue;
    // The uneven offsets keep the times from looking made up.
    clock.ms = firstArrival + (index * 7 + ((daysAgo * 5 + index) % 6)) * MINUTE_MS + index * 4_700;
    const isDamaged = route.name === FAULTY_ROUTES.held && daysAgo === 3;
    const id = await receiveFiles(week, route, daysAgo, isDamaged);
    if (isDamaged) await releaseHeld(week, route, id);
    const isUncollected =
      daysAgo === 0 ? index % 3 === 0 : route.name === FAULTY_ROUTES.uncollected && daysAgo === 4;
    if (!isUncollected) await collect(week, id, `192.0.2.${10 + index}`);
  }
}

/** Drops a route's files, lets the gateway work, and gives the id of their transfer. */
async function receiveFiles(
  { services, mappings }: Week,
  route: Route,
  daysAgo: number,
  isDamaged: boolean,
): Promise<number> {
  const inbox = join(services.home, 'inbox', route.name);
  const now = wallTime(services.now(), services.config.timeZone);
  mkdirSync(inbox, { recursive: true });
  for (const mapping of mappings.filter(({ id }) => id === route.mapping)) {
    for (const { path, records } of writeDemoFiles(mapping, inbox, { now, seed: daysAgo + 1 })) {
      if (isDamaged) damageClients(path);
      if (records !== undefined) writeFileSync(path + TAG_SUFFIX, formatTag(records, now));
    }
  }
  await runOnce(services, [route]);
  const [transfer] = await listTransfers(services.ledger, { routes: [route.name], limit: 1 });
  if (!transfer) throw new Error(`the demo's files for ${route.name} were not taken`);
  return transfer.id;
}

/** Gives a client extract two balances with a letter O for a zero, and an SSN that was never issued. */
function damageClients(path: string): void {
  const lines = readFileSync(path, 'latin1').split('\r\n');
  const overwrite = (record: number, field: string, offset: number, text: string): void => {
    const at = requireField(crsClients.records[0], field).start - 1 + offset;
    const line = lines[record - 1] ?? '';
    lines[record - 1] = line.slice(0, at) + text + line.slice(at + text.length);
  };
  overwrite(17, 'WS-CLI-BAL-DUE', 5, 'O');
  overwrite(112, 'WS-CLI-BAL-DUE', 3, 'O');
  overwrite(58, 'WS-CLI-SSN-NO', 0, '000');
  writeFileSync(path, lines.join('\r\n'), 'latin1');
}

async function releaseHeld({ services, clock }: Week, route: Route, id: number): Promise<void> {
  clock.ms += 4 * MINUTE_MS;
  const why = 'The data center will correct these clients in the next extract';
  await release(services.ledger, [route], id, { who: 'demo', why, at: services.now() });
  await runOnce(services, [route]);
}

/** Acts as the partner: signs in, downloads a transfer's files and deletes them. */
async function collect(
  { services: { ledger, home, now }, clock }: Week,
  id: number,
  address: string,
): Promise<void> {
  clock.ms += 38 * MINUTE_MS;
  for (const { partner, name, size } of await listDeliveries(ledger, id)) {
    if (partner === null || name === null) continue;
    const visit = { partner, address };
    const path = join(home, 'outbox', partner, name);
    await recordPartnerEvent(ledger, home, { ...visit, kind: 'signed-in', method: 'publickey' }, now());
    await recordPartnerEvent(ledger, home, { ...visit, kind: 'downloaded', path, bytes: size ?? 0 }, now());
    for (const taken of [path, path + TAG_SUFFIX]) rmSync(taken, { force: true });
  }
}
