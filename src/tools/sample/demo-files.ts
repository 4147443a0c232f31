import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Mapping } from '../../engine/mapping/mapping.js';
import { createRandom } from '../../common/values/random.js';
import { writeRecords } from '../records.js';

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
