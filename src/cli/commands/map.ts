import { extname } from 'node:path';
import { type Command, Option } from 'commander';
import { UsageError } from '../../common/errors/errors.js';
import type { Mapping } from '../../engine/mapping/mapping.js';
import type { InputFile, OutputFile } from '../../engine/mapping/options.js';
import type { RunResult } from '../../engine/results/result.js';
import { runMapping } from '../../engine/mapping/run.js';
import { openScratch } from '../../storage/scratch/scratch.js';

import { kindOfName } from '../../table/model/write.js';
import { openCatalog } from '../../app/catalog.js';
import { collect } from '../collect.js';
import { example, readGlobals, splitPair } from '../globals.js';
import { addFormOptions, type FormOptions } from '../layout-options.js';
import { resolveNow } from '../../config/now.js';
import { datasetNameFor, isFolder, type PendingOutput, pendingOutput } from '../output-file.js';
import { printResult } from '../print-result.js';
import { withReports } from '../reports.js';
import { openStateFolder } from '../../storage/scratch/state-folder.js';
import { addTableOptions, tableOptionsOf } from '../table-options.js';
import { withTagBeside } from '../tag-beside.js';

interface Options extends FormOptions {
  readonly in?: string[];
  readonly inFraming?: string;
  readonly output: string;
  readonly state?: string;
  readonly onError?: 'hold' | 'skip';
  readonly dryRun?: boolean;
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
    .option('--in-framing <name>', 'of the inputs, where it is not the one that is recognised')
    .option('--state <dir>', 'where a mapping that keeps state has it')
    .addOption(
      new Option('--on-error <action>', 'what a rejected record does to the file').choices(['hold', 'skip']),
    )
    .option('--dry-run', 'write the output, but commit no state')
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
  const now = await resolveNow(globals);
  const pending = pendingOutputs(mapping, options.output);
  const { onError, report: reportFolder } = options;
  const state = mapping.state && options.state ? openStateFolder(options.state, mapping.state) : undefined;
  try {
    const result = await withReports(reportFolder, () =>
      runMapping(
        mapping,
        {
          inputs: inputFiles(mapping, options),
          outputs: Object.fromEntries(
            [...pending].map(([name, output]) => [name, outputFile(output, options)]),
          ),
          settings: globals.settings,
          table: tableOptionsOf(command),
          now,
          onError,
          state,
          reportFolder,
        },
        openScratch,
      ),
    );
    const places = result.outputs.map((output) => {
      const file = pending.get(output.name) as PendingOutput;
      const name = datasetNameFor(file, output, now);
      return { file, name, output: { ...output, path: file.finalPath(name) } };
    });
    // State first: a crash between the two then leaves a file to rename, never one that can be made and sent twice.
    if (result.status === 'ok' && !options.dryRun) state?.commit();
    for (const { file, name } of places) file.keep(name);
    const kept = { ...result, outputs: places.map(({ output }) => output) };
    printResult(kept, options.json, verdictOn(kept, options));
  } finally {
    state?.close();
  }
}

function inputFiles(mapping: Mapping, options: Options): Record<string, InputFile[]> {
  const [firstInput] = Object.keys(mapping.inputs);
  const inputs = new Map<string, InputFile[]>();
  for (const given of options.in ?? []) {
    const [name, path] = splitPair(`--in (as in --in ${firstInput}=FILE)`, given);
    inputs.set(name, [
      ...(inputs.get(name) ?? []),
      withTagBeside({ path, encoding: options.inEncoding, framing: options.inFraming }),
    ]);
  }
  return Object.fromEntries(inputs);
}

/** With a file for `-o`, the first output goes there and each further one beside it, with its name added. */
function pendingOutputs(mapping: Mapping, target: string): Map<string, PendingOutput> {
  const names = Object.keys(mapping.outputs);
  const inFolder = isFolder(target) || target.endsWith('/');
  if (!inFolder && Object.values(mapping.outputs).filter((output) => !output.omitEmpty).length > 1) {
    throw new UsageError(`${mapping.id} writes ${names.join(' and ')}, so -o must name a folder`);
  }
  const extension = extname(target);
  const beside = (name: string): string =>
    `${target.slice(0, target.length - extension.length)}.${name}${extension}`;
  return new Map(
    names.map((name, index) => [name, pendingOutput(index === 0 || inFolder ? target : beside(name))]),
  );
}

function outputFile({ path, inFolder }: PendingOutput, { output, encoding, framing }: Options): OutputFile {
  const kind = inFolder ? undefined : kindOfName(output);
  return { path, encoding, framing, kind };
}

function verdictOn({ status, skippable, outputs }: RunResult, { dryRun }: Options): string {
  if (status === 'held') {
    return `Held: nothing was written.${skippable ? ' With --on-error skip, the records that pass would go.' : ''}`;
  }
  const wrote =
    outputs.length === 0
      ? 'There was nothing to write.'
      : `Wrote ${outputs.map(({ path }) => path).join(' and ')}.`;
  return dryRun ? `${wrote} This was a dry run: no state was committed, so do not send it.` : wrote;
}
