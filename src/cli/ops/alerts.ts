import type { Command } from 'commander';
import { UsageError } from '../../common/errors/errors.js';
import { openChannels } from '../../gateway/alerts/channels.js';
import { describeInstant } from '../../gateway/alerts/conditions.js';
import { describeFailingChannels, sendTest } from '../../gateway/alerts/notify.js';
import { loadConfig } from '../../config/load.js';
import { dismissAlert, latestAlerts, openAlerts, type Alert } from '../../storage/ledger/alerts.js';
import { alignColumns, EXIT, print } from '../../app/terminal.js';
import { readDecision } from '../decision.js';
import { readTimeZone, withLedger } from '../gateway/log.js';
import { withHomeLedger } from './backups.js';

const LATEST = 200;

export interface ListOptions {
  readonly all?: boolean;
  readonly json?: boolean;
}

export async function listAlerts(home: string, { all, json }: ListOptions): Promise<void> {
  const zone = readTimeZone(home);
  const alerts =
    (await withLedger(home, (ledger) => (all ? latestAlerts(ledger, LATEST) : openAlerts(ledger)))) ?? [];
  if (json) return void process.stdout.write(`${JSON.stringify(alerts, null, 2)}\n`);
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
export async function testChannels(home: string): Promise<number> {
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

export async function dismiss(home: string, id: number, command: Command): Promise<void> {
  const decision = readDecision(command, readTimeZone(home));
  await withHomeLedger(home, (ledger) => dismissAlert(ledger, id, decision));
  print([`Alert ${id} is dismissed. It is not raised again while the same condition lasts.`]);
}
