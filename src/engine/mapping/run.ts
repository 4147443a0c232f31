import { UsageError } from '../../common/errors/errors.js';
import { wallTime } from '../../common/values/dates.js';
import { fileName } from '../../format/model/files.js';
import { ResultBuilder } from '../results/builder.js';
import type { RunResult } from '../results/result.js';
import { Worklists } from '../sinks/worklists.js';
import { OpenItems, totalItems } from '../state/open-items.js';
import { type UndoableState, withSavepoints } from '../state/savepoints.js';
import type { Collection, OpenScratch, Scratch } from '../state/store.js';
import { createNameCheck } from './field-names.js';
import { assignFiles, MappingInputs } from './inputs.js';
import type { Input, Inputs, Mapping, Outputs, Run } from './mapping.js';
import type { InputFile, OutputFile, RunOptions } from './options.js';
import { MappingOutputs, OutputRefused } from './outputs.js';
import { parseSettings } from './settings.js';
import { rememberSnapshot } from './snapshots.js';
import type { State } from './state-editor.js';
import { Rejections, WaitingRows } from './waiting.js';

interface MappingOptions extends RunOptions {
  /** By the name of a table output, further files that get the same rows, each as its own kind of table. */
  readonly tableCopies?: Readonly<Record<string, readonly OutputFile[]>>;
}

/**
 * Runs a mapping from files to files. Bad data never throws: it gives a result that is `held`, and no output.
 * Wrong inputs or settings throw a `UsageError`.
 */
export async function runMapping(
  declared: Mapping,
  options: MappingOptions,
  openScratch: OpenScratch,
): Promise<RunResult> {
  const settings = parseSettings(declared.settings, options.settings ?? {});
  const mapping = resolveMapping(declared, settings);
  const files = assignFiles(mapping, options.inputs);
  const state = options.state && withSavepoints(options.state);
  const passOptions = {
    ...options,
    now: options.now ?? wallTime(new Date()),
    onError: mapping.onError === 'always-hold' ? 'hold' : (options.onError ?? mapping.onError),
  };
  const rejections = new Rejections();

  let result: RunResult | undefined;
  while (!result) {
    const savepoint = state?.savepoint();
    const pass = new Pass(mapping, openScratch(options.scratchFolder), passOptions, state, rejections);
    try {
      result = await pass.execute(files, settings);
    } finally {
      pass.close({ keepOutputs: result?.status === 'ok' });
    }
    if (result) savepoint?.keep();
    else savepoint?.rollBack();
  }
  return mapping.onError === 'always-hold' ? { ...result, skippable: false } : result;
}

/** A mapping with the inputs and outputs that it has under these parsed settings. */
export function resolveMapping(declared: Mapping, settings: unknown): Mapping {
  const resolved = declared.vary?.(settings);
  return {
    ...declared,
    inputs: { ...declared.inputs, ...resolved?.inputs } as Inputs,
    outputs: { ...declared.outputs, ...resolved?.outputs } as Outputs,
    openItems: resolved?.openItems ?? declared.openItems,
  };
}

type AnyRun = Run<Inputs, Outputs, unknown>;

/** One call of a mapping's `run`. A run has one pass, and more only if rows must wait. */
class Pass {
  private readonly results: ResultBuilder;
  private readonly inputs: MappingInputs;
  private readonly outputs: MappingOutputs;
  private readonly waiting: WaitingRows;
  private readonly worklists: Worklists;

  constructor(
    private readonly mapping: Mapping,
    private readonly scratch: Scratch,
    private readonly options: MappingOptions & { readonly now: string },
    private readonly state: UndoableState | undefined,
    rejections: Rejections,
  ) {
    this.results = new ResultBuilder(options);
    this.outputs = new MappingOutputs(mapping, this.results);
    this.waiting = new WaitingRows(rejections, this.outputs, this.results.findings, state);
    this.inputs = new MappingInputs(mapping, options, scratch, this.results, this.waiting);
    this.worklists = new Worklists(this.results);
  }

  /** Returns `undefined` if the pass must be thrown away. */
  async execute(
    files: ReadonlyMap<string, readonly InputFile[]>,
    settings: unknown,
  ): Promise<RunResult | undefined> {
    const { mapping, options, results } = this;
    const inputs: Record<string, unknown> = {};
    const outputs: Record<string, unknown> = {};
    for (const [name, declared] of Object.entries(mapping.inputs))
      inputs[name] = await this.inputs.open(name, declared, files.get(name) ?? []);
    for (const [name, declared] of Object.entries(mapping.outputs)) {
      const outputFiles = [options.outputs[name] ?? [], options.tableCopies?.[name] ?? []].flat();
      outputs[name] = await this.outputs.open(name, declared, outputFiles);
    }

    try {
      if (!results.failed) mapping.run({ ...this.createServices(), inputs, outputs, settings } as AnyRun);
    } catch (error) {
      // A write outside `each` has no input record to reject, so its refusal holds the run.
      if (!(error instanceof OutputRefused)) throw error;
      for (const issue of error.issues) results.report({ file: mapping.id }, issue);
    }
    const { unprocessed } = this.inputs;
    if (unprocessed.size > 0 && !results.failed)
      throw new Error(`${mapping.id} did not account for its input ${[...unprocessed].join(' and ')}`);
    if (this.waiting.needsAnotherPass && !results.failed) {
      results.discardReports();
      return undefined;
    }
    this.checkSnapshots(inputs, files);
    await this.worklists.finish();
    return this.addOpenItems(results.build(await this.outputs.finish()));
  }

  close({ keepOutputs }: { keepOutputs: boolean }): void {
    if (!keepOutputs) this.outputs.abandon();
    this.inputs.close();
    this.worklists.abandon();
    this.scratch.close();
  }

  private checkSnapshots(
    inputs: Record<string, unknown>,
    files: ReadonlyMap<string, readonly InputFile[]>,
  ): void {
    const { mapping, options, results, state } = this;
    for (const [name, declared] of Object.entries(mapping.inputs)) {
      const [file] = files.get(name) ?? [];
      if (!state || !file || results.failed || !declared.snapshot) continue;
      const rows = (inputs[name] as Input<object>).scan({ unchecked: true });
      const repeat = rememberSnapshot(state, `${mapping.id}/${name}`, rows, options.now);
      if (repeat && !options.allowRepeat) results.report({ file: fileName(file) }, repeat);
    }
  }

  private addOpenItems(result: RunResult): RunResult {
    const { mapping, options, state } = this;
    if (!state || result.status !== 'ok') return result;
    const items = new OpenItems(state, options.now);
    const totals = (mapping.openItems ?? []).flatMap(
      (kind) => totalItems(kind, items.list(kind), options.now) ?? [],
    );
    return totals.length > 0 ? { ...result, openItems: totals } : result;
  }

  private createTemporaryState(): State {
    const collections = new Map<string, Collection<unknown>>();
    return {
      collection: <T>(name: string) => {
        if (!this.mapping.state) throw new Error(`${this.mapping.id} uses state without naming it`);
        if (!collections.has(name)) collections.set(name, this.scratch.collection());
        return collections.get(name) as Collection<T>;
      },
    };
  }

  private createServices(): Omit<AnyRun, 'inputs' | 'outputs' | 'settings'> {
    const { mapping, options, results } = this;
    if (mapping.state && !mapping.stateIsOptional && !options.state)
      throw new UsageError(`${mapping.id} keeps state, so it needs --state DIR`);
    const state = this.state ?? this.createTemporaryState();
    return {
      now: options.now,
      state,
      keepsState: this.state !== undefined,
      openItems: new OpenItems(state, options.now),
      isWaiting: (person) => this.waiting.isWaiting(person),
      spill: () => this.scratch.collection(),
      remark: (issue) => results.report({ file: mapping.id }, issue),
      figure: (label, value) => void (results.figures[label] = value),
      worklist: (name, columns, listOptions) => {
        const checkNames = createNameCheck(`the worklist ${name}`, { columns }, mapping.inputs);
        const add = this.worklists.open(name, columns, listOptions);
        return (row) => {
          checkNames(row);
          add(row);
        };
      },
    };
  }
}
