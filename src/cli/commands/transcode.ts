import { basename } from 'node:path';
import type { Command } from 'commander';
import { UsageError } from '../../common/errors/errors.js';
import type { Format } from '../../format/model/format.js';
import { RecordFileError } from '../../record/errors.js';
import { transcodeFile, type TranscodeOptions } from '../../record/file/transcode/whole-file.js';
import { example } from '../globals.js';
import { addLayoutOptions, formatOf, hasLayout, type LayoutOptions } from '../layout-options.js';
import { pendingOutput } from '../output-file.js';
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
  const { from, to, framing, swapLfNl } = options;
  const format = hasLayout(options) ? await formatOf(command) : undefined;
  const isByRecord = (format !== undefined || framing !== undefined) && !format?.delimiting;
  if (isByRecord && swapLfNl)
    throw new UsageError('--swap-lf-nl goes without a layout or --framing, which convert line ends anyway');
  const output = pendingOutput(options.output);
  const name = output.inFolder ? basename(file) : undefined;
  const { update: onProgress, end: endProgress } = showProgress(basename(file));
  try {
    output.finalPath(name);
    if (isByRecord) await transcodeByRecord(file, output.path, format, { from, to, framing, onProgress });
    else {
      transcodeFile(file, output.path, { from, to, swapLineEnds: swapLfNl, onProgress });
      await warnOfDescriptors(file);
    }
    output.keep(name);
  } catch (error) {
    if (!(error instanceof RecordFileError)) throw error;
    throw new Error(`${basename(file)}${error.record ? `, record ${error.record}` : ''}: ${error.message}`, {
      cause: error,
    });
  } finally {
    endProgress();
    output.discard();
  }
}

async function transcodeByRecord(
  file: string,
  outputPath: string,
  format: Format | undefined,
  options: TranscodeOptions & { readonly framing?: string },
): Promise<void> {
  const { transcodeRecords } = await import('../../record/file/transcode/by-record.js');
  if (!format)
    return transcodeRecords(file, outputPath, { ...options, layouts: [], layoutOf: () => undefined });
  const { createIdentifier, describeSelectors } = await import('../../format/validate/identify.js');
  const identify = createIdentifier(format);
  transcodeRecords(file, outputPath, {
    ...options,
    layouts: format.records,
    fixedLength: format.fixedLength,
    layoutOf(record) {
      const type = identify(record);
      if (!type) throw new RecordFileError('record-type', describeSelectors(format), record.number);
      return type;
    },
  });
}

async function warnOfDescriptors(file: string): Promise<void> {
  const { descriptorFramingOf } = await import('../../record/file/detect/framing.js');
  const framing = descriptorFramingOf(file);
  if (framing)
    process.stderr.write(
      `warning: ${basename(file)} seems to have descriptor words, which were recoded as text; pass --framing ${framing} to keep them\n`,
    );
}
