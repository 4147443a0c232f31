import { resolve } from 'node:path';
import type { Command } from 'commander';
import { example, readGlobals } from '../globals.js';
import { EXIT, print } from '../../app/terminal.js';
import { plural } from '../../common/values/text.js';
import type { CheckResult } from '../../gateway/maintenance/doctor/doctor.js';

export function register(program: Command): void {
  program
    .command('doctor')
    .description('check the config, folders, permissions, keys, ports and disk, and say how to fix each')
    .option('--json', 'print JSON')
    .addHelpText('after', example('sudo -u crossdock crossdock doctor --home /srv/crossdock'))
    .action(async ({ json = false }: { json?: boolean }, command: Command) => {
      const { checkHome } = await import('../../app/doctor.js');
      const results = await checkHome(resolve(readGlobals(command).home));
      const problems = results.filter(({ status }) => status === 'problem');
      const summary = problems.length > 0 ? `${plural(problems.length, 'problem')} to fix.` : 'No problems.';
      if (json) process.stdout.write(`${JSON.stringify(results, null, 2)}\n`);
      else print([...results.flatMap(describe), '', summary]);
      if (problems.some(({ check }) => check === 'config')) process.exitCode = EXIT.wrongUsage;
      else if (problems.length > 0) process.exitCode = EXIT.dataFailed;
    });
}

function describe(result: CheckResult): string[] {
  const head = `${result.status.padEnd(8)} ${result.check.padEnd(12)} `;
  if (result.status === 'ok') return [head + result.message];
  return [head + result.message, `${' '.repeat(head.length)}to fix: ${result.mend}`];
}
