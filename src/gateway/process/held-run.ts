/**
 * What is approved is what goes. A guarded run waits in the archive, with its changes to the mapping's state, and a
 * release commits that very run. If anything that it was made from has moved, it is made and held again.
 */
import { createHash } from 'node:crypto';
import { ArchiveDamaged, openArchive } from '../../storage/archive/archive.js';
import type { FileRow, Ledger, Transfer } from '../../storage/database/tables.js';
import { toJson } from '../../storage/json.js';
import { atomically } from '../../storage/ledger/changes.js';
import { deleteHeldRun, saveHeldRun, type HeldRun } from '../../storage/ledger/held-runs.js';
import { hashLayout } from '../../storage/ledger/layouts.js';
import { hasStateMoved } from '../../storage/ledger/state.js';
import { listFiles } from '../../storage/ledger/transfers.js';
import { readHeader } from '../../storage/scratch/change-file.js';
import type { RouteContext } from '../route-context.js';
import { listRepairers } from '../transfers/guards.js';
import { announce, hold } from '../transfers/status.js';
import { commitRun } from './commit.js';
import { NEEDS_APPROVAL, type GuardHold } from './guards.js';
import type { Input } from './inputs.js';

/** Holds a transfer for a guard, and keeps its run. */
export async function holdRun(
  trx: Ledger,
  transfer: Transfer,
  at: string,
  run: Omit<HeldRun, 'guard'>,
  guardHold: GuardHold,
): Promise<void> {
  const counts = run.counts.written === undefined ? {} : { ...run.counts, written: 0 };
  await hold(trx, transfer, at, guardHold, counts);
  await saveHeldRun(trx, transfer.id, { ...run, guard: guardHold.cause });
}

/** A hash of all that decides a run's bytes and where they go, apart from the state and the time. */
export async function computeBasis(
  { ledger, route }: RouteContext,
  transfer: Transfer,
  inputs: readonly Input[],
): Promise<string> {
  const { mapping, format, answers, settings, onError, from, to, formats } = route;
  const layouts = [...Object.values(formats.inputs), ...Object.values(formats.outputs)];
  const basis = [
    { mapping, format, answers, settings, onError, to },
    [from.encoding, from.framing, from.recordLength],
    layouts.map((layout) => layout && hashLayout(layout)),
    inputs.map(({ file }) => [file.label, file.sha256]),
    await listRepairers(ledger, transfer.id),
  ];
  return createHash('sha256').update(toJson(basis)).digest('hex');
}

/** If a released run can no longer go, gives the hold for the run that takes its place. */
export async function checkReleasedRun(
  context: RouteContext,
  transfer: Transfer,
  inputs: readonly Input[],
  run: HeldRun,
): Promise<GuardHold | undefined> {
  const change = await findChangeSince(context, transfer, inputs, run);
  if (change === undefined) return undefined;
  return { cause: run.guard, reason: `it was translated again after its release, because ${change}` };
}

async function findChangeSince(
  context: RouteContext,
  transfer: Transfer,
  inputs: readonly Input[],
  run: HeldRun,
): Promise<string | undefined> {
  const { home, ledger } = context;
  if (run.basis !== (await computeBasis(context, transfer, inputs)))
    return "its input or the route's config has changed";
  const archive = openArchive(home);
  const files = await listFiles(ledger, transfer.id);
  try {
    for (const file of files.filter(({ role }) => role === 'output')) await archive.withFile(file, () => {});
    const changes = findChangeFile(files, run);
    const base = changes && (await archive.withFile(changes, readHeader));
    return base && (await hasStateMoved(ledger, base)) ? `the state "${base.state}" has changed` : undefined;
  } catch (error) {
    if (!(error instanceof ArchiveDamaged)) throw error;
    return 'its archived output is damaged';
  }
}

/** Passes a released run to the next guard or, if there is none, commits it. */
export async function passReleasedRun(
  context: RouteContext,
  transfer: Transfer,
  inputs: readonly Input[],
  run: HeldRun,
): Promise<void> {
  const { home, ledger, route } = context;
  if (route.approval === 'required' && run.guard !== 'approval') {
    await atomically(ledger, (trx) =>
      holdRun(trx, transfer, context.now().toISOString(), run, NEEDS_APPROVAL),
    );
    return announce(context, transfer, `held: ${NEEDS_APPROVAL.reason}`, 'warn');
  }
  const commit = (changeFile?: string): Promise<void> =>
    atomically(ledger, async (trx) => {
      await commitRun(context, trx, transfer, inputs, { ...run, changeFile });
      await deleteHeldRun(trx, transfer.id);
    });
  const changes = findChangeFile(await listFiles(ledger, transfer.id), run);
  await (changes ? openArchive(home).withFile(changes, commit) : commit());
  announce(context, transfer, `goes as it was released: ${run.message}`);
}

function findChangeFile(files: readonly FileRow[], { changesId }: HeldRun): FileRow | undefined {
  return files.find(({ id }) => id === changesId);
}
