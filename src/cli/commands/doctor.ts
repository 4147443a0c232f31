import { resolve } from 'node:path';
import type { Command } from 'commander';
import { example, readGlobals } from '../globals.js';

export function register(program: Command): void {
  program
    .command('doctor')
    .description('check the config, folders, permissions, keys, ports and disk, and say how to mend each')
    .option('--json', 'print JSON')
    .addHelpText('after', example('sudo -u crossdock crossdock doctor --home /srv/crossdock'))
    .action(async ({ json = false }: { json?: boolean }, command: Command) => {
      const { runDoctor } = await import('../../gateway/maintenance/doctor/doctor.js');
      process.exitCode = await runDoctor(resolve(readGlobals(command).home), json);
    });
}
