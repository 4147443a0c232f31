import type { Issue } from '../../common/errors/findings.js';
import type { PlacedField, RecordLayout } from '../../record/layout/layout.js';
import { isFiller } from '../../record/layout/structure.js';
import type { ShownRecord } from '../../console/shapes/records.js';
import { personalItems } from './fields.js';

/** More bad fields than this, and the record is more likely shifted, or of another layout, than mistyped. */
const MOST_BAD_FIELDS = 2;

export interface Mask {
  readonly masking: ShownRecord['masking'];
  /** The column is counted from 0. */
  shows(column: number): boolean;
}

export const NO_MASK: Mask = { masking: 'none', shows: () => true };

interface Decoded {
  readonly length: number;
  readonly fields: readonly PlacedField[];
  readonly problems: readonly Issue[];
}

/**
 * A column is shown only if a named field that is not personal covers it, and no personal one does in any view.
 * FILLER is hidden, since nobody has said what it holds.
 */
export function maskFor(layout: RecordLayout | undefined, record: Decoded): Mask {
  const personal = layout && personalItems(layout);
  if (!personal?.size) return { masking: 'unmarked', shows: () => false };
  if (isMisfit(record)) return { masking: 'misfit', shows: () => false };
  const shown = new Uint8Array(record.length);
  const paint = (fields: readonly PlacedField[], value: number): void => {
    for (const { start, length } of fields) shown.fill(value, start - 1, start - 1 + length);
  };
  paint(
    record.fields.filter(({ item }) => !isFiller(item)),
    1,
  );
  paint(
    record.fields.filter(({ item }) => personal.has(item)),
    0,
  );
  return { masking: 'personal', shows: (column) => column >= shown.length || shown[column] === 1 };
}

/** In such a record an SSN may stand in any field. A line whose blanks were trimmed is none, unless it has errors. */
function isMisfit({ length, fields, problems }: Decoded): boolean {
  const errors = problems.filter(({ severity }) => severity === 'error');
  const isShort = fields.some((field) => field.start - 1 + field.length > length);
  if (errors.length > 0 && isShort) return true;
  return (
    errors.some(({ field }) => field === undefined) ||
    new Set(errors.map(({ field }) => field)).size > MOST_BAD_FIELDS
  );
}
