import type { RunResult } from '../../engine/results/result.js';
import { changeTransfer, withName } from '../../storage/ledger/changes.js';
import type { Transfer } from '../../storage/database/tables.js';
import { NO_FILES } from '../receive/collate.js';
import { newTransfer } from '../receive/gather.js';
import type { RouteContext } from '../runtime/route-context.js';
import { withIsolation } from '../transfers/overrides.js';
import { attempt } from './attempt.js';
import { findOriginal } from './duplicates.js';
import type { Input } from './inputs.js';

/** One bad file must not hold back the rest of a collated run. It becomes a transfer of its own, to be held there. */

/** The files that need no trial: those that cannot be opened, and those that have been had before. */
export async function unfitFiles(
  run: RouteContext,
  batch: Transfer,
  inputs: readonly Input[],
): Promise<Input[]> {
  const unfit: Input[] = [];
  const seen = new Set<string>();
  for (const input of inputs) {
    const { size, sha256 } = input.file;
    const isTwin = seen.has(sha256) && size > 0 && run.route.duplicates !== 'allow';
    if (input.fault || isTwin || (await findOriginal(run, batch, [input]))) unfit.push(input);
    else seen.add(sha256);
  }
  return unfit;
}

/** Of the files that a run found errors in, those that come to nothing when tried by themselves. */
export async function failingFiles(
  run: RouteContext,
  inputs: readonly Input[],
  result: RunResult,
): Promise<Input[]> {
  if (!comesToNothing(result)) return [];
  const blamed = new Set(result.findings.flatMap(({ severity, file }) => (severity === 'error' ? file : [])));
  for (const { file, rejected } of result.inputs) if (rejected > 0) blamed.add(file);
  const failing: Input[] = [];
  for (const input of inputs.filter(({ file }) => blamed.has(file.name))) {
    const fails = await attempt(run, [input], run.route.onError, async (trial) =>
      comesToNothing(trial.result),
    );
    if (fails) failing.push(input);
  }
  return failing;
}

function comesToNothing({ status, inputs }: RunResult): boolean {
  return status === 'held' || inputs.some(({ read, rejected }) => rejected > 0 && rejected === read);
}

export async function setAside(
  run: RouteContext,
  batch: Transfer,
  inputs: readonly Input[],
  odd: readonly Input[],
): Promise<void> {
  const { ledger, route } = run;
  const at = run.now().toISOString();
  const alone = { step: 'translate', waived: withIsolation(batch) } as const;
  // If no file is left and no empty one is wanted, the run itself is the transfer of its first file.
  const staysAlone = odd.length === inputs.length && route.collate?.whenEmpty !== 'send';
  const leaving = new Set(staysAlone ? odd.slice(1) : odd);
  const staying = inputs.flatMap((input) => (leaving.has(input) ? [] : input.file.name));
  await ledger.transaction().execute(async (trx) => {
    const moved: string[] = [];
    for (const { file } of leaving) {
      const event = {
        kind: 'set-aside',
        message: `set aside from transfer ${batch.id}, so that the rest could go`,
      };
      const { id } = await changeTransfer(
        trx,
        await newTransfer(trx, route, file.name, at),
        at,
        alone,
        event,
      );
      await trx
        .updateTable('files')
        .set({ transferId: id })
        .where('id', 'in', [file.id, file.decryptedFrom ?? file.id])
        .execute();
      moved.push(`${file.name} as transfer ${id}`);
    }
    const changes = {
      file: staying[0] ?? NO_FILES,
      names: staying.reduce(withName, ''),
      ...(staysAlone && alone),
    };
    const event =
      moved.length > 0 ? { kind: 'set-aside', message: `set aside ${moved.join(', ')}` } : undefined;
    await changeTransfer(trx, batch, at, changes, event);
  });
}
