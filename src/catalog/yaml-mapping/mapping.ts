import { z } from 'zod';
import type { Values } from '../../record/layout/layout.js';
import type { Catalog } from '../catalog.js';
import { fillDatasetName } from '../../format/model/files.js';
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
import { type Side, resolveSide, type FieldInfo, describeFields } from './sides.js';
import { type Build, compileBuild, type RunValues } from './fields.js';
import { compileRules } from './rules.js';
import { type YamlField, type YamlMapping, mappingSchema } from './schema.js';
import { parseOutputLiteral } from './values.js';

interface ControlRecord {
  readonly type: RecordType;
  readonly build: Build;
}

/** Compiles a mapping from its YAML. Throws a `UsageError` that names every problem by its key and line. */
export async function loadYamlMapping(
  id: string,
  fileName: string,
  text: string,
  catalog: Pick<Catalog, 'format'>,
): Promise<Mapping> {
  const file = new YamlFile(fileName, text);
  const declared = file.parse(mappingSchema);
  const problems = new Problems();
  const from = await resolveSide('from', declared.from, catalog, problems);
  const to = await resolveSide('to', declared.to, catalog, problems);
  if (!from || !to) throw file.toError(problems.found);

  const applyRules = compileRules(declared.rules, from.infos, problems);
  const build = compileBuild(declared.fields, ['fields'], {
    declared,
    from: from.infos,
    to: to.infos,
    problems,
  });
  const controls = compileControlRecords(declared, to, problems);
  const amounts = findAmounts(declared, from, to, problems);
  const output = declareOutput(id, declared, to, amounts.to, problems);
  file.throwIfAny(problems);

  const source =
    'format' in from ? { format: from.format } : { columns: from.columns, sheet: declared.from.sheet };
  return {
    id,
    title: declared.title ?? id,
    inputs: { input: { ...source, amount: amounts.from } },
    outputs: { output },
    settings: createSettingsSchema(declared, to),
    onError: declared.onError,
    run(run) {
      const records = run.inputs.input as unknown as Input<Values>;
      const written = run.outputs.output as unknown as Output<Values>;
      const runValues = { now: run.now, settings: run.settings as RunValues['settings'] };
      const writeControls = (role: RecordType['role']): void => {
        for (const control of controls.filter(({ type }) => type.role === role)) {
          const values = control.build({}, runValues);
          if (Array.isArray(values)) for (const issue of values) run.remark(issue);
          else written.write({ ...values, _record: control.type.name });
        }
      };
      writeControls('header');
      records.each((input, at) => {
        if ('type' in from && at.type !== from.type.name) return filtered(`a ${at.type} record`);
        const outcome = applyRules(input);
        if (outcome) return outcome;
        const values = build(input, runValues);
        if (Array.isArray(values)) return { is: 'rejected', remarks: values };
        written.write('type' in to ? { ...values, _record: to.type.name } : values);
        return used;
      });
      writeControls('trailer');
    },
  };
}

/** The headers and trailers under `records`. The writer adds the others, so those must require no value. */
function compileControlRecords(declared: YamlMapping, to: Side, problems: Problems): ControlRecord[] {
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
    const build = compileBuild(fields ?? {}, ['records', type.name], {
      declared,
      to: describeFields(to.format, type),
      problems,
    });
    return fields ? { type, build } : [];
  });
}

/** Finds the amount field of each side. One must be a copy of the other, or a run's two totals could not be compared. */
function findAmounts(
  declared: YamlMapping,
  from: Side,
  to: Side,
  problems: Problems,
): { from?: string; to?: string } {
  const findAmount = (key: 'from' | 'to', side: Side): string | undefined => {
    const { amount } = declared[key];
    const numbers = [...side.infos.values()].flatMap(({ name, kind }) => (kind === 'number' ? name : []));
    const ofFormat = 'format' in side ? numbers.find((name) => name === side.format.amount) : undefined;
    if (amount === undefined) return ofFormat;
    if (key === 'to' && 'format' in side)
      problems.add([key, 'amount'], 'this goes with columns; a format states its own');
    return problems.knows([key, 'amount'], 'number', amount, numbers) ? amount : undefined;
  };
  const copied = (field: YamlField | undefined): string | undefined =>
    field?.lookup === undefined && from.infos.get(field?.from ?? '')?.kind === 'number'
      ? field?.from
      : undefined;
  const read = findAmount('from', from);
  const written = findAmount('to', to);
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

function declareOutput(
  id: string,
  declared: YamlMapping,
  to: Side,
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

/** A setting must suit every field that it fills, so that a wrong one is refused at start and holds no file. */
function createSettingsSchema({ settings, fields, records }: YamlMapping, to: Side): z.ZodType {
  const filledBy = (name: string, stated: typeof fields | undefined, infos: Side['infos']): FieldInfo[] =>
    Object.entries(stated ?? {}).flatMap(
      ([field, { setting }]) => (setting === name && infos.get(field)) || [],
    );
  const createSchema = (name: string): z.ZodString => {
    const ofControls =
      'format' in to
        ? to.format.records.flatMap((type) =>
            filledBy(name, records[type.name], describeFields(to.format, type)),
          )
        : [];
    return z.string().superRefine((text, context) => {
      const problems = new Problems();
      for (const info of [...filledBy(name, fields, to.infos), ...ofControls])
        problems.attempt([], () => parseOutputLiteral(text, info));
      for (const { message } of problems.found) context.addIssue(message);
    });
  };
  const shape = Object.entries(settings).map(([name, { default: otherwise }]) => [
    name,
    otherwise === undefined ? createSchema(name) : createSchema(name).prefault(otherwise),
  ]);
  return z.strictObject({
    ...('format' in to && to.format.replacesList && { maxDropPercent: z.string().optional() }),
    ...Object.fromEntries(shape),
  });
}
