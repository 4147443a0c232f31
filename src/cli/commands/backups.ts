import { resolve } from 'node:path';
import type { Command } from 'commander';
import { UsageError } from '../../common/errors/errors.js';
import { plural, shellWord } from '../../common/values/text.js';
import { findDamage, openBackup } from '../../gateway/maintenance/backup-folder.js';
import { backUp } from '../../gateway/maintenance/backup.js';
import { restore } from '../../gateway/maintenance/restore.js';
import { verifyHome } from '../../gateway/maintenance/verify.js';
import { alignColumns, EXIT, print, printJson } from '../../app/terminal.js';
import { listCounters } from '../../app/counters.js';
import type { Transfer } from '../../storage/database/tables.js';
import { moveLedger } from '../../gateway/runtime/home.js';
import { checkedUrl, describeUrl, ledgerUrl, URL_VARIABLE } from '../../config/ledger-location.js';
import { homePath } from '../../config/home.js';
import { addDecisionOptions, readDecision } from '../decision.js';
import { example, readHome } from '../globals.js';
import { readTimeZone, withHomeLedger } from '../home.js';

export function register(program: Command): void {
  addDecisionOptions(program.command('backup <dir>'))
    .description('copy the ledger, archive, config and keys into a new folder; the gateway may be running')
    .addHelpText('after', example('crossdock backup /backups/crossdock-2026-03-02 --home /srv/crossdock'))
    .action(async (dir: string, _options: unknown, command: Command) => {
      await runBackup(resolve(dir), command);
    });

  addDecisionOptions(program.command('restore <backup>'))
    .description('fill a home that has no ledger from a backup; it starts with deliveries paused')
    .option('--skip-damaged', 'go on without files of the backup that are missing or changed')
    .addHelpText('after', example('crossdock restore /backups/crossdock-2026-03-02 --home /srv/crossdock'))
    .action(async (backup: string, _options: unknown, command: Command) => {
      await runRestore(resolve(backup), command);
    });

  program
    .command('verify [backup]')
    .description(
      "check the ledger, every archived file's hash and the audit trail; or every file of a backup",
    )
    .option('--json', 'print JSON')
    .addHelpText(
      'after',
      example('crossdock verify --home /srv/crossdock', 'crossdock verify /backups/crossdock-2026-03-02'),
    )
    .action(async (backup: string | undefined, { json = false }: { json?: boolean }, command: Command) => {
      await (backup === undefined
        ? runVerify(readHome(command), json)
        : runVerifyBackup(resolve(backup), json));
    });

  program
    .command('ledger')
    .description("look after the ledger's database")
    .addHelpText('after', example('crossdock ledger copy'))
    .command('copy')
    .description("copy a stopped home's SQLite ledger, whole, into a new PostgreSQL database")
    .option('--to <url>', 'the database, in place of ledger.url or CROSSDOCK_LEDGER_URL')
    .addHelpText(
      'after',
      example(
        'crossdock ledger copy',
        'crossdock ledger copy --to postgres://crossdock@db.example.gov/crossdock',
      ),
    )
    .action(async ({ to }: { to?: string }, command: Command) => {
      await copyToPostgres(readHome(command), to);
    });
}

async function runBackup(folder: string, command: Command): Promise<void> {
  const home = readHome(command);
  const decision = readDecision(command, readTimeZone(home));
  const { files, leftOut, problems } = await withHomeLedger(home, (ledger) =>
    backUp(home, ledger, folder, decision),
  );
  print([
    `Backed up ${plural(files, 'file')} to ${folder}. It holds personal data and keys: keep it encrypted.`,
    ...listed('The config names these files outside the home, which are not in the backup:', leftOut),
    ...listed('The home is damaged, and so is its backup:', problems),
  ]);
  failIfAny(problems);
}

async function runRestore(folder: string, command: Command): Promise<void> {
  const home = readHome(command);
  const order = {
    ...readDecision(command),
    skipDamaged: command.opts<{ skipDamaged?: boolean }>().skipDamaged,
  };
  const { madeAt, unfinished, kept, problems } = await restore(folder, home, order);
  const closing = `--reason "..." --home ${shellWord(home)}`;
  const transfers = unfinished.flatMap((transfer) => describeUnfinished(transfer, closing));
  print([
    `Restored ${home} from the backup of ${madeAt}.`,
    ...listed('The home had these files already, and has kept its own:', kept),
    ...listed('These are not whole:', problems),
    ...listed('These transfers had not ended, and may have gone out since:', transfers),
    ...listed(
      'Confirm each counter with its partner before the gateway starts, or a number may go twice:',
      await describeCounters(home, closing),
    ),
    '',
    'Deliveries are paused, because this home does not know what has gone out since the backup.',
    'Ask the partners, discard what they already have, and then:',
    `  crossdock resume ${closing}`,
  ]);
  failIfAny(problems);
}

/** What the partner has must stay in the mapping's state, or first get into it. */
function describeUnfinished({ id, route, file, status, cause, step }: Transfer, closing: string): string[] {
  const discard = `discard ${id}${step === 'gather' ? '' : ' --keep-state'}`;
  const order = cause === 'unconfirmed' ? `release ${id}` : discard;
  const release = status === 'held' ? 'release it and ' : '';
  const first = `  on a route that keeps state, first ${release}run "crossdock serve --once", so that the state counts it`;
  return [
    `${id}  ${route}  ${file}  ${status}`,
    `  if the partner has it: crossdock ${order} ${closing}`,
    ...(step === 'translate' ? [first] : []),
  ];
}

/** The home has been restored by now, so a config that cannot be read here is no failure of the restore. */
async function describeCounters(home: string, closing: string): Promise<string[]> {
  try {
    return (await listCounters(home)).flatMap(({ key, title, last, mapping, kind }) => [
      `${title}: ${last ?? 'none yet'}`,
      `  crossdock state correct ${shellWord(key)} --mapping ${mapping} --kind ${kind} --field last=N ${closing}`,
    ]);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return ['The config has errors. Fix them, then see "crossdock state show --mapping ID --kind counters".'];
  }
}

async function runVerify(home: string, json: boolean): Promise<void> {
  const verification = await withHomeLedger(home, (ledger) => verifyHome(home, ledger));
  const { files, bytes, unlisted, audit } = verification;
  report(verification, json, [
    `Read the ledger, and ${plural(files, 'archived file')} of ${plural(bytes, 'byte')}.`,
    `The audit trail has ${audit.entries} ${audit.entries === 1 ? 'entry' : 'entries'}${audit.head && `, and its head is ${audit.head}`}`,
    ...listed(
      'The archive also has these files, which the ledger does not know and retention never purges:',
      unlisted,
    ),
  ]);
}

async function runVerifyBackup(folder: string, json: boolean): Promise<void> {
  const { label, members } = await openBackup(folder);
  const { madeAt, files } = label;
  const problems = [...label.problems, ...(await findDamage(folder, members)).values()];
  report({ madeAt, files, problems }, json, [
    `Read the ${plural(files, 'file')} of the backup of ${madeAt}.`,
  ]);
}

async function copyToPostgres(home: string, to: string | undefined): Promise<void> {
  const configured = ledgerUrl(home);
  const url = to === undefined ? configured : checkedUrl(to, '--to');
  if (url === undefined)
    throw new UsageError(`say where to: set ledger.url in the config or ${URL_VARIABLE}, or pass --to URL`);
  const counts = await moveLedger(home, url);
  print([
    ...alignColumns([['table', 'rows'], ...Array.from(counts, ([table, rows]) => [table, String(rows)])]),
    '',
    `The ledger is now at ${describeUrl(url)}. ${homePath(home, 'ledger')} is kept, and no gateway will start on it.`,
    url === configured ? 'Start the nodes.' : `Set ledger.url or ${URL_VARIABLE}, then start the nodes.`,
  ]);
}

function report<T extends { readonly problems: readonly string[] }>(
  verification: T,
  json: boolean,
  lines: readonly string[],
): void {
  const { problems } = verification;
  if (json) printJson(verification);
  else
    print([
      ...lines,
      ...(problems.length > 0
        ? listed(`${plural(problems.length, 'problem')}:`, problems)
        : ['All is whole.']),
    ]);
  failIfAny(problems);
}

function listed(title: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : ['', title, ...lines.map((line) => `  ${line}`)];
}

function failIfAny(problems: readonly string[]): void {
  if (problems.length > 0) process.exitCode = EXIT.dataFailed;
}
