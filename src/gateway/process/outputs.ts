/** Moves what a translation made into the archive, and records it in the ledger with its deliveries. */
import { basename } from 'node:path';
import { wallTime } from '../../common/values/dates.js';
import { describeEndpoint } from '../../config/endpoint.js';
import type { RunResult } from '../../engine/results/result.js';
import type { Format } from '../../format/model/format.js';
import { openArchive } from '../../storage/archive/archive.js';
import type { Ledger, Transfer } from '../../storage/database/tables.js';
import { insertFile, type NewFile } from '../../storage/ledger/files.js';
import type { RunFile } from '../../storage/ledger/held-runs.js';
import { recordLayout } from '../../storage/ledger/layouts.js';
import { queueDelivery } from '../../storage/ledger/deliveries.js';
import { nameFor, completeNameParts, type NameParts } from '../routes/names.js';
import type { Route } from '../routes/route.js';
import type { RouteContext } from '../route-context.js';
import type { Attempt } from './attempt.js';
import type { RoutedOutput } from './distribute.js';

/** A file that is in the archive, and is still to be recorded in the ledger. */
interface UnrecordedFile {
  readonly row: NewFile;
  readonly format?: Format;
  /** The indexes of the route's destinations that get it. */
  readonly positions: readonly number[];
  /** It is an input that is passed on as it came, so it added nothing to the archive. */
  readonly isInput?: boolean;
}

export function buildNameParts(
  route: Route,
  transfer: Transfer,
  { lent }: Attempt,
  output: RoutedOutput,
): NameParts {
  const origin = {
    transfer: transfer.id,
    file: lent[0]?.file.name ?? route.name,
    output: output.name,
    usual: defaultNameTemplate(route, output),
    dataset: output.datasetName,
  };
  return completeNameParts(origin, output.nameParts);
}

function defaultNameTemplate(route: Route, output: RoutedOutput): string {
  if (route.mapping) return output.datasetName ?? '{output}.D{yyMMdd}.T{HHmmss}';
  return route.answers ? '{transfer}-{file}.txt' : '{file}';
}

export async function archiveOutputs(
  context: RouteContext,
  transfer: Transfer,
  attempt: Attempt,
): Promise<UnrecordedFile[]> {
  const { home, route, config } = context;
  const now = context.now();
  const files: UnrecordedFile[] = [];
  for (const output of attempt.outputs) {
    const input = attempt.lent.find(({ path }) => path === output.path)?.file;
    const { path, size, sha256 } = input ?? (await openArchive(home).add(output.path, now));
    const parts = buildNameParts(route, transfer, attempt, output);
    const { name: label, positions } = output;
    const target = route.to[positions[0] ?? -1];
    const row: NewFile = {
      transferId: transfer.id,
      role: 'output',
      label,
      name: target ? nameFor({ name: target.name }, parts, wallTime(now, config.timeZone)) : label,
      path,
      size,
      sha256,
      createdAt: now.toISOString(),
      format: output.format,
      ...output.form,
      records: output.records,
      details: output.details,
      amount: output.amount,
      nameParts: JSON.stringify(parts),
      replacesList: output.replacesList ? 1 : 0,
      movesMoney: output.movesMoney ? 1 : 0,
    };
    const format = output.format === undefined ? undefined : route.formats.outputs[label];
    files.push({ row, format, positions, isInput: input !== undefined });
  }
  return files;
}

/** Reports and rejected records are archived whether or not the run passed. */
export async function archiveReports(
  context: RouteContext,
  transfer: Transfer,
  result: RunResult,
): Promise<UnrecordedFile[]> {
  const { home, route } = context;
  const now = context.now();

  async function add(path: string, file: Pick<NewFile, 'role' | 'label' | 'name'>): Promise<NewFile> {
    const origin = { transfer: transfer.id, file: file.name, output: file.label, usual: '{transfer}-{file}' };
    return {
      ...file,
      ...(await openArchive(home).add(path, now)),
      transferId: transfer.id,
      createdAt: now.toISOString(),
      nameParts: JSON.stringify(completeNameParts(origin)),
    };
  }

  const positions = route.to.flatMap((target, position) => (target.reports ? position : []));
  const files: UnrecordedFile[] = [];
  for (const { name, path } of result.reports) {
    files.push({ row: await add(path, { role: 'report', label: 'report', name }), positions });
  }
  for (const { name: label, format, rejectsPath } of result.inputs) {
    if (rejectsPath === undefined) continue;
    const row = await add(rejectsPath, { role: 'rejects', label, name: basename(rejectsPath) });
    files.push({
      row,
      format: format === undefined ? undefined : route.formats.inputs[label],
      positions: [],
    });
  }
  return files;
}

/** The paths that these files added to the archive. */
export function listNewPaths(files: readonly UnrecordedFile[]): string[] {
  return files.filter(({ isInput }) => !isInput).map(({ row }) => row.path);
}

/** Archives a held run's changes to the mapping's state, if it has any. */
export async function archiveChanges(
  { home, now }: RouteContext,
  transfer: Transfer,
  { changeFile }: Attempt,
): Promise<UnrecordedFile[]> {
  if (changeFile === undefined) return [];
  const row: NewFile = {
    ...(await openArchive(home).add(changeFile, now())),
    transferId: transfer.id,
    role: 'changes',
    label: 'state',
    name: 'state-changes',
    createdAt: now().toISOString(),
  };
  return [{ row, positions: [] }];
}

export async function recordFiles(trx: Ledger, files: readonly UnrecordedFile[]): Promise<RunFile[]> {
  const recorded: RunFile[] = [];
  for (const { row, format, positions } of files) {
    const { id } = await insertFile(trx, row);
    if (format) await recordLayout(trx, id, format);
    recorded.push({ id, positions });
  }
  return recorded;
}

export async function queueDeliveries(
  { route, lease }: RouteContext,
  trx: Ledger,
  transferId: number,
  files: readonly RunFile[],
): Promise<void> {
  for (const { id: fileId, positions } of files) {
    for (const [position, target] of route.to.entries()) {
      if (!positions.includes(position)) continue;
      const destination = describeEndpoint(target);
      await queueDelivery(trx, {
        transferId,
        fileId,
        route: route.name,
        position,
        destination,
        holder: lease.id,
      });
    }
  }
}
