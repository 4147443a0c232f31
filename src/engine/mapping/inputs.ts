import { copyFileSync } from 'node:fs';
import { UsageError } from '../../common/errors/errors.js';
import { didYouMean } from '../../common/errors/nearest.js';
import type { Format, ReadRecord } from '../../format/model/format.js';
import { toBeReread } from '../../format/validate/cursor.js';
import { placeFields } from '../../record/layout/placement.js';
import type { Table } from '../../table/model/table.js';
import { isWorkbook, looksLikeTable } from '../../table/model/detect.js';
import { prescanRecords, readInBatches, type ScanOptions } from '../fast/read-batches.js';
import { allowsPrefetch, createPrefetch } from '../fast/prefetch.js';
import { invalid, runPipeline, type Step } from '../pipeline.js';
import { ResultBuilder } from '../results/builder.js';
import { rejectAll } from '../results/tally.js';
import { type RecordInput, RecordSource } from '../sources/record-source.js';
import type { Scratch } from '../state/store.js';
import { filtered, type Handler, type Inputs, type Mapping, type RowHooks, used } from './mapping.js';
import type { InputFile, RunOptions } from './options.js';
import type { RowHandlers, WaitingRows } from './waiting.js';

type Only = ScanOptions['only'];

/** One open file of an input, which can be read any number of times. */
interface OpenFile {
  scan(options: ScanOptions): Iterable<unknown>;
  /** Puts the file through the pipeline, with the handlers as its step. */
  process(handlers: RowHandlers, results: ResultBuilder, only?: Only): void;
}

/** The files of each input. Throws a `UsageError` if an input is unknown, or a required one is missing. */
export function assignFiles(
  mapping: Mapping,
  given: RunOptions['inputs'],
): Map<string, readonly InputFile[]> {
  const names = Object.keys(mapping.inputs);
  const unknown = Object.keys(given).find((name) => !names.includes(name));
  if (unknown) throw new UsageError(`${mapping.id} has no input ${unknown}${didYouMean(unknown, names)}`);
  const missing = names.filter((name) => given[name] === undefined && !mapping.inputs[name]?.optional);
  if (missing.length > 0) throw new UsageError(`${mapping.id} needs the input ${missing.join(' and ')}`);
  const listFiles = (name: string): readonly InputFile[] => {
    const other = mapping.inputs[name]?.orSheetOf;
    if (given[name] !== undefined || other === undefined) return [given[name] ?? []].flat();
    return listFiles(other).filter(({ path }) => isWorkbook(path));
  };
  return new Map(names.map((name) => [name, listFiles(name)]));
}

/** The inputs of one run of a mapping. */
export class MappingInputs {
  /** The inputs on which the mapping has still to call `each`. */
  readonly unprocessed = new Set<string>();
  private readonly tables: Table[] = [];

  constructor(
    private readonly mapping: Mapping,
    private readonly options: RunOptions,
    private readonly scratch: Scratch,
    private readonly results: ResultBuilder,
    private readonly waiting: WaitingRows,
  ) {}

  /** Opens the files of an input, and returns what the mapping is given for it. */
  async open(name: string, declared: Inputs[string], given: readonly InputFile[]): Promise<unknown> {
    const canSkipFiles = given.length > 1 && this.options.onError === 'skip';
    const files: OpenFile[] = [];
    for (const file of given) {
      const edits = file.edits?.filter(({ input }) => input === name);
      const opened = await this.openFile(name, declared, { ...file, edits });
      if (declared.lookup) this.verifyLookup(opened, declared.lookup === 'skippable');
      else if (canSkipFiles && this.rejectIfInvalid(opened, file)) continue;
      files.push(opened);
    }
    if (!declared.lookup && files.length > 0) this.unprocessed.add(name);

    return {
      given: given.length > 0,
      scan: ({ unchecked, only }: { unchecked?: boolean; only?: Only } = {}) =>
        scanFiles(files, { which: unchecked ? 'unchecked' : 'valid', only }),
      controls: () => scanFiles(files, { which: 'controls' }),
      each: (handle: Handler, options: { only?: Only } & RowHooks<never> = {}) => {
        if (files.length > 0 && !this.unprocessed.delete(name))
          throw new Error(`the input ${name} cannot be processed with each again`);
        for (const [index, file] of files.entries())
          file.process(
            this.waiting.createHandlers(`${name}/${index}`, handle, options),
            this.results,
            options.only,
          );
      },
    };
  }

  close(): void {
    for (const table of this.tables) table.close();
  }

  private async openFile(name: string, declared: Inputs[string], file: InputFile): Promise<OpenFile> {
    if ('format' in declared && !isTable(file, declared.format)) {
      const { format, amount, uses, usesIfPresent = [] } = declared;
      const prefetched = allowsPrefetch(this.mapping) ? uses?.concat(usesIfPresent) : undefined;
      return openRecordFile({ name, format, amount, file: toBeReread(file) }, prefetched);
    }

    // The table readers are loaded only when they are needed, to keep start-up short.
    const tables = await import('../sources/table-source.js');
    const sheet = 'format' in declared ? declared.format.sheet : declared.sheet;
    const table = await tables.openInputTable(file, sheet, this.options.table);
    this.tables.push(table);
    if (!('format' in declared)) {
      const input = { name, file, table, schema: tables.createColumnSchema(declared) };
      return {
        scan: ({ which }) => (which === 'controls' ? [] : tables.prescanRows(input, which === 'unchecked')),
        process: (handlers, results) =>
          runPipeline(
            { source: new tables.TableSource(input, results), step: createStep(handlers) },
            results,
          ),
      };
    }

    const { ConvertedSource, convertTable, prescanConverted } =
      await import('../sources/converted-source.js');
    const { format, amount } = declared;
    const input = { name, file, table, schema: tables.createRecordSchema(format, amount) };
    const converted = convertTable(input, format, amount, this.scratch.newPath());
    return {
      scan: ({ which }) => prescanConverted(converted, which),
      process: (handlers, results) =>
        runPipeline({ source: new ConvertedSource(converted, results), step: createStep(handlers) }, results),
    };
  }

  /** Validates a file apart from the run, without the mapping. */
  private validate(file: OpenFile): ResultBuilder {
    const { now, settings } = this.options;
    const trial = new ResultBuilder({ now, settings });
    file.process({ valid: () => used }, trial);
    return trial;
  }

  /** A lookup has no tally, but the run must not go on unaware that some of its records are missing. */
  private verifyLookup(file: OpenFile, isSkippable: boolean): void {
    const { results } = this;
    const trial = this.validate(file);
    results.findings.absorb(trial.findings);
    if (!trial.passes && isSkippable && !trial.failed) {
      results.inputs.push(...trial.inputs);
    } else {
      results.lookups.push(...trial.inputs);
      results.failed ||= !trial.passes;
    }
  }

  /** Rejects every record of a file that is invalid as a whole, so that the other files of its input can go. */
  private rejectIfInvalid(file: OpenFile, { path }: InputFile): boolean {
    const { results } = this;
    const trial = this.validate(file);
    const [input] = trial.inputs;
    if (!trial.failed || !input) return false;
    results.findings.absorb(trial.findings);
    const rejectsPath = results.keepsReports ? results.nameReport(`${input.file}.rejected`).path : undefined;
    if (rejectsPath !== undefined) copyFileSync(path, rejectsPath);
    results.inputs.push({ ...input, ...rejectAll(input), rejectsPath });
    return true;
  }
}

/** An input of records may be given as a table, whose headings are the names of the format's fields. */
export function isTable({ path, framing }: InputFile, format: Format): boolean {
  const headings = format.records
    .flatMap(placeFields)
    .flatMap(({ item }) => [item.name, ...(item.headings ?? [])]);
  return framing === undefined && looksLikeTable(path, headings);
}

function createStep(
  handlers: RowHandlers,
  readValues = ({ values }: ReadRecord): unknown => values,
): Step<ReadRecord> {
  return {
    process: (record, at) =>
      record.type.ignored ? filtered(record.type.ignored) : handlers.valid(readValues(record) as never, at),
    processInvalid: ({ values, problems }, at) =>
      handlers.invalid?.(values as never, at, problems) ?? invalid,
  };
}

function openRecordFile(input: RecordInput, prefetched: Only): OpenFile {
  const prefetch = prefetched && createPrefetch(prefetched);
  return {
    scan: (options) => prescanRecords(input.format, input.file, options),
    process(handlers, results, only) {
      const source = new RecordSource(input, results);
      const step = createStep(handlers, ({ type, values }) =>
        only ? source.cursor.pick(type, only) : values,
      );
      const fastPath = readInBatches(source, {
        process(type, batch) {
          if (type.ignored) return filtered(type.ignored);
          const readValues = prefetch?.(source.cursor, batch) ?? source.cursor.valuesIn(batch, only);
          return (index, at) => handlers.valid(readValues(index) as never, at);
        },
      });
      runPipeline({ source, step, fastPath }, results);
    },
  };
}

function scanFiles(files: readonly OpenFile[], options: ScanOptions): Iterable<unknown> {
  const [first] = files;
  // One file is not wrapped in a generator, which would slow a long scan.
  return first && files.length === 1 ? first.scan(options) : scanInTurn(files, options);
}

function* scanInTurn(files: readonly OpenFile[], options: ScanOptions): Iterable<unknown> {
  for (const file of files) yield* file.scan(options);
}
