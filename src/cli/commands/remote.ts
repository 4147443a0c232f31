import type { Command } from 'commander';
import { EXIT } from '../../app/terminal.js';
import { example, readGlobals } from '../globals.js';

export function register(program: Command): void {
  const examples = example('crossdock remote test bank', 'crossdock remote test bank --path /incoming');
  program
    .command('remote')
    .description("try the partners' SFTP servers that are listed under remotes")
    .addHelpText('after', examples)
    .command('test')
    .description("show a remote's host key fingerprint, sign in, and try to list, write and rename")
    .argument('<name>', 'the name of the remote in the config')
    .option('--path <folder>', 'the folder to try, in place of those that the routes use')
    .addHelpText('after', examples)
    .action(async (name: string, { path }: { path?: string }, command: Command) => {
      const { testRemote } = await import('../../app/remote-test.js');
      if (!(await testRemote(readGlobals(command).home, name, path))) process.exitCode = EXIT.dataFailed;
    });
}
