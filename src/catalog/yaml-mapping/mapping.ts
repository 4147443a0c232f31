import { z } from 'zod';
import type { Values } from '../../record/layout/layout.js';
import type { Catalog } from '../catalog.js';
import { fillDatasetName } from '../../format/model/dataset-name.js';
import { Problems } from '../../common/yaml/problems.js';
import type { RecordType } from '../../format/model/format.js';
import {
  filtered,
  type Input,
  type Mapping,
  type Output,
  type Outputs,
  used,
} from '../../engine/mapping/mapping.js';
import { isDetail } from '../../format/validate/totals.js';
import { YamlFile } from '../../common/yaml/file.js';
import { type End, endOf, type Place, placesIn } from './ends.js';
import { type Build, builderOf, type Surroundings } from './fields.js';
import { screenOf } from './rules.js';
import { type DeclaredField, type DeclaredMapping, mappingSchema } from './schema.js';
import { literalToWrite } from './values.js';

interface ControlRecord {
  readonly type: RecordType;
  readonly build: Build;
}

/** The mapping that a YAML text declares. Throws a `UsageError` that names every problem by its key and line. */
export async function loadYamlMapping(
  id: string,
  fileName: string,
  text: string,
  catalog: Pick<Catalog, 'format'>,
): Promise<Mapping> {
  const file = new YamlFile(fileName, text);
  const declared = file.parse(mappingSchema);
  const problems = new Problems();
  const from = await endOf('from', declared.from, catalog, problems);
  const to = await endOf('to', declared.to, catalog, problems);
  if (!from || !to) throw file.toError(problems.found);

  const screen = screenOf(declared.rules, from.places, problems);
  const build = builderOf(declared.fields, ['fields'], {
    declared,
    from: from.places,
    to: to.places,
    problems,
  });
  const controls = controlRecordsOf(declared, to, problems);
  const amounts = amountsOf(declared, from, to, problems);
  const output = outputOf(id, declared, to, amounts.to, problems);
  file.throwIfAny(problems);

  const source =
    'format' in from ? { format: from.format } : { columns: from.columns, sheet: declared.from.sheet };
  return {
    id,
    title: declared.title ?? id,
    inputs: { input: { ...source, amount: amounts.from } },
    outputs: { output },
    settings: settingsOf(declared, to),
    onError: declared.onError,
    run(run) {
      const records = run.inputs.input as unknown as Input<Values>;
      const written = run.outputs.output as unknown as Output<Values>;
      const surroundings = { now: run.now, settings: run.settings as Surroundings['settings'] };
      const writeControls = (role: RecordType['role']): void => {
        for (const control of controls.filter(({ type }) => type.role === role)) {
          const values = control.build({}, surroundings);
          if (Array.isArray(values)) for (const { remark } of values) run.remark(remark);
          else written.write({ ...values, _record: control.type.name });
        }
      };
      writeControls('header');
      records.each((input, at) => {
        if ('type' in from && at.type !== from.type.name) return filtered(`a ${at.type} record`);
        const outcome = screen(input);
        if (outcome) return outcome;
        const values = build(input, surroundings);
        if (Array.isArray(values)) return { is: 'rejected', remarks: values.map(({ remark }) => remark) };
        written.write('type' in to ? { ...values, _record: to.type.name } : values);
        return used;
      });
      writeControls('trailer');
    },
  };
}

/** Those that `records` does not name are added by the writer, so they are only checked for what they require. */
function controlRecordsOf(declared: DeclaredMapping, to: End, problems: Problems): ControlRecord[] {
  const types =
    'format' in to ? to.format.records.filter((type) => !isDetail(type) && type.role !== 'marker') : [];
  for (const name of Object.keys(declared.records))
    problems.knows(
      ['records', name],
      'header or trailer',
      name,
      types.map((type) => type.name),
    );
  return types.flatMap((type) => {
    const fields = declared.records[type.name];
    if (!('format' in to) || (!fields && type.optional)) return [];
    const build = builderOf(fields ?? {}, ['records', type.name], {
      declared,
      to: placesIn(to.format, type),
      problems,
    });
    return fields ? { type, build } : [];
  });
}

/** The amount written must be a copy of the amount read, or the two totals of a run would say nothing of each other. */
function amountsOf(
  declared: DeclaredMapping,
  from: End,
  to: End,
  problems: Problems,
): { from?: string; to?: string } {
  const amountOf = (key: 'from' | 'to', end: End): string | undefined => {
    const { amount } = declared[key];
    const numbers = [...end.places.values()].flatMap(({ name, kind }) => (kind === 'number' ? name : []));
    const ofFormat = 'format' in end ? numbers.find((name) => name === end.format.amount) : undefined;
    if (amount === undefined) return ofFormat;
    if (key === 'to' && 'format' in end)
      problems.add([key, 'amount'], 'this goes with columns; a format states its own');
    return problems.knows([key, 'amount'], 'number', amount, numbers) ? amount : undefined;
  };
  const copied = (field: DeclaredField | undefined): string | undefined =>
    field?.lookup === undefined && from.places.get(field?.from ?? '')?.kind === 'number'
      ? field?.from
      : undefined;
  const [read, written] = [amountOf('from', from), amountOf('to', to)];
  if (written === undefined) {
    const copy = Object.entries(declared.fields).find(
      ([, field]) => read !== undefined && copied(field) === read,
    );
    return { from: read, to: copy?.[0] };
  }
  const source = copied(declared.fields[written]);
  if (read !== undefined && source !== read)
    problems.add(
      ['fields', written],
      `it is the output's amount, so it must be a copy of the input's, ${read}; from.amount names another`,
    );
  return { from: source, to: written };
}

function outputOf(
  id: string,
  declared: DeclaredMapping,
  to: End,
  amount: string | undefined,
  problems: Problems,
): Outputs[string] {
  if ('format' in to) return { format: to.format };
  const { datasetName: stated, movesMoney } = declared.to;
  const ofName = (['xlsx', 'xml', 'jsonl'] as const).find((kind) =>
    stated?.toLowerCase().endsWith(`.${kind}`),
  );
  const { kind = ofName ?? 'csv', datasetName = `${id}.D{yyMMdd}.T{HHmm}.${kind}` } = declared.to;
  problems.attempt(['to', 'datasetName'], () => fillDatasetName(datasetName, '2000-01-01T00:00:00'));
  return { columns: to.columns, kind, datasetName, amount, movesMoney };
}

/** A setting must suit every field that it fills, so that a wrong one stops the start and not a file. */
function settingsOf({ settings, fields, records }: DeclaredMapping, to: End): z.ZodType {
  const filledBy = (name: string, stated: typeof fields | undefined, places: End['places']): Place[] =>
    Object.entries(stated ?? {}).flatMap(
      ([field, { setting }]) => (setting === name && places.get(field)) || [],
    );
  const schemaOf = (name: string): z.ZodString => {
    const ofControls =
      'format' in to
        ? to.format.records.flatMap((type) => filledBy(name, records[type.name], placesIn(to.format, type)))
        : [];
    return z.string().superRefine((text, context) => {
      const problems = new Problems();
      for (const place of [...filledBy(name, fields, to.places), ...ofControls])
        problems.attempt([], () => literalToWrite(text, place));
      for (const { message } of problems.found) context.addIssue(message);
    });
  };
  const shape = Object.entries(settings).map(([name, { default: otherwise }]) => [
    name,
    otherwise === undefined ? schemaOf(name) : schemaOf(name).prefault(otherwise),
  ]);
  return z.strictObject({
    ...('format' in to && to.format.replacesList && { maxDropPercent: z.string().optional() }),
    ...Object.fromEntries(shape),
  });
}
