import { sql } from 'kysely';
import { addEvent } from '../../../storage/ledger/changes.js';
import type { Delivery, Ledger } from '../../../storage/database/tables.js';
import { listFiles } from '../../../storage/ledger/transfers.js';

export interface Returned {
  readonly transferId: number;
  /** The route whose submissions it answers. */
  readonly answers: string;
  readonly quotes?: string;
}

/** Lists a report that has come back among the reports of its submission. Call it once its output is in the ledger. */
export async function attachReport(trx: Ledger, report: Returned, at: string): Promise<void> {
  const { transferId, answers, quotes } = report;
  const files = await listFiles(trx, transferId);
  const [input, output] = ['input', 'output'].map((role) => files.findLast((file) => file.role === role));
  if (!input || !output) return;
  const submission = await submissionFor(trx, report, input.createdAt);
  if (!submission) {
    const message = quotes
      ? `attached to no submission: it names a dataset ending in ${quotes}, which ${answers} has not sent`
      : `attached to no submission: ${answers} had sent none when it came`;
    return addEvent(trx, transferId, at, { kind: 'unmatched', message });
  }
  const { path, size, sha256, records } = output;
  // ACF sends each kind of report under the same name every time.
  const name = `returned-${transferId}-${input.name}.txt`;
  await trx
    .insertInto('files')
    .values({
      path,
      size,
      sha256,
      records,
      name,
      createdAt: at,
      transferId: submission.transferId,
      role: 'report',
      label: 'returned',
    })
    .execute();
  const basis = quotes
    ? 'it names that dataset'
    : 'it names no dataset, and that was the last one sent before it came';
  await addEvent(trx, transferId, at, {
    kind: 'attached',
    message: `attached to transfer ${submission.transferId}, sent as ${submission.name}: ${basis}`,
  });
  await addEvent(trx, submission.transferId, at, {
    kind: 'answered',
    message: `the report ${input.name} (transfer ${transferId}) answers ${submission.name}: ${basis}`,
  });
}

function submissionFor(
  trx: Ledger,
  { answers, quotes }: Returned,
  cameAt: string,
): Promise<Delivery | undefined> {
  const sent = trx
    .selectFrom('deliveries')
    .innerJoin('files', 'files.id', 'deliveries.fileId')
    .selectAll('deliveries')
    .where((row) => row.and({ route: answers, role: 'output' }))
    .orderBy('deliveries.id', 'desc')
    .limit(1);
  // What is quoted has only capitals, digits and periods, so it holds no wildcard.
  const fitting = quotes
    ? sent.where(sql<boolean>`deliveries.name like ${`%${quotes}`}`)
    : sent.where('deliveredAt', '<=', cameAt);
  return fitting.executeTakeFirst();
}
