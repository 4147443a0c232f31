import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Values } from '../../record/layout/layout.js';
import { compileStructure } from '../../record/layout/structure.js';
import type { Table } from '../../table/model/table.js';
import type { Format } from '../../format/model/format.js';
import { type At, filtered } from '../mapping/mapping.js';
import type { InputFile, RunOptions } from '../mapping/options.js';
import { readFormat, tagMismatch } from '../../format/validate/reader.js';
import { Account } from '../results/account.js';
import { RunProgress } from '../results/progress.js';
import { type RecordFile, recordSource } from './record-source.js';
import { type InputSource, type Settle, unsound } from './source.js';
import { amountFields } from '../../format/validate/amount.js';
import { isDetail } from '../../format/validate/totals.js';
import { createFormatWriter } from '../../format/write/writer.js';
import { Conversion, openTableOf } from '../../format/tabular/conversion.js';
import { RowFindings, type RowPlaces } from '../../format/tabular/places.js';
import { buildRowTypes } from '../../format/tabular/row-types.js';

interface Converted {
  readonly input: RecordFile;
  readonly records: InputFile;
  readonly places: RowPlaces;
  /** Holds the findings of the conversion. */
  readonly outcome: RunProgress;
  /** The amount of each row that could not be made a record. */
  readonly refused: ReadonlyMap<number, bigint>;
  /** Not set if the table could not be read to its end. */
  readonly table: Table | undefined;
}

/** A mapping's input of records, given as a table. It is written as records first, so every check applies. */
export async function convertedSource(input: RecordFile, options: RunOptions): Promise<InputSource> {
  const folder = mkdtempSync(join(options.scratchFolder ?? tmpdir(), 'crossdock-table-'));
  const removeFolder = (): void => rmSync(folder, { recursive: true, force: true });
  try {
    const converted = await convert(input, join(folder, 'records'), options);
    const source = recordSource({ ...input, file: converted.records });
    return {
      scan: (which) => (converted.table ? source.scan(which) : []),
      settle: (settle, progress) => settleRows(converted, settle, progress),
      close() {
        converted.table?.close();
        removeFolder();
      },
    };
  } catch (error) {
    removeFolder();
    throw error;
  }
}

async function convert(input: RecordFile, path: string, options: RunOptions): Promise<Converted> {
  const { format, file } = input;
  const amounts = amountFields(format, input.amount ?? format.amount);
  const refused = new Map<number, bigint>();
  const outcome = new RunProgress(options);
  const conversion = new Conversion(format, file, outcome, {
    table: options.table,
    isReadAgain: true,
    settled(row, type, isSound) {
      if (!isSound) refused.set(row.number, (type && amounts?.of(type, row.values as Values)) ?? 0n);
      if (!isSound && type && !isDetail(type)) outcome.failed = true;
    },
  });
  const writer = createFormatWriter(format, {
    path,
    encoding: widestEncoding(format),
    framing: format.framing,
  });
  await conversion.writeTo(writer);
  if (outcome.failed) writer.abandon();
  const table = outcome.failed ? undefined : await openTableOf(format, file, options.table);
  const { places } = conversion;
  return { input, records: { path, name: places.file, ...writer.form }, places, outcome, refused, table };
}

/** Whether a character can go to the partner is for the mapping's output to say. */
function widestEncoding(format: Format): string {
  return format.records.some((type) => compileStructure(type).computational) ? format.encoding : 'utf8';
}

function settleRows(converted: Converted, settle: Settle, progress: RunProgress): void {
  const { input, places, outcome, refused, table } = converted;
  const { format, name } = input;
  const { file } = places;
  const amounts = amountFields(format, input.amount ?? format.amount);
  const account = new Account(amounts?.scale);
  const rejected = new Set(refused.keys());
  progress.findings.absorb(outcome.findings);
  for (const amount of refused.values()) account.enter(unsound, amount);

  const findings = new RowFindings(places, progress.findings);
  const reader = table && readFormat(format, converted.records, { ...progress.options, findings });
  for (const { number: record, type, values, sound } of reader?.records() ?? []) {
    if (!isDetail(type)) continue;
    const number = places.rowOf(record) ?? record;
    const at: At = {
      file,
      number,
      type: type.name,
      remark: (remark) => findings.add({ file, record }, remark),
    };
    const result = !sound ? unsound : type.ignored ? filtered(type.ignored) : settle(values as never, at);
    account.enter(result, amounts?.of(type, values) ?? 0n);
    if (result.is !== 'rejected') continue;
    for (const remark of result.remarks) at.remark(remark);
    rejected.add(number);
  }
  if (!reader || reader.failed) progress.failed = true;

  const counted = account.counted();
  // As for any table, a TAG may or may not count the header row.
  const mismatch = tagMismatch(input.file, counted.read + 1) && tagMismatch(input.file, counted.read);
  if (mismatch && table) progress.remark({ file }, mismatch);
  const rejectsPath =
    table && rejected.size > 0 ? keepRejects(converted, table, rejected, progress) : undefined;
  progress.inputs.push({
    name,
    file,
    records: counted.read,
    details: counted.read,
    ...counted,
    controls: [],
    rejectsPath,
  });
}

function keepRejects(
  { input, places }: Converted,
  table: Table,
  rejected: ReadonlySet<number>,
  progress: RunProgress,
): string | undefined {
  let path: string | undefined;
  for (const row of table.typedRows(buildRowTypes(input.format, { withBytes: true }))) {
    if (!rejected.has(row.number)) continue;
    if (path === undefined) {
      const { head, extension } = table.envelope();
      path = progress.reportFile(`${places.file}.rejected${extension}`)?.path;
      if (path === undefined) return undefined;
      writeFileSync(path, head, { mode: 0o600 });
    }
    appendFileSync(path, row.source());
  }
  if (path !== undefined) appendFileSync(path, table.envelope().tail);
  return path;
}
