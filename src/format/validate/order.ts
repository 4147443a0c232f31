import type { Format, RecordType } from '../model/format.js';

/** Follows the record types of one file, and says where a header or trailer is missing or out of place. */
export class RecordOrder {
  private readonly seen = new Set<RecordType>();
  private headersDue: RecordType[];
  private readonly trailers: RecordType[];
  /** Repeating trailers that have closed every detail so far. */
  private readonly closed = new Set<RecordType>();
  private ended: RecordType | undefined;
  private hasDetails = false;

  constructor(format: Format) {
    const required = format.records.filter((type) => !type.optional);
    this.headersDue = required.filter((type) => type.role === 'header');
    this.trailers = required.filter((type) => type.role === 'trailer');
  }

  /** Headers that must still come before a record of this type; with no type, before the file ends. */
  missingHeaders(before?: RecordType): readonly RecordType[] {
    if (this.headersDue.length === 0 || before?.role === 'detail') return this.headersDue;
    if (before && !before.repeats && before.role !== 'trailer') return [];
    return this.headersDue.filter((header) => !header.repeats);
  }

  /** Trailers that must still come before the file ends: a batch's first, then the file's. */
  missingTrailers(): RecordType[] {
    const ofBatch = this.trailers.filter((type) => type.repeats && this.hasDetails && !this.closed.has(type));
    return [...ofBatch, ...this.trailers.filter((type) => !type.repeats && !this.seen.has(type))];
  }

  /** Takes the next record's type, and gives what is wrong with its place. */
  next(type: RecordType): string | undefined {
    const missing = this.missingHeaders(type);
    const fault = this.faultOf(type, missing);
    if (this.headersDue.length > 0) {
      this.headersDue = this.headersDue.filter((header) => header !== type && !missing.includes(header));
    }
    if (type.role === 'detail') {
      this.hasDetails = true;
      if (this.closed.size > 0) this.closed.clear();
    } else {
      this.seen.add(type);
      if (type.role === 'trailer' && type.repeats) this.closed.add(type);
      else if (type.role === 'trailer') this.ended = type;
    }
    return fault;
  }

  private faultOf(type: RecordType, missing: readonly RecordType[]): string | undefined {
    const { role, repeats, name } = type;
    if (missing[0]) return `expected the ${missing[0].name} record before this one`;
    if ((role === 'header' || role === 'trailer') && !repeats && this.seen.has(type)) {
      return `is a second ${name} record, and a file has only one`;
    }
    if (!this.ended || role === 'trailer' || role === 'marker') return undefined;
    const fault = `comes after the ${this.ended.name} record, which ends the file`;
    this.ended = undefined;
    return fault;
  }
}
