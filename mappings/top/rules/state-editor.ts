/** What staff see of the record of TOP's debts, and how they change it after a change made directly at TOP. */
import { column, formatCents, isValidSsn, UsageError, type Issue, type RowOf } from '#sdk/format';
import {
  OpenItems,
  parseDecimal,
  type Author,
  type Collection,
  type Correction,
  type State,
  type StateChange,
  type StateEditor,
  type StateTable,
  type StateView,
  type TableToLoad,
} from '#sdk/mapping';
import { heldDebts, type HeldDebt } from './state.js';
import { UNSENT_WITHDRAWAL } from './update-context.js';

export const topStateEditor: StateEditor = {
  entriesName: 'debts',
  entryName: 'debt',
  show: showDebts,
  export: exportDebts,
  load: loadDebts,
  parseCorrection,
};

/** This is stored. It holds no personal data, unless `why` was given some. */
interface StoredCorrection extends Author {
  readonly what: string;
  /** Absent for a load. */
  readonly debt?: string;
}

/** More debts than this are not printed. A file takes them all. */
const MOST_PRINTED = 1_000;
const HEADINGS = ['DEBT', 'STATUS', 'AT TOP', 'OWED', 'LAST OFFSET', 'RECENT REVERSALS', 'GAP SINCE'];

function showDebts(state: State, debt: string | undefined): StateView {
  const debts: ReturnType<typeof viewDebt>[] = [];
  const total = { count: 0, active: 0, cents: 0n };
  for (const [id, held] of selectDebts(state, debt)) {
    if (total.count++ < MOST_PRINTED) debts.push(viewDebt(id, held));
    if (!held.active) continue;
    total.active += 1;
    total.cents += held.balance;
  }
  const corrections = listCorrections(state).filter((each) => debt === undefined || each.debt === debt);
  const { count, active } = total;
  const activeBalance = formatCents(total.cents);

  const rows = debts.map((each) => {
    const reversals = each.reversals.map(({ amount }) => amount).join(' ');
    const cells = [
      each.debt,
      each.status,
      each.balance,
      each.owed,
      each.lastOffset,
      reversals,
      each.gapSince,
    ];
    return cells.map((cell) => cell || '-');
  });
  const unprinted = count - debts.length;
  return {
    json: { count, active, activeBalance, debts, corrections },
    table: count > 0 ? [HEADINGS, ...rows] : [],
    notes: [
      ...(unprinted > 0 ? [`and ${unprinted} more: name a debt, or pass -o FILE for all`] : []),
      `Debts: ${count}, of which ${active} active, for ${activeBalance}`,
      ...corrections.map(describeCorrection),
    ],
  };
}

/** A debt without its SSN, name and address, which go only into a file. */
function viewDebt(debt: string, held: HeldDebt) {
  return {
    debt,
    status: describeStatus(held),
    balance: formatCents(held.balance),
    owed: held.owed === undefined ? null : formatCents(held.owed),
    site: held.site ?? null,
    gapSince: held.gapSince ?? null,
    lastOffset: held.lastOffset ?? null,
    reversals: (held.reversals ?? []).map(({ date, amount }) => ({ date, amount: formatCents(amount) })),
  };
}

const EXPORT_COLUMNS = {
  debt: column.text(),
  ssn: column.identifier(9),
  balance: column.money(),
  status: column.text(),
  site: column.text(),
  owed: column.money(),
  gapSince: column.date(),
};

function exportDebts(state: State, debt: string | undefined): StateTable {
  function* rows(): Iterable<Partial<RowOf<typeof EXPORT_COLUMNS>>> {
    for (const [id, held] of selectDebts(state, debt)) {
      const { ssn, balance, site, owed, gapSince } = held;
      yield { debt: id, ssn, balance, status: describeStatus(held), site, owed, gapSince };
    }
  }
  return { columns: EXPORT_COLUMNS, rows: rows() };
}

/** A debt that was forgotten is no error, because its corrections can still be shown. */
function selectDebts(state: State, debt: string | undefined): Iterable<readonly [string, HeldDebt]> {
  if (debt === undefined) return heldDebts(state).entries();
  const isForgotten =
    !heldDebts(state).get(debt) && listCorrections(state).some((each) => each.debt === debt);
  return isForgotten ? [] : [[debt, requireDebt(state, debt)]];
}

function requireDebt(state: State, id: string): HeldDebt {
  const held = heldDebts(state).get(id);
  if (held) return held;
  throw new UsageError(
    `the state has no debt ${id}; crossdock state load enters debts that TOP holds already`,
  );
}

const LOAD_COLUMNS = {
  debt: column.text({ required: true, headings: ['Debt Number', 'Debt ID', 'Obligation ID'] }),
  ssn: column.identifier(9, { required: true, headings: ['TIN', 'Social Security Number'] }),
  balance: column.money({ required: true, headings: ['Current Balance', 'Balance at TOP'] }),
  status: column.text({ optional: true }),
};

/** Enters debts that TOP holds already. A debt that is replaced keeps what the table does not give. */
function loadDebts(state: State, table: TableToLoad, author: Author): string {
  const debts = heldDebts(state);
  const loaded = new Set<string>();
  let cents = 0n;
  table.each(LOAD_COLUMNS, ({ debt, ssn, balance, status }) => {
    const isClosed = /^(closed|C)$/i.test(status);
    const isInactive = isClosed || /^(inactive|I)$/i.test(status);
    if (!/^[!-~][ -~]{0,17}$/.test(debt)) return notLoaded('debt', 'expected at most 18 plain characters');
    const before = debts.get(debt);
    if (table.replace ? loaded.has(debt) : before)
      return notLoaded('debt', 'the state, or an earlier row, has this debt already');
    if (!isValidSsn(ssn)) return notLoaded('ssn', 'not a valid Social Security number');
    if (balance === null) return notLoaded('balance', 'is required');
    if (!isInactive && !/^(active|A|)$/i.test(status))
      return notLoaded('status', 'expected active, inactive or closed');
    const given = status === '' ? {} : { active: !isInactive, closed: isClosed || undefined };
    debts.set(debt, correct(before ?? { ssn, balance, active: true }, { ssn, balance, ...given }));
    loaded.add(debt);
    cents += balance;
    return undefined;
  });
  const what = `loaded ${loaded.size} from ${table.file}, for ${formatCents(cents)}`;
  return recordCorrection(state, { ...author, what });
}

function notLoaded(field: string, message: string): Issue {
  return { severity: 'error', code: 'not-loaded', field, message };
}

type DebtChange = Partial<Pick<HeldDebt, 'balance' | 'ssn' | 'active' | 'closed' | 'site'>>;

function parseCorrection(debt: string, { fields, forget }: Correction): StateChange {
  const change = forget ? undefined : parseChange(fields);
  const description = change ? describeChange(change) : 'forgotten';
  return {
    description: `debt ${debt}: ${description}`,
    apply(state, author) {
      const before = requireDebt(state, debt);
      if (change) heldDebts(state).set(debt, correct(before, change));
      else heldDebts(state).delete(debt);
      if (!change || change.active === false || change.balance !== undefined)
        new OpenItems(state, author.at).close(UNSENT_WITHDRAWAL, debt);
      const what = `${description}; it was ${describeStatus(before)} at ${formatCents(before.balance)}`;
      return recordCorrection(state, { ...author, debt, what });
    },
  };
}

function correct(before: HeldDebt, change: DebtChange): HeldDebt {
  // The next update works the offsets out again, so that it does not put back a balance that staff have lowered.
  const offsets = change.balance === undefined ? before.offsets : undefined;
  // The stamp is dropped, so that a correction also frees a debt from an extract that was dated in the future.
  return { ...before, ...change, offsets, stamp: undefined };
}

function parseChange({ balance, status, ssn, site, ...others }: Correction['fields']): DebtChange {
  const [other] = Object.keys(others);
  if (other) throw new UsageError(`debts have no field ${other}; they have balance, status, ssn and site`);
  if (status !== undefined && !['active', 'inactive', 'closed'].includes(status))
    throw new UsageError('--status takes active, inactive or closed');
  const cents = balance === undefined ? undefined : parseDecimal(balance, 2);
  if (balance !== undefined && (cents === undefined || cents < 0n))
    throw new UsageError('--balance takes an amount such as 125.00');
  if (ssn !== undefined && !isValidSsn(ssn))
    throw new UsageError('--ssn takes the nine digits of a valid SSN');
  if (site !== undefined && !/^[A-Z0-9]{1,8}\/[A-Z0-9]{1,8}$/.test(site))
    throw new UsageError('--site takes the agency id and the site id, as in FS/WA');
  const change = {
    ...(cents !== undefined && { balance: cents }),
    ...(status && { active: status === 'active', closed: status === 'closed' || undefined }),
    ...(ssn && { ssn }),
    ...(site && { site }),
  };
  if (Object.keys(change).length === 0)
    throw new UsageError('say what changed at TOP, with --balance, --status, --ssn, --site or --forget');
  return change;
}

function describeChange({ balance, active, closed, site, ssn }: DebtChange): string {
  const parts = [
    balance !== undefined && `balance set to ${formatCents(balance)}`,
    active !== undefined && `made ${describeStatus({ active, closed })}`,
    site && `moved to ${site}`,
    ssn && 'SSN replaced',
  ];
  return parts.filter(Boolean).join(', ');
}

function describeStatus({ active, closed }: Pick<HeldDebt, 'active' | 'closed'>): string {
  if (closed) return 'closed';
  return active ? 'active' : 'inactive';
}

function openCorrections(state: State): Collection<StoredCorrection> {
  return state.collection('corrections');
}

function listCorrections(state: State): StoredCorrection[] {
  return Array.from(openCorrections(state).entries(), ([, correction]) => correction);
}

/** Stores a correction, and gives its description. */
function recordCorrection(state: State, correction: StoredCorrection): string {
  openCorrections(state).set(String(listCorrections(state).length).padStart(9, '0'), correction);
  return describeCorrection(correction);
}

function describeCorrection({ at, who, why, what, debt }: StoredCorrection): string {
  return `${at.replace('T', ' ')} ${who}: ${debt === undefined ? '' : `${debt} `}${what}. Reason: ${why}`;
}
