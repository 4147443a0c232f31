import { resolve } from 'node:path';
import type { Command } from 'commander';
import { example, readGlobals } from '../globals.js';

export function register(program: Command): void {
  program
    .command('init [dir]')
    .description('make a new home, with its config, folders and keys')
    .addHelpText('after', example('crossdock init /srv/crossdock'))
    .action(async (dir: string | undefined, _options: unknown, command: Command) => {
      const { initHome } = await import('../../app/init.js');
      await initHome(resolve(dir ?? readGlobals(command).home));
    });
}
