import { basename } from 'node:path';
import { isEbcdic } from '../../common/encoding/encodings.js';
import { UsageError } from '../../common/errors/errors.js';
import { formatDate, isDatePattern } from '../../common/values/dates.js';
import type { PhysicalFormat } from '../../record/file/file.js';
import { compileStructure } from '../../record/layout/structure.js';
import type { RowEdit } from '../../table/model/edits.js';
import type { TableKind } from '../../table/model/table.js';
import type { Format } from './format.js';

export interface InputFile extends Partial<PhysicalFormat> {
  readonly path: string;
  /** What findings call it; by default, the last part of the path. */
  readonly name?: string;
  /** The number of records that its TAG states. Any other count holds the run. */
  readonly tagCount?: number;
  /** What operators have repaired in it. */
  readonly edits?: readonly RecordEdit[];
}

/** The repair of one record or row. Its fields are personal data. */
export interface RecordEdit extends RowEdit {
  /** The name of the input in its mapping, since the sheets of one workbook can be several inputs. */
  readonly input: string;
  /** The record is read for the TAG and the control totals only, and is counted as filtered. */
  readonly drop: boolean;
}

export function listDropped({ edits = [] }: InputFile): ReadonlySet<number> | undefined {
  const dropped = edits.filter(({ drop }) => drop).map(({ record }) => record);
  return dropped.length > 0 ? new Set(dropped) : undefined;
}

export interface OutputFile extends Partial<PhysicalFormat> {
  /** A new file, which is synced when the run passes and removed when it does not. */
  readonly path: string;
  /** What findings and reports call it; by default, the id of its format. */
  readonly name?: string;
  /** For an output that is a table. */
  readonly kind?: TableKind;
}

export function fileName(file: InputFile): string {
  return file.name ?? basename(file.path);
}

export function hasPackedOrBinary(format: Format): boolean {
  return format.records.some((type) => compileStructure(type).computational);
}

/** The encoding and framing in which a format is written. An encoding given alone brings its usual framing. */
export function outputPhysicalFormat(format: Format, asked: Partial<PhysicalFormat>): PhysicalFormat {
  const { encoding = format.encoding } = asked;
  if (format.refusesEbcdic && isEbcdic(encoding)) throw new UsageError(format.refusesEbcdic);
  return { encoding, framing: asked.framing ?? usualFraming(format, encoding) };
}

function usualFraming(format: Format, encoding: string): string {
  if (isEbcdic(encoding) === isEbcdic(format.encoding)) return format.framing;
  if (isEbcdic(encoding)) return 'fixed';
  // Packed and binary records never become lines, because a byte of a number could be read as a line end.
  return format.pcFraming ?? (hasPackedOrBinary(format) ? format.framing : 'crlf');
}

/**
 * Fills a name such as `NDM.{state}.D{yyMMdd}`. What stands in braces is one of the parts given, or else a date
 * pattern that is filled from the time of sending. An empty part is one that could not be found in the records.
 */
export function fillDatasetName(
  template: string,
  now: string,
  parts: Readonly<Record<string, string>> = {},
): string {
  const name = template.replace(/\{([^{}]*)\}/g, (_, token: string) => {
    if (parts[token] === '')
      throw new UsageError(
        `the file's name needs the ${token}, and no record shows it: give the setting ${token}`,
      );
    if (Object.hasOwn(parts, token)) return parts[token] ?? '';
    if (isDatePattern(token)) return formatDate(now, token);
    throw new UsageError(
      `the name ${template} has {${token}}, which is neither a date pattern nor known of this file`,
    );
  });
  if (/^\.{0,2}$|[/\\\p{Cc}]/u.test(name))
    throw new UsageError(`the name ${template} does not give a plain file name`);
  return name;
}
