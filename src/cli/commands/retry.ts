import type { Command } from 'commander';
import { addDecisionOptions } from '../decision.js';
import { example } from '../globals.js';

export function register(program: Command): void {
  addDecisionOptions(program.command('retry <id>'))
    .description("translate a held file again under the present config, or end a failing delivery's wait")
    .addHelpText('after', example('crossdock retry 42 --reason "agency code corrected"'))
    .action(async (id: string, _options: unknown, command: Command) => {
      const { operate } = await import('../gateway/operate.js');
      await operate('retry', id, command);
    });
}
