import type { Route } from '../../gateway/routes/route.js';
import { findOriginals } from '../../gateway/transfers/discard.js';
import { isRecallable } from '../../gateway/transfers/recall.js';
import { describeOldLayouts } from '../../gateway/transfers/resend.js';
import type { Ledger, Transfer } from '../../storage/database/tables.js';
import { currentDeliveries } from '../../storage/ledger/deliveries.js';
import { findRunCommit } from '../../storage/ledger/journal.js';
import { listFiles } from '../../storage/ledger/transfers.js';
import type { Choice } from '../shapes/transfers.js';

/** The choices that take something back: resend, recall and discard, as far as each fits the transfer. */
export async function listUndoChoices(
  ledger: Ledger,
  route: Route | undefined,
  transfer: Transfer,
): Promise<Choice[]> {
  const { id, step, status, cause } = transfer;
  const deliveries = await currentDeliveries(ledger, id);
  const commit = await findRunCommit(ledger, id);
  if (status === 'recalled' || commit?.undone) return [];
  const hasState = commit !== undefined || route?.state !== undefined;
  const choices: Choice[] = [];

  if (deliveries.length > 0 && (step === null ? cause !== 'superseded' : cause === 'unconfirmed')) {
    const warnings = await describeOldLayouts(ledger, route, await listFiles(ledger, id));
    choices.push({
      action: 'resend',
      effect: [
        'Sends the archived output again, byte for byte. A copy that still waits is taken back first.',
        ...warnings.map((warning) => `Note that ${warning}.`),
      ].join(' '),
      statement: route?.movesMoney ? 'neverProcessed' : undefined,
    });
  }
  const undoesState = hasState ? ' What it changed in the state is undone.' : '';
  if (isRecallable(transfer, deliveries)) {
    choices.push({
      action: 'recall',
      effect: `Takes its files back before the partner collects them.${undoesState}`,
      optionalStatements: hasState ? ['neverProcessed', 'keepState'] : ['neverProcessed'],
    });
  }
  if (step === null) return choices;

  const givesUp = 'Gives it up. Nothing more is sent, and its files stay in the archive.';
  if (await findOriginals(ledger, id))
    choices.push({ action: 'discard', effect: 'Gives up the resend. What was delivered before stands.' });
  else if (hasState && step === 'deliver')
    choices.push({
      action: 'discard',
      effect: givesUp + undoesState,
      optionalStatements: ['neverProcessed', 'keepState'],
    });
  else choices.push({ action: 'discard', effect: givesUp });
  return choices;
}
