import type { Command } from 'commander';
import { addDays } from '../../common/values/dates.js';
import { UsageError } from '../../common/errors/errors.js';
import { didYouMean } from '../../common/errors/nearest.js';
import { fixedClock, toInstant } from '../../common/values/clock.js';
import { loadDetails, summarize } from '../../gateway/transfers/details.js';
import { STATUSES, type Status } from '../../storage/database/tables.js';
import {
  listEvents,
  listTransfers,
  NoSuchTransfer,
  type TransferFilter,
} from '../../storage/ledger/transfers.js';
import { print, printJson, tabulateTransfers } from '../../app/terminal.js';
import { describeEvents, describeTransfer } from '../describe-transfer.js';
import { collect, example, parseCount, parseWallTime, readGlobals, readHome } from '../globals.js';
import { readTimeZone, withLedger } from '../home.js';
import { describePauses } from './pause.js';
import { addTransferActions } from './transfers.js';

const PAGE = { forPeople: 50, forScripts: 1_000 } as const;

interface LogOptions {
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

export function register(program: Command): void {
  const wantsJson = (command: Command): boolean | undefined => command.optsWithGlobals<LogOptions>().json;
  const log = program
    .command('log')
    .description('list transfers, newest first')
    .option('--route <name>', 'only of this route; may be repeated', collect)
    .option(
      '--status <status>',
      'received, held, duplicate, retrying, delivered, collected, failed or recalled; may be repeated',
      collect,
    )
    .option('--date <day>', "received on this day, in the gateway's zone")
    .option('--since <time>', 'received from this day or time on')
    .option('--until <time>', 'received up to the end of this day, or before this time')
    .option('--name <text>', 'part of a name that it came or went under; * stands for anything')
    .option('--limit <count>', 'at most so many; by default 50, and with --json all')
    .option('--after <id>', 'go on after this transfer, for the next page')
    .option('--json', 'print JSON')
    .addHelpText('after', example('crossdock log --status held --since 2026-03-01', 'crossdock log show 42'))
    .action(async (options: LogOptions, command: Command) => {
      await showLog(readHome(command), options, readGlobals(command).asOf);
    });

  log
    .command('show <id>')
    .description("show a transfer's timeline, hashes, counts, amounts and findings")
    .addHelpText('after', example('crossdock log show 42', 'crossdock log show 42 --json'))
    .action(async (id: string, _options: unknown, command: Command) => {
      await showTransfer(readHome(command), parseCount("a transfer's ID", id), wantsJson(command));
    });

  log
    .command('events')
    .description('list what was done to the gateway as a whole, such as pauses and corrections of state')
    .addHelpText('after', example('crossdock log events'))
    .action(async (_options: unknown, command: Command) => {
      await showEvents(readHome(command), wantsJson(command));
    });

  addTransferActions(log);
}

async function showLog(home: string, options: LogOptions, asOf?: string): Promise<void> {
  const zone = readTimeZone(home);
  const filter = parseFilter(options, zone);
  const limit = options.limit === undefined ? undefined : parseCount('--limit', options.limit);
  if (options.json) return printJsonPages(home, filter, limit ?? Infinity);

  const most = limit ?? PAGE.forPeople;
  const now = fixedClock(asOf, zone)();
  const [found = [], pauses = []] =
    (await withLedger(home, (ledger) =>
      Promise.all([listTransfers(ledger, { ...filter, limit: most + 1 }), describePauses(ledger, now, zone)]),
    )) ?? [];
  const shown = found.slice(0, most);
  print([
    ...tabulateTransfers(shown, zone),
    ...(found.length > most ? [`There are more: add --after ${shown.at(-1)?.id}`] : []),
    ...pauses,
  ]);
}

/** Prints page by page, because a script gets every transfer that matches. */
async function printJsonPages(
  home: string,
  filter: Omit<TransferFilter, 'limit'>,
  limit: number,
): Promise<void> {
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

function parseFilter(options: LogOptions, zone: string): Omit<TransferFilter, 'limit'> {
  const { route, status, date, since = date, until = date, name, after } = options;
  const flag = (own: string): string => (date === undefined ? own : '--date');
  const parseEnd = (text: string): string => {
    const time = parseWallTime(flag('--until'), text);
    return text.includes(':') ? time : `${addDays(time, 1)}T00:00:00`;
  };
  return {
    routes: route?.flatMap((names) => names.split(',')),
    statuses: status?.flatMap((words) => words.split(',')).map(parseStatus),
    since: since === undefined ? undefined : toInstant(parseWallTime(flag('--since'), since), zone),
    until: until === undefined ? undefined : toInstant(parseEnd(until), zone),
    name,
    after: after === undefined ? undefined : parseCount('--after', after),
  };
}

function parseStatus(word: string): Status {
  const status = STATUSES.find((known) => known === word);
  if (!status) throw new UsageError(`there is no status ${word}${didYouMean(word, STATUSES)}`);
  return status;
}

async function showTransfer(home: string, id: number, asJson: boolean | undefined): Promise<void> {
  const zone = readTimeZone(home);
  const details = await withLedger(home, (ledger) => loadDetails(ledger, id));
  if (!details) throw new NoSuchTransfer(id);
  if (asJson) printJson(details);
  else print(describeTransfer(details, home, zone));
}

async function showEvents(home: string, asJson: boolean | undefined): Promise<void> {
  const zone = readTimeZone(home);
  const events = (await withLedger(home, (ledger) => listEvents(ledger, null))) ?? [];
  if (asJson) printJson(events);
  else print(events.length > 0 ? describeEvents(events, zone) : ['No events.']);
}
