import { basename } from 'node:path';
import type { Command } from 'commander';
import { plural } from '../../common/values/text.js';
import { runWrite } from '../../tools/convert/from-table.js';
import { EXIT } from '../../app/terminal.js';
import { example, readGlobals } from '../globals.js';
import { addFormOptions, addLayoutOptions, loadGivenFormat, type LayoutOptions } from '../layout-options.js';
import { resolveNow } from '../../config/now.js';
import { describeFindings, describeReports, printResult } from '../print-result.js';
import { showProgress } from '../progress.js';
import { addTableOptions, readTableOptions } from '../table-options.js';

interface Options extends LayoutOptions {
  readonly output: string;
  readonly json?: boolean;
  readonly report?: string;
}

export function register(program: Command): void {
  const command = program
    .command('write <table>')
    .description('write CSV, xlsx, XML or JSON Lines as a file of records')
    .requiredOption('-o, --output <path>', 'a file, or a folder in which to use the dataset name');
  addTableOptions(addFormOptions(addLayoutOptions(command), 'output'))
    .option('--json', 'print the result as JSON')
    .option('--report <dir>', 'write the findings as a workbook, and the rejected rows')
    .addHelpText(
      'after',
      example(
        'crossdock write roster.xlsx --format ssps.democ -o outbox/',
        'crossdock write accounts.csv --copybook accounts.cpy --encoding cp037 -o ACCOUNTS.DAT',
      ),
    )
    .action((path: string, options: Options) => write(path, options, command));
}

async function write(path: string, options: Options, command: Command): Promise<void> {
  const { encoding, framing, inEncoding, report: reportFolder } = options;
  const globals = readGlobals(command);
  const format = await loadGivenFormat(command);
  const progress = showProgress(basename(path));
  const output = { path: options.output, encoding, framing };
  const result = await runWrite(format, { path, encoding: inEncoding }, output, {
    now: await resolveNow(globals),
    settings: globals.settings,
    table: readTableOptions(command),
    reportFolder,
    onProgress: progress.update,
  }).finally(progress.end);
  const [file] = result.outputs;
  const verdict = file
    ? `Wrote ${plural(file.records, 'record')} to ${file.path} (${file.form?.encoding}, ${file.form?.framing}).`
    : 'Nothing was written.';
  if (options.json) return printResult(result, true, verdict);
  // Standard output is left alone, since -o may name it.
  const lines = [
    ...describeFindings(result.findings, result.findingCounts),
    ...describeReports(result),
    verdict,
  ];
  process.stderr.write(`${lines.join('\n')}\n`);
  if (result.status !== 'ok') process.exitCode = EXIT.dataFailed;
}
