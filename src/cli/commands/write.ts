import { basename } from 'node:path';
import type { Command } from 'commander';
import { tableToRecords } from '../../tools/convert/from-table.js';
import { EXIT } from '../../app/terminal.js';
import { example, readGlobals } from '../globals.js';
import { addFormOptions, addLayoutOptions, formatOf, type LayoutOptions } from '../layout-options.js';
import { resolveNow } from '../../config/now.js';
import { datasetNameFor, pendingOutput, refuseReplacing } from '../output-file.js';
import { describeFindings, printResult } from '../print-result.js';
import { showProgress } from '../progress.js';
import { withReports } from '../reports.js';
import { addTableOptions, tableOptionsOf } from '../table-options.js';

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
    .option('--report <dir>', 'write the findings as a workbook')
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
  const format = await formatOf(command);
  const now = await resolveNow(globals);
  refuseReplacing(path, options.output);
  const pending = pendingOutput(options.output);
  const progress = showProgress(basename(path));
  const result = await withReports(reportFolder, () =>
    tableToRecords(
      format,
      { path, encoding: inEncoding },
      { path: pending.path, encoding, framing },
      {
        now,
        reportFolder,
        settings: globals.settings,
        table: tableOptionsOf(command),
        onProgress: progress.update,
      },
    ),
  ).finally(progress.end);
  const outputs = result.outputs.map((output) => ({
    ...output,
    path: pending.keep(datasetNameFor(pending, output, now)),
  }));
  const [file] = outputs;
  const verdict = file
    ? `Wrote ${file.records} record${file.records === 1 ? '' : 's'} to ${file.path} (${file.form?.encoding}, ${file.form?.framing}).`
    : 'Nothing was written.';
  if (options.json) return printResult({ ...result, outputs }, true, verdict);
  // Standard output is left alone, since -o may name it.
  const lines = [
    ...describeFindings(result.findings, result.findingCounts),
    ...result.reports.map((report) => `Report: ${report.path}`),
    verdict,
  ];
  process.stderr.write(`${lines.join('\n')}\n`);
  if (result.status !== 'ok') process.exitCode = EXIT.dataFailed;
}
