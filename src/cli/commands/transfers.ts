import type { Command } from 'commander';
import { openCatalog } from '../../app/catalog.js';
import { print } from '../../app/terminal.js';
import { loadConfig } from '../../config/load.js';
import { planRoutes } from '../../gateway/routes/plan.js';
import { discard } from '../../gateway/transfers/discard.js';
import { type Order, release, retry } from '../../gateway/transfers/operations.js';
import { recall } from '../../gateway/transfers/recall.js';
import { resend } from '../../gateway/transfers/resend.js';
import { operateOnAll, type UndoOperation } from '../../gateway/transfers/undo.js';
import { listEvents, NoSuchTransfer } from '../../storage/ledger/transfers.js';
import { addDecisionOptions, NEXT, readDecision, requireReason } from '../decision.js';
import { example, parseCount, readHome } from '../globals.js';
import { withLedger } from '../home.js';

const NEVER_PROCESSED = 'state that the partner never processed it; a file that moves money needs this';
const HAS_LEFT = 'state that the partner never processed it; a file that has left our folder needs this';
const KEEP_STATE = "leave the mapping's state as it is, so that it still counts the file as sent";
const MORE_IDS = 'further transfers; if one is refused, none is changed';

export function register(program: Command): void {
  addTransferActions(program);
}

/** The commands that act on one transfer. They stand under `log` too. */
export function addTransferActions(parent: Command): void {
  const add = (name: string, operation: UndoOperation, exampleArguments: string): Command => {
    const command = addDecisionOptions(parent.command(`${name} <id>`));
    return command
      .addHelpText('after', example(`crossdock ${name} 42 ${exampleArguments}`))
      .action(() => operate(operation, command));
  };

  add('retry', retry, '--reason "agency code corrected"').description(
    "translate a held file again under the present config, or end a failing delivery's wait",
  );
  add('release', release, '--reason "rejects go in the next extract"')
    .description(
      'let a held file go: without its rejected records, past a guard or a volume hold, or as confirmed by the partner',
    )
    .option('--allow-empty', 'release it although nothing of a file is left without its rejected records')
    .option('--never-processed', NEVER_PROCESSED);
  add('resend', resend, '--reason "lost at the partner" --never-processed')
    .description("send a transfer's output again, after taking back a copy that still waits")
    .option('--to <destination>', 'only to this one of its destinations, as log show names it')
    .option('--never-processed', NEVER_PROCESSED);
  add('recall', recall, '--reason "made from the wrong extract"')
    .description('take a delivered transfer back from our folders, and undo its changes to the state')
    .argument('[ids...]', MORE_IDS)
    .option('--never-processed', HAS_LEFT)
    .option('--keep-state', KEEP_STATE)
    .hook('preAction', (command) => requireReason('a recall', command.opts()));
  add('discard', discard, '--reason "a corrected file follows"')
    .description('give a transfer up, and undo its changes to the state; its files stay in the archive')
    .argument('[ids...]', MORE_IDS)
    .option('--never-processed', HAS_LEFT)
    .option('--keep-state', KEEP_STATE);
}

async function operate(operation: UndoOperation, command: Command): Promise<void> {
  const ids = command.args.map((text) => parseCount("a transfer's ID", text));
  const home = readHome(command);
  const { config, routes } = await planRoutes(home, loadConfig(home), await openCatalog(home));
  const { allowEmpty, neverProcessed, to, keepState } = command.opts<Partial<Order>>();
  const order = {
    ...readDecision(command, config.timeZone),
    home,
    allowEmpty,
    neverProcessed,
    to,
    keepState,
  };
  const lines = await withLedger(home, async (ledger) => {
    const transfers = await operateOnAll(operation, ledger, routes, ids, order);
    const outcomes = [];
    for (const { id } of transfers) {
      const decided = (await listEvents(ledger, id)).findLast(({ why }) => why !== null);
      outcomes.push(`Transfer ${id} is ${decided?.kind}: ${decided?.message}.`);
    }
    return transfers.every(({ step }) => step === null) ? outcomes : [...outcomes, NEXT];
  });
  if (!lines) throw new NoSuchTransfer(ids[0] ?? 0);
  print(lines);
}
