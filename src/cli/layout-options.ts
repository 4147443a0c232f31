import { type Command, Option } from 'commander';
import { UsageError } from '../common/errors/errors.js';
import type { Format } from '../format/model/format.js';
import type { InputFile } from '../engine/mapping/options.js';
import type { FloatFormat } from '../record/layout/layout.js';
import { loadLayout, openCatalog } from '../app/catalog.js';
import { collect, readGlobals } from './globals.js';

export interface FormOptions {
  readonly encoding?: string;
  readonly framing?: string;
  readonly inEncoding?: string;
}

export interface LayoutOptions extends FormOptions {
  readonly format?: string;
  readonly copybook?: string;
  readonly layout?: string;
  readonly select?: string[];
  readonly float?: FloatFormat;
  readonly littleEndian?: boolean;
  readonly looseNumbers?: boolean;
}

/** Adds `--encoding` and `--framing`. They describe the output of a command that writes records, and else its input. */
export function addFormOptions(command: Command, describes: 'input' | 'output'): Command {
  const otherwise = describes === 'input' ? 'detected from the bytes' : "the format's own";
  return command
    .option(
      '--encoding <name>',
      `of the ${describes}: ascii, latin1, utf8, cp037, cp500, ... (default: ${otherwise})`,
    )
    .option(
      '--framing <name>',
      `of the ${describes}: fixed, lines, lf, crlf, rdw, bdw, ... (default: ${otherwise})`,
    )
    .option('--in-encoding <name>', 'of the input, where it is not the one that is detected');
}

export function addLayoutOptions(command: Command): Command {
  return command
    .option('--format <id>', 'a built-in format: see crossdock formats')
    .option('--copybook <file>', 'a COBOL copybook')
    .option('--layout <file>', 'a layout in YAML')
    .option(
      '--select <rule>',
      'chooses a record type or a REDEFINES view, as NAME:FIELD=VALUE, NAME:first or NAME; may be repeated',
      collect,
    )
    .addOption(
      new Option('--float <form>', "of a copybook's COMP-1 and COMP-2 fields (default: ibm)").choices([
        'ibm',
        'ieee',
      ]),
    )
    .option('--little-endian', "a copybook's COMP-5 and IEEE fields have their low byte first")
    .option('--loose-numbers', "a copybook's DISPLAY numbers may be left-justified");
}

export function hasLayout({ format, copybook, layout }: LayoutOptions): boolean {
  return (format ?? copybook ?? layout) !== undefined;
}

/** The format that `--format`, `--copybook` or `--layout` gives. */
export async function loadGivenFormat(command: Command): Promise<Format> {
  const options = command.opts<LayoutOptions>();
  const { format, copybook, layout, select, float: floatFormat, littleEndian, looseNumbers } = options;
  if ([format, copybook, layout].filter((given) => given !== undefined).length !== 1) {
    throw new UsageError('give the layout in one way: --format ID, --copybook FILE or --layout FILE.yaml');
  }
  if (format !== undefined) {
    if (select ?? floatFormat ?? littleEndian ?? looseNumbers)
      throw new UsageError(
        '--select, --float, --little-endian and --loose-numbers go with --copybook or --layout',
      );
    return (await openCatalog(readGlobals(command).home)).format(format);
  }
  const warn = (message: string): void => void process.stderr.write(`warning: ${message}\n`);
  return loadLayout({ copybook, layout, select, floatFormat, littleEndian, looseNumbers, warn });
}

/** The input of a command whose `--encoding` and `--framing` describe its input. */
export function inputFile(path: string, { encoding, framing, inEncoding }: FormOptions): InputFile {
  return { path, encoding: inEncoding ?? encoding, framing };
}
