/** What an operator needs in order to release a file: its totals, the right to approve it, and what would be left. */
import type { FileRow, Ledger, Transfer } from '../../storage/database/tables.js';
import { isGuard, listLastTotals, type RunTotals } from '../../storage/ledger/held-runs.js';
import { findResult } from '../../storage/ledger/results.js';
import { listEvents } from '../../storage/ledger/transfers.js';
import type { Route } from '../routes/route.js';

const EARLIER_RUNS = 5;

export interface OutputTotals {
  readonly output: string;
  /** The held run first, and then the last that went and were not empty, newest first. */
  readonly runs: readonly RunTotals[];
}

/** The totals of each output of a transfer that a guard holds, beside those of the route's last few runs. */
export async function compareTotals(
  ledger: Ledger,
  { id: transferId, route, status, cause, receivedAt }: Transfer,
  files: readonly FileRow[],
): Promise<OutputTotals[]> {
  if (status !== 'held' || !isGuard(cause)) return [];
  const outputs = new Map(files.filter(({ role }) => role === 'output').map((file) => [file.label, file]));
  const totals: OutputTotals[] = [];
  for (const [output, { details, records, amount }] of outputs) {
    const held = { transferId, receivedAt, records: details ?? records, amount };
    totals.push({ output, runs: [held, ...(await listLastTotals(ledger, route, output, EARLIER_RUNS))] });
  }
  return totals;
}

/** Who made each repair of a transfer, oldest first. */
export async function listRepairers(ledger: Ledger, transferId: number): Promise<string[]> {
  const events = await listEvents(ledger, transferId);
  return events.filter(({ kind }) => kind === 'repaired').map(({ who }) => who ?? '');
}

/** A repair by command is signed with the account's name or, with `--by`, as `pat (as account)`. Either name counts. */
export async function hasRepaired(ledger: Ledger, transferId: number, user: string): Promise<boolean> {
  const repairers = await listRepairers(ledger, transferId);
  const names = repairers.flatMap((who) => /^(.*) \(as (.*)\)$/s.exec(who)?.slice(1) ?? who);
  return names.some((name) => name.trim().toLowerCase() === user.toLowerCase());
}

/** Whether releasing a transfer past its rejects would leave nothing of one of its files, or send an empty list. */
export async function wouldLeaveNothing(
  ledger: Ledger,
  { id, cause }: Transfer,
  route: Pick<Route, 'replacesList'> | undefined,
): Promise<boolean> {
  const result = cause === 'rejects' ? await findResult(ledger, id) : undefined;
  if (!result) return false;
  if (route?.replacesList && result.used === 0) return true;
  return result.inputs.some(({ read, rejected }) => rejected > 0 && rejected === read);
}
