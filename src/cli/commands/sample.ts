import type { Command } from 'commander';
import { writeSample } from '../../tools/sample.js';
import { openCatalog } from '../../app/catalog.js';
import { example, readGlobals, wholeNumber } from '../globals.js';
import { addFormOptions, addLayoutOptions, loadGivenFormat, type LayoutOptions } from '../layout-options.js';
import { resolveNow } from '../../config/now.js';
import { datasetNameFor, pendingOutput } from '../../tools/output-file.js';

interface Options extends LayoutOptions {
  readonly records: number;
  readonly seed: number;
  readonly output: string;
}

export function register(program: Command): void {
  const command = program
    .command('sample [id]')
    .description("write a synthetic file that passes its format's checks");
  addFormOptions(addLayoutOptions(command), 'output')
    .option('--records <n>', 'how many detail records', wholeNumber, 10)
    .option('--seed <n>', 'the same seed gives the same file', wholeNumber, 1)
    .requiredOption('-o, --output <path>', 'a file, or a folder in which to use the dataset name')
    .addHelpText('after', example('crossdock sample crs.clients --records 1000 -o Daily-CLIENTS.TXT'))
    .action(async (id: string | undefined, { records, seed, output, encoding, framing }: Options) => {
      const globals = readGlobals(command);
      const format = await (id === undefined
        ? loadGivenFormat(command)
        : (await openCatalog(globals.home)).format(id));
      const now = await resolveNow(globals);
      const pending = pendingOutput(output);
      const written = writeSample(format, { path: pending.path, encoding, framing }, { records, seed, now });
      const path = pending.keep(datasetNameFor(pending, written, now));
      process.stderr.write(`Wrote ${written.records} records to ${path}.\n`);
    });
}
