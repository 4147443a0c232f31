import { resolve } from 'node:path';
import type { Command } from 'commander';
import { loadConfig } from '../../config/load.js';
import * as operations from '../../gateway/transfers/operations.js';
import type { Order } from '../../gateway/transfers/operations.js';
import { planRoutes } from '../../gateway/routes/plan.js';
import { openLedger } from '../../storage/database/open.js';
import { pauseDeliveries, resumeDeliveries } from '../../storage/ledger/pause.js';
import { listEvents, NoSuchTransfer } from '../../storage/ledger/transfers.js';
import { openCatalog } from '../../app/catalog.js';
import { readDecision } from '../decision.js';
import { readGlobals } from '../globals.js';
import { readTimeZone, wholeNumber, withLedger } from './log.js';
import { print } from '../../app/terminal.js';

const NEXT = 'A running gateway acts on it at once; otherwise the next "crossdock serve" does.';

export async function operate(
  name: 'retry' | 'release' | 'resend' | 'discard',
  idText: string,
  command: Command,
): Promise<void> {
  const id = wholeNumber("a transfer's ID", idText);
  const home = resolve(readGlobals(command).home);
  const { config, routes } = await planRoutes(home, loadConfig(home), await openCatalog(home));
  const { neverProcessed, to, keepState } = command.opts<Partial<Order>>();
  const order = { ...readDecision(command, config.timeZone), neverProcessed, to, keepState };
  const lines = await withLedger(home, async (ledger) => {
    const { step } = await operations[name](ledger, routes, id, order);
    const decided = (await listEvents(ledger, id)).findLast(({ why }) => why !== null);
    return [`Transfer ${id} is ${decided?.kind}: ${decided?.message}.`, ...(step === null ? [] : [NEXT])];
  });
  if (!lines) throw new NoSuchTransfer(id);
  print(lines);
}

export async function setPaused(isPaused: boolean, command: Command): Promise<void> {
  const home = resolve(readGlobals(command).home);
  const decision = readDecision(command, readTimeZone(home));
  const ledger = await openLedger(home);
  try {
    await (isPaused ? pauseDeliveries : resumeDeliveries)(ledger, decision);
  } finally {
    await ledger.destroy();
  }
  print([
    isPaused
      ? 'Deliveries are paused. Files are still received and translated.'
      : `Deliveries are resumed. ${NEXT}`,
  ]);
}
