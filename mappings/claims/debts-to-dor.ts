import { z } from 'zod';
import {
  defineMapping,
  filtered,
  rejected,
  used,
  type At,
  type Collection,
  type Input,
  type Outcome,
  type RunContext,
} from '#sdk/mapping';
import { dorSetoff } from '../dor/formats/setoff.js';
import { referralSettings, referTo, under } from '../dor/rules/referral.js';
import { flagFarDate } from '../shared/dates.js';
import { exclusionInput, ON_EXCLUSION_LIST, rememberExclusions } from '../shared/debts.js';
import { nameOrder } from '../shared/names.js';
import { asOfSetting, dropFutureStamps, newest, NewestStamps, readAsOf, stale } from '../shared/stamps.js';
import {
  debtColumns,
  hasNoSsn,
  readClaimKey,
  readDebtor,
  readDebtorKeys,
  type DebtRow,
} from './formats/debt-table.js';
import { findRepeats, findSharedSsns, ssnWorklist } from './rules/identity.js';
import { columnsFor, PROFILES, profileSetting } from './rules/profiles.js';
import { filterBarred, screen, type Profile } from './rules/screening.js';
import { exclusionEditor } from '../shared/exclusion-editor.js';

const FIELDS = { ssn: 'ssn', cents: 'balance', zip: 'zip' } as const;

/** The rows that count together toward the minimum. */
const MINIMUM_KEYS = {
  claim: (row: DebtRow) => `${row.ssn}|${readClaimKey(row)}`,
  program: (row: DebtRow) => `${row.ssn}|${row.program.toUpperCase()}`,
  debtor: (row: DebtRow) => row.ssn,
};

/** DOR takes a list every week, so a table that is a month old is likely the wrong one. */
const USUAL_DATES = { daysBefore: 31, daysAfter: 1 };

const listInputs = (columns: typeof debtColumns) =>
  ({ debts: { columns, amount: 'balance', snapshot: true }, exclude: exclusionInput }) as const;

export const debtsToDor = defineMapping({
  id: 'debts-to-dor',
  title: "A table of debts from any claim system to DOR's setoff list",
  inputs: listInputs(debtColumns),
  outputs: { setoff: { format: dorSetoff } },
  settings: z.strictObject({ ...referralSettings, profile: profileSetting, nameOrder, ...asOfSetting }),
  state: 'claims-dor-list',
  stateEditors: [exclusionEditor],
  stateIsOptional: true,
  vary: ({ profile }) => ({
    inputs: listInputs(columnsFor(PROFILES[profile], PROFILES[profile].dor)),
    outputs: { setoff: { format: PROFILES[profile].dor.format } },
  }),

  run(run) {
    const { debts } = run.inputs;
    const rules = PROFILES[run.settings.profile].dor;
    const isStale = checkDates(run, debts);
    const isExcluded = rememberExclusions(run, run.inputs.exclude);
    const findBar = screen(run, debts, rules);
    const isShared = findSharedSsns(run, debts);
    const isRepeated = findRepeats(run, debts);
    const findTotal = addUpDebtors(run, debts, rules, (row) => !findBar(row));

    const refer = referTo(run.outputs.setoff, run.settings, FIELDS);
    const zeroSsn = ssnWorklist(run, 'zero-ssn');
    const duplicateSsn = ssnWorklist(run, 'duplicate-ssn');
    const referred = run.spill<true>();

    function list(row: DebtRow, at: At): Outcome {
      if (hasNoSsn(row)) return zeroSsn(row, at);
      if (isExcluded(row.ssn)) return filtered(ON_EXCLUSION_LIST);
      if (isShared(row.ssn)) return duplicateSsn(row, at);
      if (isRepeated(row))
        return rejected('repeated-debt', 'debtId', 'another row has the same claim and SSN');
      if (isStale(row)) return stale('asOf');
      const bar = findBar(row);
      if (bar) return filterBarred(bar, at);
      if ((row.balance ?? 0n) <= 0n) return filtered('owes nothing');
      const cents = findTotal(row);
      if (cents === undefined) return under(rules.minimum);

      // A debtor's one record is written at the first row. If any row is rejected, all of them wait.
      if (referred.get(row.ssn)) return used;
      flagFarDate(readAsOf(row, run.settings), run.now, USUAL_DATES, 'asOf', at);
      const { name, address } = readDebtor(row, run.settings.nameOrder, at);
      const street = `${address.street} ${address.street2}`.trim();
      const outcome = refer({ ...address, street, ssn: row.ssn, name, cents }, at);
      if (outcome.is === 'used') referred.set(row.ssn, true);
      return outcome;
    }

    debts.each(list, { person: readDebtorKeys });
  },
});

/**
 * Holds a table that is older than the last, and gives the test of whether a row is older than the newest that was
 * seen of its claim. The table's own date covers the claims that the last one left out.
 */
function checkDates(
  run: RunContext & { readonly settings: { readonly agencyCode: string; readonly asOf?: string } },
  debts: Input<DebtRow>,
): (row: DebtRow) => boolean {
  const { agencyCode } = run.settings;
  const stamps = new NewestStamps(run.state, 'stamps');
  const key = (row: DebtRow): string => `${agencyCode}|${MINIMUM_KEYS.claim(row)}`;
  const dropFuture = dropFutureStamps(run.now);
  let tableDate: string | undefined;
  for (const row of run.keepsState ? debts.scan({ unchecked: true }) : []) {
    const day = dropFuture(readAsOf(row, run.settings));
    stamps.see(key(row), day);
    tableDate = newest(tableDate, day);
  }
  if (stamps.isStale(agencyCode, tableDate)) {
    const message = 'the table is older than that of the last list, so it could undo payments and stops';
    run.remark({ severity: 'error', code: 'stale-extract', field: 'asOf', message });
  }
  stamps.see(agencyCode, tableDate);
  return (row) => stamps.isStale(key(row), readAsOf(row, run.settings));
}

/**
 * Gives the function that says for how much a row's debtor is referred, if the row is part of it. A credit on any of
 * the debtor's claims comes off, whether or not that claim could be referred.
 */
function addUpDebtors(
  run: RunContext,
  debts: Input<DebtRow>,
  { minimum, minimumPer }: Profile['dor'],
  passes: (row: DebtRow) => boolean,
): (row: DebtRow) => bigint | undefined {
  function addUp(keyOf: (row: DebtRow) => string, counts: (row: DebtRow) => boolean): Collection<bigint> {
    const sums = run.spill<bigint>();
    for (const row of debts.scan()) {
      const balance = row.balance ?? 0n;
      if (balance < 0n || counts(row)) sums.set(keyOf(row), (sums.get(keyOf(row)) ?? 0n) + balance);
    }
    return sums;
  }

  const minimumKey = MINIMUM_KEYS[minimumPer];
  const subtotals = addUp(minimumKey, passes);
  const reachesMinimum = (row: DebtRow): boolean => (subtotals.get(minimumKey(row)) ?? 0n) >= minimum;
  const totals = addUp(MINIMUM_KEYS.debtor, (row) => passes(row) && reachesMinimum(row));
  return (row) => {
    const total = totals.get(row.ssn) ?? 0n;
    return reachesMinimum(row) && total >= minimum ? total : undefined;
  };
}
