import type { Command } from 'commander';
import { z } from 'zod';
import type { Inputs, Mapping, Outputs } from '../../engine/mapping/mapping.js';
import { formatCents } from '../../common/values/money.js';
import { openCatalog } from '../../app/catalog.js';
import { alignColumns } from '../../app/terminal.js';
import { example, readGlobals } from '../globals.js';

export function register(program: Command): void {
  const command: Command = program
    .command('mappings [id]')
    .description('list the mappings, or show the inputs, outputs and settings of one')
    .addHelpText('after', example('crossdock mappings', 'crossdock mappings crs-to-dor'))
    .action(async (id: string | undefined) => {
      const catalog = await openCatalog(readGlobals(command).home);
      const lines = id === undefined ? list(await catalog.mappings()) : describe(await catalog.mapping(id));
      console.log(lines.join('\n'));
    });
}

function list(mappings: readonly Mapping[]): string[] {
  return alignColumns([['MAPPING', 'TITLE'], ...mappings.map(({ id, title }) => [id, title])]);
}

function describe({ id, title, inputs, outputs, settings, state }: Mapping): string[] {
  const section = (heading: string, rows: string[][]): string[] =>
    rows.length === 0 ? [] : ['', heading, ...alignColumns(rows).map((line) => `  ${line}`)];
  const files = (declared: Inputs | Outputs): string[][] =>
    Object.entries<Inputs[string] | Outputs[string]>(declared).map(([name, file]) => [
      'optional' in file && file.optional ? `${name} (optional)` : name,
      'format' in file ? file.format.id : `a table of ${Object.keys(file.columns).join(', ')}`,
    ]);
  const shape: Record<string, z.ZodType> = settings instanceof z.ZodObject ? settings.shape : {};
  const settingRows = Object.entries(shape).map(([key, schema]) => [key, describeDefault(schema)]);
  return [
    `${id}: ${title}${state ? `. It keeps the state "${state}".` : ''}`,
    ...section('Inputs', files(inputs)),
    ...section('Outputs', files(outputs)),
    ...section('Settings', settingRows),
  ];
}

function describeDefault(schema: z.ZodType): string {
  const { success, data } = schema.safeParse(undefined);
  if (!success) return 'required';
  if (data === undefined || data === '') return 'optional';
  return `default ${typeof data === 'bigint' ? formatCents(data) : String(data)}`;
}
