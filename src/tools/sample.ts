import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Mapping } from '../engine/mapping/mapping.js';
import type { Format, RecordToWrite, RecordType } from '../format/model/format.js';
import type { OutputFile } from '../engine/mapping/options.js';
import { createRandom, type Random } from '../common/values/random.js';
import { createDrawer } from '../format/write/draw.js';
import { writeRecords } from './records.js';
import type { OutputResult } from '../engine/results/result.js';

interface SampleOptions {
  /** The number of detail records. */
  readonly records: number;
  readonly seed?: number;
  readonly now?: string;
}

/** Writes a synthetic file that passes its format's checks. The same seed gives the same bytes. */
export function writeSample(format: Format, file: OutputFile, options: SampleOptions): OutputResult {
  const random = createRandom(options.seed ?? 1);
  const records = format.sample?.(random, options.records) ?? drawRecords(format, random, options.records);
  return writeRecords(format, file, records, options.now);
}

function* drawRecords(format: Format, random: Random, count: number): Iterable<RecordToWrite> {
  const inRole = (role: RecordType['role']): RecordType[] =>
    format.records.filter((type) => type.role === role);
  const drawers = new Map(format.records.map((type) => [type, createDrawer(type, random)]));
  const draw = (type: RecordType, index: number): RecordToWrite => ({
    type: type.name,
    values: drawers.get(type)?.(index) ?? {},
  });
  const details = inRole('detail');
  for (const type of inRole('header')) yield draw(type, 0);
  for (let index = 0; index < count; index++)
    yield draw(details[index % details.length] as RecordType, index);
  for (const type of inRole('trailer')) yield draw(type, 0);
}

export interface WrittenDemoFile {
  readonly input: string;
  readonly name: string;
  readonly path: string;
  /** For its TAG. Not set for a table, which is sent without one. */
  readonly records?: number;
}

/** Writes the synthetic inputs of a mapping's demo into a folder. */
export function writeDemoFiles(
  mapping: Mapping,
  folder: string,
  { now, seed = 1 }: { readonly now: string; readonly seed?: number },
): WrittenDemoFile[] {
  return Object.entries(mapping.demo?.files(createRandom(seed), now) ?? {}).map(([input, file]) => {
    const written = { input, name: file.name, path: join(folder, file.name) };
    const declared = mapping.inputs[input];
    if ('text' in file) {
      writeFileSync(written.path, file.text);
      return written;
    }
    if (!declared || !('format' in declared))
      throw new Error(`the demo of ${mapping.id} gives records for ${input}`);
    return { ...written, records: writeRecords(declared.format, written, file.records, now).records };
  });
}
