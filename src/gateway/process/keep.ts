import { basename } from 'node:path';
import type { Insertable } from 'kysely';
import { wallTime } from '../../common/values/dates.js';
import type { RunResult } from '../../engine/results/result.js';
import { archivePath, archiveFile } from '../../storage/archive/archive.js';
import type { Ledger, Tables, Transfer } from '../../storage/database/tables.js';
import { queueDelivery } from '../deliver/queue.js';
import type { RouteContext } from '../runtime/route-context.js';
import { nameFor, namePartsOf, type NameParts } from '../routes/names.js';
import { describeEndpoint } from '../routes/route.js';
import type { Input } from './inputs.js';
import type { Product } from './job.js';

/** A file that has been moved into the archive, and the destinations that it is for. */
export interface Keeping {
  readonly row: Insertable<Tables['files']>;
  readonly positions: readonly number[];
}

export function partsFor(
  { route }: RouteContext,
  transfer: Transfer,
  inputs: readonly Input[],
  product: Product,
): NameParts {
  const { name: output, datasetName: dataset } = product;
  const usual = route.mapping
    ? (dataset ?? '{output}.D{yyMMdd}.T{HHmmss}')
    : route.answers
      ? '{transfer}-{file}.txt'
      : '{file}';
  const file = inputs[0]?.file.name ?? route.name;
  return namePartsOf({ transfer: transfer.id, file, output, usual, dataset }, product.nameParts);
}

export async function keepProducts(
  run: RouteContext,
  transfer: Transfer,
  inputs: readonly Input[],
  products: readonly Product[],
): Promise<Keeping[]> {
  const now = run.now();
  const keepings: Keeping[] = [];
  for (const product of products) {
    const unchanged = inputs.find(({ file }) => archivePath(run.home, file.path) === product.path)?.file;
    const { path, size, sha256 } = unchanged ?? (await archiveFile(run.home, product.path, now));
    const parts = partsFor(run, transfer, inputs, product);
    const { name: label, format, form, records, details, amount, positions } = product;
    const target = run.route.to[positions[0] ?? -1];
    const row: Keeping['row'] = {
      ...{ path, size, sha256, label, format, records, details, amount, ...form },
      transferId: transfer.id,
      role: 'output',
      name: target ? nameFor({ name: target.name }, parts, wallTime(now, run.config.timeZone)) : label,
      createdAt: now.toISOString(),
      nameParts: JSON.stringify(parts),
      replacesList: product.replacesList ? 1 : 0,
      movesMoney: product.movesMoney ? 1 : 0,
    };
    keepings.push({ row, positions });
  }
  return keepings;
}

/** Reports and rejected records are kept whether or not the run passed. */
export async function keepReports(
  run: RouteContext,
  transfer: Transfer,
  result: RunResult,
): Promise<Keeping[]> {
  const now = run.now();
  const forReports = run.route.to.flatMap((target, position) => (target.reports ? position : []));
  const files = [
    ...result.reports.map(({ name, path }) => ({ role: 'report' as const, label: 'report', name, path })),
    ...result.inputs.flatMap(({ name: label, rejectsPath: path }) =>
      path === undefined ? [] : { role: 'rejects' as const, label, name: basename(path), path },
    ),
  ];
  const keepings: Keeping[] = [];
  for (const { path, ...file } of files) {
    const parts = namePartsOf({
      transfer: transfer.id,
      file: file.name,
      output: file.label,
      usual: '{transfer}-{file}',
    });
    const facts = { transferId: transfer.id, createdAt: now.toISOString(), nameParts: JSON.stringify(parts) };
    const row = { ...file, ...facts, ...(await archiveFile(run.home, path, now)) };
    keepings.push({ row, positions: file.role === 'report' ? forReports : [] });
  }
  return keepings;
}

/** The paths that these added to the archive. A file that is passed on as it came adds none. */
export function newPaths(keepings: readonly Keeping[], inputs: readonly Input[] = []): string[] {
  return keepings.flatMap(({ row }) => (inputs.some(({ file }) => file.path === row.path) ? [] : row.path));
}

export async function enterFiles(
  { route, lease: tenure }: RouteContext,
  trx: Ledger,
  keepings: readonly Keeping[],
): Promise<void> {
  for (const { row, positions } of keepings) {
    const { id } = await trx.insertInto('files').values(row).returning('id').executeTakeFirstOrThrow();
    for (const [position, target] of route.to.entries()) {
      if (!positions.includes(position)) continue;
      const destination = describeEndpoint(target);
      await queueDelivery(trx, {
        transferId: row.transferId,
        fileId: id,
        route: route.name,
        position,
        destination,
        holder: tenure.id,
      });
    }
  }
}
