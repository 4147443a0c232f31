import { existsSync } from 'node:fs';
import { addDays, wallTime } from '../../common/values/dates.js';
import { UsageError } from '../../common/errors/errors.js';
import { didYouMean } from '../../common/errors/nearest.js';
import { toInstant } from '../../common/values/clock.js';
import { configPath, loadConfig } from '../../config/load.js';
import { loadDetails, summarize } from '../../gateway/transfers/details.js';
import { hasLedger, openLedger } from '../../storage/database/open.js';
import { pauseReason } from '../../storage/ledger/pause.js';
import { STATUSES, type Ledger, type Status, type Transfer } from '../../storage/database/tables.js';
import {
  listEvents,
  listTransfers,
  NoSuchTransfer,
  type TransferFilter,
} from '../../storage/ledger/transfers.js';
import { alignColumns, print, printable } from '../../app/terminal.js';
import { parseWallTime } from '../globals.js';
import { describeEvents, describeTransfer } from './describe.js';

const PAGE = { forPeople: 50, forScripts: 1_000 } as const;

export interface LogOptions {
  readonly route?: string[];
  readonly status?: string[];
  readonly date?: string;
  readonly since?: string;
  readonly until?: string;
  readonly name?: string;
  readonly limit?: string;
  readonly after?: string;
  readonly json?: boolean;
}

export function wholeNumber(what: string, text: string): number {
  if (!/^[1-9]\d{0,14}$/.test(text))
    throw new UsageError(`${what} is a number such as 42, and was given ${text}`);
  return Number(text);
}

/** The log is most wanted when something is wrong, so a broken config does not keep it shut. */
export function readTimeZone(home: string): string {
  try {
    return loadConfig(home).config.timeZone;
  } catch (error) {
    if (!(error instanceof UsageError) || !existsSync(configPath(home))) throw error;
    process.stderr.write('crossdock: the config has errors, so times are in UTC\n');
    return 'UTC';
  }
}

/** Gives nothing for a home that has never run, and makes no ledger there. */
export async function withLedger<T>(
  home: string,
  use: (ledger: Ledger) => Promise<T>,
): Promise<T | undefined> {
  if (!hasLedger(home)) return undefined;
  const ledger = await openLedger(home);
  try {
    return await use(ledger);
  } finally {
    await ledger.destroy();
  }
}

export async function showLog(home: string, options: LogOptions): Promise<void> {
  const zone = readTimeZone(home);
  const filter = filterOf(options, zone);
  const limit = options.limit === undefined ? undefined : wholeNumber('--limit', options.limit);
  if (options.json) return printJson(home, filter, limit ?? Infinity);

  const most = limit ?? PAGE.forPeople;
  const [found = [], paused] =
    (await withLedger(home, (ledger) =>
      Promise.all([listTransfers(ledger, { ...filter, limit: most + 1 }), pauseReason(ledger)]),
    )) ?? [];
  const shown = found.slice(0, most);
  const heading = ['ID', 'RECEIVED', 'ROUTE', 'FILE', 'STATUS', 'READ', 'WRITTEN', 'NOTE'];
  print([
    ...(shown.length > 0
      ? alignColumns([heading, ...shown.map((each) => rowOf(each, zone))])
      : ['No transfers.']),
    ...(found.length > most ? [`There are more: add --after ${shown.at(-1)?.id}`] : []),
    ...(paused === undefined ? [] : [`Deliveries are paused: ${paused}`]),
  ]);
}

function rowOf(
  { id, receivedAt, route, file, status, read, written, rejected, reason }: Transfer,
  zone: string,
): string[] {
  const received = wallTime(new Date(receivedAt), zone).replace('T', ' ');
  const note = reason ?? (rejected ? `${rejected} rejected and skipped` : '');
  return [id, received, route, file, status, read ?? '', written ?? '', note].map((cell) =>
    printable(String(cell)),
  );
}

/** Page by page, since a script gets all that match. */
async function printJson(home: string, filter: Omit<TransferFilter, 'limit'>, limit: number): Promise<void> {
  let printed = 0;
  await withLedger(home, async (ledger) => {
    for (let { after } = filter; printed < limit;) {
      const page = await listTransfers(ledger, {
        ...filter,
        after,
        limit: Math.min(PAGE.forScripts, limit - printed),
      });
      if (page.length === 0) break;
      const text = `${printed === 0 ? '[' : ','}\n${page.map((each) => JSON.stringify(summarize(each))).join(',\n')}`;
      await new Promise((resolve) => process.stdout.write(text, resolve));
      printed += page.length;
      after = page.at(-1)?.id;
    }
  });
  process.stdout.write(printed === 0 ? '[]\n' : '\n]\n');
}

function filterOf(options: LogOptions, zone: string): Omit<TransferFilter, 'limit'> {
  const { route, status, date, since = date, until = date, name, after } = options;
  const flag = (own: string): string => (date === undefined ? own : '--date');
  const endOf = (text: string): string => {
    const time = parseWallTime(flag('--until'), text);
    return text.includes(':') ? time : `${addDays(time, 1)}T00:00:00`;
  };
  return {
    routes: route?.flatMap((names) => names.split(',')),
    statuses: status?.flatMap((words) => words.split(',')).map(statusNamed),
    since: since === undefined ? undefined : toInstant(parseWallTime(flag('--since'), since), zone),
    until: until === undefined ? undefined : toInstant(endOf(until), zone),
    name,
    after: after === undefined ? undefined : wholeNumber('--after', after),
  };
}

function statusNamed(word: string): Status {
  const status = STATUSES.find((known) => known === word);
  if (!status) throw new UsageError(`there is no status ${word}${didYouMean(word, STATUSES)}`);
  return status;
}

export async function showTransfer(home: string, id: number, asJson: boolean | undefined): Promise<void> {
  const zone = readTimeZone(home);
  const details = await withLedger(home, (ledger) => loadDetails(ledger, id));
  if (!details) throw new NoSuchTransfer(id);
  if (asJson) process.stdout.write(`${JSON.stringify(details, null, 2)}\n`);
  else print(describeTransfer(details, home, zone));
}

export async function showEvents(home: string, asJson: boolean | undefined): Promise<void> {
  const zone = readTimeZone(home);
  const events = (await withLedger(home, (ledger) => listEvents(ledger, null))) ?? [];
  if (asJson) process.stdout.write(`${JSON.stringify(events, null, 2)}\n`);
  else print(events.length > 0 ? describeEvents(events, zone) : ['No events.']);
}
