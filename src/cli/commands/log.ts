import { resolve } from 'node:path';
import type { Command } from 'commander';
import { collect } from '../collect.js';
import type { LogOptions } from '../gateway/log.js';
import { example, readGlobals } from '../globals.js';
import { register as discard } from './discard.js';
import { register as release } from './release.js';
import { register as resend } from './resend.js';
import { register as retry } from './retry.js';

const homeOf = (command: Command): string => resolve(readGlobals(command).home);
const wantsJson = (command: Command): boolean | undefined => command.optsWithGlobals<LogOptions>().json;

export function register(program: Command): void {
  const log = program
    .command('log')
    .description('list transfers, newest first')
    .option('--route <name>', 'only of this route; may be repeated', collect)
    .option(
      '--status <status>',
      'received, held, duplicate, retrying, delivered, collected or failed; may be repeated',
      collect,
    )
    .option('--date <day>', "received on this day, in the gateway's zone")
    .option('--since <time>', 'received from this day or time on')
    .option('--until <time>', 'received up to the end of this day, or before this time')
    .option('--name <text>', 'part of a name that it came or went under; * stands for anything')
    .option('--limit <count>', 'at most so many; by default 50, and with --json all')
    .option('--after <id>', 'go on after this transfer, for the next page')
    .option('--json', 'print JSON')
    .addHelpText('after', example('crossdock log --status held --since 2026-03-01', 'crossdock log show 42'))
    .action(async (options: LogOptions, command: Command) => {
      const { showLog } = await import('../gateway/log.js');
      await showLog(homeOf(command), options);
    });

  log
    .command('show <id>')
    .description("show a transfer's timeline, hashes, counts, amounts and findings")
    .addHelpText('after', example('crossdock log show 42', 'crossdock log show 42 --json'))
    .action(async (id: string, _options: unknown, command: Command) => {
      const { showTransfer, wholeNumber } = await import('../gateway/log.js');
      await showTransfer(homeOf(command), wholeNumber("a transfer's ID", id), wantsJson(command));
    });

  log
    .command('events')
    .description('list what was done to the gateway as a whole, such as pauses and corrections of state')
    .addHelpText('after', example('crossdock log events'))
    .action(async (_options: unknown, command: Command) => {
      const { showEvents } = await import('../gateway/log.js');
      await showEvents(homeOf(command), wantsJson(command));
    });

  for (const addOperation of [retry, release, resend, discard]) addOperation(log);
}
