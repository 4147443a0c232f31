import { describeBalance } from '../engine/results/balance.js';
import type { Finding, FindingCount } from '../common/errors/findings.js';
import type { RunResult } from '../engine/results/result.js';
import { EXIT } from '../app/terminal.js';

const SHOWN = { error: 100, warning: 10, note: 3 } as const;

/** The first findings of each cause, errors last so that they stay on the screen, and how many more there are. */
export function describeFindings(findings: readonly Finding[], counts: readonly FindingCount[]): string[] {
  return (['note', 'warning', 'error'] as const).flatMap((severity) => {
    const shown = new Map<string, number>();
    const nameCause = ({ code, field }: Finding | FindingCount): string =>
      field ? `${code} in ${field}` : code;
    const lines = findings
      .filter((finding) => finding.severity === severity)
      .filter((finding) => {
        const earlier = shown.get(nameCause(finding)) ?? 0;
        if (earlier < SHOWN[severity]) shown.set(nameCause(finding), earlier + 1);
        return earlier < SHOWN[severity];
      })
      .map(({ message }) => `${severity}: ${message}`);
    for (const cause of counts.filter((count) => count.severity === severity)) {
      const more = cause.count - (shown.get(nameCause(cause)) ?? 0);
      if (more > 0) lines.push(`${severity}: and ${more} more of ${nameCause(cause)}`);
    }
    return lines;
  });
}

export function describeReports({ reports, inputs }: RunResult): string[] {
  return [
    ...reports.map(({ path }) => `Report: ${path}`),
    ...inputs.flatMap(({ rejectsPath }) => (rejectsPath ? [`Rejected records: ${rejectsPath}`] : [])),
  ];
}

/** Prints the result of a check or a mapping, and sets the exit code. */
export function printResult(result: RunResult, asJson: boolean | undefined, verdict: string): void {
  const lines = (): string[] => [
    ...describeFindings(result.findings, result.findingCounts),
    ...describeBalance(result),
    ...describeReports(result),
    verdict,
  ];
  process.stdout.write(`${asJson ? JSON.stringify(result, null, 2) : lines().join('\n')}\n`);
  process.exitCode = result.status === 'ok' ? EXIT.done : EXIT.dataFailed;
}
