import { findLastSent } from '../../../storage/ledger/deliveries.js';
import { insertFile } from '../../../storage/ledger/files.js';
import { addEvent } from '../../../storage/ledger/changes.js';
import type { Ledger } from '../../../storage/database/tables.js';
import { listFiles } from '../../../storage/ledger/transfers.js';

/** A report that a partner has sent back. */
interface ReturnedReport {
  readonly transferId: number;
  /** The route whose submissions it answers. */
  readonly answers: string;
  /** The end of the dataset name that the report quotes: capitals, digits and periods. */
  readonly quotes?: string;
}

/** Lists a report that has come back among the reports of its submission. Call it once its output is in the ledger. */
export async function attachReport(trx: Ledger, report: ReturnedReport, at: string): Promise<void> {
  const { transferId, answers, quotes } = report;
  const files = await listFiles(trx, transferId);
  const [input, output] = ['input', 'output'].map((role) => files.findLast((file) => file.role === role));
  if (!input || !output) return;
  const submission = await findLastSent(
    trx,
    answers,
    quotes ? { nameEndsWith: quotes } : { deliveredBy: input.createdAt },
  );
  if (!submission) {
    const message = quotes
      ? `attached to no submission: it names a dataset ending in ${quotes}, which ${answers} has not sent`
      : `attached to no submission: ${answers} had sent none when it came`;
    return addEvent(trx, transferId, at, { kind: 'unmatched', message });
  }
  const { path, size, sha256, records } = output;
  // ACF sends each kind of report under the same name every time.
  const name = `returned-${transferId}-${input.name}.txt`;
  await insertFile(trx, {
    path,
    size,
    sha256,
    records,
    name,
    createdAt: at,
    transferId: submission.transferId,
    role: 'report',
    label: 'returned',
  });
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
