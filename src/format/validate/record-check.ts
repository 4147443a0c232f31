import type { RecordCursor } from '../../record/file/file.js';
import type { Values } from '../../record/layout/layout.js';
import { placeFields, recordLength } from '../../record/layout/placement.js';
import type { Issue } from '../../common/errors/findings.js';
import type { Format, RecordType } from '../model/format.js';
import { columnsOf, findField } from './field-access.js';
import { createUniqueKeys } from './unique.js';

export function hasError(remarks: readonly Issue[]): boolean {
  for (const remark of remarks) if (remark.severity === 'error') return true;
  return false;
}

/** Gives a rule's remark the columns of the field that it names. */
export function locate(type: RecordType, remark: Issue): Issue {
  const field = remark.field && !remark.columns ? findField(type, remark.field) : undefined;
  return field ? { ...remark, columns: columnsOf(field) } : remark;
}

/** Gives the function that checks each record of one type in one file: length, fields, then the record's rules. */
export function createRecordCheck(
  format: Format,
  type: RecordType,
  keys = createUniqueKeys(type),
): (cursor: RecordCursor, values: Values) => readonly Issue[] {
  const expected = recordLength(type);
  const shortest = type.shortest ?? shortestTrimmed(type);
  const wrongLength = (found: number): Issue => ({
    severity: 'error',
    code: 'record-length',
    message:
      format.describeLength?.(type.name, found, expected) ??
      `expected a record length of ${expected}, found ${found}: the record is cut short`,
  });

  return (cursor, values) => {
    if (cursor.length < shortest) return [wrongLength(cursor.length)];
    let remarks: readonly Issue[] = cursor.check(type);
    if (format.describeLength && remarks.some(({ code }) => code === 'record-length')) {
      return [wrongLength(cursor.length)];
    }
    if (hasError(remarks)) return remarks.map((fault) => format.describeFault?.(fault, values) ?? fault);
    const ofRules = type.check?.(values);
    if (ofRules?.length) remarks = [...remarks, ...ofRules.map((remark) => locate(type, remark))];
    return keys && !keys.add(values) ? [...remarks, keys.repeated] : remarks;
  };
}

/** Trimming takes only blanks, so it leaves all of a required number and the start of a required text. */
function shortestTrimmed(type: RecordType): number {
  const ends = placeFields(type)
    .filter(({ path }) => path.every((step) => typeof step === 'string'))
    .filter(({ item }) => item.rules?.some((rule) => 'required' in rule && rule.severity !== 'warning'))
    .map(({ kind, start, length, signed }) => (kind === 'text' || signed ? start : start + length - 1));
  return ends.reduce((longest, end) => Math.max(longest, end), 0);
}
