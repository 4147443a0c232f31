import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkFile } from '../../src/tools/check.js';
import { Findings } from '../../src/common/errors/findings.js';
import type { Format } from '../../src/format/model/format.js';
import type { Mapping } from '../../src/engine/mapping/mapping.js';
import type { CheckOptions, RunOptions } from '../../src/engine/mapping/options.js';
import { readFormat } from '../../src/format/validate/reader.js';
import { runMapping } from '../../src/index.js';
import { writeRecords } from '../../src/tools/records.js';
import { openStore } from '../../src/storage/scratch/scratch.js';
import type { Values } from '../../src/record/layout/layout.js';
import { scratchFolder } from './scratch.js';

/** A file's content: its text or bytes, or records, each naming its `_record` where there are several types. */
export type Content = string | Uint8Array | readonly Values[];

export function writeContent(path: string, content: Content, format?: Format) {
  if (typeof content === 'string' || content instanceof Uint8Array) writeFileSync(path, content);
  else {
    const records = content.map((values) => ({
      type: String(values._record ?? format!.records[0]!.name),
      values,
    }));
    writeRecords(format!, { path }, records);
  }
  return path;
}

export function readValues(format: Format, path: string) {
  return Array.from(
    readFormat(format, { path }, { findings: new Findings() }).records(),
    ({ values }) => values,
  );
}

export function check(format: Format, content: Content, options: CheckOptions = {}) {
  return checkFile(format, { path: writeContent(join(scratchFolder(), 'file'), content, format) }, options);
}

/** Runs a mapping in a scratch folder. Runs that are given the same `stateFolder` share their state. */
export async function map(
  mapping: Mapping,
  inputs: Record<string, Content>,
  { stateFolder, ...options }: Partial<RunOptions> & { stateFolder?: string } = {},
) {
  const folder = scratchFolder();
  const reportFolder = join(folder, 'reports');
  mkdirSync(reportFolder);
  const formatOf = (declared: object | undefined) => (declared as { format?: Format } | undefined)?.format;
  const inputFile = ([name, content]: [string, Content]) => [
    name,
    { path: writeContent(join(folder, name), content, formatOf(mapping.inputs[name])) },
  ];
  const pathOf = (output = Object.keys(mapping.outputs)[0]!) => join(folder, `${output}.out`);
  const state = mapping.state ? openStore(join(stateFolder ?? folder, `${mapping.state}.db`)) : undefined;
  try {
    const result = await runMapping(mapping, {
      inputs: Object.fromEntries(Object.entries(inputs).map(inputFile)),
      outputs: Object.fromEntries(Object.keys(mapping.outputs).map((name) => [name, { path: pathOf(name) }])),
      now: '2026-03-02T09:30:00',
      reportFolder,
      state,
      ...options,
    });
    if (result.status === 'ok') state?.commit();
    return {
      ...result,
      pathOf,
      codes: result.findings.map(({ code }) => code),
      bytes: (output?: string) => readFileSync(pathOf(output)),
      text: (output?: string) => readFileSync(pathOf(output), 'utf8'),
      values: (output = Object.keys(mapping.outputs)[0]!) =>
        readValues(formatOf(mapping.outputs[output])!, pathOf(output)),
    };
  } finally {
    state?.close();
  }
}
