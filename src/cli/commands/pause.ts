import type { Command } from 'commander';
import { addDecisionOptions } from '../decision.js';
import { example } from '../globals.js';

export function register(program: Command): void {
  addDecisionOptions(program.command('pause'))
    .description('stop all deliveries until resume; files are still received and translated')
    .addHelpText('after', example('crossdock pause --reason "partners are being told of a restore"'))
    .action(async (_options: unknown, command: Command) => {
      const { setPaused } = await import('../gateway/operate.js');
      await setPaused(true, command);
    });
}
