import { defineMapping, filtered, type At, type Input, type Outcome, type RunContext } from '#sdk/mapping';
import { canonicalId } from '../shared/identity.js';
import { nameOrder } from '../shared/names.js';
import { asOfSetting } from '../shared/stamps.js';
import { topUpdate } from '../top/formats/update.js';
import type { Certification } from '../top/rules/decide.js';
import { topStateEditor } from '../top/rules/state-editor.js';
import { heldDebts, heldNumbers, TOP_STATE, type Appeal, type HeldDebt } from '../top/rules/state.js';
import { UPDATE_ITEMS, updateSettings } from '../top/rules/update-context.js';
import { updateInputs, updateTop, type Listing } from '../top/rules/update.js';
import {
  debtColumns,
  hasNoSsn,
  readClaimKey,
  readDebt,
  readDebtId,
  readDebtor,
  readDebtorKeys,
  type DebtRow,
} from './formats/debt-table.js';
import { findIdCollisions, findSharedSsns, idCollision, ssnWorklist } from './rules/identity.js';
import { columnsFor, PROFILES, profileSetting } from './rules/profiles.js';
import { filterBarred, screen, type Bar, type BarKind } from './rules/screening.js';

const FIELDS = { id: 'debtId', ssn: 'ssn', balance: 'balance', delinquentSince: 'delinquentSince' } as const;

const APPEALS: Partial<Record<BarKind, Appeal>> = { appeal: 'open', refund: 'won' };

const debtsInput = (columns: typeof debtColumns) => ({ columns, amount: 'balance', snapshot: true });

export const debtsToTop = defineMapping({
  id: 'debts-to-top',
  title: "A table of debts from any claim system to TOP's weekly update",
  inputs: { debts: debtsInput(debtColumns), ...updateInputs },
  outputs: { update: { format: topUpdate } },
  settings: updateSettings.extend({ profile: profileSetting, nameOrder, ...asOfSetting }),
  state: TOP_STATE.claims,
  stateEditors: [topStateEditor],
  openItems: UPDATE_ITEMS,
  vary: ({ profile }) => ({
    inputs: { debts: debtsInput(columnsFor(PROFILES[profile], PROFILES[profile].top, 'delinquentSince')) },
  }),

  run(run) {
    const { debts } = run.inputs;
    const findBar = screen(run, debts, PROFILES[run.settings.profile].top);
    const claims = numberClaims(run, debts);
    const isChosen = chooseDebtors(run, debts, claims, findBar);
    const isShared = findSharedSsns(run, debts);
    const zeroSsn = ssnWorklist(run, 'zero-ssn');
    const toDebt = (row: DebtRow) => ({ ...readDebt(row, run.settings), id: claims.number(row) });

    function certify(row: DebtRow, at: At): Certification {
      const bar = findBar(row);
      if (bar) {
        filterBarred(bar, at);
        const { kind, reason } = bar;
        return kind === 'closed' ? { is: 'closed', reason } : { is: 'barred', reason, appeal: APPEALS[kind] };
      }
      if (claims.collides(row)) return { is: 'certified', doubt: 'another claim has the same debt number' };
      return {
        is: 'certified',
        doubt: isShared(row.ssn) ? 'it shares its SSN with another person' : undefined,
      };
    }

    function assess(row: DebtRow, at: At): Listing | Outcome {
      if (claims.isRefused(row)) return idCollision;
      // An SSN that has turned to zeros is a changed SSN, which TOP's rules must see.
      if (hasNoSsn(row) && !(isChosen(row) && claims.findHeld(row))) return zeroSsn(row, at);
      if (!isChosen(row)) return filtered('another debtor stands for this claim');
      const certification = certify(row, at);
      const debtor =
        certification.is === 'certified' ? readDebtor(row, run.settings.nameOrder, at) : undefined;
      return { is: 'listed', debt: { ...toDebt(row), debtor }, certification };
    }

    updateTop(run, {
      fields: FIELDS,
      input: debts,
      skim: (row: DebtRow) => (isChosen(row) ? toDebt(row) : undefined),
      listPersons: readDebtorKeys,
      assess,
    });
    claims.remember();
  },
});

interface Claims {
  /** The claim's debt number. */
  number(row: DebtRow): string;
  findHeld(row: DebtRow): HeldDebt | undefined;
  /** Whether another claim in the table has the same number. */
  collides(row: DebtRow): boolean;
  /** Whether the number is, or may be, that of another claim. */
  isRefused(row: DebtRow): boolean;
  /** Stores which claim each number at TOP stands for. */
  remember(): void;
}

/**
 * A debt number is the claim's id with its line item joined on. One claim must keep one number when its line item
 * loses its zeros, and two claims must never share one.
 */
function numberClaims(run: RunContext, debts: Input<DebtRow>): Claims {
  const held = heldDebts(run.state);
  const findNumber = heldNumbers(run);
  const numberByClaim = run.state.collection<string>('claim-numbers');
  const claimByNumber = run.state.collection<string>('number-claims');
  const collides = findIdCollisions(run, debts);

  const firstSpellings = run.spill<string>();
  for (const row of debts.scan({ unchecked: true })) {
    if (row.lineItem === '' || collides(row) || firstSpellings.get(readClaimKey(row))) continue;
    firstSpellings.set(
      readClaimKey(row),
      findNumber(numberByClaim.get(readClaimKey(row)) ?? '') ?? readDebtId(row),
    );
  }
  // A debt that staff have made the state forget gives up its number.
  for (const [, id] of firstSpellings.entries())
    if (!findNumber(id) && claimByNumber.get(canonicalId(id))) claimByNumber.delete(canonicalId(id));

  const number = (row: DebtRow): string =>
    row.lineItem === '' || held.get(readDebtId(row))
      ? readDebtId(row)
      : (firstSpellings.get(readClaimKey(row)) ?? readDebtId(row));
  const findHeld = (row: DebtRow): HeldDebt | undefined => held.get(findNumber(number(row)) ?? '');

  return {
    number,
    findHeld,
    collides,
    isRefused(row) {
      const owner = findHeld(row) && claimByNumber.get(canonicalId(number(row)));
      return owner ? owner !== readClaimKey(row) : collides(row) && findHeld(row)?.ssn !== row.ssn;
    },
    remember() {
      for (const [claim, id] of firstSpellings.entries()) {
        if (!held.get(id) || claimByNumber.get(canonicalId(id))) continue;
        numberByClaim.set(claim, id);
        claimByNumber.set(canonicalId(id), claim);
      }
    },
  };
}

/** A claim goes to TOP under one debtor: the one whom TOP holds, or else the first who can be referred. */
function chooseDebtors(
  run: RunContext,
  debts: Input<DebtRow>,
  claims: Claims,
  findBar: (row: DebtRow) => Bar | undefined,
): (row: DebtRow) => boolean {
  function rankDebtor(row: DebtRow): number {
    if (claims.findHeld(row)?.ssn === row.ssn) return 3;
    const bar = findBar(row);
    // A claim that is closed under one debtor must not be added under another.
    if (bar?.kind === 'closed') return 2;
    return Number(!hasNoSsn(row) && !bar);
  }

  const chosen = run.spill<{ ssn: string; rank: number }>();
  for (const row of debts.scan({ unchecked: true })) {
    const rank = rankDebtor(row);
    const id = claims.number(row);
    if (!claims.isRefused(row) && rank > (chosen.get(id)?.rank ?? -1)) chosen.set(id, { ssn: row.ssn, rank });
  }
  return (row) => !claims.isRefused(row) && chosen.get(claims.number(row))?.ssn === row.ssn;
}
