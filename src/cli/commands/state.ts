import { type Command, Option } from 'commander';
import {
  changeState,
  exportState,
  findState,
  loadState,
  showState,
  type EditableState,
  type Signature,
  type StateLocation,
} from '../../app/state.js';
import { dismissOpenItem, findItemKinds, listOpenItems, type ItemKinds } from '../../app/open-items.js';
import { alignColumns } from '../../app/terminal.js';
import { UsageError } from '../../common/errors/errors.js';
import { resolveNow } from '../../config/now.js';
import type { StateView } from '../../engine/mapping/state-editor.js';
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
    .description('show or correct what a mapping remembers: its open items, and the debts that TOP holds')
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

  addItemOptions(state.command('items [kind]'))
    .description('list what is owed and not yet done, with the keys, which are personal data')
    .option('--json', 'print them as JSON')
    .addHelpText('after', example('crossdock state items', 'crossdock state items unanswered --state state/'))
    .action(listItems);

  addDecisionOptions(addItemOptions(state.command('dismiss <kind> <key>')))
    .description('close an open item that has been settled in another way')
    .addHelpText('after', example('crossdock state dismiss KIND KEY --reason "keyed at the partner by hand"'))
    .action(dismiss);
}

function addItemOptions(command: Command): Command {
  return command
    .option('--state <dir>', "the folder that map was given, in place of the gateway's home")
    .option('--mapping <id>', 'whose items they are; by default, those of every mapping');
}

async function listItems(
  kind: string | undefined,
  { json }: { json?: boolean },
  command: Command,
): Promise<void> {
  const view = await listOpenItems(
    await readItemKinds(command, kind),
    await resolveNow(readGlobals(command)),
  );
  printView(view, json);
}

async function dismiss(kind: string, key: string, _options: unknown, command: Command): Promise<void> {
  const states = await readItemKinds(command, kind);
  const location = { home: readGlobals(command).home, folder: command.opts<{ state?: string }>().state };
  console.log(await dismissOpenItem(states, key, await readSignature(command, location)));
}

function readItemKinds(command: Command, kind: string | undefined): Promise<ItemKinds[]> {
  const { mapping, state: folder } = command.opts<{ mapping?: string; state?: string }>();
  return findItemKinds({ home: readGlobals(command).home, folder, mapping, kind });
}

function printView(view: StateView, asJson: boolean | undefined): void {
  console.log(
    asJson
      ? JSON.stringify(view.json, undefined, 2)
      : [...alignColumns(view.table), ...view.notes].join('\n'),
  );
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
  printView(await showState(target, key), json);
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

async function readSignature(
  command: Command,
  { home, folder }: Omit<StateLocation, 'name'>,
): Promise<Signature> {
  if (!command.opts<{ reason?: string }>().reason?.trim())
    throw new UsageError('a change to the state is recorded with its reason, so --reason is required');
  // Only a home has a ledger, which needs the gateway's zone to read --as-of.
  const timeZone = folder === undefined ? (await import('../home.js')).readTimeZone(home) : undefined;
  const decision = readDecision(command, timeZone);
  return { decision, author: { ...decision, at: await resolveNow(readGlobals(command)) } };
}
