import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Finding } from '../../../../src/common/errors/findings.js';
import type { CheckOptions } from '../../../../src/engine/mapping/options.js';
import type { Format } from '../../../../src/format/model/format.js';
import { check, type Content } from '../../../support/mappings.js';
import { scratchFolder } from '../../../support/scratch.js';

/** Values by element number, as they stand in the file. */
export type Elements = Record<number, string>;

/** Puts values side by side, each padded with blanks to the width that its bulletin gives. */
export function place(widths: Record<number, number>, values: Elements) {
  return Object.entries(widths)
    .map(([number, width]) => (values[Number(number)] ?? '').padEnd(width))
    .join('');
}

export function each<T>(first: number, last: number, value: T): Record<number, T> {
  return Object.fromEntries(Array.from({ length: last - first + 1 }, (_, index) => [first + index, value]));
}

/** The warnings on records, each as its code and element number. */
export function warningsOf(findings: readonly Finding[]) {
  return findings
    .filter(({ severity, record }) => severity === 'warning' && record !== null)
    .map(({ code, field }) => (field ? `${code} ${parseInt(field.slice(1), 10)}` : code));
}

export function errorsOf({ findings }: { findings: readonly Finding[] }) {
  return findings
    .filter(({ severity }) => severity === 'error')
    .map(({ message }) => message)
    .join('\n');
}

export function checkWithReports(format: Format, content: Content, options: CheckOptions) {
  const reportFolder = scratchFolder();
  const result = check(format, content, { ...options, reportFolder });
  const report = (suffix: string) =>
    readFileSync(join(reportFolder, `file.${suffix}.txt`), 'utf8').replaceAll('\r', '');
  return { ...result, report };
}

export function csv(rows: readonly Record<string, string>[], headings = Object.keys(rows[0]!)) {
  const quoted = (cell: string) => (/[",]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  const lines = [headings, ...rows.map((row) => headings.map((heading) => row[heading] ?? ''))];
  return lines.map((cells) => `${cells.map(quoted).join(',')}\n`).join('');
}

/** A table's row, headed by element number. A race has a column for each of its six choices. */
export function rowOf(widths: Record<number, number>, values: Elements, races: number[] = []) {
  return Object.fromEntries(
    Object.keys(widths).flatMap((key) => {
      const [label, value] = [key.padStart(2, '0'), values[Number(key)] ?? ''];
      if (!races.includes(Number(key))) return [[label, value]];
      return [...'abcdef'].map((letter, index) => [label + letter, value.charAt(index)]);
    }),
  ) as Record<string, string>;
}
