import type { Command } from 'commander';
import { addDecisionOptions } from '../decision.js';
import { example } from '../globals.js';

export function register(program: Command): void {
  addDecisionOptions(program.command('discard <id>'))
    .description('give a transfer up; its files stay in the archive')
    .option('--keep-state', "discard it although the mapping's state counts it as sent")
    .addHelpText('after', example('crossdock discard 42 --reason "a corrected file follows"'))
    .action(async (id: string, _options: unknown, command: Command) => {
      const { operate } = await import('../gateway/operate.js');
      await operate('discard', id, command);
    });
}
