import {
  type Correction,
  heldDebt,
  listCorrections,
  statusOf,
} from '../../../mappings/top/rules/corrections.js';
import { type HeldDebt, heldDebts } from '../../../mappings/top/rules/state.js';
import { UsageError } from '../../common/errors/errors.js';
import { formatCents } from '../../common/values/money.js';
import { column } from '../../table/model/columns.js';
import { createTableFile, kindOfName } from '../../table/model/write.js';
import { alignColumns } from '../../app/terminal.js';
import { pendingOutput } from '../output-file.js';
import type { State } from './access.js';

/** More than this are not printed. A file takes them all. */
const MOST_PRINTED = 1_000;

/** `state load` takes this table back. */
const EXPORT_COLUMNS = {
  debt: column.text(),
  ssn: column.identifier(9),
  balance: column.money(),
  status: column.text(),
  site: column.text(),
  owed: column.money(),
  gapSince: column.date(),
};

/** Holds no SSN, name or address: those go only into a file. */
function view(debt: string, held: HeldDebt) {
  return {
    debt,
    status: statusOf(held),
    balance: formatCents(held.balance),
    owed: held.owed === undefined ? null : formatCents(held.owed),
    site: held.site ?? null,
    gapSince: held.gapSince ?? null,
    lastOffset: held.lastOffset ?? null,
    reversals: (held.reversals ?? []).map(({ date, amount }) => ({ date, amount: formatCents(amount) })),
  };
}

function select(state: State, debt: string | undefined): Iterable<readonly [string, HeldDebt]> {
  if (debt === undefined) return heldDebts(state).entries();
  const isForgotten =
    !heldDebts(state).get(debt) && listCorrections(state).some((each) => each.debt === debt);
  return isForgotten ? [] : [[debt, heldDebt(state, debt)]];
}

export function describeState(state: State, debt: string | undefined, asJson: boolean | undefined): string {
  const debts: ReturnType<typeof view>[] = [];
  const total = { count: 0, active: 0, cents: 0n };
  for (const [id, held] of select(state, debt)) {
    if (total.count++ < MOST_PRINTED) debts.push(view(id, held));
    if (!held.active) continue;
    total.active += 1;
    total.cents += held.balance;
  }
  const corrections = listCorrections(state).filter((each) => debt === undefined || each.debt === debt);
  const { count, active } = total;
  const activeBalance = formatCents(total.cents);
  if (asJson) return JSON.stringify({ count, active, activeBalance, debts, corrections }, undefined, 2);

  const headings = ['DEBT', 'STATUS', 'AT TOP', 'OWED', 'LAST OFFSET', 'RECENT REVERSALS', 'GAP SINCE'];
  const rows = debts.map((each) => {
    const reversals = each.reversals.map(({ amount }) => amount).join(' ');
    return [each.debt, each.status, each.balance, each.owed, each.lastOffset, reversals, each.gapSince];
  });
  return [
    ...(count > 0 ? alignColumns([headings, ...rows.map((row) => row.map((cell) => cell || '-'))]) : []),
    ...(count > debts.length
      ? [`and ${count - debts.length} more: name a debt, or pass -o FILE for all`]
      : []),
    `Debts: ${count}, of which ${active} active, for ${activeBalance}`,
    ...corrections.map(describeCorrection),
  ].join('\n');
}

export function describeCorrection({ at, who, why, what, debt }: Correction): string {
  return `${at.replace('T', ' ')} ${who}: ${debt === undefined ? '' : `${debt} `}${what}. Reason: ${why}`;
}

export async function exportState(state: State, debt: string | undefined, target: string): Promise<string> {
  const kind = kindOfName(target);
  if (!kind) throw new UsageError('-o must name a .csv, .xlsx, .xml or .jsonl file');
  const output = pendingOutput(target);
  const table = createTableFile(output.path, EXPORT_COLUMNS, { kind, name: 'debts', rowName: 'debt' });
  try {
    for (const [id, held] of select(state, debt)) {
      const { ssn, balance, site, owed, gapSince } = held;
      table.add({ debt: id, ssn, balance, status: statusOf(held), site, owed, gapSince });
    }
    await table.close();
    return `Wrote ${output.keep()}.`;
  } finally {
    table.abandon();
    output.discard();
  }
}
