import { dateRuleOf, type Value, type Values } from '../../record/layout/layout.js';
import { LayoutError, UsageError } from '../../common/errors/errors.js';
import { formatDate } from '../../common/values/dates.js';
import type { Format, RecordType } from '../../format/model/format.js';
import type { At, Inputs, Mapping, Outcome, Output, Outputs, Run } from '../../engine/mapping/mapping.js';
import { resolveMapping } from '../../engine/mapping/run.js';
import { isDetail } from '../../format/validate/totals.js';
import { isControl } from '../../format/model/field-facts.js';
import { inward, outward, put } from './bridge.js';
import { isWaived, type Unmet, unmetByInput, unmetByOutput } from './needs.js';
import { fieldsOf, type Leaf, nameOf, theirNameFor } from './pairing.js';
import { HOW_TO_MEND } from './checks.js';
import { addedRecords, type Replacement } from './replacement.js';

type End = Inputs[string] | Outputs[string];

interface RecordsIn {
  readonly given: boolean;
  scan(options?: { readonly unchecked?: boolean }): Iterable<Values>;
  controls(): Iterable<Values>;
  each(settle: (values: Values, at: At) => Outcome): void;
}

/**
 * A mapping that reads and writes the site's layouts, and still sees the built-in ones. Which formats it uses can
 * depend on its settings, so its needs are checked by `vary`, which comes before every run and at a route's start.
 */
export function rebind(mapping: Mapping, replacements: ReadonlyMap<string, Replacement>): Mapping {
  const replacementOf = (end: End | undefined): Replacement | undefined => {
    const replacement = end && 'format' in end ? replacements.get(end.format.id) : undefined;
    return end && 'format' in end && end.format !== replacement?.theirs ? replacement : undefined;
  };
  const endsOf = ({ inputs, outputs }: Mapping): Pick<Mapping, 'inputs' | 'outputs'> => ({
    inputs: mapValues(inputs, (end) => withLayout(end, replacementOf(end))),
    outputs: mapValues(outputs, (end) => withLayout(end, replacementOf(end))),
  });

  return {
    ...mapping,
    ...endsOf(mapping),
    demo: undefined,
    vary(settings) {
      const varied = resolveMapping(mapping, settings);
      checkNeeds(varied, replacementOf);
      return endsOf(varied);
    },
    run(run) {
      const { inputs, outputs } = resolveMapping(mapping, run.settings);
      const bridged = mapValues(run.outputs as Record<string, Output<Values>>, (output, name) => {
        const replacement = replacementOf(outputs[name]);
        return replacement ? bridgedOutput(output, replacement, run.now, outputs[name]?.omitEmpty) : output;
      });
      mapping.run({
        ...run,
        inputs: mapValues(run.inputs as Record<string, RecordsIn>, (input, name) => {
          const replacement = replacementOf(inputs[name]);
          return replacement ? bridgedInput(input, replacement) : input;
        }),
        outputs: bridged,
      } as Run<Inputs, Outputs, unknown>);
      for (const output of Object.values(bridged)) (output as Partial<BridgedOutput>).end?.();
    },
  };
}

function mapValues<T>(
  entries: Readonly<Record<string, T>>,
  change: (value: T, name: string) => T,
): Record<string, T> {
  return Object.fromEntries(Object.entries(entries).map(([name, value]) => [name, change(value, name)]));
}

function withLayout<E extends End>(end: E, replacement: Replacement | undefined): E {
  if (!replacement) return end;
  const ours = 'amount' in end ? end.amount : undefined;
  const amount = ours && replacement.pairs.map((pair) => theirNameFor(pair, ours)).find(Boolean);
  // What a mapping promises of our keys says nothing of the site's.
  const promise = 'neverRepeats' in end && { neverRepeats: false };
  return { ...end, format: replacement.theirs, ...(amount && { amount }), ...promise };
}

function checkNeeds(
  { id, inputs, outputs }: Mapping,
  replacementOf: (end: End) => Replacement | undefined,
): void {
  const describe = ({ ours, file }: Replacement, verb: string, { missing, faults }: Unmet): string[] => {
    const lines = [
      ...(missing.length > 0 ? [`it lacks ${missing.join(', ')}; for each, ${HOW_TO_MEND}`] : []),
      ...faults,
    ];
    const heading = `${id} ${verb} ${ours.id}, and ${file} does not have what it needs:`;
    return lines.length === 0 ? [] : [heading, ...[...new Set(lines)].map((line) => `  ${line}`)];
  };
  const read = Object.values(inputs).map(replacementOf);
  const lines = [
    ...Object.values(inputs).flatMap((input) => {
      const replacement = replacementOf(input);
      return replacement && 'format' in input
        ? describe(replacement, 'reads', unmetByInput(replacement, input))
        : [];
    }),
    ...Object.values(outputs).flatMap((output) => {
      const replacement = replacementOf(output);
      return replacement
        ? describe(replacement, 'writes', unmetByOutput(replacement, read.includes(replacement)))
        : [];
    }),
  ];
  if (lines.length > 0) throw new UsageError(lines.join('\n'));
}

function bridgedInput(input: RecordsIn, { pairs, without }: Replacement): RecordsIn {
  const views = new Map<unknown, (values: Values) => Values>(
    pairs.map((pair) => [pair.theirs.name, inward(pair, (field) => isWaived(without, field))]),
  );
  function* viewed(records: Iterable<Values>): Iterable<Values> {
    for (const values of records) {
      const view = views.get(values._record);
      if (view) yield view(values);
    }
  }
  return {
    given: input.given,
    scan: ({ unchecked } = {}) => viewed(input.scan({ unchecked })),
    controls: () => viewed(input.controls()),
    each: (settle) =>
      input.each((values, at) => {
        const ours = views.get(at.type)?.(values);
        if (!ours) throw new LayoutError(`the mapping does not know the site's record ${at.type}`);
        return settle(ours, { ...at, type: String(ours._record) });
      }),
  };
}

interface BridgedOutput extends Output<Values> {
  /** Writes the site's dated trailers, once the mapping is done. */
  end(): void;
}

function bridgedOutput(
  output: Output<Values>,
  replacement: Replacement,
  now: string,
  omitEmpty = false,
): BridgedOutput {
  const { runDate } = replacement;
  const dated = (fields: readonly Leaf[]): Leaf[] =>
    fields.filter((field) => runDate.includes(nameOf(field)));
  const complete = (
    type: RecordType,
    fields: readonly Leaf[],
    values: Record<string, Value | undefined>,
  ): Values => {
    for (const field of fields) put(values, field, formatDate(now, dateRuleOf(field.slot.item)?.date ?? ''));
    values._record = type.name;
    return values;
  };
  // The writer adds the site's other headers and trailers by itself.
  const datedRecords = (role: RecordType['role']): Values[] =>
    addedRecords(replacement)
      .filter((type) => type.role === role && dated(fieldsOf(type)).length > 0)
      .map((type) => complete(type, dated(fieldsOf(type)), {}));
  const movers = new Map<unknown, (values: Values) => Values>(
    replacement.pairs.map((pair) => {
      const mayLack = (field: Leaf): boolean =>
        isWaived(replacement.without, field) || isControl(replacement.ours, pair.ours, field.slot.item);
      const [move, fields] = [outward(pair, mayLack), dated(pair.scope.added)];
      return [pair.ours.name, (values) => complete(pair.theirs, fields, move(values))];
    }),
  );
  const headers = datedRecords('header');
  let hasWritten = false;

  return {
    nameWith: (parts) => output.nameWith(parts),
    write(...records) {
      const moved = records.flatMap((values): Values[] => {
        const name = typeOf(replacement.ours, values);
        const move = movers.get(name);
        return move ? [move(values)] : leftOut(replacement, name);
      });
      if (moved.length === 0) return;
      output.write(...(hasWritten ? [] : headers), ...moved);
      hasWritten = true;
    },
    end() {
      if (hasWritten || !omitEmpty) output.write(...(hasWritten ? [] : headers), ...datedRecords('trailer'));
    },
  };
}

function typeOf({ records }: Format, values: Values): string {
  return String(records.length === 1 ? records[0]?.name : values._record);
}

/** A site can do without a header or a trailer, and never without a detail record that a mapping has to send. */
function leftOut({ ours, file }: Replacement, name: string): [] {
  if (ours.records.some((type) => type.name === name && !isDetail(type))) return [];
  throw new LayoutError(`the mapping has a ${name} record to write, and ${file} has no such record`);
}
