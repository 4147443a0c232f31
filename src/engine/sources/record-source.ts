import { fileName, type InputFile, listDropped } from '../../format/model/files.js';
import type { Format, ReadRecord } from '../../format/model/format.js';
import { Amounts } from '../../format/validate/amounts.js';
import { type FormatReader, type ReaderOptions, readFormat } from '../../format/validate/reader.js';
import { withColumns } from '../../format/validate/record-check.js';
import { isDetail } from '../../format/validate/totals.js';
import type { Cursor } from '../../record/file/reader.js';
import type { At } from '../mapping/mapping.js';
import type { Source } from '../pipeline.js';
import type { ResultBuilder } from '../results/builder.js';
import { type FileRecord, RejectedRecordsCopier } from '../sinks/rejects.js';

export interface RecordInput extends Pick<ReaderOptions, 'locate' | 'unchecked'> {
  /** The name of the input in its mapping; by default, `file`. */
  readonly name?: string;
  readonly format: Format;
  readonly file: InputFile;
  /** The field whose amounts are tallied; by default, the format's own. */
  readonly amount?: string;
}

/** A file of records, read with every check of its format. */
export class RecordSource implements Source<FileRecord> {
  readonly file: string;
  readonly dropped: ReadonlySet<number> | undefined;
  readonly reader: FormatReader;
  readonly amounts: Amounts;
  readonly amountScale: number | undefined;
  readonly rejects: RejectedRecordsCopier;

  constructor(
    private readonly input: RecordInput,
    private readonly results: ResultBuilder,
  ) {
    const { format, file, locate, unchecked } = input;
    this.file = fileName(file);
    this.dropped = listDropped(file);
    this.reader = readFormat(format, file, { ...results.readerOptions(this.file), locate, unchecked });
    this.amounts = new Amounts(format, input.amount);
    this.amountScale = this.amounts.scale;
    this.rejects = new RejectedRecordsCopier(format, this.reader);
  }

  /** The bytes of the current record. */
  get cursor(): Cursor {
    return this.reader.cursor.record;
  }

  records(): Iterable<FileRecord> {
    return this.reader.records();
  }

  isControl({ type }: ReadRecord): boolean {
    return !isDetail(type);
  }

  readAmount({ type, values, problems }: ReadRecord): bigint | undefined {
    return this.amounts.read(type, values, problems);
  }

  locate({ type, number }: Pick<ReadRecord, 'type' | 'number'>): At {
    return {
      file: this.file,
      number,
      type: type.name,
      remark: (issue) => this.reader.report(withColumns(type, issue), number),
    };
  }

  finish(): ReturnType<Source<FileRecord>['finish']> {
    const { name = 'file', format } = this.input;
    const { failed, form, count: records, details, nameParts, controls } = this.reader;
    if (failed) this.results.failed = true;
    return { name, format: format.id, form, records, details, nameParts, controls };
  }
}
