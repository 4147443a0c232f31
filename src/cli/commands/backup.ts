import { resolve } from 'node:path';
import type { Command } from 'commander';
import { addDecisionOptions } from '../decision.js';
import { example } from '../globals.js';

export function register(program: Command): void {
  addDecisionOptions(program.command('backup <dir>'))
    .description('copy the ledger, archive, config and keys into a new folder; the gateway may be running')
    .addHelpText('after', example('crossdock backup /backups/crossdock-2026-03-02 --home /srv/crossdock'))
    .action(async (dir: string, _options: unknown, command: Command) => {
      const { runBackup } = await import('../ops/backups.js');
      await runBackup(resolve(dir), command);
    });
}
