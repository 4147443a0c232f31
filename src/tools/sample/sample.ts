import type { Format, RecordToWrite, RecordType } from '../../format/model/format.js';
import type { OutputFile } from '../../engine/mapping/options.js';
import { createRandom, type Random } from '../../common/values/random.js';
import { createDrawer } from '../../format/write/draw.js';
import { writeRecords } from '../records.js';
import type { OutputResult } from '../../engine/results/result.js';

export interface SampleOptions {
  /** Detail records. */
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
