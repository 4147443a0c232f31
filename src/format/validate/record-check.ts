import type { RecordCursor } from '../../record/file/file.js';
import type { Values } from '../../record/layout/layout.js';
import { placeFields, recordLength } from '../../record/layout/placement.js';
import type { Issue } from '../../common/errors/findings.js';
import type { Format, RecordType } from '../model/format.js';
import { fieldColumns, findField } from './field-access.js';
import { createUniqueKeys } from './unique.js';

export function hasError(issues: readonly Issue[]): boolean {
  for (const issue of issues) if (issue.severity === 'error') return true;
  return false;
}

/** Adds to an issue the columns of the field that it names. */
export function withColumns(type: RecordType, issue: Issue): Issue {
  const field = issue.field && !issue.columns ? findField(type, issue.field) : undefined;
  return field ? { ...issue, columns: fieldColumns(field) } : issue;
}

/** Creates the function that checks each record of one type in one file: length, fields, then the record's rules. */
export function createRecordCheck(
  format: Format,
  type: RecordType,
  keys = createUniqueKeys(type),
): (cursor: RecordCursor, values: Values) => readonly Issue[] {
  const expected = recordLength(type);
  const shortest = type.shortest ?? findShortestLength(type);
  const wrongLength = (found: number): Issue => ({
    severity: 'error',
    code: 'record-length',
    message:
      format.describeLength?.(type.name, found, expected) ??
      `expected a record length of ${expected}, found ${found}: the record is cut short`,
  });

  return (cursor, values) => {
    if (cursor.length < shortest) return [wrongLength(cursor.length)];
    let issues: readonly Issue[] = cursor.check(type);
    if (format.describeLength && issues.some(({ code }) => code === 'record-length')) {
      return [wrongLength(cursor.length)];
    }
    if (hasError(issues)) return issues.map((issue) => format.describeFault?.(issue, values) ?? issue);
    const ruleIssues = type.check?.(values);
    if (ruleIssues?.length) issues = [...issues, ...ruleIssues.map((issue) => withColumns(type, issue))];
    return keys && !keys.add(values) ? [...issues, keys.repeated] : issues;
  };
}

/** The shortest that trimming blanks can make a valid line: it keeps all of a required number and the start of a required text. */
function findShortestLength(type: RecordType): number {
  const ends = placeFields(type)
    .filter(({ path }) => path.every((step) => typeof step === 'string'))
    .filter(({ item }) => item.rules?.some((rule) => 'required' in rule && rule.severity !== 'warning'))
    .map(({ kind, start, length, signed }) => (kind === 'text' || signed ? start : start + length - 1));
  return ends.reduce((longest, end) => Math.max(longest, end), 0);
}
