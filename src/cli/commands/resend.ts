import type { Command } from 'commander';
import { addDecisionOptions } from '../decision.js';
import { example } from '../globals.js';

export function register(program: Command): void {
  addDecisionOptions(program.command('resend <id>'))
    .description("send a transfer's output again")
    .option('--to <destination>', 'only to this one of its destinations, as log show names it')
    .option(
      '--never-processed',
      'state that the partner never processed it; a file that moves money needs this',
    )
    .addHelpText('after', example('crossdock resend 42 --reason "lost at the partner" --never-processed'))
    .action(async (id: string, _options: unknown, command: Command) => {
      const { operate } = await import('../gateway/operate.js');
      await operate('resend', id, command);
    });
}
