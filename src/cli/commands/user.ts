import { Argument, type Command, Option } from 'commander';
import { example, wholeNumber } from '../globals.js';
import type { UserAction } from '../users.js';
import { ROLES } from '../../config/roles.js';

const STDIN = 'read the password from standard input, in place of making one';

export function register(program: Command): void {
  const user = program
    .command('user')
    .description('manage who signs in to the console, and tokens for its API')
    .addHelpText('after', example('crossdock user add pat --role operator', 'crossdock user token add pat'));
  const roleOption = (description: string): Option => new Option('--role <role>', description).choices(ROLES);

  action(user, 'add', 'add <name>', 'add a user, and show a new password once', 'pat --role operator')
    .addOption(roleOption('what the user may do').default('viewer'))
    .option('--password-stdin', STDIN)
    .addOption(
      new Option('--no-password', 'for one who comes only through the proxy, or with a token').conflicts(
        'passwordStdin',
      ),
    );
  action(user, 'list', 'list', 'list the users').option('--json', 'print JSON');
  action(user, 'password', 'password <name>', 'give a user a new password', 'admin').option(
    '--password-stdin',
    STDIN,
  );
  action(user, 'role', 'role <name>', "change a user's role", 'pat admin').addArgument(
    new Argument('<role>').choices(ROLES),
  );
  action(user, 'disable', 'disable <name>', 'shut a user out, with their sessions and tokens', 'pat');
  action(user, 'enable', 'enable <name>', 'let a disabled user in again', 'pat');
  action(
    user,
    'remove',
    'remove <name>',
    'remove a user and their tokens; the audit trail keeps the name',
    'pat',
  );

  const token = user
    .command('token')
    .description('manage API tokens for scripts')
    .addHelpText('after', example('crossdock user token add pat --label monitoring --role viewer'));
  action(
    token,
    'addToken',
    'add <user>',
    'make a token and print it, once',
    'pat --label monitoring --role viewer',
  )
    .option('--label <text>', 'what it is for', 'script')
    .addOption(roleOption("the most that it may do (default: the user's role)"))
    .option('--days <n>', 'how long it lasts', wholeNumber, 365);
  action(token, 'listTokens', 'list', 'list the tokens').option('--json', 'print JSON');
  action(token, 'revokeToken', 'revoke <id>', 'revoke a token', '3');
}

function action(parent: Command, name: UserAction, usage: string, description: string, sample = ''): Command {
  const command = parent.command(usage).description(description);
  const words = ['crossdock user', parent.name() === 'token' && 'token', command.name(), sample];
  return command.addHelpText('after', example(words.filter(Boolean).join(' '))).action(async () => {
    const { manageUsers } = await import('../users.js');
    await manageUsers(name, command);
  });
}
