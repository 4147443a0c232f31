import { join } from 'node:path';
import type { InputFile } from '../../engine/mapping/options.js';
import type { RunResult } from '../../engine/results/result.js';
import { archivePath, insertArchived, archiveFile } from '../../storage/archive/archive.js';
import { addEvent } from '../../storage/ledger/changes.js';
import type { FileRow, Transfer } from '../../storage/database/tables.js';
import { listFiles } from '../../storage/ledger/transfers.js';
import type { RouteContext } from '../runtime/route-context.js';
import { inWorkFolder } from '../../storage/archive/work-folder.js';
import { TaskFailed } from './workers/pool.js';
import { failedResult } from '../../engine/results/faults.js';

export interface Input {
  readonly file: FileRow;
  /** Why it cannot even be tried. */
  readonly fault?: RunResult;
}

/** A transfer's inputs in order of arrival, decrypted and verified where they came under OpenPGP. */
export async function openInputs(run: RouteContext, transfer: Transfer): Promise<Input[]> {
  const files = await listFiles(run.ledger, transfer.id);
  const inputs: Input[] = [];
  for (const file of files.filter(
    ({ arrivedAt, decryptedFrom }) => arrivedAt !== null && decryptedFrom === null,
  )) {
    const plain = file.role === 'input' ? file : files.find(({ decryptedFrom }) => decryptedFrom === file.id);
    if (file.badTag !== null) {
      const message = `its TAG, ${file.badTag}, is not a count of records followed by a time, such as 00000012320260302093000`;
      inputs.push({ file, fault: failedResult(file.name, 'bad-tag', message) });
    } else {
      inputs.push(plain ? { file: plain } : await decrypt(run, file));
    }
  }
  return inputs;
}

async function decrypt(run: RouteContext, encrypted: FileRow): Promise<Input> {
  const { home, ledger, route } = run;
  const { pgp } = route.from;
  const refused = (message: string): Input => ({
    file: encrypted,
    fault: failedResult(encrypted.name, 'pgp', message),
  });
  if (!pgp) return refused('it came under OpenPGP, and the route no longer has from.pgp');
  return inWorkFolder(run.lease, async (folder) => {
    const to = join(folder, 'plain');
    try {
      await run.workers.run('unwrap', {
        source: route.from,
        file: { name: encrypted.name, path: archivePath(home, encrypted.path) },
        folder,
      });
    } catch (error) {
      if (error instanceof TaskFailed && error.kind !== 'machine') return refused(error.message);
      throw error;
    }
    const { id, ...facts } = encrypted;
    const name = encrypted.name.replace(/(?<=.)\.(pgp|gpg|asc)$/i, '');
    const at = run.now();
    const kept = await archiveFile(home, to, at);
    return insertArchived(ledger, home, [kept.path], async (trx) => {
      const message = `${encrypted.name} was ${[pgp.decryptWith && 'decrypted', pgp.verifyWith && 'verified'].filter(Boolean).join(' and ')}`;
      await addEvent(trx, encrypted.transferId, at.toISOString(), { kind: 'decrypted', message });
      const row = { ...facts, ...kept, role: 'input', name, decryptedFrom: id } as const;
      return { file: await trx.insertInto('files').values(row).returningAll().executeTakeFirstOrThrow() };
    });
  });
}

/** The files by the name of their input. A collated run names every input, even one that has no file. */
export function jobInputs(
  { home, route }: RouteContext,
  inputs: readonly Input[],
): Record<string, InputFile[]> {
  const { encoding, framing } = route.from;
  const byName: Record<string, InputFile[]> = Object.fromEntries(
    route.collate ? route.inputs.map(({ name }) => [name, []]) : [],
  );
  for (const { file } of inputs) {
    const path = archivePath(home, file.path);
    (byName[file.label] ??= []).push({
      path,
      name: file.name,
      tagCount: file.tagCount ?? undefined,
      encoding,
      framing,
    });
  }
  return byName;
}
