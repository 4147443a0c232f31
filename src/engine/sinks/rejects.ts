import { closeSync, openSync, readFileSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import type { PhysicalFormat, RecordCursor } from '../../record/file/file.js';
import { createRecordFile } from '../../record/file/writer.js';
import type { Format, ReadRecord, RecordType } from '../../format/model/format.js';
import { withValues } from '../../format/validate/field-access.js';
import { Totals, totalsAsValues } from '../../format/validate/totals.js';

interface Opening {
  readonly record: ReadRecord;
  readonly bytes: Uint8Array;
  /** Where it stands in the file of rejects, once a rejected record has needed it. */
  position?: number;
}

/**
 * Keeps rejected records byte for byte, under copies of their headers and trailers with new totals, so that
 * the file can be mended and dropped again. It is made only if a record is rejected.
 */
export class RejectedRecords {
  private descriptor: number | undefined;
  private size = 0;
  private form: PhysicalFormat | undefined;
  private readonly totals: Totals;
  private readonly openings = new Map<RecordType, Opening>();
  private readonly unclosed = new Set<RecordType>();

  constructor(
    private readonly format: Format,
    private readonly path: string,
  ) {
    this.totals = new Totals(format);
  }

  /** Takes every header, trailer and marker of the input. */
  control(record: ReadRecord, cursor: RecordCursor): void {
    const { type } = record;
    if (type.role === 'trailer') {
      if (!this.unclosed.delete(type)) return;
      this.totals.add(type, record.values);
      this.append(this.retotalled(record) ?? cursor.framedBytes());
      return;
    }
    this.complete(this.openings.get(type));
    this.openings.delete(type);
    this.openings.set(type, { record, bytes: Uint8Array.from(cursor.framedBytes()) });
  }

  keep(record: Pick<ReadRecord, 'type' | 'values'>, framedBytes: Uint8Array, form: PhysicalFormat): void {
    this.form = form;
    for (const opening of this.openings.values()) {
      if (opening.position !== undefined) continue;
      opening.position = this.size;
      this.append(opening.bytes);
      this.totals.add(opening.record.type, opening.record.values);
    }
    this.append(framedBytes);
    if (record.type.items.length > 0) this.totals.add(record.type, record.values);
    for (const type of this.format.records) if (type.role === 'trailer') this.unclosed.add(type);
  }

  /** Gives the file's path, if there is a file. */
  close(): string | undefined {
    if (this.descriptor === undefined) return undefined;
    for (const opening of this.openings.values()) this.complete(opening);
    closeSync(this.descriptor);
    return this.path;
  }

  private append(bytes: Uint8Array): void {
    this.descriptor ??= openSync(this.path, 'w', 0o600);
    writeFileSync(this.descriptor, bytes);
    this.size += bytes.length;
  }

  private complete(opening: Opening | undefined): void {
    if (opening?.position === undefined || this.descriptor === undefined) return;
    const bytes = this.retotalled(opening.record);
    if (bytes?.length === opening.bytes.length)
      writeSync(this.descriptor, bytes, 0, bytes.length, opening.position);
  }

  /** A control record with the totals of the rejects, or `undefined` where it cannot be written by itself. */
  private retotalled({ type, values }: ReadRecord): Uint8Array | undefined {
    const totals = totalsAsValues(this.totals.take(type));
    const { records: layouts, fixedLength, delimiting } = this.format;
    if (!this.form || delimiting) return undefined;
    const scratch = `${this.path}.control`;
    const writer = createRecordFile(scratch, { ...this.form, layouts, fixedLength });
    try {
      writer.append([{ layout: type, values: withValues(type, values, totals) }]);
      writer.close();
      return writer.count === 1 ? readFileSync(scratch) : undefined;
    } finally {
      rmSync(scratch, { force: true });
    }
  }
}
