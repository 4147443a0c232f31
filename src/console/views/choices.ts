import { wouldLeaveNothing } from '../../gateway/transfers/guards.js';
import { couldPayTwice } from '../../gateway/transfers/operations.js';
import type { Transfer } from '../../storage/database/tables.js';
import { getTransfer } from '../../storage/ledger/transfers.js';
import type { Context } from '../context.js';
import type { Choice } from '../shapes/transfers.js';
import { listUndoChoices } from './undo-choices.js';

/** The actions to offer for a transfer. The operation itself still decides whether to allow one. */
export async function listChoices({ ledger, site }: Context, id: number): Promise<Choice[]> {
  const transfer = await getTransfer(ledger, id);
  const route = site().routes.find(({ name }) => name === transfer.route);
  const goesAgain = couldPayTwice(route, transfer) ? 'neverProcessed' : undefined;
  const leavesNothing = (await wouldLeaveNothing(ledger, transfer, route)) ? 'allowEmpty' : undefined;
  const statement = transfer.cause === 'rejects' ? leavesNothing : goesAgain;
  return [
    ...listRemedies(transfer, statement, route?.replacesList),
    ...(await listUndoChoices(ledger, route, transfer)),
  ];
}

function listRemedies(
  { status, cause, step }: Transfer,
  statement: Choice['statement'],
  replacesList = false,
): Choice[] {
  const release = (effect: string): Choice => ({ action: 'release', effect });
  const retry: Choice = {
    action: 'retry',
    effect: 'Translates it again, with its repairs and under the present config.',
  };
  if (status === 'retrying') return [{ action: 'retry', effect: 'Tries again at once, without waiting.' }];
  if (status === 'duplicate')
    return [{ ...release('Sends it although the route has had this content before.'), statement }];
  if (status !== 'held') return [];
  if (cause === 'rejects') {
    const effect = replacesList
      ? "Sends it without the rejected records. It replaces the partner's whole list, so those people fall off the list."
      : 'Sends it without the rejected records, which are kept as a file to fix.';
    return [{ ...release(effect), statement }, retry];
  }
  if (cause === 'repeat')
    return [{ ...release('Sends it as true of today, although the route has had it before.'), statement }];
  if (cause === 'unusual') return [release('Accepts its totals, for the output as it is shown here.'), retry];
  if (cause === 'approval') return [release('Approves the output as it is shown here.'), retry];
  if (cause === 'volume')
    return [release("Sends the shorter list, which replaces the partner's whole list."), retry];
  if (cause === 'doubtful') return [release('Takes what was read as the whole file.')];
  if (cause === 'unconfirmed')
    return [release('Marks it as delivered, once the partner confirms that it has the file.')];
  return step === 'translate' ? [retry] : [];
}
