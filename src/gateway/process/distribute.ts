import { join } from 'node:path';
import type { Format } from '../../format/model/format.js';
import type { OutputFile } from '../../engine/mapping/options.js';
import { recodeFile } from '../../tools/convert/recode.js';
import type { RunResult } from '../../engine/results/result.js';
import { kindOfName } from '../../table/model/write.js';
import type { DestinationConfig } from '../../config/route.js';
import { carries } from '../routes/route.js';
import type { Job, Product, Translation } from './job.js';

/** Gives each output to its destinations, recoding it for those that want another form than it was written in. */
export function distribute(
  job: Job,
  result: RunResult,
  writtenFor: (output: string) => Form | undefined,
  formatOf: (output: string) => Format | undefined,
): Translation {
  const products: Product[] = [];
  for (const output of result.outputs) {
    const format = formatOf(output.name);
    const wanting = (key: string): number[] =>
      positionsFor(job, output.name).filter((position) => formKey(job.to[position]) === key);
    const baseKey = formKey(writtenFor(output.name));
    products.push({ ...output, positions: wanting(baseKey) });
    const keys = new Set(positionsFor(job, output.name).map((position) => formKey(job.to[position])));
    for (const key of keys) {
      if (key === baseKey || !format) continue;
      const positions = wanting(key);
      const file = outputFile(job, `copy-${products.length}`, job.to[positions[0] ?? 0]);
      const { now, settings } = job;
      const recoded = recodeFile(format, { ...output.form, path: output.path, name: output.name }, file, {
        now,
        settings,
      });
      const [copy] = recoded.outputs;
      if (!copy) return { result: failedBy(recoded, result), products: [] };
      products.push({ ...output, path: copy.path, form: copy.form, records: copy.records, positions });
    }
  }
  return { result, products };
}

function failedBy({ findings, findingCounts }: RunResult, result: RunResult): RunResult {
  return {
    ...result,
    status: 'held',
    written: 0,
    outputs: [],
    findings: [...findings, ...result.findings],
    findingCounts: [...findingCounts, ...result.findingCounts],
  };
}

export type Form = Pick<DestinationConfig, 'encoding' | 'framing' | 'name'>;

export function formKey(form: Form | undefined): string {
  return `${form?.encoding}/${form?.framing}`;
}

export function positionsFor({ to }: Job, output: string): number[] {
  return to.flatMap((target, position) => (carries(target, output) ? position : []));
}

export function firstFor({ to }: Job, output: string): DestinationConfig | undefined {
  return to.find((target) => carries(target, output));
}

export function outputFile({ folder }: Job, name: string, form: Form | undefined): OutputFile {
  const kind = kindOfName(form?.name?.replace(/\.(pgp|gpg|asc)$/i, '') ?? '');
  return { path: join(folder, name), encoding: form?.encoding, framing: form?.framing, kind };
}
