import { resolve } from 'node:path';
import type { Command } from 'commander';
import { example, readGlobals } from '../globals.js';

export function register(program: Command): void {
  program
    .command('verify [backup]')
    .description(
      "check the ledger, every archived file's hash and the audit trail; or every file of a backup",
    )
    .option('--json', 'print JSON')
    .addHelpText(
      'after',
      example('crossdock verify --home /srv/crossdock', 'crossdock verify /backups/crossdock-2026-03-02'),
    )
    .action(async (backup: string | undefined, { json = false }: { json?: boolean }, command: Command) => {
      const { runVerify, runVerifyBackup } = await import('../ops/backups.js');
      await (backup === undefined
        ? runVerify(resolve(readGlobals(command).home), json)
        : runVerifyBackup(resolve(backup), json));
    });
}
