import { fstatSync, writeFileSync } from 'node:fs';
import type { Command } from 'commander';
import { exportFormat, type ExportKind } from '../format/export/export.js';
import { UsageError } from '../common/errors/errors.js';
import type { Format } from '../format/model/format.js';
import type { Mapping } from '../engine/mapping/mapping.js';
import { openCatalog } from '../app/catalog.js';
import { readGlobals } from './globals.js';
import { loadGivenFormat, hasLayout, type LayoutOptions } from './layout-options.js';
import { pendingOutput } from '../tools/output-file.js';

interface Options extends LayoutOptions {
  readonly to?: ExportKind;
  readonly output?: string;
}

const STANDARD_OUTPUT = 1;
const EXTENSIONS: Readonly<Record<ExportKind, string>> = { copybook: 'cpy', yaml: 'yaml', markdown: 'md' };

/** Writes a layout as `--to` asks or, without that, its template. */
export async function exportLayout(
  id: string | undefined,
  options: Options,
  command: Command,
): Promise<void> {
  const { to, output } = options;
  const catalog = await openCatalog(readGlobals(command).home);
  const format = (): Promise<Format> => {
    if (hasLayout(options)) return loadGivenFormat(command);
    if (id === undefined) throw new UsageError('name the format, as in crossdock formats dor.setoff');
    return catalog.format(id);
  };
  if (!to)
    return saveTemplate(
      (await catalog.mappings()).find((mapping) => mapping.id === id) ?? (await format()),
      output,
    );
  const exported = await format();
  const text = await exportFormat(exported, to);
  if (output === undefined) return void process.stdout.write(text);
  const pending = pendingOutput(output);
  writeFileSync(pending.path, text);
  pending.keep(`${exported.id}.${EXTENSIONS[to]}`);
}

/** Without `-o` it goes where standard output was redirected, and otherwise into the current folder. */
async function saveTemplate(subject: Format | Mapping, output: string | undefined): Promise<void> {
  const { writeTemplate } = await import('../tools/template.js');
  if (output === undefined && fstatSync(STANDARD_OUTPUT).isFile())
    return writeTemplate(subject, STANDARD_OUTPUT);
  const pending = pendingOutput(output ?? '.');
  writeTemplate(subject, pending.path);
  process.stderr.write(`Wrote ${pending.keep(`${subject.id}.xlsx`)}.\n`);
}
