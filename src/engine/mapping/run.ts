import type { Values } from '../../record/layout/layout.js';
import { wallTime } from '../../common/values/dates.js';
import { UsageError } from '../../common/errors/errors.js';
import type { Inputs, Mapping, Outputs, Run } from './mapping.js';
import type { InputFile, RunOptions } from './options.js';
import type { OutputResult, RunResult } from '../results/result.js';
import { OutputRefused, RecordInHand } from './hand.js';
import { filesOf, openSource, setAsideIfBad, verifyLookup } from './inputs.js';
import { RunProgress } from '../results/progress.js';
import { formatSink, type OutputSink, tableSink } from '../sinks/sinks.js';
import type { InputSource, Only, Scanned, Settle } from '../sources/source.js';
import type { OpenScratch, Scratch } from '../state/store.js';
import { Worklists } from '../sinks/worklists.js';
import { parseSettings } from './settings.js';

/**
 * Runs a mapping from files to files. Bad data never throws: it gives a result that is `held`, and no output.
 * Wrong inputs or settings throw a `UsageError`.
 */
export async function runMapping(
  declared: Mapping,
  options: RunOptions,
  openScratch: OpenScratch,
): Promise<RunResult> {
  const settings = parseSettings(declared.settings, options.settings ?? {});
  const mapping = resolveMapping(declared, settings);
  const files = filesOf(mapping, options.inputs);
  const run = new MappingRun(mapping, openScratch(options.scratchFolder), {
    ...options,
    now: options.now ?? wallTime(new Date()),
    onError: mapping.onError === 'always-hold' ? 'hold' : (options.onError ?? mapping.onError),
  });
  let result: RunResult | undefined;
  try {
    result = await run.perform(files, settings);
    return mapping.onError === 'always-hold' ? { ...result, skippable: false } : result;
  } finally {
    run.close(result?.status === 'ok');
  }
}

/** A mapping with the inputs and outputs that it has under these parsed settings. */
export function resolveMapping(declared: Mapping, settings: unknown): Mapping {
  const varied = declared.vary?.(settings);
  return {
    ...declared,
    inputs: { ...declared.inputs, ...varied?.inputs } as Inputs,
    outputs: { ...declared.outputs, ...varied?.outputs } as Outputs,
  };
}

class MappingRun {
  private readonly progress: RunProgress;
  private readonly hand: RecordInHand;
  private readonly worklists: Worklists;
  private readonly sources: InputSource[] = [];
  private readonly sinks = new Map<string, { sink: OutputSink; nameParts: Record<string, string> }>();
  private readonly unsettled = new Set<string>();

  constructor(
    private readonly mapping: Mapping,
    private readonly scratch: Scratch,
    private readonly options: RunOptions & { readonly now: string },
  ) {
    this.progress = new RunProgress(options);
    this.hand = new RecordInHand(this.progress);
    this.worklists = new Worklists(this.progress);
  }

  async perform(files: ReadonlyMap<string, readonly InputFile[]>, settings: unknown): Promise<RunResult> {
    const { mapping, progress } = this;
    const inputs: Record<string, unknown> = {};
    const outputs: Record<string, unknown> = {};
    for (const [name, declared] of Object.entries(mapping.inputs)) {
      inputs[name] = await this.openInput(name, declared, files.get(name) ?? []);
    }
    for (const [name, declared] of Object.entries(mapping.outputs))
      outputs[name] = await this.openOutput(name, declared);

    try {
      if (!progress.failed)
        mapping.run({ ...this.services(), inputs, outputs, settings } as Run<Inputs, Outputs, unknown>);
    } catch (error) {
      if (!(error instanceof OutputRefused)) throw error;
      for (const remark of error.remarks) progress.remark({ file: mapping.id }, remark);
    }
    if (this.unsettled.size > 0 && !progress.failed) {
      throw new Error(`${mapping.id} did not account for its input ${[...this.unsettled].join(' and ')}`);
    }
    await this.worklists.finish();
    return progress.result(await this.finishOutputs());
  }

  close(keepOutputs: boolean): void {
    if (!keepOutputs) for (const { sink } of this.sinks.values()) sink.abandon();
    for (const source of this.sources) source.close();
    this.worklists.abandon();
    this.scratch.close();
  }

  private services(): Omit<Run<Inputs, Outputs, unknown>, 'inputs' | 'outputs' | 'settings'> {
    const { mapping, options, progress } = this;
    if (mapping.state && !options.state)
      throw new UsageError(`${mapping.id} keeps state, so it needs --state DIR`);
    const stateless = (): never => {
      throw new Error(`${mapping.id} uses state without naming it`);
    };
    return {
      now: options.now,
      state: options.state ?? { collection: stateless },
      spill: () => this.scratch.collection(),
      remark: (remark) => progress.remark({ file: mapping.id }, remark),
      figure: (label, value) => void (progress.figures[label] = value),
      worklist: (name, columns) => this.worklists.open(name, columns),
    };
  }

  private async openInput(
    name: string,
    declared: Inputs[string],
    files: readonly InputFile[],
  ): Promise<unknown> {
    const { options, progress } = this;
    const isGathered = files.length > 1 && options.onError === 'skip';
    const sources: InputSource[] = [];
    for (const file of files) {
      const source = await openSource(name, declared, file, options);
      this.sources.push(source);
      if (declared.lookup) verifyLookup(source, progress, declared.lookup === 'skippable');
      else if (isGathered && setAsideIfBad(source, file, progress)) continue;
      sources.push(source);
    }
    if (!declared.lookup && sources.length > 0) this.unsettled.add(name);

    const scan = (which: Scanned, only?: Only): Iterable<unknown> =>
      sources.length === 1 && sources[0] ? sources[0].scan(which, only) : chain(sources, which);
    return {
      given: files.length > 0,
      scan: ({ unchecked, only }: { unchecked?: boolean; only?: Only } = {}) =>
        scan(unchecked ? 'unchecked' : 'sound', only),
      controls: () => scan('controls'),
      each: (settle: Settle, { only }: { only?: Only } = {}) => {
        if (sources.length > 0 && !this.unsettled.delete(name))
          throw new Error(`${name} cannot be settled again`);
        for (const source of sources) source.settle(this.hand.guard(settle), progress, only);
      },
    };
  }

  private async openOutput(name: string, declared: Outputs[string]): Promise<unknown> {
    const file = this.options.outputs[name];
    if (!file) throw new UsageError(`${this.mapping.id} needs a file for its output ${name}`);
    const sink =
      'format' in declared ? formatSink(name, declared, file) : await tableSink(name, declared, file);
    const nameParts: Record<string, string> = {};
    this.sinks.set(name, { sink, nameParts });
    return {
      write: (...records: Values[]) => this.hand.write(sink, records),
      nameWith: (parts: Record<string, string>) => void Object.assign(nameParts, parts),
    };
  }

  /** Outputs are finished even when rejects hold the run, so that all that is wrong is reported at once. */
  private async finishOutputs(): Promise<OutputResult[]> {
    const results: OutputResult[] = [];
    for (const [name, { sink, nameParts }] of this.sinks) {
      if (this.progress.failed) break;
      if (this.mapping.outputs[name]?.omitEmpty && !this.hand.hasWrittenTo(sink)) sink.abandon();
      else results.push(await sink.finish(this.progress, nameParts));
    }
    return results;
  }
}

function* chain(sources: readonly InputSource[], which: Scanned): Iterable<unknown> {
  for (const source of sources) yield* source.scan(which);
}
