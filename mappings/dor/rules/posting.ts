import { z } from 'zod';
import { formatCents } from '#sdk/format';
import {
  filtered,
  rejected,
  setting,
  type At,
  type Collection,
  type Input,
  type Outcome,
  type RunContext,
} from '#sdk/mapping';
import { flagFarDate } from '../../shared/dates.js';
import { postingDays, REFUND_DUE, totals, type DebtCollection, type Post } from '../../shared/debts.js';
import { asOfSetting, stale } from '../../shared/stamps.js';
import { dorIntercepts, INTERCEPT_REVERSAL, type Intercept } from '../formats/intercepts.js';
import { allocate, BLANK_BALANCE } from './allocation.js';
import { Balances, type Extract } from './balances.js';
import { referralSettings } from './referral.js';
import {
  compareAge,
  findWait,
  isProtected,
  keepProtection,
  readHold,
  saysAppeal,
  saysRefund,
  strongerFlag,
  type Wait,
} from './release.js';
import {
  INTERCEPT_NOT_POSTED,
  InterceptRegister,
  readEffective,
  type Hold,
  type KnownIntercept,
  type Match,
  type Share,
} from './state.js';
import { sum } from './unposted.js';
import { interceptWorklist, Refunds } from './worklists.js';

export const interceptsInput = { format: dorIntercepts, amount: 'AMOUNT', snapshot: true } as const;

export const POSTING_ITEMS = [INTERCEPT_NOT_POSTED, REFUND_DUE] as const;

export const postingSettings = z.strictObject({
  /** If given, an intercept for another agency is rejected. */
  agencyCode: referralSettings.agencyCode.optional(),
  /** The days from the notice to the posting of an intercept that is neither appealed nor waived. */
  releaseDays: setting.count().pipe(z.number().max(3650)).default(35),
  postingDays,
  /** Every extract lists every debt, so what no listed debt takes is due back. */
  fullExtract: setting.flag().default(false),
  ...asOfSetting,
});

type PostingRun = RunContext & {
  readonly inputs: { readonly intercepts: Input<Intercept> };
  readonly settings: z.output<typeof postingSettings>;
};

export interface ClaimSystem extends Extract {
  /** The system's own programs that one of DOR's program codes stands for, if it knows the code. */
  findPrograms(code: string): readonly string[] | undefined;
  readonly post: Post;
}

/** An appeal can keep an intercept listed for months. */
const USUAL_DATES = { daysBefore: 365, daysAfter: 7 };

const TOTALS = ['Posted', 'Over-collected', 'Reversed', 'Over-collections reversed', 'Fees'] as const;

/** One record, with what the state knows of it. */
interface Listed extends Match {
  readonly intercept: Intercept;
  readonly cents: bigint;
  readonly effective: string;
  readonly at: At;
}

interface Reversal {
  readonly ssn: string;
  readonly shares: readonly Share[];
}

/** Posts each released intercept once, spread over the debtor's debts in its program. */
export function postIntercepts(run: PostingRun, system: ClaimSystem): void {
  const posting = new Posting(run, system);
  run.inputs.intercepts.each((intercept, at) => posting.handle(intercept, at), {
    person: ({ SSN }) => SSN,
    protect: (intercept, at, why) =>
      why === 'waiting' ? posting.protect(intercept as Intercept, at) : undefined,
    onRejected: (intercept) => posting.noteRejected(intercept),
  });
  posting.finish();
}

class Posting {
  private readonly today: string;
  private readonly register: InterceptRegister;
  private readonly balances: Balances;
  private readonly refunds: Refunds;
  /** For each intercept, the strongest flag that this file gives it, and whether this file reverses it. */
  private readonly flags: Collection<string>;
  private readonly reversals: Collection<true>;
  private readonly sums: ReturnType<typeof totals<(typeof TOTALS)[number]>>;
  private readonly listOverCollection: ReturnType<typeof interceptWorklist>;
  private readonly listUnposted: ReturnType<typeof interceptWorklist>;

  constructor(
    private readonly run: PostingRun,
    private readonly system: ClaimSystem,
  ) {
    const { intercepts } = run.inputs;
    this.today = run.now.slice(0, 10);
    this.register = new InterceptRegister(run, intercepts.scan({ unchecked: true }));
    this.refunds = new Refunds(run);
    this.flags = run.spill();
    this.reversals = run.spill();
    this.sums = totals(run, TOTALS);
    this.listOverCollection = interceptWorklist(run, 'over-collections');
    this.listUnposted = interceptWorklist(run, 'intercepts-not-posted');

    const reversed = this.lookAhead();
    const credits = this.refunds.listDebts();
    this.balances = new Balances(run, run.settings.postingDays, system, {
      ssns: Array.from(intercepts.scan(), ({ SSN }) => SSN),
      watched: [...credits, ...reversed.flatMap(({ shares }) => shares.map(({ debtId }) => debtId))],
    });
    this.followCredits(credits);
    for (const { ssn, shares } of reversed) this.balances.expectReversal(ssn, shares);
  }

  handle(intercept: Intercept, at: At): Outcome {
    const { AMOUNT: cents } = intercept;
    if (cents === null) return rejected('no-amount', 'AMOUNT', 'is blank');
    if (!this.isOurs(intercept))
      return rejected(
        'other-agency',
        'AGENCY-CODE',
        `expected ${this.run.settings.agencyCode} (the setting agencyCode)`,
      );
    const match = this.register.find(intercept);
    const change = findChange(intercept, match.earlier);
    if (change) return change;

    // An intercept is listed until it is posted, so one that comes again is to be expected.
    const listed = { ...match, intercept, cents, effective: readEffective(intercept) ?? this.today, at };
    if (match.earlier?.reversedOn) return filtered('already reversed');
    if (isReversal(intercept)) return this.reverse(listed);
    if (match.earlier && !match.earlier.hold) return this.reviewPosted(listed, match.earlier);
    return this.release(listed);
  }

  /** While another record of the debtor is rejected, an appeal or a refund is still taken note of. */
  protect(intercept: Intercept, at: At): Outcome | undefined {
    return !isReversal(intercept) && isProtected(intercept.APPEAL) ? this.handle(intercept, at) : undefined;
  }

  /** The money of a rejected record stays visible, and its appeal or refund is remembered. */
  noteRejected(intercept: Partial<Intercept>): void {
    if (!intercept['INTERCEPT-ID'] || !/^\d{9}$/.test(intercept.SSN ?? '') || !this.isOurs(intercept)) return;
    const { key, earlier } = this.register.find(intercept);
    const amount = intercept.AMOUNT ?? undefined;
    const isSettled = earlier !== undefined && !earlier.hold;
    if (isSettled && (earlier.reversedOn || !isReversal(intercept))) return;
    this.run.openItems.open(INTERCEPT_NOT_POSTED, key, { amount });

    const hold = readHold(intercept, this.run.settings.asOf);
    if (isSettled || !isProtected(hold.flag) || (earlier && compareAge(hold, earlier) === 'older')) return;
    const flag = strongerFlag(hold.flag, earlier?.hold?.flag ?? '');
    const entry = { on: this.today, amount: amount ?? 0n, effective: readEffective(intercept) };
    this.register.save(key, { ...entry, ...earlier, hold: { ...hold, flag } });
  }

  finish(): void {
    this.refunds.list();
    this.sums.report();
  }

  /** Reads the flags and reversals first, so that the order of the records decides nothing. */
  private lookAhead(): Reversal[] {
    const reversed: Reversal[] = [];
    for (const intercept of this.run.inputs.intercepts.scan()) {
      const { key, earlier } = this.register.find(intercept);
      if (!this.isOurs(intercept) || findChange(intercept, earlier) || earlier?.reversedOn) continue;
      if (!isReversal(intercept))
        this.flags.set(key, strongerFlag(intercept.APPEAL, this.flags.get(key) ?? intercept.APPEAL));
      else if (!this.reversals.get(key) && !this.run.isWaiting(intercept.SSN)) {
        this.reversals.set(key, true);
        reversed.push({ ssn: intercept.SSN, shares: earlier?.shares ?? [] });
      }
    }
    return reversed;
  }

  /** Opens a refund for each debt that earlier intercepts overpaid, and closes those whose credit is gone. */
  private followCredits(credits: readonly string[]): void {
    for (const debt of credits) if (this.balances.isClear(debt)) this.refunds.closeForDebt(debt);
    const { overpayments } = this.balances;
    for (const overpayment of overpayments) this.refunds.openForDebt(overpayment);
    if (overpayments.length === 0) return;
    const message = `earlier intercepts have overpaid debts by ${formatCents(sum(overpayments))}: see refunds-due`;
    this.run.remark({ severity: 'warning', code: 'over-collection', message });
  }

  private isOurs(intercept: Partial<Intercept>): boolean {
    const { agencyCode } = this.run.settings;
    return agencyCode === undefined || intercept['AGENCY-CODE'] === agencyCode;
  }

  private reviewPosted(listed: Listed, earlier: KnownIntercept): Outcome {
    const { intercept, key, cents, at } = listed;
    if (saysAppeal(intercept.APPEAL))
      warn(at, 'appeal-after-posting', 'APPEAL', `is under appeal, but was posted on ${earlier.on}`);
    if (!saysRefund(intercept.APPEAL)) return filtered('already posted');
    warn(at, 'refund-after-posting', 'AMOUNT', `is marked for a refund, but was posted on ${earlier.on}`);
    if (!earlier.isRefundListed) {
      this.refunds.open(key, intercept, cents, 'flagAfterPosting');
      this.register.save(key, { ...earlier, isRefundListed: true });
    }
    return filtered('already posted');
  }

  private release(listed: Listed): Outcome {
    const { intercept, key, earlier, cents, effective, at } = listed;
    const { asOf, releaseDays } = this.run.settings;
    const given = { ...readHold(intercept, asOf), flag: this.flags.get(key) ?? intercept.APPEAL };
    if (earlier && compareAge(given, earlier) === 'older') return stale('NOTICE-DATE');

    if (listed.isIdReused && !earlier)
      warn(at, 'id-reused', 'INTERCEPT-ID', 'another intercept has had this id');
    if (earlier && (earlier.amount !== cents || earlier.effective !== effective))
      warn(at, 'intercept-changed', 'AMOUNT', `its amount or date was different on ${earlier.on}`);
    flagFarDate(effective, this.run.now, USUAL_DATES, 'EFFECTIVE-DATE', at);
    flagFarDate(given.notice, this.run.now, USUAL_DATES, 'NOTICE-DATE', at);

    const hold = earlier ? keepProtection(given, earlier, at) : given;
    const wait = this.reversals.get(key) ? REVERSED_HERE : findWait(hold, effective, this.today, releaseDays);
    return wait ? this.hold(listed, hold, wait) : this.post(listed, hold);
  }

  private hold({ intercept, key, earlier, cents, effective }: Listed, hold: Hold, wait: Wait): Outcome {
    const isRefund = saysRefund(hold.flag);
    if (!isRefund) this.refunds.close(key);
    else if (!earlier?.isRefundListed) this.refunds.open(key, intercept, cents, 'flag');
    this.register.save(key, { on: this.today, amount: cents, effective, hold, isRefundListed: isRefund });

    // The item is opened even before the intercept is due, in case DOR stops listing it.
    const { openItems } = this.run;
    const since = wait.overdueFrom;
    if (since === undefined || since > this.today) openItems.close(INTERCEPT_NOT_POSTED, key);
    if (since !== undefined) openItems.open(INTERCEPT_NOT_POSTED, key, { since, amount: cents });
    this.listUnposted(intercept, cents, wait.reason);
    return filtered(wait.reason);
  }

  private post(listed: Listed, hold: Hold): Outcome {
    const { intercept, key, cents, effective, at } = listed;
    const programs = this.system.findPrograms(intercept['PROGRAM-CODE'].toUpperCase());
    if (!programs)
      return rejected('unknown-program', 'PROGRAM-CODE', 'the setting programs does not name this code');
    const allocation = allocate(intercept, cents, programs, this.balances, this.run.settings.fullExtract);
    if ('reason' in allocation) {
      const { code, reason } = allocation;
      if (allocation === BLANK_BALANCE) return rejected(code, 'SSN', reason);
      warn(at, code, 'SSN', `is neither posted nor refunded: ${reason}`);
      return this.hold(listed, hold, { reason, overdueFrom: this.today });
    }

    const { shares, excess, covered } = allocation;
    const outcome = this.system.post(collections(intercept, 'payment', shares, excess), at);
    if (outcome.is !== 'used') return outcome;
    this.balances.pay(shares);
    this.register.save(key, { on: this.today, amount: cents, effective, shares });
    this.run.openItems.close(INTERCEPT_NOT_POSTED, key);
    this.refunds.close(key);
    this.checkAgency(intercept, at);
    this.sums.add('Posted', cents - excess);
    this.sums.add('Fees', intercept.FEE ?? 0n);
    this.sums.add('Over-collected', excess);
    if (excess > 0n)
      this.listOverCollection(intercept, excess, 'more than is owed in this program: refund it');
    if (excess + covered > 0n) {
      this.refunds.open(key, intercept, excess + covered, 'excess');
      const credit = covered > 0n ? `; ${formatCents(covered)} of it is a credit on another claim` : '';
      const message = `${formatCents(excess + covered)} is over-collected, and due back to the debtor${credit}`;
      warn(at, 'over-collection', 'AMOUNT', message);
    }
    return outcome;
  }

  /** Without the setting agencyCode, the code of the first intercept that was posted is taken to be ours. */
  private checkAgency({ 'AGENCY-CODE': code }: Intercept, at: At): void {
    const agency = this.run.state.collection<string>('agency');
    const ours = this.run.settings.agencyCode ?? agency.get('code') ?? code;
    if (agency.get('code') !== ours) agency.set('code', ours);
    if (code !== ours)
      warn(at, 'other-agency', 'AGENCY-CODE', `earlier intercepts were for ${ours}: set agencyCode`);
  }

  private reverse({ intercept, key, earlier, cents, effective, at }: Listed): Outcome {
    const shares = earlier?.shares;
    const outcome = shares
      ? this.system.post(collections(intercept, 'reversal', shares, 0n), at)
      : filtered('reverses an intercept that was not posted');
    if (outcome.is === 'rejected') return outcome;
    const entry = earlier ?? { on: this.today, amount: cents, effective };
    this.register.save(key, { ...entry, hold: undefined, reversedOn: this.today });
    this.run.openItems.close(INTERCEPT_NOT_POSTED, key);
    this.refunds.close(key);
    if (!shares) {
      warn(
        at,
        'unknown-intercept',
        'AMOUNT',
        'reverses an intercept that was not posted from here, and now never will be',
      );
      this.listUnposted(intercept, cents, 'reversed: if it was posted by hand, reverse it by hand');
      return outcome;
    }

    this.balances.reverse(shares);
    const excess = cents - sum(shares);
    this.sums.add('Reversed', sum(shares));
    this.sums.add('Over-collections reversed', excess);
    if (excess > 0n) {
      this.listOverCollection(intercept, -excess, 'DOR has given this back itself: do not refund it');
      warn(
        at,
        'over-collection-reversed',
        'AMOUNT',
        `the ${formatCents(excess)} over-collected is no longer due back`,
      );
    }
    return outcome;
  }
}

const REVERSED_HERE: Wait = { reason: 'reversed in the same file' };

function isReversal(intercept: Partial<Intercept>): boolean {
  return intercept['RECORD-TYPE'] === INTERCEPT_REVERSAL;
}

/** Rejects a record that has the id of a settled intercept and other values. A reversal may have a later date. */
function findChange(intercept: Intercept, earlier: KnownIntercept | undefined): Outcome | undefined {
  if (!earlier || earlier.hold) return undefined;
  const when = `when this intercept was settled on ${earlier.on}`;
  if (earlier.amount !== intercept.AMOUNT)
    return rejected('amount-changed', 'AMOUNT', `was ${formatCents(earlier.amount)} ${when}`);
  const effective = readEffective(intercept) ?? '';
  const isAsBefore =
    earlier.effective === undefined ? effective <= earlier.on : effective === earlier.effective;
  const isLaterReversal = isReversal(intercept) && effective > (earlier.effective ?? '');
  if (isAsBefore || isLaterReversal || !earlier.shares) return undefined;
  return rejected('date-changed', 'EFFECTIVE-DATE', `was different ${when}`);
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
    date: readEffective(intercept) ?? '',
    reference: intercept['INTERCEPT-ID'],
    ...part,
  }));
}

function warn(at: At, code: string, field: string, message: string): void {
  at.remark({ severity: 'warning', code, field, message });
}
