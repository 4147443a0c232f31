import type { Command } from 'commander';
import { addDecisionOptions } from '../decision.js';
import { example } from '../globals.js';

export function register(program: Command): void {
  addDecisionOptions(program.command('release <id>'))
    .description(
      'let a held file go: without its rejected records, despite a volume hold, or as confirmed by the partner',
    )
    .option(
      '--never-processed',
      'state that the partner never processed it; a file that moves money needs this',
    )
    .addHelpText('after', example('crossdock release 42 --reason "rejects go in the next extract"'))
    .action(async (id: string, _options: unknown, command: Command) => {
      const { operate } = await import('../gateway/operate.js');
      await operate('release', id, command);
    });
}
