import { resolve } from 'node:path';
import type { Command } from 'commander';
import { example, readGlobals } from '../globals.js';

export function register(program: Command): void {
  program
    .command('ledger')
    .description("look after the ledger's database")
    .addHelpText('after', example('crossdock ledger copy'))
    .command('copy')
    .description("copy a stopped home's SQLite ledger, whole, into a new PostgreSQL database")
    .option('--to <url>', 'the database, in place of ledger.url or CROSSDOCK_LEDGER_URL')
    .addHelpText(
      'after',
      example(
        'crossdock ledger copy',
        'crossdock ledger copy --to postgres://crossdock@db.example.gov/crossdock',
      ),
    )
    .action(async ({ to }: { to?: string }, command: Command) => {
      const { copyToPostgres } = await import('../gateway/ledger-copy.js');
      await copyToPostgres(resolve(readGlobals(command).home), to);
    });
}
