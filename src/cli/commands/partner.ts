import { type Command, Option } from 'commander';
import { collect } from '../collect.js';
import { example, readGlobals } from '../globals.js';
import type { PartnerOptions } from '../../app/partner-add.js';

export function register(program: Command): void {
  const examples = example(
    'crossdock partner add dor --key dor.pub --allow 192.0.2.0/24',
    'crossdock partner add county --new-password',
  );
  program
    .command('partner')
    .description('set up the partners who sign in to the SFTP server')
    .addHelpText('after', examples)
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
    .addHelpText('after', examples)
    .action(async (name: string, options: PartnerOptions, command: Command) => {
      const { addPartner } = await import('../../app/partner-add.js');
      await addPartner(readGlobals(command).home, name, options);
    });
}
