import type { Command } from 'commander';
import { UsageError } from '../../common/errors/errors.js';
import { openChannels } from '../../gateway/alerts/channels.js';
import { describeInstant } from '../../gateway/alerts/conditions.js';
import { describeFailingChannels, sendTest } from '../../gateway/alerts/notify.js';
import { loadConfig } from '../../config/load.js';
import { dismissAlert, latestAlerts, openAlerts, type Alert } from '../../storage/ledger/alerts.js';
import { alignColumns, EXIT, print, printJson } from '../../app/terminal.js';
import { addDecisionOptions, readDecision } from '../decision.js';
import { example, readHome, wholeNumber } from '../globals.js';
import { readTimeZone, withHomeLedger, withLedger } from '../home.js';

const LATEST = 200;

interface ListOptions {
  readonly all?: boolean;
  readonly json?: boolean;
}

export function register(program: Command): void {
  const alerts = program
    .command('alerts')
    .description('list the open alerts')
    .option('--all', 'the latest 200, cleared ones too')
    .option('--json', 'print JSON')
    .addHelpText('after', example('crossdock alerts', 'crossdock alerts test'))
    .action(async (options: ListOptions, command: Command) => {
      await listAlerts(readHome(command), options);
    });

  alerts
    .command('test')
    .description('send a test message by e-mail and webhook')
    .addHelpText('after', example('crossdock alerts test'))
    .action(async (_options: unknown, command: Command) => {
      process.exitCode = await testChannels(readHome(command));
    });

  addDecisionOptions(alerts.command('dismiss'))
    .description('close an alert whose condition you accept')
    .argument('<id>', "the alert's number", wholeNumber)
    .addHelpText('after', example('crossdock alerts dismiss 7 --reason "CRS has no run today"'))
    .action(async (id: number, _options: unknown, command: Command) => {
      await dismiss(readHome(command), id, command);
    });
}

async function listAlerts(home: string, { all, json }: ListOptions): Promise<void> {
  const zone = readTimeZone(home);
  const alerts =
    (await withLedger(home, (ledger) => (all ? latestAlerts(ledger, LATEST) : openAlerts(ledger)))) ?? [];
  if (json) return printJson(alerts);
  const row = ({ id, raisedAt, kind, route, message, resolution }: Alert): string[] => [
    String(id),
    describeInstant(raisedAt, zone),
    kind,
    route ?? '',
    resolution === null ? message : `cleared (${resolution}): ${message}`,
  ];
  const table = alignColumns([['ID', 'RAISED', 'KIND', 'ROUTE', 'MESSAGE'], ...alerts.map(row)]);
  const failing = (await withLedger(home, describeFailingChannels)) ?? [];
  print([...(alerts.length > 0 ? table : [`There are no ${all ? '' : 'open '}alerts.`]), ...failing]);
}

/** Returns the exit code. */
async function testChannels(home: string): Promise<number> {
  const { alerts, timeZone } = loadConfig(home).config;
  const channels = openChannels(home, alerts);
  if (channels.length === 0) throw new UsageError('the config has neither alerts.email nor alerts.webhook');
  let exitCode: number = EXIT.done;
  for (const channel of channels) {
    const failure = await sendTest(channel, timeZone);
    print([`${channel.name}: ${failure ? `failed: ${failure}` : 'accepted'}`]);
    if (failure) exitCode = EXIT.dataFailed;
  }
  return exitCode;
}

async function dismiss(home: string, id: number, command: Command): Promise<void> {
  const decision = readDecision(command, readTimeZone(home));
  await withHomeLedger(home, (ledger) => dismissAlert(ledger, id, decision));
  print([`Alert ${id} is dismissed. It is not raised again while the same condition lasts.`]);
}
