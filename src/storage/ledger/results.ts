import type { Finding } from '../../common/errors/findings.js';
import type { InputResult, OutputResult, RunResult } from '../../engine/results/result.js';
import { inBatches } from '../database/batches.js';
import type { FileRow, Ledger } from '../database/tables.js';

/** A run's tallies. Its findings have a table of their own, and its files are in the archive. */
export interface StoredResult extends Omit<RunResult, 'findings' | 'inputs' | 'outputs' | 'reports'> {
  readonly inputs: readonly Omit<InputResult, 'rejectsPath'>[];
  readonly outputs: readonly Omit<OutputResult, 'path'>[];
}

/** Replaces the result of any earlier run of the transfer. */
export async function saveResult(ledger: Ledger, transferId: number, run: RunResult): Promise<void> {
  const { findings, reports: _reports, ...rest } = run;
  const stored: StoredResult = {
    ...rest,
    inputs: run.inputs.map(({ rejectsPath: _path, ...input }) => input),
    outputs: run.outputs.map(({ path: _path, ...output }) => output),
  };
  const result = JSON.stringify(stored);
  await ledger
    .insertInto('results')
    .values({ transferId, result })
    .onConflict((conflict) => conflict.column('transferId').doUpdateSet({ result }))
    .execute();
  await ledger.deleteFrom('findings').where('transferId', '=', transferId).execute();
  for (const batch of inBatches(findings.entries())) {
    const rows = batch.map(([position, { columns, ...finding }]) => ({
      ...finding,
      transferId,
      position,
      firstColumn: columns?.[0],
      lastColumn: columns?.[1],
    }));
    await ledger.insertInto('findings').values(rows).execute();
  }
}

export async function findResult(ledger: Ledger, transferId: number): Promise<StoredResult | undefined> {
  const row = await ledger
    .selectFrom('results')
    .select('result')
    .where('transferId', '=', transferId)
    .executeTakeFirst();
  return row && (JSON.parse(row.result) as StoredResult);
}

/** What a run made of one of its input files. Files of the same name are told apart by their order. */
export function findInputResult(
  result: StoredResult | undefined,
  file: FileRow,
  transferFiles: readonly FileRow[],
): StoredResult['inputs'][number] | undefined {
  const namesakes = transferFiles.filter(
    ({ role, label, name }) => role === 'input' && label === file.label && name === file.name,
  );
  const read = [...(result?.inputs ?? []), ...(result?.lookups ?? [])];
  const results = read.filter((input) => input.name === file.label && input.file === file.name);
  return results[namesakes.findIndex(({ id }) => id === file.id)];
}

export async function listFindings(ledger: Ledger, transferId: number): Promise<Finding[]> {
  const rows = await ledger
    .selectFrom('findings')
    .select(['severity', 'code', 'file', 'record', 'field', 'message', 'firstColumn', 'lastColumn', 'cell'])
    .where('transferId', '=', transferId)
    .orderBy('position')
    .execute();
  return rows.map(({ firstColumn, lastColumn, cell, ...finding }) => ({
    ...finding,
    ...(firstColumn !== null && lastColumn !== null && { columns: [firstColumn, lastColumn] as const }),
    ...(cell !== null && { cell }),
  }));
}
