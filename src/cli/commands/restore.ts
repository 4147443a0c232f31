import { resolve } from 'node:path';
import type { Command } from 'commander';
import { addDecisionOptions } from '../decision.js';
import { example } from '../globals.js';

export function register(program: Command): void {
  addDecisionOptions(program.command('restore <backup>'))
    .description('fill a home that has no ledger from a backup; it starts with deliveries paused')
    .option('--skip-damaged', 'go on without files of the backup that are missing or changed')
    .addHelpText('after', example('crossdock restore /backups/crossdock-2026-03-02 --home /srv/crossdock'))
    .action(async (backup: string, _options: unknown, command: Command) => {
      const { runRestore } = await import('../ops/backups.js');
      await runRestore(resolve(backup), command);
    });
}
