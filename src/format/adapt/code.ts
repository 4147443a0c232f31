import type { Issue } from '../../common/errors/findings.js';
import type { Values } from '../../record/layout/layout.js';
import type { CheckContext, Control, FileChecker, Format, RecordType } from '../model/format.js';
import { type Adapter, toBuiltIn } from './adapter.js';
import { findCustomName, findPair, pairRecords, type RecordPair } from './pairing.js';

// Some of a format's rules are code, which no layout file can hold. A custom layout inherits them from the built-in
// format, and they see its records through an adapter, in which a field that it lacks is blank.

export interface Inheritance {
  readonly pairs: readonly RecordPair[];
  /** Take the checks of records and of the whole file. */
  readonly checks: boolean;
  /** Take the code that splits and identifies records. It reads columns, so the custom layout must keep them. */
  readonly framing: boolean;
}

export function inheritCode(builtIn: Format, custom: Format, inheritance: Inheritance): Format {
  const { pairs, checks, framing } = inheritance;
  const withCheck = (type: RecordType): RecordType => {
    const pair = pairs.find((each) => each.custom.name === type.name);
    return { ...type, check: checks && pair ? adaptRecordCheck(pair) : undefined };
  };
  return {
    ...custom,
    ...(checks && adaptFileChecks(builtIn, pairs)),
    ...(framing && adaptFraming(builtIn, pairs)),
    records: custom.records.map(withCheck),
    controls: custom.controls?.map((control) => adaptControl(builtIn, control, pairs)),
  };
}

/** What `basedOn` is short for: all of the code, with nothing renamed. The layout itself states all else. */
export function baseOn(builtIn: Format, custom: Format): Format {
  const pairs = pairRecords(builtIn.records, custom.records);
  const format = inheritCode(builtIn, custom, { pairs, checks: true, framing: true });
  return { ...format, basedOn: builtIn.id, describeFault: builtIn.describeFault };
}

export function hasCode(format: Format): boolean {
  const { identify, delimiting, checker, describeLength, describeFault, records, controls = [] } = format;
  return (
    (identify ?? delimiting ?? checker ?? describeLength ?? describeFault) !== undefined ||
    records.some(({ check }) => check) ||
    controls.some(({ share, describe }) => share ?? describe)
  );
}

/** The format as plain data, which can be sent to another thread. */
export function withoutCode(format: Format): Format {
  const { identify, delimiting, checker, describeLength, describeFault, ...data } = format;
  return {
    ...data,
    records: data.records.map(({ check, ...type }) => type),
    controls: data.controls?.map(({ share, describe, ...control }) => control),
  };
}

/** The records that a built-in control total covers. */
export function listCovered(control: Control, pairs: readonly RecordPair[]): RecordPair[] {
  return pairs.filter(({ builtIn: { name, role } }) => control.of?.includes(name) ?? role === 'detail');
}

function lenientAdapter(pair: RecordPair): Adapter {
  return toBuiltIn(pair, () => true);
}

/** Gives an issue the custom name of its field. An issue with a field that the custom record lacks is dropped. */
function renameField<I extends Issue>(issue: I, record: RecordPair | undefined): I[] {
  const pair = record && findPair(record, issue.field);
  if (!pair) return [issue];
  return pair.custom ? [{ ...issue, field: pair.custom.item.name }] : [];
}

function adaptRecordCheck(pair: RecordPair): RecordType['check'] {
  const { builtIn } = pair;
  if (!builtIn.check) return undefined;
  const adapt = lenientAdapter(pair);
  return (values) => {
    const issues = builtIn.check?.(adapt(values as Values)) ?? [];
    // The columns are those of the built-in layout, so they are left for the reader to fill in.
    return issues.flatMap(({ columns, ...issue }) => renameField(issue, pair));
  };
}

function adaptFileChecks({ checker, describeLength }: Format, pairs: readonly RecordPair[]): Partial<Format> {
  const byName = new Map(pairs.map((pair) => [pair.custom.name, { pair, adapt: lenientAdapter(pair) }]));
  const createChecker = (context: CheckContext): FileChecker => {
    let current: RecordPair | undefined;
    const inner = checker?.({
      ...context,
      remark: (issue) => renameField(issue, current).forEach((each) => context.remark(each)),
    });
    return {
      record(record, raw) {
        const known = byName.get(record.type.name);
        if (!known) return;
        current = known.pair;
        const overrides = { type: { value: current.builtIn }, values: { value: known.adapt(record.values) } };
        // The record is inherited from, not copied, because `sound` changes as the checker reports errors.
        inner?.record(Object.create(record, overrides), raw);
        current = undefined;
      },
      end: (errors) => inner?.end(errors),
    };
  };
  return {
    checker: checker && createChecker,
    describeLength:
      describeLength &&
      ((type, ...lengths) => describeLength(byName.get(type)?.pair.builtIn.name ?? type, ...lengths)),
  };
}

function adaptFraming({ identify, delimiting }: Format, pairs: readonly RecordPair[]): Partial<Format> {
  const customNames = new Map<string | undefined, string>();
  const builtInNames = new Map<string | undefined, string>();
  for (const { builtIn, custom } of pairs) {
    customNames.set(builtIn.name, custom.name);
    builtInNames.set(custom.name, builtIn.name);
  }
  return {
    identify:
      identify &&
      (() => {
        const identifyRecord = identify();
        return (record) => customNames.get(identifyRecord(record));
      }),
    delimiting: delimiting && {
      split: (text) => delimiting.split(text),
      between: (previous, next) => delimiting.between(builtInNames.get(previous), builtInNames.get(next)),
    },
  };
}

/** Gives a custom control total the code of the built-in one that stands in the same field. */
function adaptControl(builtIn: Format, control: Control, pairs: readonly RecordPair[]): Control {
  const pair = pairs.find(({ custom }) => custom.name === control.record);
  const original = builtIn.controls?.find(
    ({ record, field }) => record === pair?.builtIn.name && findCustomName([pair], field) === control.field,
  );
  if (!original) return control;
  const { share, describe } = original;
  if (!share) return { ...control, describe };
  const adapters = new Map<unknown, Adapter>(
    listCovered(original, pairs).map((covered) => [covered.custom.name, lenientAdapter(covered)]),
  );
  return { ...control, describe, share: (values) => share(adapters.get(values._record)?.(values) ?? values) };
}
