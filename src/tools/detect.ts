import { FileError, LayoutError } from '../common/errors/errors.js';
import { countRecords } from '../record/file/count.js';
import type { PhysicalFormat } from '../record/file/file.js';
import { framingNamed, hasDescriptors } from '../record/framing/framings.js';
import type { PlacedField } from '../record/layout/layout.js';
import { placeFields, recordLength } from '../record/layout/placement.js';
import { describeFile, type FileDescription } from '../record/file/detect/describe.js';
import type { Format } from '../format/model/format.js';
import { FormatCursor } from '../format/validate/cursor.js';
import { hasError } from '../format/validate/record-check.js';

const RECORDS_TRIED = 200;
/** A file with a few bad records is still of its format. */
const LEAST_VALID_SHARE = 0.75;
/** Any text passes a layout of free text. Identifying a format by content takes this many checked columns in each record. */
const LEAST_EVIDENCE = 8;
const LEAST_EVIDENCE_IF_SHORT = 24;

export interface Detection extends FileDescription {
  /** The ids of the formats that fit, the best first. */
  readonly formats: readonly string[];
}

interface Fit {
  readonly format: Format;
  /** The mean number of columns in a record that are not blank and passed a real check. */
  readonly evidence: number;
  /** Some record has the full length of its type, which says more than a short line that was padded to pass. */
  readonly exact: boolean;
  readonly longest: number;
}

export function detectFile(path: string, formats: readonly Format[]): Detection {
  const description = describeFile(path);
  const { encoding, framing } = description;
  if (encoding === 'binary') return { ...description, formats: [] };
  const all = formats
    .flatMap((format) => tryFormat(format, path, { encoding, framing }) ?? [])
    .filter(
      ({ evidence, exact, longest }) =>
        evidence >= (exact ? LEAST_EVIDENCE : LEAST_EVIDENCE_IF_SHORT) ||
        (exact && longest === description.recordLength),
    )
    .sort((a, b) => b.evidence - a.evidence);
  const fits = all.some(({ exact }) => exact) ? all.filter(({ exact }) => exact) : all;
  const detection = { ...description, formats: fits.map(({ format }) => format.id) };
  const [best] = fits;
  if (!best || framing !== 'fixed' || best.format.delimiting) return detection;
  // A format that fits knows the length better than a guess from what repeats.
  const records = countRecords(path, { encoding, framing, fixedLength: best.longest });
  return { ...detection, recordLength: best.longest, shortestRecord: best.longest, records };
}

function tryFormat(format: Format, path: string, form: PhysicalFormat): Fit | undefined {
  if (format.delimiting && hasDescriptors(framingNamed(form.framing))) return undefined;
  let cursor: FormatCursor | undefined;
  try {
    cursor = new FormatCursor(format, { path, ...form });
    return tryRecords(cursor);
  } catch (error) {
    if (error instanceof FileError || error instanceof LayoutError) return undefined;
    throw error;
  } finally {
    cursor?.close();
  }
}

function tryRecords(cursor: FormatCursor): Fit | undefined {
  const { format, record } = cursor;
  let valid = 0;
  let checked = 0;
  let longest = 0;
  let exact = false;
  while (record.number < RECORDS_TRIED && cursor.next()) {
    const { type } = cursor;
    if (!type || hasError(cursor.check(type))) continue;
    valid++;
    for (const { start, length } of placeFields(type).filter(isChecked))
      checked += record.text(start, length).trim().length;
    longest = Math.max(longest, record.length);
    exact ||= record.length >= recordLength(type);
  }
  const fits = valid > 0 && valid >= LEAST_VALID_SHARE * record.number;
  return fits ? { format, evidence: checked / record.number, exact, longest } : undefined;
}

function isChecked({ kind, item, isRedefinition }: PlacedField): boolean {
  if (isRedefinition) return false;
  return (
    kind !== 'text' || (item.rules ?? []).some((rule) => !('required' in rule || 'leftJustified' in rule))
  );
}
