import { resolve } from 'node:path';
import { type Command, Option } from 'commander';
import type { PartnerOptions } from '../../app/partner-add.js';
import { EXIT, print, printJson } from '../../app/terminal.js';
import { plural } from '../../common/values/text.js';
import type { CheckResult } from '../../gateway/maintenance/doctor/doctor.js';
import { collect, example, readGlobals, readHome } from '../globals.js';

/** These commands share little, so each loads its own code when it runs. */
export function register(program: Command): void {
  program
    .command('init [dir]')
    .description('make a new home, with its config, folders and keys')
    .addHelpText('after', example('crossdock init /srv/crossdock'))
    .action(async (dir: string | undefined, _options: unknown, command: Command) => {
      const { initHome } = await import('../../app/init.js');
      await initHome(resolve(dir ?? readGlobals(command).home));
    });

  program
    .command('doctor')
    .description('check the config, folders, permissions, keys, ports and disk, and say how to fix each')
    .option('--json', 'print JSON')
    .addHelpText('after', example('sudo -u crossdock crossdock doctor --home /srv/crossdock'))
    .action(async ({ json = false }: { json?: boolean }, command: Command) => {
      const { checkHome } = await import('../../app/doctor.js');
      const results = await checkHome(readHome(command));
      const problems = results.filter(({ status }) => status === 'problem');
      const summary = problems.length > 0 ? `${plural(problems.length, 'problem')} to fix.` : 'No problems.';
      if (json) printJson(results);
      else print([...results.flatMap(describe), '', summary]);
      if (problems.some(({ check }) => check === 'config')) process.exitCode = EXIT.wrongUsage;
      else if (problems.length > 0) process.exitCode = EXIT.dataFailed;
    });

  const partnerExamples = example(
    'crossdock partner add dor --key dor.pub --allow 192.0.2.0/24',
    'crossdock partner add county --new-password',
  );
  program
    .command('partner')
    .description('set up the partners who sign in to the SFTP server')
    .addHelpText('after', partnerExamples)
    .command('add')
    .description('add a partner to the config and make its folders, or add to one that is there')
    .argument('<name>', "the partner's user name")
    .option('--key <file>', "the partner's public key, as a file or as its line; may be repeated", collect)
    .addOption(new Option('--new-password', 'make a password and show it once').conflicts('passwordStdin'))
    .option('--password-stdin', 'read a password from standard input')
    .option('--allow <address>', 'an address or range that it may come from; may be repeated', collect)
    .addOption(
      new Option('--after-download <action>', 'what to do with a collected file').choices(['keep', 'delete']),
    )
    .addHelpText('after', partnerExamples)
    .action(async (name: string, options: PartnerOptions, command: Command) => {
      const { addPartner } = await import('../../app/partner-add.js');
      await addPartner(readGlobals(command).home, name, options);
    });

  const remoteExamples = example('crossdock remote test bank', 'crossdock remote test bank --path /incoming');
  program
    .command('remote')
    .description("try the partners' SFTP servers that are listed under remotes")
    .addHelpText('after', remoteExamples)
    .command('test')
    .description("show a remote's host key fingerprint, sign in, and try to list, write and rename")
    .argument('<name>', 'the name of the remote in the config')
    .option('--path <folder>', 'the folder to try, in place of those that the routes use')
    .addHelpText('after', remoteExamples)
    .action(async (name: string, { path }: { path?: string }, command: Command) => {
      const { testRemote } = await import('../../app/remote-test.js');
      if (!(await testRemote(readGlobals(command).home, name, path))) process.exitCode = EXIT.dataFailed;
    });
}

function describe(result: CheckResult): string[] {
  const head = `${result.status.padEnd(8)} ${result.check.padEnd(12)} `;
  if (result.status === 'ok') return [head + result.message];
  return [head + result.message, `${' '.repeat(head.length)}to fix: ${result.mend}`];
}
