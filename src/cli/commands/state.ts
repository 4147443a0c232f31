import { type Command, Option } from 'commander';
import {
  changeState,
  exportState,
  findState,
  loadState,
  showState,
  type EditableState,
  type Signature,
} from '../../app/state.js';
import { alignColumns } from '../../app/terminal.js';
import { UsageError } from '../../common/errors/errors.js';
import { resolveNow } from '../../config/now.js';
import { kindOfName } from '../../table/model/write.js';
import { addDecisionOptions, readDecision } from '../decision.js';
import { example, readGlobals } from '../globals.js';
import { pendingOutput } from '../../tools/output-file.js';
import { describeFindings } from '../print-result.js';

/** The mappings that have a state editor. The first is the default. */
const MAPPINGS = ['crs-to-top', 'debts-to-top'];

export function register(program: Command): void {
  const state = program
    .command('state')
    .description('show, load or correct the record of the debts that TOP holds')
    .addHelpText('after', example('crossdock state show --state state/'));

  addStateOptions(state.command('show [debt]'))
    .description('show the balances, and the corrections made to them')
    .option('--json', 'print them as JSON')
    .addOption(
      new Option('-o, --output <file>', 'write every debt, with its SSN, as a table').conflicts('json'),
    )
    .addHelpText('after', example('crossdock state show 004100200101', 'crossdock state show -o debts.xlsx'))
    .action(show);

  addDecisionOptions(addStateOptions(state.command('load <table>')))
    .description('enter debts that TOP holds already, from the columns debt, ssn, balance and status')
    .addHelpText('after', example('crossdock state load balances.xlsx --reason "balances at TOP on 2 March"'))
    .action(load);

  addDecisionOptions(addStateOptions(state.command('correct <debt>')))
    .description('record a change that was made directly at TOP')
    .option('--balance <dollars>', 'the balance that TOP now holds')
    .addOption(new Option('--status <status>', 'its status at TOP').choices(['active', 'inactive']))
    .option('--ssn <digits>', 'the SSN that TOP now holds')
    .option('--site <agency/site>', 'the site under which TOP now holds it')
    .addOption(
      new Option('--forget', 'TOP does not hold it, so that it is added if it is certified').conflicts([
        'balance',
        'status',
        'ssn',
        'site',
      ]),
    )
    .addHelpText(
      'after',
      example('crossdock state correct 004100200101 --balance 500.00 --reason "offset refunded at TOP"'),
    )
    .action(correct);
}

function addStateOptions(command: Command): Command {
  return command
    .option('--state <dir>', "the folder that map was given, in place of the gateway's home")
    .addOption(new Option('--mapping <id>', 'whose state it is').choices(MAPPINGS).default(MAPPINGS[0]));
}

async function show(
  key: string | undefined,
  { json, output }: { json?: boolean; output?: string },
  command: Command,
): Promise<void> {
  const target = await readTarget(command);
  if (output) return exportTo(output, target, key);
  const view = await showState(target, key);
  console.log(
    json ? JSON.stringify(view.json, undefined, 2) : [...alignColumns(view.table), ...view.notes].join('\n'),
  );
}

async function exportTo(file: string, target: EditableState, key: string | undefined): Promise<void> {
  const kind = kindOfName(file);
  if (!kind) throw new UsageError('-o must name a .csv, .xlsx, .xml or .jsonl file');
  const output = pendingOutput(file);
  try {
    await exportState(target, key, output.path, kind);
    console.log(`Wrote ${output.keep()}.`);
  } finally {
    output.discard();
  }
}

async function load(path: string, _options: unknown, command: Command): Promise<void> {
  const target = await readTarget(command);
  const outcome = await loadState(target, path, await readSignature(command, target), (findings) => {
    for (const line of describeFindings(findings.kept, findings.counts())) process.stderr.write(`${line}\n`);
  });
  console.log(outcome);
}

async function correct(key: string, flags: Record<string, unknown>, command: Command): Promise<void> {
  const target = await readTarget(command);
  const change = target.editor.parseCorrection(key, flags);
  console.log(await changeState(target, await readSignature(command, target), change));
}

function readTarget(command: Command): Promise<EditableState> {
  const { mapping, state } = command.opts<{ mapping: string; state?: string }>();
  return findState(mapping, readGlobals(command).home, state);
}

async function readSignature(command: Command, { home, folder }: EditableState): Promise<Signature> {
  if (!command.opts<{ reason?: string }>().reason?.trim())
    throw new UsageError('a change to the state is recorded with its reason, so --reason is required');
  // Only a home has a ledger, which needs the gateway's zone to read --as-of.
  const timeZone = folder === undefined ? (await import('../home.js')).readTimeZone(home) : undefined;
  const decision = readDecision(command, timeZone);
  return { decision, author: { ...decision, at: await resolveNow(readGlobals(command)) } };
}
