import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { column } from '../../table/model/columns.js';
import { createTableFile } from '../../table/model/write.js';
import { describeBalance } from './balance.js';
import type { RunResult } from './result.js';

const FINDING_COLUMNS = {
  Severity: column.text(),
  Code: column.text(),
  File: column.text(),
  Record: column.number(0),
  Cell: column.text(),
  Field: column.text(),
  Message: column.text(),
};

/** Adds the reports that every run has: its balance, and its findings as a workbook that staff can sort. */
export async function withStandardReports(result: RunResult, folder: string): Promise<RunResult> {
  const named = (suffix: string): { name: string; path: string } => {
    const name = `${result.inputs[0]?.file ?? 'run'}.${suffix}`;
    return { name, path: join(folder, name) };
  };
  const balance = named('balance.txt');
  const findings = named('findings.xlsx');
  writeFileSync(balance.path, `${describeBalance(result).join('\n')}\n`);

  const workbook = createTableFile(findings.path, FINDING_COLUMNS, { kind: 'xlsx', name: 'Findings' });
  for (const { severity, code, file, record, cell, field, message } of result.findings) {
    const location = {
      File: file,
      Record: record === null ? null : BigInt(record),
      Cell: cell,
      Field: field ?? '',
    };
    workbook.add({ Severity: severity, Code: code, ...location, Message: message });
  }
  await workbook.close();
  return { ...result, reports: [...result.reports, balance, findings] };
}
