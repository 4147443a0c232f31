import { closeSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Findings, type Location, type Issue } from '../../common/errors/findings.js';
import type { CheckContext } from '../../format/model/format.js';
import type { CheckOptions } from '../mapping/options.js';
import type { InputResult, OutputResult, ReportFile, RunResult } from './result.js';

const REPORT_CHUNK = 1 << 16;

/** What one check or mapping has come to so far. */
export class RunProgress {
  readonly findings = new Findings();
  readonly inputs: InputResult[] = [];
  readonly reports: ReportFile[] = [];
  readonly figures: Record<string, string> = {};
  /** Something is wrong that skipping records would not mend. */
  failed = false;
  private readonly namesTaken = new Set<string>();

  constructor(readonly options: CheckOptions & { readonly onError?: 'hold' | 'skip' }) {}

  /** A remark on a file or on the run. An error holds the run. */
  remark(place: Location, remark: Issue): void {
    this.findings.add(place, remark);
    if (remark.severity === 'error') this.failed = true;
  }

  /** Where to write a report, if reports are wanted. Two files of one name get a name each. */
  reportFile(wanted: string): ReportFile | undefined {
    const { reportFolder } = this.options;
    if (reportFolder === undefined) return undefined;
    let name = wanted;
    for (let copy = 2; this.namesTaken.has(name); copy++) name = `${copy}.${wanted}`;
    this.namesTaken.add(name);
    return { name, path: join(reportFolder, name) };
  }

  textReporter(file: string): CheckContext['report'] {
    if (this.options.reportFolder === undefined) return undefined;
    return (suffix, lines) => {
      const report = this.reportFile(`${file}.${suffix}`);
      if (!report) return;
      writeLines(report.path, lines);
      this.reports.push(report);
    };
  }

  get passes(): boolean {
    return !this.failed && (this.options.onError === 'skip' || this.sum('rejected') === 0);
  }

  result(outputs: readonly OutputResult[]): RunResult {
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
