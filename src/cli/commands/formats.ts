import { type Command, Option } from 'commander';
import { EXPORT_KINDS, type ExportKind } from '../../format/export/export.js';
import { UsageError } from '../../common/errors/errors.js';
import type { Format } from '../../format/model/format.js';
import type { PlacedField } from '../../record/layout/layout.js';
import { placeFields, recordLength } from '../../record/layout/placement.js';
import { subscriptedName } from '../../tools/inspect/fields.js';
import { openCatalog } from '../../app/catalog.js';
import { printJson, alignColumns } from '../../app/terminal.js';
import { exportLayout } from '../export-layout.js';
import { example, readGlobals } from '../globals.js';
import { addLayoutOptions, loadGivenFormat, hasLayout, type LayoutOptions } from '../layout-options.js';

interface Options extends LayoutOptions {
  readonly json?: boolean;
  readonly to?: ExportKind;
  readonly template?: boolean;
  readonly output?: string;
}

export function register(program: Command): void {
  const command = program.command('formats [id]').description('list the formats, or show the layout of one');
  addLayoutOptions(command)
    .option('--json', 'print the layouts as JSON')
    .addOption(new Option('--to <kind>', 'export the layout').choices(EXPORT_KINDS).conflicts('json'))
    .addOption(
      new Option(
        '--template',
        'write an empty workbook for a format, or for the inputs of a mapping',
      ).conflicts(['json', 'to']),
    )
    .option('-o, --output <path>', 'a file or a folder, for --to and --template')
    .addHelpText(
      'after',
      example(
        'crossdock formats',
        'crossdock formats dor.setoff --to copybook',
        'crossdock formats ssps.democ --template -o roster.xlsx',
      ),
    )
    .action(async (id: string | undefined, options: Options) => {
      const catalog = await openCatalog(readGlobals(command).home);
      if (options.to || options.template) return exportLayout(id, options, command);
      if (options.output !== undefined) throw new UsageError('-o goes with --to or --template');
      const one = hasLayout(options) ? await loadGivenFormat(command) : id && (await catalog.format(id));
      const formats = one ? [one] : await catalog.formats();
      if (options.json) printJson(formats.map(toJson));
      else console.log((one ? describe(one) : list(formats)).join('\n'));
    });
}

function toJson(format: Format): object {
  const { id, title, provenance, source, encoding, framing, datasetName, assumptions } = format;
  const records = format.records.map((type) => ({
    name: type.name,
    role: type.role,
    length: recordLength(type),
    fields: placeFields(type).map((field) => ({
      name: subscriptedName(field),
      start: field.start,
      length: field.length,
      picture: field.item.picture,
    })),
  }));
  return { id, title, provenance, source, encoding, framing, datasetName, assumptions, records };
}

function list(formats: readonly Format[]): string[] {
  const lengths = ({ records }: Format): string => [...new Set(records.map(recordLength))].join(', ');
  const rows = formats.map((format) => [format.id, format.provenance, lengths(format), format.title]);
  return alignColumns([['FORMAT', 'LAYOUT', 'LENGTH', 'TITLE'], ...rows]);
}

function describe(format: Format): string[] {
  const { id, title, provenance, source, encoding, framing, datasetName, assumptions = [] } = format;
  const fieldRow = (field: PlacedField): string[] => {
    const { start, length, item, path } = field;
    const groups = path.filter((step) => typeof step === 'string').slice(0, -1);
    const storage = [item.picture, item.usage].filter(Boolean).join(' ');
    return [
      `  ${start}-${start + length - 1}`,
      subscriptedName(field),
      storage,
      groups.length > 0 ? `in ${groups.join('.')}` : '',
    ];
  };
  return [
    `${id}: ${title}`,
    `The layout is ${provenance}${source ? ` (${source})` : ''}.`,
    `Written as ${encoding}, ${framing}${datasetName ? `, under the name ${datasetName}` : ''}.`,
    ...format.records.flatMap((type) => [
      '',
      `${type.name} (${type.role}, ${recordLength(type)} long)`,
      ...alignColumns(placeFields(type).map(fieldRow)),
    ]),
    ...(assumptions.length > 0
      ? ['', 'Assumed:', ...assumptions.map((assumption) => `  - ${assumption}`)]
      : []),
  ];
}
