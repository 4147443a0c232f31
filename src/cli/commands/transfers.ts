import type { Command } from 'commander';
import { openCatalog } from '../../app/catalog.js';
import { print } from '../../app/terminal.js';
import { loadConfig } from '../../config/load.js';
import { planRoutes } from '../../gateway/routes/plan.js';
import { discard, type Order, release, resend, retry } from '../../gateway/transfers/operations.js';
import { listEvents, NoSuchTransfer } from '../../storage/ledger/transfers.js';
import { addDecisionOptions, NEXT, readDecision } from '../decision.js';
import { example, parseCount, readHome } from '../globals.js';
import { withLedger } from '../home.js';

const NEVER_PROCESSED = 'state that the partner never processed it; a file that moves money needs this';

export function register(program: Command): void {
  addTransferActions(program);
}

/** The commands that act on one transfer. They stand under `log` too. */
export function addTransferActions(parent: Command): void {
  const add = (name: string, operation: typeof retry, exampleArguments: string): Command =>
    addDecisionOptions(parent.command(`${name} <id>`))
      .addHelpText('after', example(`crossdock ${name} 42 ${exampleArguments}`))
      .action((id: string, _options: unknown, command: Command) => operate(operation, id, command));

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
    .description("send a transfer's output again")
    .option('--to <destination>', 'only to this one of its destinations, as log show names it')
    .option('--never-processed', NEVER_PROCESSED);
  add('discard', discard, '--reason "a corrected file follows"')
    .description('give a transfer up; its files stay in the archive')
    .option('--keep-state', "discard it although the mapping's state counts it as sent");
}

async function operate(operation: typeof retry, idText: string, command: Command): Promise<void> {
  const id = parseCount("a transfer's ID", idText);
  const home = readHome(command);
  const { config, routes } = await planRoutes(home, loadConfig(home), await openCatalog(home));
  const { allowEmpty, neverProcessed, to, keepState } = command.opts<Partial<Order>>();
  const order = { ...readDecision(command, config.timeZone), allowEmpty, neverProcessed, to, keepState };
  const lines = await withLedger(home, async (ledger) => {
    const { step } = await operation(ledger, routes, id, order);
    const decided = (await listEvents(ledger, id)).findLast(({ why }) => why !== null);
    return [`Transfer ${id} is ${decided?.kind}: ${decided?.message}.`, ...(step === null ? [] : [NEXT])];
  });
  if (!lines) throw new NoSuchTransfer(id);
  print(lines);
}
