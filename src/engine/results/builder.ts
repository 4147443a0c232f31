import { closeSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Findings, type Location, type Issue } from '../../common/errors/findings.js';
import type { ReaderOptions } from '../../format/validate/reader.js';
import type { PipelineOptions } from '../mapping/options.js';
import type { InputResult, OutputResult, ReportFile, RunResult } from './result.js';

const REPORT_CHUNK = 1 << 16;

/** Collects the findings, tallies and reports of one check, conversion or mapping, and builds its result. */
export class ResultBuilder {
  readonly findings = new Findings();
  readonly inputs: InputResult[] = [];
  readonly lookups: InputResult[] = [];
  readonly reports: ReportFile[] = [];
  readonly figures: Record<string, string> = {};
  /** Whether something is wrong that skipping records would not fix. */
  failed = false;
  private readonly namesTaken = new Set<string>();

  constructor(readonly options: PipelineOptions) {}

  /** Reports an issue with a whole file, or with the run. An error holds the run, whatever `onError` says. */
  report(location: Location, issue: Issue): void {
    this.findings.add(location, issue);
    if (issue.severity === 'error') this.failed = true;
  }

  get keepsReports(): boolean {
    return this.options.reportFolder !== undefined;
  }

  /** Chooses where to write a report, if `keepsReports`. A name that is taken gets a number in front. */
  nameReport(wanted: string): ReportFile {
    const { reportFolder } = this.options;
    if (reportFolder === undefined) throw new Error('there is no folder for reports');
    let name = wanted;
    for (let copy = 2; this.namesTaken.has(name); copy++) name = `${copy}.${wanted}`;
    this.namesTaken.add(name);
    return { name, path: join(reportFolder, name) };
  }

  /** Removes every report that has been begun. */
  discardReports(): void {
    const { reportFolder } = this.options;
    if (reportFolder === undefined) return;
    for (const name of this.namesTaken) rmSync(join(reportFolder, name), { force: true });
  }

  /** The options with which to read a file, so that its findings and its format's reports come here. */
  readerOptions(file: string): ReaderOptions {
    const { now, settings } = this.options;
    const report = (suffix: string, lines: Iterable<string>): void => {
      const reportFile = this.nameReport(`${file}.${suffix}`);
      writeLines(reportFile.path, lines);
      this.reports.push(reportFile);
    };
    return { now, settings, findings: this.findings, report: this.keepsReports ? report : undefined };
  }

  get passes(): boolean {
    return !this.failed && (this.options.onError === 'skip' || this.sum('rejected') === 0);
  }

  build(outputs: readonly OutputResult[] = []): RunResult {
    const delivered = this.passes ? outputs : [];
    return {
      status: this.passes ? 'ok' : 'held',
      skippable: !this.passes && !this.failed,
      read: this.sum('read'),
      used: this.sum('used'),
      filtered: this.sum('filtered'),
      rejected: this.sum('rejected'),
      written: delivered.reduce((sum, output) => sum + output.details, 0),
      findings: this.findings.kept,
      findingCounts: this.findings.counts(),
      inputs: this.inputs,
      ...(this.lookups.length > 0 && { lookups: this.lookups }),
      outputs: delivered,
      reports: this.reports,
      figures: this.figures,
    };
  }

  private sum(key: 'read' | 'used' | 'filtered' | 'rejected'): number {
    return this.inputs.reduce((sum, input) => sum + input[key], 0);
  }
}

function writeLines(path: string, lines: Iterable<string>): void {
  const descriptor = openSync(path, 'w');
  try {
    let chunk = '';
    for (const line of lines) {
      chunk += `${line}\n`;
      if (chunk.length < REPORT_CHUNK) continue;
      writeFileSync(descriptor, chunk);
      chunk = '';
    }
    writeFileSync(descriptor, chunk);
  } finally {
    closeSync(descriptor);
  }
}
