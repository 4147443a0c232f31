/** The masking policy: whatever cannot be proved harmless is hidden. */
import type { Issue } from '../../common/errors/findings.js';
import type { Format, RecordType } from '../../format/model/format.js';
import type { Item, PlacedField, RecordLayout } from '../../record/layout/layout.js';
import { placeFields } from '../../record/layout/placement.js';
import { isFiller } from '../../record/layout/structure.js';
import { personalItems } from './fields.js';

/** A record with more bad fields than this is more likely shifted, or of another layout, than mistyped. */
const MOST_BAD_FIELDS = 2;

export interface Mask {
  /** Hides personal fields; all, as the layout marks none; all, as the record does not fit the layout; or nothing. */
  readonly masking: 'personal' | 'unmarked' | 'misfit' | 'none';
  /** The column is counted from 0. */
  shows(column: number): boolean;
}

export const NO_MASK: Mask = { masking: 'none', shows: () => true };

interface DecodedRecord {
  readonly length: number;
  readonly fields: readonly PlacedField[];
  readonly issues: readonly Issue[];
  /** Set where the file's own layout is not known and today's is assumed: the fields found bad on the file's day. */
  readonly knownBadFields?: readonly (string | null)[];
}

/**
 * A column is shown only if a named field that is not personal covers it, and no personal field does in any
 * redefinition. FILLER is hidden, since nobody has said what it holds.
 */
export function buildMask(layout: RecordLayout | undefined, record: DecodedRecord): Mask {
  const personal = layout && personalItems(layout);
  if (!layout || !personal?.size) return { masking: 'unmarked', shows: () => false };
  if (!fitsLayout(layout, record)) return { masking: 'misfit', shows: () => false };
  const shown = new Uint8Array(record.length);
  for (const { item, start, length } of record.fields) {
    if (!isFiller(item)) shown.fill(1, start - 1, start - 1 + length);
  }
  for (const { item, start, length } of record.fields) {
    if (personal.has(item)) shown.fill(0, start - 1, start - 1 + length);
  }
  return { masking: 'personal', shows: (column) => column >= shown.length || shown[column] === 1 };
}

/** In a record that does not fit its layout, an SSN may stand in any field. */
function fitsLayout(
  layout: RecordLayout,
  { length, fields, issues, knownBadFields }: DecodedRecord,
): boolean {
  const badFields = new Set(issues.filter(({ severity }) => severity === 'error').map(({ field }) => field));
  const isShort = fields.some((field) => field.start - 1 + field.length > length);
  if (knownBadFields) {
    // Under an assumed layout, a short record or a new error may mean that the fields have moved.
    const hasNewError = [...badFields].some((field) => !knownBadFields.includes(field ?? null));
    if (hasNewError || (isShort && !layout.trimmed)) return false;
  }
  // A short line without errors has only had its trailing blanks trimmed.
  if (isShort && badFields.size > 0) return false;
  return !badFields.has(undefined) && badFields.size <= MOST_BAD_FIELDS;
}

/** Adds to a file's format the personal marks of other versions of it. No mark is ever taken away. */
export function addPersonalMarks(format: Format, versions: readonly Pick<Format, 'records'>[]): Format {
  const markType = (type: RecordType): RecordType => {
    const counterparts = versions.flatMap(
      ({ records }) => records.find(({ name }) => name === type.name) ?? records,
    );
    const personal = new Set(counterparts.flatMap((other) => findPersonalIn(type, other)));
    return markPersonal(type, (item) => personal.has(item));
  };
  return { ...format, records: format.records.map(markType) };
}

/**
 * Adds the marks of another format, which may be this one under a new id or may be unrelated, so only names are compared.
 * A record type that marks nothing is left alone: it is masked whole, and one mark would uncover its other fields.
 */
export function addMarksByName(format: Format, other: Pick<Format, 'records'>): Format {
  const names = new Set(other.records.flatMap((type) => [...personalItems(type)].map(({ name }) => name)));
  const markType = (type: RecordType): RecordType =>
    personalItems(type).size === 0 ? type : markPersonal(type, ({ name }) => names.has(name));
  return { ...format, records: format.records.map(markType) };
}

function markPersonal(type: RecordType, isPersonal: (field: Item) => boolean): RecordType {
  const mark = (item: Item): Item => {
    if (item.items) return { ...item, items: item.items.map(mark) };
    return isPersonal(item) ? { ...item, personal: true } : item;
  };
  return { ...type, items: type.items.map(mark) };
}

/**
 * The fields of `type` that hold, or may hold, what `other` marks as personal. Fields are matched by name, since their
 * columns may have moved. A personal field with a new name may be any old field renamed, split or redefined.
 */
function findPersonalIn(type: RecordLayout, other: RecordLayout): Item[] {
  const marked = personalItems(other);
  if (marked.size === 0) return [];
  const fields = placeFields(type).filter(({ item }) => !isFiller(item));
  const names = new Set(fields.map(qualifiedName));
  const counterparts = new Map(placeFields(other).map((field) => [qualifiedName(field), field]));
  const newlyNamed = placeFields(other).filter(
    (field) => marked.has(field.item) && !names.has(qualifiedName(field)),
  );
  // Where `type` marks nothing, only `other` can vouch for a field.
  const isUnmarked = personalItems(type).size === 0;

  function mayBePersonal(field: PlacedField): boolean {
    const counterpart = counterparts.get(qualifiedName(field));
    const isGoneOrCut = !counterpart || counterpart.length < field.length;
    if (isGoneOrCut && (newlyNamed.length > 0 || isUnmarked)) return true;
    if (!counterpart) return false;
    return marked.has(counterpart.item) || newlyNamed.some((each) => overlap(each, counterpart));
  }

  return fields.filter(mayBePersonal).map(({ item }) => item);
}

function qualifiedName({ path }: PlacedField): string {
  return path.filter((step) => typeof step === 'string').join('.');
}

function overlap(one: PlacedField, other: PlacedField): boolean {
  return one.start < other.start + other.length && other.start < one.start + one.length;
}
