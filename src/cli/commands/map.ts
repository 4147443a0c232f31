import { type Command, Option } from 'commander';
import type { Mapping } from '../../engine/mapping/mapping.js';
import type { InputFile } from '../../engine/mapping/options.js';
import type { RunResult } from '../../engine/results/result.js';
import { runMap } from '../../tools/map.js';
import { openScratch } from '../../storage/scratch/scratch.js';

import { openCatalog } from '../../app/catalog.js';
import { collect, example, readGlobals, splitPair } from '../globals.js';
import { addFormOptions, type FormOptions } from '../layout-options.js';
import { resolveNow } from '../../config/now.js';
import { printResult } from '../print-result.js';
import { openStateFolder } from '../../storage/scratch/state-folder.js';
import { addTableOptions, readTableOptions } from '../table-options.js';

interface Options extends FormOptions {
  readonly in?: string[];
  readonly inFraming?: string;
  readonly output: string;
  readonly state?: string;
  readonly onError?: 'hold' | 'skip';
  readonly dryRun?: boolean;
  readonly allowRepeat?: boolean;
  readonly json?: boolean;
  readonly report?: string;
}

export function register(program: Command): void {
  const command = program
    .command('map <mapping>')
    .description("translate files into a partner's format; crossdock mappings lists the mappings")
    .option('--in <name=file>', 'an input of the mapping; may be repeated', collect)
    .requiredOption('-o, --output <path>', 'a file, or a folder in which to use the dataset names');
  addTableOptions(addFormOptions(command, 'output'))
    .option('--in-framing <name>', 'of the inputs, where it is not the one that is detected')
    .option('--state <dir>', 'where a mapping that keeps state has it')
    .addOption(
      new Option('--on-error <action>', 'what a rejected record does to the file').choices(['hold', 'skip']),
    )
    .option('--dry-run', 'write the output, but commit no state')
    .option('--allow-repeat', 'go on with a table that repeats an earlier one after a different one')
    .option('--json', 'print the result as JSON')
    .option('--report <dir>', 'write the reports, the worklists and the rejected records')
    .addHelpText(
      'after',
      example(
        'crossdock map crs-to-dor --in clients=Daily-CLIENTS.TXT --set agencyCode=1234 --set referralList=true -o setoff.dat',
      ),
    )
    .action((id: string, options: Options) => map(id, options, command));
}

async function map(id: string, options: Options, command: Command): Promise<void> {
  const globals = readGlobals(command);
  const mapping = await (await openCatalog(globals.home)).mapping(id);
  const { output: path, encoding, framing, onError, dryRun, report: reportFolder } = options;
  const given = {
    inputs: parseInputs(mapping, options),
    output: { path, encoding, framing },
    now: await resolveNow(globals),
    settings: globals.settings,
    allowRepeat: options.allowRepeat,
    table: readTableOptions(command),
  };
  const state = mapping.state && options.state ? openStateFolder(options.state, mapping.state) : undefined;
  try {
    const result = await runMap(mapping, { ...given, state, onError, dryRun, reportFolder }, openScratch);
    printResult(result, options.json, describeOutcome(result, options));
  } finally {
    state?.close();
  }
}

function parseInputs(mapping: Mapping, options: Options): Map<string, InputFile[]> {
  const [firstInput] = Object.keys(mapping.inputs);
  const inputs = new Map<string, InputFile[]>();
  for (const given of options.in ?? []) {
    const [name, path] = splitPair(`--in (as in --in ${firstInput}=FILE)`, given);
    inputs.set(name, [
      ...(inputs.get(name) ?? []),
      { path, encoding: options.inEncoding, framing: options.inFraming },
    ]);
  }
  return inputs;
}

function describeOutcome({ status, skippable, outputs }: RunResult, { dryRun }: Options): string {
  if (status === 'held') {
    return `Held: nothing was written.${skippable ? ' With --on-error skip, the records that pass would go.' : ''}`;
  }
  const wrote =
    outputs.length === 0
      ? 'There was nothing to write.'
      : `Wrote ${outputs.map(({ path }) => path).join(' and ')}.`;
  return dryRun ? `${wrote} This was a dry run: no state was committed, so do not send it.` : wrote;
}
