import { basename } from 'node:path';
import { isatty } from 'node:tty';
import { type Command, Option } from 'commander';
import { UsageError } from '../../common/errors/errors.js';
import type { RunResult } from '../../engine/results/result.js';
import { runRead } from '../../tools/convert/to-table.js';
import type { TableKind } from '../../table/model/table.js';
import { kindOfName, TABLE_KINDS } from '../../table/model/write.js';
import { copybookAdvice } from '../copybook-advice.js';
import { EXIT } from '../../app/terminal.js';
import { example, readGlobals } from '../globals.js';
import {
  addFormOptions,
  addLayoutOptions,
  loadGivenFormat,
  inputFile,
  type LayoutOptions,
} from '../layout-options.js';
import { resolveNow } from '../../config/now.js';
import { describeFindings } from '../print-result.js';
import { showProgress } from '../progress.js';

const STANDARD_OUTPUT = 1;

interface Options extends LayoutOptions {
  readonly to?: TableKind;
  readonly output?: string;
  readonly raw?: boolean;
  readonly bytes?: boolean;
  readonly onError?: 'hold' | 'skip';
}

export function register(program: Command): void {
  const command = program
    .command('read <file>')
    .description('check a file of records, and give it as a table');
  addFormOptions(addLayoutOptions(command), 'input')
    .addOption(
      new Option('--to <kind>', 'the kind of table (default: by the extension of -o, else jsonl)').choices(
        TABLE_KINDS,
      ),
    )
    .option('-o, --output <path>', 'a file or a folder (default: standard output)')
    .addOption(
      new Option('--on-error <action>', 'what a rejected record does to the table').choices(['hold', 'skip']),
    )
    .option('--raw', "write text that looks like a formula to CSV without a ' before it")
    .option('--bytes', 'always give the _bytes column, by which write restores FILLER and unusual signs')
    .option('--no-bytes', 'never give it')
    .addHelpText(
      'after',
      example(
        'crossdock read setoff.dat --format dor.setoff -o setoff.xlsx',
        'crossdock read ACCOUNTS.DAT --copybook accounts.cpy --to csv',
      ),
    )
    .action((path: string, options: Options) => read(path, options, command));
}

async function read(path: string, options: Options, command: Command): Promise<void> {
  const { output, raw, bytes, onError } = options;
  const kind = options.to ?? kindOfName(output ?? '') ?? 'jsonl';
  const isOnScreen = output === undefined && isatty(STANDARD_OUTPUT);
  if (kind === 'xlsx' && isOnScreen)
    throw new UsageError('a workbook cannot be shown here; name a file with -o');
  const globals = readGlobals(command);
  const format = await loadGivenFormat(command);
  const progress = showProgress(basename(path));
  const result = await runRead(format, inputFile(path, options), output ?? STANDARD_OUTPUT, {
    kind,
    raw,
    bytes,
    onError,
    now: await resolveNow(globals),
    settings: globals.settings,
    onProgress: isOnScreen ? undefined : progress.update,
  }).finally(progress.end);
  if (result.status !== 'ok') process.exitCode = EXIT.dataFailed;
  const lines = [
    ...describeFindings(result.findings, result.findingCounts),
    ...describeOutcome(result, output !== undefined),
    ...copybookAdvice(format, options, result),
  ];
  if (lines.length > 0) process.stderr.write(`${lines.join('\n')}\n`);
}

function describeOutcome({ status, skippable, read, rejected }: RunResult, isToFile: boolean): string[] {
  if (status === 'ok') return rejected > 0 ? [`Left out ${rejected} of ${read} records.`] : [];
  const outcome = isToFile ? 'Nothing was written.' : 'The table is not complete.';
  return [skippable ? `${outcome} With --on-error skip, only the rejected records are left out.` : outcome];
}
