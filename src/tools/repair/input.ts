/** What a repair needs of one input file, whether that holds records or is a table. */
import { UsageError } from '../../common/errors/errors.js';
import type { Issue } from '../../common/errors/findings.js';
import type { RecordEdit } from '../../format/model/files.js';
import type { ReadRecord } from '../../format/model/format.js';
import type { RowTypes } from '../../table/model/columns.js';
import type { Source } from '../../engine/pipeline.js';
import type { ResultBuilder } from '../../engine/results/builder.js';

/** A repair does not fit the file. The message names the record and the field, and quotes no value. */
export class InvalidRepair extends UsageError {}

export function invalidRepair(
  record: number,
  { field, message }: Pick<Issue, 'field' | 'message'>,
): InvalidRepair {
  return new InvalidRepair(`record ${record}${field ? `, ${field}` : ''}: ${message}`);
}

/** A record as a person would type it. */
export interface RecordText {
  readonly number: number;
  /** One of the input's row types, unless the record fits none. */
  readonly type: string;
  readonly isControl: boolean;
  /** By heading. */
  readonly fields: Readonly<Record<string, string>>;
  /** Its cells cannot be trusted to stand under their headings. */
  readonly isMisshapen?: boolean;
}

export interface RepairableInput {
  readonly types: RowTypes;
  /** The records with these numbers, after the edits. */
  readTexts(edits: readonly RecordEdit[], numbers: ReadonlySet<number>): Promise<RecordText[]>;
  /** Lends the file with these edits as a source, which makes every check that needs no mapping. */
  withSource<T>(
    edits: readonly RecordEdit[],
    results: ResultBuilder,
    use: (source: Source<ReadRecord>) => T,
  ): Promise<T>;
}
