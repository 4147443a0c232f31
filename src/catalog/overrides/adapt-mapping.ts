import { LayoutError, UsageError } from '../../common/errors/errors.js';
import { formatDate } from '../../common/values/dates.js';
import { createNameCheck, type NameCheck } from '../../engine/mapping/field-names.js';
import type {
  At,
  Inputs,
  Mapping,
  Outcome,
  Output,
  Outputs,
  RowHooks,
  Run,
} from '../../engine/mapping/mapping.js';
import { resolveMapping } from '../../engine/mapping/run.js';
import { type Adapter, type Draft, setValue, toBuiltIn, toCustom } from '../../format/adapt/adapter.js';
import { findCustomName, listFields, type RecordPair, type Scope } from '../../format/adapt/pairing.js';
import { isControl } from '../../format/model/field-facts.js';
import { text } from '../../format/model/fields.js';
import type { Format, RecordType } from '../../format/model/format.js';
import { isDetail } from '../../format/validate/totals.js';
import { findDateRule, type Item, type Values } from '../../record/layout/layout.js';
import { namesIn, type Slot } from '../../record/layout/structure.js';
import { addedRecords, type Override } from './override.js';
import { checkInput, checkOutput, isListed } from './requirements.js';

type InputOrOutput = Inputs[string] | Outputs[string];
type FindOverride = (declared: InputOrOutput | undefined) => Override | undefined;

interface RecordsIn {
  readonly given: boolean;
  scan(options?: { readonly unchecked?: boolean }): Iterable<Values>;
  controls(): Iterable<Values>;
  each(handle: (values: Values, at: At) => Outcome, hooks?: RowHooks<Values>): void;
}

interface RecordsOut extends Output<Values> {
  /** Writes the added trailers that have a run date, once the mapping is done. */
  end?(): void;
}

/**
 * Makes a mapping read and write custom layouts while it still sees the built-in ones. Its formats can depend on its
 * settings, so its requirements are checked in `vary`, which is called before every run and at a route's start.
 */
export function adaptMapping(mapping: Mapping, overrides: ReadonlyMap<string, Override>): Mapping {
  const findOverride: FindOverride = (declared) => {
    if (!declared || !('format' in declared)) return undefined;
    const override = overrides.get(declared.format.id);
    // A custom mapping that names the custom format already has the custom names.
    return override?.custom === declared.format ? undefined : override;
  };
  const withCustomFormats = ({ inputs, outputs }: Mapping): Pick<Mapping, 'inputs' | 'outputs'> => ({
    inputs: mapValues(inputs, (input) => withCustomFormat(input, findOverride(input))),
    outputs: mapValues(outputs, (output) => withCustomFormat(output, findOverride(output))),
  });

  return {
    ...mapping,
    ...withCustomFormats(mapping),
    demo: undefined,
    vary(settings) {
      const resolved = resolveMapping(mapping, settings);
      checkRequirements(resolved, findOverride);
      return { ...withCustomFormats(resolved), openItems: resolved.openItems };
    },
    run(run) {
      const declared = resolveMapping(mapping, run.settings);
      const inputs = mapValues(run.inputs as Record<string, RecordsIn>, (input, name) => {
        const given = declared.inputs[name];
        const override = findOverride(given);
        return override && given && 'format' in given
          ? adaptInput(input, override, given.usesIfPresent)
          : input;
      });
      const seenInputs = mapValues(declared.inputs, (input) => {
        const override = findOverride(input);
        return override ? { format: withAddedFields(override) } : input;
      });
      const outputs = mapValues(run.outputs as Record<string, RecordsOut>, (output, name) => {
        const override = findOverride(declared.outputs[name]);
        if (!override) return output;
        // The adapter drops a name that it does not know, so the engine's own check would never see it.
        const checkNames = createNameCheck(
          `the output ${name}`,
          { format: withAddedFields(override) },
          seenInputs,
        );
        return adaptOutput(output, override, {
          now: run.now,
          omitEmpty: declared.outputs[name]?.omitEmpty,
          checkNames,
        });
      });
      mapping.run({ ...run, inputs, outputs } as Run<Inputs, Outputs, unknown>);
      for (const output of Object.values(outputs)) output.end?.();
    },
  };
}

function mapValues<T>(
  entries: Readonly<Record<string, T>>,
  change: (value: T, name: string) => T,
): Record<string, T> {
  return Object.fromEntries(Object.entries(entries).map(([name, value]) => [name, change(value, name)]));
}

function withCustomFormat<D extends InputOrOutput>(declared: D, override: Override | undefined): D {
  if (!override) return declared;
  const amount = 'amount' in declared && declared.amount && findCustomName(override.pairs, declared.amount);
  // `neverRepeats` is a promise about the built-in key, and a custom layout may have another.
  const promise = 'neverRepeats' in declared && { neverRepeats: false };
  return { ...declared, format: override.custom, ...(amount && { amount }), ...promise };
}

/** The names that a mapping sees: those of the built-in format, and the fields that the custom layout adds. */
function withAddedFields({ builtIn, pairs }: Override): Format {
  const extend = ({ root, pairs: fields, added }: Scope): Item[] => {
    const copy = (item: Item): Item => {
      const entries = fields.find((field) => field.builtIn.item === item)?.entries;
      return { ...item, items: entries ? extend(entries) : item.items?.map(copy) };
    };
    const names = new Set(added.map(({ item }) => item.name).filter((name) => !namesIn(root).has(name)));
    return [...(root.item.items ?? []).map(copy), ...[...names].map((name) => text(name, 1))];
  };
  return { ...builtIn, records: pairs.map((pair) => ({ ...pair.builtIn, items: extend(pair.scope) })) };
}

function checkRequirements({ id, inputs, outputs }: Mapping, findOverride: FindOverride): void {
  const lines: string[] = [];
  for (const input of Object.values(inputs)) {
    const override = findOverride(input);
    if (override && 'format' in input) lines.push(...checkInput(id, override, input));
  }
  const read = Object.values(inputs).map(findOverride);
  for (const override of Object.values(outputs).map(findOverride)) {
    if (override) lines.push(...checkOutput(id, override, read.includes(override)));
  }
  if (lines.length > 0) throw new UsageError(lines.join('\n'));
}

function adaptInput(
  input: RecordsIn,
  { pairs, without }: Override,
  optional: readonly string[] = [],
): RecordsIn {
  const mayLack = (field: Slot): boolean => isListed(without, field) || optional.includes(field.item.name);
  const adapters = new Map<unknown, Adapter>(
    pairs.map((pair) => [pair.custom.name, toBuiltIn(pair, mayLack)]),
  );
  function* adaptAll(records: Iterable<Values>): Iterable<Values> {
    for (const values of records) {
      const adapt = adapters.get(values._record);
      if (adapt) yield adapt(values);
    }
  }
  return {
    given: input.given,
    scan: ({ unchecked } = {}) => adaptAll(input.scan({ unchecked })),
    controls: () => adaptAll(input.controls()),
    each: (handle, hooks = {}) =>
      input.each(
        (custom, at) => {
          const values = adapters.get(at.type)?.(custom);
          if (!values) throw new LayoutError(`the mapping does not know the site's record ${at.type}`);
          return handle(values, { ...at, type: String(values._record) });
        },
        adaptHooks(hooks, (custom) => adapters.get(custom._record)?.(custom) ?? {}),
      ),
  };
}

/** A record of an unknown type is given to the hooks without any field. */
function adaptHooks({ person, protect, onRejected }: RowHooks<Values>, adapt: Adapter): RowHooks<Values> {
  return {
    person: person && ((row) => person(adapt(row))),
    protect: protect && ((row, at, why) => protect(adapt(row), at, why)),
    onRejected: onRejected && ((row, at, errors) => onRejected(adapt(row), at, errors)),
  };
}

function adaptOutput(
  output: Output<Values>,
  override: Override,
  { now, omitEmpty, checkNames }: { now: string; omitEmpty?: boolean; checkNames: NameCheck },
): RecordsOut {
  const { builtIn, pairs, file } = override;
  const adapters = new Map(pairs.map((pair) => [pair.builtIn.name, createWriteAdapter(override, pair, now)]));
  const adapt = (values: Values): Values[] => {
    checkNames(values);
    const name = String(builtIn.records.length === 1 ? builtIn.records[0]?.name : values._record);
    const adapter = adapters.get(name);
    if (adapter) return [adapter(values)];
    // A site can do without a header or a trailer, but not without a detail record that has to be sent.
    if (builtIn.records.some((type) => type.name === name && !isDetail(type))) return [];
    throw new LayoutError(`the mapping has a ${name} record to write, and ${file} has no such record`);
  };
  const headers = createDatedRecords(override, 'header', now);
  let hasWritten = false;

  return {
    nameWith: (parts) => output.nameWith(parts),
    write(...records) {
      const adapted = records.flatMap(adapt);
      if (adapted.length === 0) return;
      output.write(...(hasWritten ? [] : headers), ...adapted);
      hasWritten = true;
    },
    end() {
      const trailers = createDatedRecords(override, 'trailer', now);
      if (hasWritten) output.write(...trailers);
      else if (!omitEmpty) output.write(...headers, ...trailers);
    },
  };
}

function createWriteAdapter(override: Override, pair: RecordPair, now: string): Adapter {
  const mayLack = (field: Slot): boolean =>
    isListed(override.without, field) || isControl(override.builtIn, pair.builtIn, field.item);
  const adapt = toCustom(pair, mayLack);
  const dated = pair.scope.added.filter(({ item }) => override.runDate.includes(item.name));
  return (values) => completeRecord(adapt(values), pair.custom, dated, now);
}

/** The added headers or trailers that have a run date. The writer supplies the others by itself. */
function createDatedRecords(override: Override, role: RecordType['role'], now: string): Values[] {
  return addedRecords(override).flatMap((type) => {
    const dated = listFields(type).filter(({ item }) => override.runDate.includes(item.name));
    return type.role === role && dated.length > 0 ? [completeRecord({}, type, dated, now)] : [];
  });
}

/** Sets a record's type, and the time of the run in its `dated` fields. */
function completeRecord(values: Draft, type: RecordType, dated: readonly Slot[], now: string): Values {
  for (const field of dated) setValue(values, field, formatDate(now, findDateRule(field.item)?.date ?? ''));
  values._record = type.name;
  return values;
}
