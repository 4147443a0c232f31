import { Argument, type Command, Option } from 'commander';
import { text } from 'node:stream/consumers';
import { UsageError } from '../../common/errors/errors.js';
import { loadConfig } from '../../config/load.js';
import type { Actor } from '../../storage/ledger/audit.js';
import { randomPassword } from '../../auth/secrets.js';
import { addToken, revokeToken } from '../../auth/tokens.js';
import { addUser, removeUser, setDisabled, setPassword, setRole } from '../../auth/users.js';
import { openLedger, whileOpen } from '../../storage/database/open.js';
import type { Ledger } from '../../storage/database/tables.js';
import { alignColumns, print } from '../../app/terminal.js';
import { listTokens, listUsers } from '../../storage/ledger/users.js';
import { type Role, ROLES } from '../../config/roles.js';
import { readDecision } from '../decision.js';
import { example, readHome, wholeNumber } from '../globals.js';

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

function action(
  parent: Command,
  name: keyof typeof ACTIONS,
  usage: string,
  description: string,
  sample = '',
): Command {
  const command = parent.command(usage).description(description);
  const words = ['crossdock user', parent.name() === 'token' && 'token', command.name(), sample];
  return command
    .addHelpText('after', example(words.filter(Boolean).join(' ')))
    .action(() => manageUsers(name, command));
}

interface Options {
  readonly role?: Role;
  readonly password?: boolean;
  readonly passwordStdin?: boolean;
  readonly label: string;
  readonly days: number;
  readonly json?: boolean;
}

interface Call {
  readonly ledger: Ledger;
  readonly actor: Actor;
  readonly args: readonly [string, ...string[]];
  readonly options: Options;
}

/** Each action returns the lines to print. */
const ACTIONS = {
  async add({ ledger, actor, args: [name], options }) {
    const { role = 'viewer' } = options;
    const { password, lines } = options.password
      ? await newPassword(options)
      : { password: undefined, lines: [] };
    await addUser(ledger, actor, { name, role, password });
    return [`Added ${name}, as ${role}.`, ...lines];
  },
  async list({ ledger, options }) {
    const users = (await listUsers(ledger)).map(({ name, role, passwordHash, disabled, signedInAt }) => {
      return { name, role, hasPassword: passwordHash !== null, disabled: disabled === 1, signedInAt };
    });
    if (options.json) return JSON.stringify(users, null, 2).split('\n');
    const rows = users.map(({ name, role, hasPassword, disabled, signedInAt }) => {
      const signIn = hasPassword ? 'password' : 'no password';
      return [name, role, disabled ? 'disabled' : signIn, signedInAt ?? 'never'];
    });
    return alignColumns([['USER', 'ROLE', 'SIGN-IN', 'LAST SIGNED IN'], ...rows]);
  },
  async password({ ledger, actor, args: [name], options }) {
    const { password, lines } = await newPassword(options);
    await setPassword(ledger, actor, name, password);
    return [`${name} has a new password, and is signed out everywhere.`, ...lines];
  },
  async role({ ledger, actor, args: [name, role] }) {
    await setRole(ledger, actor, name, role as Role);
    return [`${name} now has the role ${role}.`];
  },
  async disable({ ledger, actor, args: [name] }) {
    await setDisabled(ledger, actor, name, true);
    return [`${name} is disabled.`];
  },
  async enable({ ledger, actor, args: [name] }) {
    await setDisabled(ledger, actor, name, false);
    return [`${name} is enabled.`];
  },
  async remove({ ledger, actor, args: [name] }) {
    await removeUser(ledger, actor, name);
    return [`${name} is removed.`];
  },
  async addToken({ ledger, actor, args: [user], options: { label, role, days } }) {
    const token = await addToken(ledger, actor, { user, label, role, days });
    // This goes to standard error, so that a script can capture the token alone.
    console.error(
      `Token ${token.id} acts as ${token.role} until ${token.expiresAt.slice(0, 10)}. It is shown only now:`,
    );
    return [token.secret];
  },
  async listTokens({ ledger, options }) {
    const tokens = (await listTokens(ledger)).map(
      ({ id, userName: user, label, role, expiresAt, usedAt }) => {
        return { id, user, label, role, expiresAt, usedAt };
      },
    );
    if (options.json) return JSON.stringify(tokens, null, 2).split('\n');
    const rows = tokens.map((token) => Object.values(token).map((value) => String(value ?? 'never')));
    return alignColumns([['ID', 'USER', 'LABEL', 'ROLE', 'EXPIRES', 'LAST USED'], ...rows]);
  },
  async revokeToken({ ledger, actor, args: [id] }) {
    if (!/^\d{1,15}$/.test(id))
      throw new UsageError('give the number that "crossdock user token list" shows');
    await revokeToken(ledger, actor, Number(id));
    return [`Token ${id} is revoked.`];
  },
} satisfies Record<string, (call: Call) => Promise<string[]>>;

async function manageUsers(action: keyof typeof ACTIONS, command: Command): Promise<void> {
  const home = readHome(command);
  const actor = readDecision(command, loadConfig(home).config.timeZone);
  const [first = '', ...rest] = command.args;
  const options = command.opts<Options>();
  print(
    await whileOpen(openLedger(home), (ledger) =>
      ACTIONS[action]({ ledger, actor, args: [first, ...rest], options }),
    ),
  );
}

async function newPassword({ passwordStdin }: Options): Promise<{ password: string; lines: string[] }> {
  if (passwordStdin) return { password: (await text(process.stdin)).replace(/\r?\n$/, ''), lines: [] };
  const password = randomPassword();
  return { password, lines: [`The password, shown only now: ${password}`] };
}
