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
import { addDecisionOptions, readDecision, requireReason } from '../decision.js';
import { collect, example, readFieldFlags, readGlobals } from '../globals.js';
import { pendingOutput } from '../../tools/output-file.js';
import { describeFindings } from '../print-result.js';

/** The fields of a debt at TOP, each of which has a flag of its own beside `--field`. */
const DEBT_FLAGS = ['balance', 'status', 'ssn', 'site'];

export function register(program: Command): void {
  const state = program
    .command('state')
    .description('show or correct what a mapping remembers: debts, issuances, file numbers and open items')
    .addHelpText('after', example('crossdock state show --state state/'));

  addStateOptions(state.command('show [debt]').usage('[options] [key]'))
    .description('show the entries, and the corrections made to them')
    .option('--json', 'print them as JSON')
    .addOption(
      new Option('-o, --output <file>', 'write every entry, with its personal data, as a table').conflicts(
        'json',
      ),
    )
    .addHelpText('after', example('crossdock state show 004100200101', 'crossdock state show -o debts.xlsx'))
    .action(show);

  addDecisionOptions(addStateOptions(state.command('load <table>')))
    .description('enter what the partner holds already, from a table such as "state show -o" writes')
    .option('--replace', 'correct the entries that the state has already; those not listed are kept')
    .addHelpText('after', example('crossdock state load balances.xlsx --reason "balances at TOP on 2 March"'))
    .action(load);

  addDecisionOptions(addStateOptions(state.command('correct <debt>').usage('[options] <key>')))
    .description('record a change that was made directly at the partner')
    .option('--field <name=value>', 'a field of the entry, and what it now is; may be repeated', collect)
    .option('--balance <dollars>', 'the balance that TOP now holds')
    .addOption(new Option('--status <status>', 'its status at TOP').choices(['active', 'inactive', 'closed']))
    .option('--ssn <digits>', 'the SSN that TOP now holds')
    .option('--site <agency/site>', 'the site under which TOP now holds it')
    .addOption(
      new Option('--forget', 'the partner does not hold it, so that it is sent as new').conflicts([
        'field',
        ...DEBT_FLAGS,
      ]),
    )
    .addHelpText(
      'after',
      example(
        'crossdock state correct 004100200101 --balance 500.00 --reason "offset refunded at TOP"',
        'crossdock state correct benefits --mapping fsis-to-efunds --kind counter --field last=21 --reason "21 went"',
      ),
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
    .option('--mapping <id>', 'whose state it is', 'crs-to-top')
    .option('--kind <name>', 'which entries, where the state has several kinds');
}

async function show(
  key: string | undefined,
  { json, output, kind }: { json?: boolean; output?: string; kind?: string },
  command: Command,
): Promise<void> {
  const target = await readTarget(command);
  if (output) return exportTo(output, target, key);
  printView(await showState(target, key), json);
  const isBrowsing = !json && !kind && !key && command.getOptionValueSource('mapping') !== 'default';
  if (isBrowsing && target.otherKinds.length > 0)
    process.stderr.write(`Pass --kind for the state's ${target.otherKinds.join(', ')}.\n`);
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

async function load(
  path: string,
  { replace = false }: { replace?: boolean },
  command: Command,
): Promise<void> {
  const target = await readTarget(command);
  const outcome = await loadState(
    target,
    { path, replace },
    await readSignature(command, target),
    (findings) => {
      for (const line of describeFindings(findings.kept, findings.counts()))
        process.stderr.write(`${line}\n`);
    },
  );
  console.log(outcome);
}

async function correct(
  key: string,
  { field = [], forget = false }: { field?: string[]; forget?: boolean },
  command: Command,
): Promise<void> {
  const target = await readTarget(command);
  const flags = Object.entries(command.opts<Record<string, string>>()).filter(([name]) =>
    DEBT_FLAGS.includes(name),
  );
  const fields = { ...Object.fromEntries(flags), ...readFieldFlags(field) };
  const change = target.editor.parseCorrection(key, { fields, forget });
  console.log(await changeState(target, await readSignature(command, target), change));
}

function readTarget(command: Command): Promise<EditableState> {
  const { mapping, kind, state } = command.opts<{ mapping: string; kind?: string; state?: string }>();
  return findState({ mapping, kind }, readGlobals(command).home, state);
}

async function readSignature(
  command: Command,
  { home, folder }: Omit<StateLocation, 'name'>,
): Promise<Signature> {
  requireReason('a change to the state', command.opts());
  // Only a home has a ledger, which needs the gateway's zone to read --as-of.
  const timeZone = folder === undefined ? (await import('../home.js')).readTimeZone(home) : undefined;
  const decision = readDecision(command, timeZone);
  return { decision, author: { ...decision, at: await resolveNow(readGlobals(command)) } };
}
