import { resolve } from 'node:path';
import type { Command } from 'commander';
import { UsageError } from '../../common/errors/errors.js';
import { plural, shellWord } from '../../common/values/text.js';
import { findDamage, openBackup } from '../../gateway/maintenance/backup-folder.js';
import { backUp } from '../../gateway/maintenance/backup.js';
import { restore } from '../../gateway/maintenance/restore.js';
import { verifyHome } from '../../gateway/maintenance/verify.js';
import type { Ledger } from '../../storage/database/tables.js';
import { alignColumns, EXIT, print } from '../../app/terminal.js';
import { readDecision } from '../decision.js';
import { readTimeZone, withLedger } from '../gateway/log.js';
import { readGlobals } from '../globals.js';

/** Like `withLedger`, but refuses a home that has never run. */
export async function withHomeLedger<T>(home: string, use: (ledger: Ledger) => Promise<T>): Promise<T> {
  const outcome = await withLedger(home, async (ledger) => ({ value: await use(ledger) }));
  if (!outcome)
    throw new UsageError(`${home} has no ledger: pass --home, or make a home with "crossdock init"`);
  return outcome.value;
}

export async function runBackup(folder: string, command: Command): Promise<void> {
  const home = resolve(readGlobals(command).home);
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

export async function runRestore(folder: string, command: Command): Promise<void> {
  const home = resolve(readGlobals(command).home);
  const order = {
    ...readDecision(command),
    skipDamaged: command.opts<{ skipDamaged?: boolean }>().skipDamaged,
  };
  const { madeAt, unfinished, kept, problems } = await restore(folder, home, order);
  const rows = unfinished.map(({ id, route, file, status }) => [String(id), route, file, status]);
  print([
    `Restored ${home} from the backup of ${madeAt}.`,
    ...listed('The home had these files already, and has kept its own:', kept),
    ...listed('These are not whole:', problems),
    ...listed('These transfers had not ended, and may have gone out since:', alignColumns(rows)),
    '',
    'Deliveries are paused, because this home does not know what has gone out since the backup.',
    'Ask the partners, discard what they already have, and then:',
    `  crossdock resume --reason "..." --home ${shellWord(home)}`,
  ]);
  failIfAny(problems);
}

export async function runVerify(home: string, json: boolean): Promise<void> {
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

export async function runVerifyBackup(folder: string, json: boolean): Promise<void> {
  const { label, members } = await openBackup(folder);
  const { madeAt, files } = label;
  const problems = [...label.problems, ...(await findDamage(folder, members)).values()];
  report({ madeAt, files, problems }, json, [
    `Read the ${plural(files, 'file')} of the backup of ${madeAt}.`,
  ]);
}

function report<T extends { readonly problems: readonly string[] }>(
  verification: T,
  json: boolean,
  lines: readonly string[],
): void {
  const { problems } = verification;
  if (json) process.stdout.write(`${JSON.stringify(verification, null, 2)}\n`);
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
