import { resolve } from 'node:path';
import type { Command } from 'commander';
import { example, readGlobals } from '../globals.js';

export function register(program: Command): void {
  program
    .command('demo')
    .description(
      'run a gateway with synthetic files on every route, in a scratch home or a new one given by --home',
    )
    .option('--once', 'start no listeners: deliver the files, then exit')
    .addHelpText('after', example('crossdock demo', 'crossdock demo --once --home /tmp/tryout'))
    .action(async ({ once }: { once?: boolean }, command: Command) => {
      const { home, asOf } = readGlobals(command);
      const isGiven = command.getOptionValueSourceWithGlobals('home') !== 'default';
      const { runDemo } = await import('../../app/demo.js');
      process.exitCode = await runDemo({ home: isGiven ? resolve(home) : undefined, asOf, once });
    });
}
