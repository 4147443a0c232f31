/** One bad file must not hold back the rest of a scheduled batch. It is split out as a transfer of its own. */
import type { RunResult } from '../../engine/results/result.js';
import type { Transfer } from '../../storage/database/tables.js';
import { atomically, changeTransfer, withName } from '../../storage/ledger/changes.js';
import { moveInput } from '../../storage/ledger/files.js';
import { NO_FILES } from '../receive/scheduled-batch.js';
import { insertTransfer } from '../../storage/ledger/intake.js';
import type { RouteContext } from '../route-context.js';
import { withIsolation } from '../transfers/overrides.js';
import { attempt } from './attempt.js';
import { findOriginal, type Input } from './inputs.js';

/** The files that can be ruled out without translating them: those that cannot be opened, and duplicates. */
export async function findUnusable(
  context: RouteContext,
  batch: Transfer,
  inputs: readonly Input[],
): Promise<Input[]> {
  const unusable: Input[] = [];
  const seen = new Set<string>();
  for (const input of inputs) {
    const { size, sha256 } = input.file;
    const isRepeated = seen.has(sha256) && size > 0 && context.route.duplicates !== 'allow';
    if (input.failure || isRepeated || (await findOriginal(context, batch, [input]))) unusable.push(input);
    else seen.add(sha256);
  }
  return unusable;
}

/** Of the files in which the batch's run found errors, those that also fail when translated alone. */
export async function findFailing(
  context: RouteContext,
  inputs: readonly Input[],
  result: RunResult,
): Promise<Input[]> {
  if (!hasFailed(result)) return [];
  const suspects = new Set(
    result.findings.flatMap(({ severity, file }) => (severity === 'error' ? file : [])),
  );
  for (const { file, rejected } of result.inputs) if (rejected > 0) suspects.add(file);
  // A rejected row that left the batch would open no item, and the person's other rows would overtake it unflagged.
  const keepsRejected =
    context.route.openItems.length > 0 || result.findingCounts.some(({ code }) => code === 'waiting');
  const failing: Input[] = [];
  for (const input of inputs.filter(({ file }) => suspects.has(file.name))) {
    const alone = await attempt(
      context,
      [input],
      { onError: context.route.onError },
      async (trial) => trial.result,
    );
    if (keepsRejected ? alone.status === 'held' : hasFailed(alone)) failing.push(input);
  }
  return failing;
}

/** The run was held, or rejected every record of some file. */
function hasFailed({ status, inputs }: RunResult): boolean {
  return status === 'held' || inputs.some(({ read, rejected }) => rejected > 0 && rejected === read);
}

export async function splitOut(
  context: RouteContext,
  batch: Transfer,
  inputs: readonly Input[],
  bad: readonly Input[],
): Promise<void> {
  const { ledger, route } = context;
  const at = context.now().toISOString();
  const isolation = { step: 'translate', waived: withIsolation(batch) } as const;
  // If no file would be left and no empty batch is wanted, the batch itself becomes the transfer of its first file.
  const isolatesBatch = bad.length === inputs.length && route.collate?.whenEmpty !== 'send';
  const leaving = new Set(isolatesBatch ? bad.slice(1) : bad);
  const staying = inputs.filter((input) => !leaving.has(input)).map(({ file }) => file.name);
  await atomically(ledger, async (trx) => {
    const moved: string[] = [];
    for (const { file } of leaving) {
      const transfer = await insertTransfer(trx, route.name, file.name, at);
      const message = `set aside from transfer ${batch.id}, so that the rest could go`;
      await changeTransfer(trx, transfer, at, isolation, { kind: 'set-aside', message });
      await moveInput(trx, file, transfer.id);
      moved.push(`${file.name} as transfer ${transfer.id}`);
    }
    const changes = {
      file: staying[0] ?? NO_FILES,
      names: staying.reduce(withName, ''),
      ...(isolatesBatch && isolation),
    };
    const event =
      moved.length > 0 ? { kind: 'set-aside', message: `set aside ${moved.join(', ')}` } : undefined;
    await changeTransfer(trx, batch, at, changes, event);
  });
}
