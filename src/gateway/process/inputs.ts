/** Readies a transfer's input files for translation, and finds out whether the route has had them before. */
import { createHash } from 'node:crypto';
import { json } from 'node:stream/consumers';
import { failedResult } from '../../engine/results/faults.js';
import type { RunResult } from '../../engine/results/result.js';
import type { RecordEdit } from '../../format/model/files.js';
import { ArchiveDamaged, inWorkFolder, insertArchived, openArchive } from '../../storage/archive/archive.js';
import type { FileRow, Ledger, Transfer } from '../../storage/database/tables.js';
import { addEvent } from '../../storage/ledger/changes.js';
import { insertFile, type NewFile } from '../../storage/ledger/files.js';
import { recordLayout } from '../../storage/ledger/layouts.js';
import { findGoneBetween, findGoneWithContent } from '../../storage/ledger/processing.js';
import { listFiles } from '../../storage/ledger/transfers.js';
import { incomingEnvelope } from '../envelopes/envelope.js';
import type { RouteContext } from '../route-context.js';
import { hasOverride } from '../transfers/overrides.js';
import { TaskFailed } from './workers/pool.js';

export interface Input {
  readonly file: FileRow;
  readonly edits?: readonly RecordEdit[];
  /** Set if the file cannot be translated at all: the result that says why. */
  readonly failure?: RunResult;
}

/** A transfer's inputs in order of arrival, checked against the archive's record and taken out of their envelopes. */
export async function openInputs(context: RouteContext, transfer: Transfer): Promise<Input[]> {
  const files = await listFiles(context.ledger, transfer.id);
  const received = files.filter(
    ({ arrivedAt, decryptedFrom }) => arrivedAt !== null && decryptedFrom === null,
  );
  const inputs: Input[] = [];
  for (const file of received) {
    const contents = file.role === 'input' ? [file] : files.filter((each) => each.decryptedFrom === file.id);
    if (file.badTag !== null) {
      const message = `its TAG, ${file.badTag}, is not a count of records followed by a time, such as 00000012320260302093000`;
      inputs.push(failedInput(file, 'bad-tag', message));
    } else if (contents.length === 0) {
      inputs.push(...(await unwrap(context, file)));
    } else {
      for (const content of contents) inputs.push(await verifyInput(context, content, files));
    }
  }
  return inputs;
}

function failedInput(file: FileRow, code: string, message: string): Input {
  return { file, failure: failedResult(file.name, code, message) };
}

async function verifyInput({ home }: RouteContext, file: FileRow, files: readonly FileRow[]): Promise<Input> {
  try {
    const edits = await readEdits(home, file, files);
    return await openArchive(home).withFile(file, () => ({ file, edits }));
  } catch (error) {
    if (!(error instanceof ArchiveDamaged)) throw error;
    return failedInput(file, 'not-translated', error.message);
  }
}

/** What has been repaired in an input, given its transfer's files. The latest repair has the edits of all. */
export async function readEdits(
  home: string,
  input: FileRow,
  files: readonly FileRow[],
): Promise<RecordEdit[] | undefined> {
  const latest = files.findLast(({ repairOf }) => repairOf === input.id);
  return latest && ((await json(await openArchive(home).read(latest))) as RecordEdit[]);
}

/** Archives the files within an envelope as inputs of the same transfer, so that a retry need not unwrap it again. */
async function unwrap(context: RouteContext, wrapped: FileRow): Promise<Input[]> {
  const { home, ledger, route, workers } = context;
  const envelope = incomingEnvelope(route.from);
  if (!envelope)
    return [failedInput(wrapped, 'pgp', 'it came under OpenPGP, and the route no longer has from.pgp')];
  const archive = openArchive(home);
  const { id, ...arrival } = wrapped;
  const rows: NewFile[] = [];
  try {
    await inWorkFolder(context.lease, async (folder) => {
      const contents = await archive.withFile(wrapped, (path) =>
        workers.run('unwrap', { source: route.from, file: { name: wrapped.name, path }, folder }),
      );
      for (const { name, path } of contents) {
        const archived = await archive.add(path, context.now());
        rows.push({ ...arrival, ...archived, role: 'input', name, decryptedFrom: id });
      }
    });
  } catch (error) {
    if (!isPermanent(error)) throw error;
    return [failedInput(wrapped, envelope.key, error.message)];
  }
  const paths = rows.map(({ path }) => path);
  return insertArchived(ledger, home, paths, async (trx) => {
    const event = { kind: 'decrypted', message: `${wrapped.name} was ${envelope.action}` };
    await addEvent(trx, wrapped.transferId, context.now().toISOString(), event);
    const inputs: Input[] = [];
    for (const row of rows) inputs.push({ file: await insertFile(trx, row) });
    return inputs;
  });
}

/** Whether work on a file failed in a way that trying again will not cure, so that the transfer must be held. */
export function isPermanent(error: unknown): error is Error {
  return error instanceof ArchiveDamaged || (error instanceof TaskFailed && error.kind !== 'machine');
}

/** Records the route's present layout for each input. Call it in the transaction that records their outcome. */
export async function recordInputLayouts(
  { route }: RouteContext,
  trx: Ledger,
  inputs: readonly Input[],
): Promise<void> {
  for (const { file } of inputs) {
    const format = route.formats.inputs[file.label];
    if (format && file.role === 'input') await recordLayout(trx, file.id, format);
  }
}

/** A hash of the content of all the inputs, whatever their order. */
export function computeFingerprint(inputs: readonly Input[]): string {
  const members = inputs.map(({ file }) => `${file.label} ${file.sha256}`).sort();
  return createHash('sha256').update(members.join('\n')).digest('hex');
}

/** Whether content that the route has had before may go again, by its config or on an operator's word. */
export function allowsRepeat({ route }: RouteContext, transfer: Transfer): boolean {
  return route.duplicates === 'allow' || hasOverride(transfer, 'duplicate');
}

/** The id of the last transfer in which the route already sent this content. Scheduled batches are compared file by file. */
export async function findOriginal(
  context: RouteContext,
  transfer: Transfer,
  inputs: readonly Input[],
): Promise<number | undefined> {
  const { ledger, route } = context;
  if (allowsRepeat(context, transfer)) return undefined;
  const [first] = inputs;
  if (!first || inputs.every(({ file }) => file.size === 0)) return undefined;
  const content = route.collate
    ? { inputSha256: first.file.sha256 }
    : { fingerprint: computeFingerprint(inputs) };
  const original = await findGoneWithContent(ledger, transfer, content);
  if (!original) return undefined;
  // A file of nothing but a header and a trailer is empty too, and is the same on every quiet day.
  const wasEmpty = route.mapping
    ? original.read === 0
    : route.format && original.written === 0 && !original.rejected;
  return wasEmpty ? undefined : original.id;
}

/** The id of a transfer that has gone with other content since the original of these inputs came. */
export async function findIntervening(
  { ledger, route }: RouteContext,
  originalId: number,
  inputs: readonly Input[],
): Promise<number | undefined> {
  const files = inputs.map(({ file }) => file);
  const original = (await listFiles(ledger, originalId)).findLast(
    ({ role, sha256 }) => role === 'input' && files.some((file) => file.sha256 === sha256),
  );
  return original && findGoneBetween(ledger, route.name, original.id, Math.min(...files.map(({ id }) => id)));
}
