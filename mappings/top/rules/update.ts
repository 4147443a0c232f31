import { isDeepStrictEqual } from 'node:util';
import type { Issue } from '#sdk/format';
import { filtered, rejected, used, type At, type Collection, type Input, type Outcome } from '#sdk/mapping';
import { Corrections } from '../../shared/corrections.js';
import {
  exclusionInput,
  ON_EXCLUSION_LIST,
  rememberExclusions,
  type Debt,
  type ExclusionList,
} from '../../shared/debts.js';
import { canonicalId } from '../../shared/identity.js';
import { isOlder, newest, stale } from '../../shared/stamps.js';
import { refundsInput, sendRefunds, type RefundRow } from './agency-refunds.js';
import { assumeOffsets, observe, type Transaction } from './balances.js';
import {
  decideHeld,
  decideNew,
  noDebtor,
  protectDebtor,
  quietly,
  type Certification,
  type DebtFields,
  type Facts,
} from './decide.js';
import { addRecords, changeRecords } from './records.js';
import { reviewActiveDebts } from './review.js';
import type { HeldDebt, Offset } from './state.js';
import { findUnreadable, HAS_CREDIT, readStamp, REPEATED, surveyExtract, type Survey } from './survey.js';
import {
  openUpdate,
  otherSite,
  UNSENT_WITHDRAWAL,
  type UpdateContext,
  type UpdateRun,
} from './update-context.js';

/** The optional inputs of every mapping to TOP's update. */
export const updateInputs = { exclude: exclusionInput, refunds: refundsInput } as const;

type Run = UpdateRun & {
  readonly inputs: { readonly exclude: ExclusionList; readonly refunds: Input<RefundRow> };
};

export interface Listing {
  readonly is: 'listed';
  readonly debt: Debt;
  readonly certification: Certification;
}

/** One extract of a claim system, as TOP's rules need it. Its functions are also given rows with unreadable fields. */
export interface Extract<Row> {
  readonly fields: DebtFields;
  readonly input: Input<Row>;
  /** A certified debt that comes without its debtor is rejected, even if TOP holds it. */
  readonly needsDebtors?: boolean;
  /** The row's debt without its debtor, or nothing if another row stands for that debt. */
  skim(row: Row): Debt | undefined;
  /** The keys under which the row's debtor is known. */
  listPersons(row: Row): readonly string[];
  assess(row: Row, at: At): Listing | Outcome;
  /** Whether the extract withdraws a debt's certification elsewhere than in the debt's own row. */
  withdraws?(id: string, ssn: string): boolean;
  /** What was posted to a debt after one stamp and up to another, if the claim system lists that. */
  listTransactions?(id: string, after?: string, until?: string): readonly Transaction[] | undefined;
}

/** Writes the update that brings TOP in line with an extract, and records what TOP then holds. */
export function updateTop<Row extends object>(run: Run, extract: Extract<Row>): void {
  const context = openUpdate(run);
  function* skimAll(): Iterable<Debt> {
    for (const row of extract.input.scan({ unchecked: true })) {
      const debt = extract.skim(row);
      if (debt) yield debt;
    }
  }
  const update = new Update(run, extract, context, surveyExtract(run, context, skimAll()));

  extract.input.each((row, at) => update.handle(row, at), {
    person: (row) => extract.listPersons(row as Row),
    protect: (row, at, why) => update.protect(row as Row, at, why),
    onRejected: (row, _at, errors) => update.noteRejected(row as Row, errors),
  });
  update.sendDecreases();
  sendRefunds(context, run.inputs.refunds);
  reviewActiveDebts(run, context, (id, held) => update.isWithdrawn(id, held));
  context.refundsDue.list();
  context.reportTotals();
}

/** A record that is not stale, with the debt as TOP holds it. */
interface Case {
  readonly is: 'case';
  /** The debt number at TOP. */
  readonly id: string;
  readonly held?: HeldDebt;
  readonly facts: Facts;
  readonly isRepeated: boolean;
}

const CLOSED: Certification = { is: 'closed', reason: 'closed for good' };

class Update<Row extends object> {
  /** The newest stamp of each debt, whatever became of its record. */
  private readonly stamps: Collection<string>;
  /** The day on which a debt that TOP never held was closed for good. */
  private readonly closed: Collection<string>;
  /** The debts whose rows are rejected, as their decreases leave them. */
  private readonly decreased: Collection<HeldDebt>;
  private readonly corrections: Corrections;
  private readonly isExcluded: (ssn: string) => boolean;
  private readonly hasUnreadable: (row: Row) => boolean;
  private readonly isOldFullExtract: boolean;

  constructor(
    private readonly run: Run,
    private readonly extract: Extract<Row>,
    private readonly context: UpdateContext,
    private readonly survey: Survey,
  ) {
    this.stamps = run.state.collection('debt-stamps');
    this.closed = run.state.collection('closed');
    this.decreased = run.spill();
    this.corrections = new Corrections(run);
    this.isExcluded = rememberExclusions(run, run.inputs.exclude);
    this.hasUnreadable = findUnreadable(run, extract.input, (row) => extract.listPersons(row));
    this.isOldFullExtract = run.settings.fullExtract && !this.rememberFullExtract();
  }

  handle(row: Row, at: At): Outcome {
    const found = this.openCase(row, at);
    if (found.is !== 'case') return found;
    const { id, held, facts } = found;
    if (found.isRepeated && (held || facts.certification.is === 'certified'))
      return this.sendProtective(found, REPEATED) ?? rejected('repeated-debt', facts.fields.id, REPEATED);
    if (held && this.lacksDebtor(facts)) {
      const next = protectDebtor(held, facts);
      if (!isSameAtTop(held, next))
        this.decreased.set(id, { ...next, stamp: facts.debt.stamp ?? held.stamp });
      return noDebtor(facts.fields);
    }
    const outcome = held ? this.change(id, held, facts) : this.add(facts);
    if (outcome.is === 'rejected') return outcome;
    if (held) this.run.openItems.close(UNSENT_WITHDRAWAL, id);
    if (!facts.debt.stamp) this.corrections.noteAccepted(canonicalId(id), row, at);
    return outcome;
  }

  /** Takes a row that is invalid, or whose debtor has a rejected row. */
  protect(row: Row, at: At, why: 'invalid' | 'waiting'): Outcome | undefined {
    const found = this.openCase(row, at);
    if (found.is !== 'case') return why === 'waiting' ? found : undefined;
    if (why === 'invalid') return this.sendProtective(found) ?? this.restateWithdrawal(found);
    const { id, held, facts } = found;
    // A row that would do nothing against the debtor has nothing to wait for.
    const decision = held ? decideHeld(held, quietly(facts)) : decideNew(quietly(facts));
    const isHarmless =
      decision.is === 'filtered' ||
      (decision.is === 'kept' && !!held && isSameAtTop(decision.held, protectDebtor(held, facts)));
    if (!isHarmless || found.isRepeated) return this.sendProtective(found);
    if (held) this.run.openItems.close(UNSENT_WITHDRAWAL, id);
    return held ? this.change(id, held, facts) : this.add(facts);
  }

  /** A rejected row is an open item if TOP is collecting the debt, and the row may have held good news. */
  noteRejected(row: Row, errors: readonly Issue[]): void {
    const debt = this.extract.skim(row);
    if (!debt || errors.some(({ code }) => code === 'stale-extract')) return;
    if (!debt.stamp) this.corrections.noteRejected(canonicalId(debt.id), row, errors);
    const id = this.context.findNumber(debt.id);
    const held = id && this.context.debts.get(id);
    if (!held || !held.active) return;
    const last = held.owed ?? held.balance;
    const isLower = debt.balance !== null && debt.balance < last;
    if (isLower || debt.balance === null || !this.context.isOurs(held))
      this.run.openItems.open(UNSENT_WITHDRAWAL, id, { amount: isLower ? last - debt.balance : undefined });
  }

  /** A decrease needs no name or address. Nothing can be written for a rejected row, so these follow the rows. */
  sendDecreases(): void {
    const { context } = this;
    for (const [id, next] of this.decreased.entries()) {
      context.send(id, changeRecords(context.debts.get(id) ?? next, next));
      context.debts.set(id, context.refundsDue.review(id, next));
      this.run.openItems.close(UNSENT_WITHDRAWAL, id);
    }
  }

  /** Whether an active debt is withdrawn, though no row of its own has done that. */
  isWithdrawn(id: string, { ssn }: HeldDebt): boolean {
    if (this.isExcluded(ssn) || this.extract.withdraws?.(id, ssn)) return true;
    return this.run.settings.fullExtract && !this.isOldFullExtract && !this.survey.find(id);
  }

  /**
   * A full extract speaks of every debt, also of those that it leaves out, so it is dated as a whole. Returns whether
   * it is as new as any before it.
   */
  private rememberFullExtract(): boolean {
    const { site, today } = this.context;
    const extracts = this.run.state.collection<string>('full-extracts');
    const stamp = this.survey.isEmpty ? readStamp(today, today) : this.survey.stamp;
    if (isOlder(stamp, extracts.get(site))) return false;
    if (stamp) extracts.set(site, stamp);
    return true;
  }

  /** Finds a row's debt, refuses the row if it is old or not ours, and gathers the facts for the rules. */
  private openCase(row: Row, at: At): Case | Outcome {
    const { context, extract } = this;
    const listing = extract.assess(row, at);
    if (listing.is !== 'listed') return listing;
    const id = context.findNumber(listing.debt.id) ?? listing.debt.id;
    const held = context.debts.get(id);
    if (held && !context.isOurs(held)) return otherSite(extract.fields.id, held, context);
    if (held && id !== listing.debt.id && held.ssn !== listing.debt.ssn) {
      const message = "differs only in zeros or case from the number of another person's debt at TOP";
      return rejected('similar-debt', extract.fields.id, message);
    }

    const key = canonicalId(id);
    const stamp = readStamp(listing.debt.stamp, context.today);
    const seen = newest(this.stamps.get(key), readStamp(held?.stamp, context.today));
    const listed = this.survey.find(id);
    const isRepeated = (listed?.count ?? 0) > 1;
    // An old record shows the balance before later payments, and the status before a withdrawal.
    if (this.isOldFullExtract || isOlder(stamp, newest(seen, listed?.stamp))) return stale();
    if (stamp && stamp > (this.stamps.get(key) ?? '')) this.stamps.set(key, stamp);

    const debt = { ...listing.debt, stamp, ...(isRepeated && { balance: listed?.balance ?? null }) };
    if (listing.certification.is === 'closed' && !held) this.closed.set(key, context.today);
    const doubt = this.findDoubt(listing.debt, { stamp, seen }, row, at);
    const facts: Facts = {
      debt,
      certification: this.certify(listing, held, doubt),
      at,
      fields: extract.fields,
      today: context.today,
      observe: (before) => this.observe(id, before, debt),
    };
    return { is: 'case', id, held, facts, isRepeated };
  }

  private lacksDebtor({ debt, certification }: Facts): boolean {
    return !!this.extract.needsDebtors && certification.is === 'certified' && !debt.debtor;
  }

  /** Adds to the claim system's word what only the state and the whole extract know. */
  private certify({ debt, certification }: Listing, held?: HeldDebt, doubt?: string): Certification {
    if (certification.is === 'closed') return certification;
    if (this.isExcluded(debt.ssn)) return { is: 'barred', reason: ON_EXCLUSION_LIST };
    if (certification.is !== 'certified') return certification;
    if (!held && this.closed.get(canonicalId(debt.id))) return CLOSED;
    return { is: 'certified', doubt: certification.doubt ?? doubt };
  }

  /** Why a record cannot be trusted to be the whole and latest truth. */
  private findDoubt(
    debt: Debt,
    { stamp, seen }: { readonly stamp?: string; readonly seen?: string },
    row: Row,
    at: At,
  ): string | undefined {
    if (debt.stamp && !stamp) {
      at.remark({ severity: 'warning', code: 'date-far-from-run', message: 'is stamped after this run' });
      return 'it is stamped in the future';
    }
    if (seen && !stamp) return 'it has no stamp, so it may be older than the last record';
    if (!stamp && this.corrections.flagIfOvertaken(canonicalId(debt.id), row, at))
      return 'it corrects a row that a newer one has overtaken';
    // A row of which only a decrease went makes nobody wait, but what was unreadable in it may protect the debtor.
    if (!this.isWaiting(row) && this.hasUnreadable(row))
      return 'a record of the debtor is unreadable in part';
    const hasCredit = (debt.balance ?? 0n) > 0n && this.survey.hasCredit(debt.ssn);
    return hasCredit ? HAS_CREDIT : undefined;
  }

  private isWaiting(row: Row): boolean {
    return this.extract.listPersons(row).some((person) => this.run.isWaiting(person));
  }

  private observe(id: string, held: HeldDebt, { balance, stamp }: Debt): HeldDebt {
    if (balance === null) return held;
    const offsets = held.offsets ?? assumeOffsets(held, balance, this.recall(id, held), this.context.today);
    const transactions = this.extract.listTransactions?.(id, held.stamp, stamp);
    return observe({ ...held, offsets }, { balance, day: this.survey.day, transactions }, this.context);
  }

  /** The offsets that were posted within the window. */
  private recall(id: string, { lastOffset }: HeldDebt): Offset[] {
    return Array.from(lastOffset ? this.context.traces.listOffsets(id) : [])
      .filter(({ postedOn }) => this.context.mayBeUnposted(postedOn))
      .map(({ date, amount, reference: trace, postedOn: since }) => ({
        date,
        amount,
        trace,
        since,
        status: 'likely',
      }));
  }

  private add(facts: Facts): Outcome {
    const { context } = this;
    const { id, stamp } = facts.debt;
    const decision = decideNew(facts);
    const doubt = facts.certification.is === 'certified' && facts.certification.doubt;
    if (decision.is === 'filtered' && decision.reason === doubt)
      facts.at.remark({ severity: 'warning', code: 'not-added', message: `not added: ${doubt}` });
    if (decision.is !== 'new') return decision;
    context.send(id, addRecords(decision.held, decision.delinquentSince, this.run.settings.debtType));
    context.debts.set(id, { ...decision.held, site: context.site, stamp });
    return used;
  }

  private change(id: string, held: HeldDebt, facts: Facts): Outcome {
    const decision = decideHeld(held, facts);
    if (decision.is !== 'kept') return decision;
    return this.apply(id, held, decision.held, facts) ? used : filtered(decision.otherwise);
  }

  /** Gives `used` if the row has something that protects the debtor, and otherwise changes nothing. */
  private sendProtective({ id, held, facts }: Case, problem?: string): Outcome | undefined {
    const next = held && protectDebtor(held, facts);
    if (!held || !next || isSameAtTop(held, next)) return undefined;
    this.apply(id, held, next, facts);
    if (!next.active || facts.debt.balance !== null) this.run.openItems.close(UNSENT_WITHDRAWAL, id);
    if (problem) {
      const message = `${problem}, so only a withdrawal or a decrease is sent`;
      facts.at.remark({ severity: 'warning', code: 'repeated-debt', field: facts.fields.id, message });
    }
    return used;
  }

  /** An unreadable row of a withdrawn debt repeats the withdrawal, which does no harm, and so holds nothing up. */
  private restateWithdrawal({ id, held, facts }: Case): Outcome | undefined {
    if (!held || held.closed || facts.certification.is !== 'barred') return undefined;
    this.context.send(id, changeRecords({ ...held, active: true }, held));
    return used;
  }

  /** Sends and stores a change. Returns whether TOP had to be told anything. */
  private apply(id: string, held: HeldDebt, decided: HeldDebt, { debt, fields, at }: Facts): boolean {
    const { context } = this;
    const records = changeRecords(held, decided);
    if (records.length > 0) context.send(id, records);
    const next = context.refundsDue.review(id, { ...decided, site: context.site });
    const stamp = debt.balance === null ? held.stamp : (debt.stamp ?? held.stamp);
    if (!isSame(held, next)) context.debts.set(id, { ...next, stamp });

    if ((next.overCollected ?? 0n) > (held.overCollected ?? 0n)) {
      const message = 'more than is owed seems to be taken, so a refund is due';
      at.remark({ severity: 'warning', code: 'over-collection', field: fields.balance, message });
    }
    if (debt.ssn !== held.ssn) {
      const message = 'differs from the SSN that TOP holds, so the debt is inactive and on the worklist';
      at.remark({ severity: 'warning', code: 'ssn-changed', field: fields.ssn, message });
      context.list('ssn-changed', id, { ...next, owed: debt.balance ?? undefined }, debt.ssn);
    }
    return records.length > 0;
  }
}

function isSameAtTop(first: HeldDebt, second: HeldDebt): boolean {
  return changeRecords(first, second).length === 0;
}

/** A member that is `undefined` is not stored, so it is the same as one that is absent. */
function isSame(before: HeldDebt, after: HeldDebt): boolean {
  return (Object.keys(after) as (keyof HeldDebt)[]).every((key) =>
    isDeepStrictEqual(before[key], after[key]),
  );
}
