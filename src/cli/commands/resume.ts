import type { Command } from 'commander';
import { addDecisionOptions } from '../decision.js';
import { example } from '../globals.js';

export function register(program: Command): void {
  addDecisionOptions(program.command('resume'))
    .description('let deliveries go on, after pause or a restore')
    .addHelpText('after', example('crossdock resume --reason "checked with every partner"'))
    .action(async (_options: unknown, command: Command) => {
      const { setPaused } = await import('../gateway/operate.js');
      await setPaused(false, command);
    });
}
