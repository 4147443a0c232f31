import { resolve } from 'node:path';
import type { Command } from 'commander';
import { addDecisionOptions } from '../decision.js';
import { example, readGlobals, wholeNumber } from '../globals.js';
import type { ListOptions } from '../ops/alerts.js';

const homeOf = (command: Command): string => resolve(readGlobals(command).home);

export function register(program: Command): void {
  const alerts = program
    .command('alerts')
    .description('list the open alerts')
    .option('--all', 'the latest 200, cleared ones too')
    .option('--json', 'print JSON')
    .addHelpText('after', example('crossdock alerts', 'crossdock alerts test'))
    .action(async (options: ListOptions, command: Command) => {
      const { listAlerts } = await import('../ops/alerts.js');
      await listAlerts(homeOf(command), options);
    });

  alerts
    .command('test')
    .description('send a test message by e-mail and webhook')
    .addHelpText('after', example('crossdock alerts test'))
    .action(async (_options: unknown, command: Command) => {
      const { testChannels } = await import('../ops/alerts.js');
      process.exitCode = await testChannels(homeOf(command));
    });

  addDecisionOptions(alerts.command('dismiss'))
    .description('close an alert whose condition you accept')
    .argument('<id>', "the alert's number", wholeNumber)
    .addHelpText('after', example('crossdock alerts dismiss 7 --reason "CRS has no run today"'))
    .action(async (id: number, _options: unknown, command: Command) => {
      const { dismiss } = await import('../ops/alerts.js');
      await dismiss(homeOf(command), id, command);
    });
}
