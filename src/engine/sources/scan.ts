import { RecordFileError } from '../../record/errors.js';
import type { RecordCursor } from '../../record/file/file.js';
import type { Values } from '../../record/layout/layout.js';
import type { Format } from '../../format/model/format.js';
import type { InputFile } from '../mapping/options.js';
import { openCursor } from '../../format/validate/reader.js';
import { createIdentifier } from '../../format/validate/identify.js';
import { createRecordCheck, hasError } from '../../format/validate/record-check.js';
import { allowsRuns, keepWithinRules, RunFinder } from '../../format/validate/batches.js';
import { isDetail } from '../../format/validate/totals.js';
import { createUniqueKeys } from '../../format/validate/unique.js';
import { type Batch, OneByOne } from '../fast/one-by-one.js';
import type { Only, Scanned } from './source.js';

/** Looks through a file without accounting for it. It stops without a word at a fault of the file as a whole. */
export function scanRecords(format: Format, file: InputFile, which: Scanned, only?: Only): Iterable<Values> {
  return new OneByOne(scanBatches(format, file, which, only));
}

function* scanBatches(
  format: Format,
  file: InputFile,
  which: Scanned,
  only?: Only,
): Generator<Batch<Values>, void> {
  let cursor: RecordCursor | undefined;
  try {
    cursor = openCursor(format, file);
    const identify = createIdentifier(format);
    const keys = new Map(format.records.map((type) => [type, createUniqueKeys(type)]));
    const checks = new Map(
      format.records.map((type) => [type, createRecordCheck(format, type, keys.get(type))]),
    );
    const finder = new RunFinder(format, cursor, (type, run) => {
      if (which === 'unchecked') return;
      run.keepFaultless();
      keepWithinRules(type, keys.get(type), run);
    });
    while (cursor.next()) {
      const type = identify(cursor);
      if (!type || type.ignored || isDetail(type) === (which === 'controls')) continue;
      if (which !== 'unchecked' && hasError(checks.get(type)?.(cursor, cursor.view(type)) ?? [])) continue;
      const values = only ? cursor.pick(type, only) : cursor.view(type);
      yield { count: 1, at: () => values };
      for (let run; allowsRuns(format) && (run = finder.after(type));)
        yield { count: run.count, at: cursor.valuesIn(run, only) };
    }
  } catch (error) {
    if (!(error instanceof RecordFileError)) throw error;
  } finally {
    cursor?.close();
  }
}
