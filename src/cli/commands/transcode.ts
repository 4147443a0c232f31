import { basename } from 'node:path';
import type { Command } from 'commander';
import { runTranscode } from '../../tools/convert/transcode.js';
import { example } from '../globals.js';
import { addLayoutOptions, loadGivenFormat, hasLayout, type LayoutOptions } from '../layout-options.js';
import { showProgress } from '../progress.js';

interface Options extends LayoutOptions {
  readonly from: string;
  readonly to: string;
  readonly output: string;
  readonly swapLfNl?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command('transcode')
    .description('recode a file; given a layout, leave its packed and binary fields alone')
    .argument('<file>')
    .requiredOption(
      '--from <encoding>',
      'ascii, latin1, windows-1252, utf8, utf16, cp037, cp500, cp1047, ...',
    )
    .requiredOption('--to <encoding>', 'likewise')
    .requiredOption('-o, --output <file>', 'the file to write')
    .option('--swap-lf-nl', "without a layout: turn EBCDIC's line end 0x15 into LF, and LF into it")
    .option('--framing <name>', 'recode record by record, as with a layout: fixed, lines, rdw, bdw, ...');
  addLayoutOptions(command)
    .addHelpText(
      'after',
      example(
        'crossdock transcode SETOFF.DAT --from cp037 --to utf8 -o setoff.txt',
        'crossdock transcode SALES.DAT --from cp037 --to latin1 --copybook SALES.cpy -o sales.dat',
      ),
    )
    .action((file: string) => transcode(file, command));
}

async function transcode(file: string, command: Command): Promise<void> {
  const options = command.opts<Options>();
  const { from, to, framing, output, swapLfNl: swapLineEnds } = options;
  const format = hasLayout(options) ? await loadGivenFormat(command) : undefined;
  const { update: onProgress, end: endProgress } = showProgress(basename(file));
  try {
    const warnings = runTranscode(file, output, { format, from, to, framing, swapLineEnds, onProgress });
    for (const warning of warnings) process.stderr.write(`warning: ${warning}\n`);
  } finally {
    endProgress();
  }
}
