import { z } from 'zod';
import { addDays, column, formatCents, NumberSet, readDate } from '#sdk/format';
import {
  filtered,
  rejected,
  setting,
  type At,
  type Input,
  type Outcome,
  type RunContext,
} from '#sdk/mapping';
import { postingDays, totals, type DebtCollection, type Post } from '../../shared/debts.js';
import { APPEAL, DOR_DAY, dorIntercepts, INTERCEPT_REVERSAL, type Intercept } from '../formats/intercepts.js';
import { openBalances, type Payable, type Share } from './allocation.js';
import { referralSettings } from './referral.js';

export const interceptsInput = { format: dorIntercepts, amount: 'AMOUNT' } as const;

export const postingSettings = z.strictObject({
  /** If given, an intercept for another agency is rejected. */
  agencyCode: referralSettings.agencyCode.optional(),
  /** The days from the notice to the posting of an intercept that is neither appealed nor waived. */
  releaseDays: setting.count().pipe(z.number().max(3650)).default(35),
  postingDays,
});

type PostingRun = RunContext & {
  readonly inputs: { readonly intercepts: Input<Intercept> };
  readonly settings: z.output<typeof postingSettings>;
};

export interface ClaimSystem {
  readonly debts: Iterable<Payable>;
  /** The system's own programs that one of DOR's program codes stands for, if it knows the code. */
  findPrograms(code: string): readonly string[] | undefined;
  readonly post: Post;
}

/** What became of an intercept. This is stored, by reference, SSN and program. */
interface ProcessedIntercept {
  readonly on: string;
  readonly amount: bigint;
  /** What each debt was paid; the rest was over-collected. Absent if it was reversed before it was posted. */
  readonly shares?: readonly Share[];
  readonly reversedOn?: string;
}

/** Posts each released intercept once, spread over the debtor's debts in its program. */
export function postIntercepts(run: PostingRun, system: ClaimSystem): void {
  const { agencyCode, releaseDays } = run.settings;
  const today = run.now.slice(0, 10);
  const balances = openBalances(run, interceptedDebts(run, system.debts), run.settings.postingDays);
  const processed = run.state.collection<ProcessedIntercept>('intercepts');
  const sums = totals(run, ['Posted', 'Over-collected', 'Reversed', 'Over-collections reversed', 'Fees']);
  const overCollections = interceptWorklist(run, 'over-collections');
  const unposted = interceptWorklist(run, 'intercepts-not-posted');

  function post(intercept: Intercept, key: string, cents: bigint, at: At): Outcome {
    const reason = whyHeld(intercept, today, releaseDays);
    if (reason) {
      unposted(intercept, cents, reason);
      return filtered(reason);
    }
    const programs = system.findPrograms(intercept['PROGRAM-CODE']);
    if (!programs)
      return rejected('unknown-program', 'PROGRAM-CODE', 'the setting programs does not name this code');
    const allocation = balances.allocate(intercept.SSN, programs, cents);
    if (!allocation) return rejected('no-balance', 'SSN', 'a debt that this would pay has a blank balance');

    const shares = allocation.shares.map(({ debtId, amount }) => ({ debtId, amount }));
    const outcome = system.post(collections(intercept, 'payment', shares, allocation.excess), at);
    if (outcome.is !== 'used') return outcome;
    balances.take(allocation);
    processed.set(key, { on: today, amount: cents, shares });
    sums.add('Posted', cents - allocation.excess);
    sums.add('Fees', intercept.FEE ?? 0n);
    if (allocation.excess > 0n) {
      sums.add('Over-collected', allocation.excess);
      overCollections(intercept, allocation.excess, 'more than is owed in this program: refund it');
      warn(
        at,
        'over-collection',
        `${formatCents(allocation.excess)} is over-collected, and due back to the debtor`,
      );
    }
    return outcome;
  }

  function reverse(intercept: Intercept, key: string, earlier: ProcessedIntercept, at: At): Outcome {
    const { shares } = earlier;
    if (!shares) {
      processed.set(key, { ...earlier, reversedOn: today });
      warn(
        at,
        'unknown-intercept',
        'reverses an intercept that was not posted from here, and now never will be',
      );
      unposted(intercept, earlier.amount, 'reversed: if it was posted by hand, reverse it by hand');
      return filtered('reverses an intercept that was not posted');
    }
    const outcome = system.post(collections(intercept, 'reversal', shares, 0n), at);
    if (outcome.is !== 'used') return outcome;
    balances.giveBack(shares);
    processed.set(key, { ...earlier, reversedOn: today });
    const excess = shares.reduce((rest, { amount }) => rest - amount, earlier.amount);
    sums.add('Reversed', earlier.amount - excess);
    if (excess > 0n) {
      sums.add('Over-collections reversed', excess);
      overCollections(intercept, -excess, 'DOR has given this back itself: do not refund it');
      warn(at, 'over-collection-reversed', `the ${formatCents(excess)} over-collected is no longer due back`);
    }
    return outcome;
  }

  run.inputs.intercepts.each((intercept, at) => {
    const cents = intercept.AMOUNT;
    if (cents === null) return rejected('no-amount', 'AMOUNT', 'is blank');
    if (agencyCode && intercept['AGENCY-CODE'] !== agencyCode)
      return rejected('other-agency', 'AGENCY-CODE', `expected ${agencyCode} (the setting agencyCode)`);
    const key = [intercept['INTERCEPT-ID'], intercept.SSN, intercept['PROGRAM-CODE']].join('|');
    const earlier = processed.get(key);
    if (earlier && earlier.amount !== cents) {
      const message = `was ${formatCents(earlier.amount)} when this intercept was settled on ${earlier.on}`;
      return rejected('amount-changed', 'AMOUNT', message);
    }

    // An intercept is listed until it is posted, so one that comes again is to be expected.
    if (earlier?.reversedOn) return filtered('already reversed');
    if (intercept['RECORD-TYPE'] === INTERCEPT_REVERSAL)
      return reverse(intercept, key, earlier ?? { on: today, amount: cents }, at);
    if (!earlier) return post(intercept, key, cents, at);
    if (whyHeld(intercept, today, releaseDays) === TO_BE_REFUNDED)
      warn(at, 'refund-after-posting', `is marked for a refund, but was posted on ${earlier.on}`);
    return filtered('already posted');
  });
  sums.report();
}

/** Few debtors are intercepted in any one week, so only their debts are kept. */
function* interceptedDebts(run: PostingRun, debts: Iterable<Payable>): Iterable<Payable> {
  const ssns = new NumberSet();
  for (const { SSN } of run.inputs.intercepts.scan()) ssns.add(Number(SSN));
  for (const debt of debts) if (/^\d{9}$/.test(debt.ssn) && ssns.has(Number(debt.ssn))) yield debt;
}

/** One collection for each share and for the excess. Only the first has the fee, so that the fees add up. */
function collections(
  intercept: Intercept,
  kind: DebtCollection['kind'],
  shares: readonly Share[],
  excess: bigint,
): DebtCollection[] {
  const parts = [
    ...shares.map((share) => ({ kind, ...share })),
    ...(excess > 0n ? [{ kind: 'over-collection', amount: excess } as const] : []),
  ];
  return parts.map((part, index) => ({
    source: 'DOR',
    ssn: intercept.SSN,
    lastName: intercept['LAST-NAME'],
    firstName: intercept['FIRST-NAME'],
    program: intercept['PROGRAM-CODE'],
    fee: index === 0 ? (intercept.FEE ?? undefined) : undefined,
    date: readDate(intercept['EFFECTIVE-DATE'], DOR_DAY) ?? '',
    reference: intercept['INTERCEPT-ID'],
    ...part,
  }));
}

function warn(at: At, code: string, message: string): void {
  at.remark({ severity: 'warning', code, field: 'AMOUNT', message });
}

const TO_BE_REFUNDED = 'to be refunded to the debtor';

/** Why an intercept's money may not be posted yet, if it may not. Until then it is in a holding account. */
function whyHeld(intercept: Intercept, today: string, releaseDays: number): string | undefined {
  const says = (flags: readonly string[]): boolean => flags.includes(intercept.APPEAL);
  if (says(APPEAL.refund)) return TO_BE_REFUNDED;
  if (says(APPEAL.open)) return 'under appeal';
  if (says(APPEAL.waived)) return undefined;
  const notice = readDate(intercept['NOTICE-DATE'], DOR_DAY);
  if (!notice) return 'the debtor has not been sent the notice';
  return today < addDays(notice, releaseDays) ? 'the time to appeal has not run out' : undefined;
}

const COLUMNS = {
  Reference: column.text(),
  SSN: column.identifier(9),
  'Last name': column.text(),
  'First name': column.text(),
  Program: column.text(),
  Intercepted: column.money(),
  Amount: column.money(),
  Reason: column.text(),
};

/** Gives the function that lists some or all of an intercept's money for staff. */
function interceptWorklist(
  run: RunContext,
  name: string,
): (intercept: Intercept, cents: bigint, reason: string) => void {
  const add = run.worklist(name, COLUMNS);
  return (intercept, cents, reason) =>
    add({
      Reference: intercept['INTERCEPT-ID'],
      SSN: intercept.SSN,
      'Last name': intercept['LAST-NAME'],
      'First name': intercept['FIRST-NAME'],
      Program: intercept['PROGRAM-CODE'],
      Intercepted: intercept.AMOUNT,
      Amount: cents,
      Reason: reason,
    });
}
