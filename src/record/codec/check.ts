import { isAll, type Units } from '../../common/encoding/charset.js';
import { isBlank } from '../fields/fast-rules.js';
import { type FieldSlot, fullSize, isField, isFiller, type Slot } from '../layout/structure.js';
import { anyOf, CodeBuilder, RECORD_PARAMETERS } from './codegen.js';
import type { FieldSet, RecordContext } from './field-set.js';

/** Examines a full-size record, and leaves what it finds in the context. */
export type Check = (units: Units, start: number, context: RecordContext) => void;

/** Compiles the check of pictures and rules. It skips redefinitions, and the entries beyond an array's count. */
export function compileCheck(root: Slot, fields: FieldSet): Check {
  const code = new CodeBuilder();

  const checkEntry = (slot: Slot): string[] => {
    if (!isField(slot)) return slot.areas.flatMap(([first]) => checkItem(first));
    // Programs leave anything in FILLER, whatever its picture.
    if (isFiller(slot.item) && !slot.item.rules) return [];
    return [fields.get(slot).checkStatement(code)];
  };

  const checkItem = (slot: Slot): string[] => {
    if (!slot.item.occurs) return checkEntry(slot);
    const count = slot.counter
      ? `${code.constant(fields)}.checkedCount(${code.constant(slot)}, units, base, context)`
      : slot.item.occurs.max;
    const procedure = code.procedure(RECORD_PARAMETERS, checkEntry(slot));
    return [
      `for (let i = 0, count = ${count}; i < count; i++) ${procedure}(units, base + i * ${slot.size}, context);`,
    ];
  };

  return code.compile(code.procedure(RECORD_PARAMETERS, checkEntry(root))) as Check;
}

/**
 * Compiles a check that clears `context.isCanonical` unless encoding the values of a valid record is sure to give the
 * same code units. If the records are known to have no issue, not even a warning, it has less to test.
 */
export function compileCanonicalCheck(root: Slot, fields: FieldSet, { hasNoIssues = false } = {}): Check {
  const code = new CodeBuilder();
  const demand = (condition: string): string => `if (!${condition}) context.isCanonical = false;`;
  const demandBlanks = (from: number | string, to: number): string =>
    from === to
      ? ''
      : demand(`${code.constant(isAll)}(units, base+${from}, base+${to}, ${fields.charset.blank})`);

  const checkField = (slot: FieldSlot): string => {
    const { form } = slot.storage;
    const field = fields.get(slot);
    const site = field.site(code);
    if (isFiller(slot.item)) return demand(slot.item.initial === undefined ? isBlank(site) : 'false');
    if (form === 'text' || form === 'binary' || (hasNoIssues && field.codec.hasOneSpelling)) return '';
    return demand(
      anyOf([
        field.codec.isCanonical?.(site) ?? 'false',
        form === 'float' ? 'false' : isBlank(site),
        `${code.constant(field)}.roundTrips(units, base+${slot.offset})`,
      ]),
    );
  };

  const checkEntry = (slot: Slot): string[] => {
    if (isField(slot)) return [checkField(slot)];
    let end = slot.offset;
    const statements = slot.areas.flatMap(([first]) => {
      const gap = demandBlanks(end, first.offset);
      end = first.offset + fullSize(first);
      return [gap, ...(first.item.occurs ? [checkArray(first)] : checkEntry(first))];
    });
    return [...statements, demandBlanks(end, slot.offset + slot.size)];
  };

  const checkArray = (slot: Slot): string => `{
    const count = Math.max(0, ${code.constant(fields)}.entryCount(${code.constant(slot)}, units, context.start, base - context.start));
    for (let i = 0; i < count; i++) ${code.procedure(RECORD_PARAMETERS, checkEntry(slot))}(units, base + i * ${slot.size}, context);
    if (!context.spans) ${demandBlanks(`${slot.offset} + count * ${slot.size}`, slot.offset + fullSize(slot))}
  }`;

  return code.compile(code.procedure(RECORD_PARAMETERS, checkEntry(root))) as Check;
}
