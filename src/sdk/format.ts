/**
 * `#sdk/format`: what a built-in partner needs to declare its formats. It must not load zod, because `check` and
 * `read` load it at every start.
 */
export { UsageError } from '../common/errors/errors.js';
export type { Finding, Issue, Severity } from '../common/errors/findings.js';
export { didYouMean } from '../common/errors/nearest.js';
export { NumberSet, RepeatFinder } from '../common/keyset/number-set.js';
export {
  addDays,
  addMonths,
  daysBetween,
  daysInMonth,
  expandYear,
  formatDate,
  isRealDay,
  readDate,
} from '../common/values/dates.js';
export { formatCents } from '../common/values/money.js';
export { createRandom, type Random } from '../common/values/random.js';
export { isValidSsn, ssnNumber, syntheticSsn } from '../common/values/ssn.js';
export { parseWrittenDate } from '../common/values/written-dates.js';
export { constant, date, digits, filler, group, number, repeat, text } from '../format/model/fields.js';
export type { Field, FieldOptions } from '../format/model/fields.js';
export { defineFormat, record } from '../format/model/format.js';
export type {
  CheckContext,
  Control,
  FileChecker,
  Format,
  ReadRecord,
  RecordToWrite,
  RecordType,
  ValuesIn,
} from '../format/model/format.js';
export type { Delimiting, RawRecord } from '../record/file/file.js';
export type { FieldRule, Item, Value, Values } from '../record/layout/layout.js';
export type { Cell, CellContext } from '../table/cells/cell.js';
export { readPlainText } from '../table/cells/values.js';
export { column, type Column, type ColumnOptions, type Columns, type RowOf } from '../table/model/columns.js';
