import type { DestinationConfig } from '../../config/route.js';
import type { TableOutput } from '../../engine/mapping/mapping.js';
import type { CheckOptions, OutputFile } from '../../engine/mapping/options.js';
import type { OutputResult, RunResult } from '../../engine/results/result.js';
import { nameTableDataset } from '../../engine/sinks/outputs.js';
import type { Format } from '../../format/model/format.js';
import type { TableKind } from '../../table/model/table.js';
import { kindOfName } from '../../table/model/write.js';
import { recodeFile } from '../../tools/convert/recode.js';
import { carries } from '../routes/route.js';
import { withoutEnvelopeSuffix } from '../envelopes/envelope.js';

/** A file to deliver. */
export interface RoutedOutput extends Omit<OutputResult, 'records' | 'details'> {
  /** Not known of a file that is only moved, with no TAG at either end. */
  readonly records?: number;
  readonly details?: number;
  /** The positions, in the route's `to`, of the destinations that get it. */
  readonly positions: readonly number[];
}

export interface Translation {
  readonly result: RunResult;
  readonly outputs: readonly RoutedOutput[];
  /** For a returned report: the end of the name of the submission that it quotes. */
  readonly quotes?: string;
}

/** One form of an output, with the destinations that want it in that form. */
export interface Variant {
  readonly file: OutputFile;
  readonly positions: readonly number[];
}

/** The forms in which one output is wanted. The output is written as the first, and the others are copies. */
export interface OutputPlan {
  readonly declared: { readonly format: Format } | TableOutput;
  readonly variants: readonly [Variant, ...Variant[]];
}

export function listPositions(to: readonly DestinationConfig[], output: string): number[] {
  return to.flatMap((destination, position) => (carries(destination, output) ? position : []));
}

/** Groups an output's destinations by encoding and framing or, for a table, by the kind that their names ask for. */
export function planOutput(
  to: readonly DestinationConfig[],
  name: string,
  declared: OutputPlan['declared'],
  pathPrefix: string,
): OutputPlan {
  const findForm = (destination: DestinationConfig | undefined): Omit<OutputFile, 'path'> =>
    'format' in declared
      ? { encoding: destination?.encoding, framing: destination?.framing }
      : { kind: findKind(destination?.name ?? '') ?? declared.kind };
  const variants = new Map<string, { file: OutputFile; positions: number[] }>();
  for (const position of listPositions(to, name)) {
    const form = findForm(to[position]);
    const key = JSON.stringify(form);
    const variant = variants.get(key) ?? {
      file: { ...form, path: `${pathPrefix}-${position}` },
      positions: [],
    };
    variant.positions.push(position);
    variants.set(key, variant);
  }
  const [first, ...others] = variants.values();
  return { declared, variants: [first ?? { file: { path: pathPrefix }, positions: [] }, ...others] };
}

function findKind(name: string): TableKind | undefined {
  return kindOfName(withoutEnvelopeSuffix(name));
}

/** Gives each output to its destinations. Records are copied into each further form here; tables already have been. */
export function distribute(
  result: RunResult,
  plans: ReadonlyMap<string, OutputPlan>,
  { now, settings }: CheckOptions,
): Translation {
  const outputs: RoutedOutput[] = [];
  for (const output of result.outputs) {
    const { declared, variants } = plans.get(output.name) as OutputPlan;
    const [first, ...others] = variants;
    outputs.push({ ...output, positions: first.positions });
    for (const { file, positions } of others) {
      if (!('format' in declared)) {
        const datasetName = nameTableDataset(declared, file.kind ?? declared.kind);
        outputs.push({ ...output, path: file.path, datasetName, positions });
        continue;
      }
      const written = { ...output.form, path: output.path, name: output.name };
      const recoded = recodeFile(declared.format, written, file, { now, settings });
      const [copy] = recoded.outputs;
      if (!copy) return { result: holdFor(recoded, result), outputs: [] };
      outputs.push({ ...output, path: copy.path, form: copy.form, records: copy.records, positions });
    }
  }
  return { result, outputs };
}

/** Holds a run because one of its copies could not be made. */
function holdFor({ findings, findingCounts }: RunResult, result: RunResult): RunResult {
  return {
    ...result,
    status: 'held',
    written: 0,
    outputs: [],
    findings: [...findings, ...result.findings],
    findingCounts: [...findingCounts, ...result.findingCounts],
  };
}
