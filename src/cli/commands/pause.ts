import { Option, type Command } from 'commander';
import { print } from '../../app/terminal.js';
import { UsageError } from '../../common/errors/errors.js';
import { toInstant } from '../../common/values/clock.js';
import { loadConfig } from '../../config/load.js';
import { describePause, pause, resume } from '../../gateway/transfers/pause.js';
import { openLedger, whileOpen } from '../../storage/database/open.js';
import type { Ledger } from '../../storage/database/tables.js';
import {
  listPauses,
  pauseDeliveries,
  pauseReason,
  resumeDeliveries,
  type PauseTarget,
} from '../../storage/ledger/pause.js';
import { addDecisionOptions, NEXT, readDecision } from '../decision.js';
import { example, parseWallTime, readHome } from '../globals.js';
import { readTimeZone } from '../home.js';

const STILL_RECEIVED = 'Files are still received and translated.';

interface PauseOptions {
  readonly route?: string;
  readonly partner?: string;
  readonly until?: string;
}

export function register(program: Command): void {
  const add = (name: string): Command =>
    addDecisionOptions(program.command(name))
      .addOption(new Option('--route <name>', 'only this route').argParser(onlyOnce).conflicts('partner'))
      .option('--partner <name>', 'only the files to and from this partner or remote', onlyOnce);

  add('pause')
    .description(
      'stop all deliveries, or those of one route or partner; files are still received and translated',
    )
    .option('--until <time>', 'when the pause of a route or partner ends by itself')
    .addHelpText(
      'after',
      example(
        'crossdock pause --reason "partners are being told of a restore"',
        'crossdock pause --partner dor --until 2026-03-03T06:00 --reason "their maintenance"',
      ),
    )
    .action(runPause);

  add('resume')
    .description('let deliveries go on, after pause or a restore')
    .addHelpText('after', example('crossdock resume --reason "checked with every partner"'))
    .action(runResume);
}

/** A repeated flag would otherwise keep only its last value, and leave running what the operator meant to stop. */
function onlyOnce(name: string, earlier: string | undefined): string {
  if (earlier !== undefined) throw new UsageError('name one route or partner at a time');
  return name;
}

function readTarget({ route, partner }: PauseOptions): PauseTarget | undefined {
  if (route !== undefined) return { kind: 'route', name: route };
  return partner === undefined ? undefined : { kind: 'partner', name: partner };
}

async function runPause(options: PauseOptions, command: Command): Promise<void> {
  const home = readHome(command);
  const target = readTarget(options);
  if (!target) {
    if (options.until !== undefined) throw new UsageError('--until needs --route or --partner');
    const decision = readDecision(command, readTimeZone(home));
    await whileOpen(openLedger(home), (ledger) => pauseDeliveries(ledger, decision));
    return print([`Deliveries are paused. ${STILL_RECEIVED}`]);
  }
  const { config } = loadConfig(home);
  const zone = config.timeZone;
  const decision = readDecision(command, zone);
  const until =
    options.until === undefined ? undefined : toInstant(parseWallTime('--until', options.until), zone);
  const paused = await whileOpen(openLedger(home), (ledger) =>
    pause(ledger, config, target, decision, until),
  );
  print([`The ${describePause(paused, zone)}. ${STILL_RECEIVED}`]);
}

async function runResume(options: PauseOptions, command: Command): Promise<void> {
  const home = readHome(command);
  const target = readTarget(options);
  const zone = readTimeZone(home);
  const decision = readDecision(command, zone);
  const remaining = await whileOpen(openLedger(home), async (ledger) => {
    await (target ? resume(ledger, target, decision) : resumeDeliveries(ledger, decision));
    return describePauses(ledger, decision.at, zone);
  });
  const subject = target ? `The ${target.kind} ${target.name} is` : 'Deliveries are';
  print([`${subject} resumed. ${NEXT}`, ...remaining]);
}

/** A line for each pause that is in force. */
export async function describePauses(ledger: Ledger, now: Date, zone: string): Promise<string[]> {
  const all = await pauseReason(ledger);
  return [
    ...(all === undefined ? [] : [`Deliveries are paused: ${all}`]),
    ...(await listPauses(ledger, now)).map((each) => `The ${describePause(each, zone)}: ${each.reason}`),
  ];
}
