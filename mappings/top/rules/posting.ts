import { formatCents, readDate } from '#sdk/format';
import {
  rejected,
  type At,
  type Input,
  type OpenItemKind,
  type Outcome,
  type RunContext,
} from '#sdk/mapping';
import { flagFarDate } from '../../shared/dates.js';
import { postingDays, totals, type DebtCollection, type Post } from '../../shared/debts.js';
import { canonicalId, joinIds } from '../../shared/identity.js';
import { BUSINESS, topCollections, type CollectionValues } from '../formats/collections.js';
import { COLLECTION_DATES, OFFSET, REVERSAL, TOP_DAY } from '../formats/conventions.js';
import { afterOffset, afterReversal, atLeastZero, sum } from './balances.js';
import { RefundsDue } from './refunds-due.js';
import { heldDebts, heldNumbers, type HeldDebt } from './state.js';
import { Traces, type Trace } from './traces.js';
import { openCalendar, updateSettings } from './update-context.js';

export const collectionsInput = {
  format: topCollections,
  amount: 'AMOUNT',
  uses: [
    'TYPE-INDICATOR',
    'TIN',
    'AMOUNT',
    'INDIVIDUAL-OR-BUSINESS',
    'LAST-NAME',
    'FIRST-NAME',
    'DEBT-NUMBER',
    'OFFSET-CYCLE',
    'EFFECTIVE-DATE',
    'TRACE-NUMBER',
    'FEE',
  ],
  usesIfPresent: ['AGENCY-ID', 'SITE-ID'],
} as const;

/** The codes are needed only for debts whose site the state does not know. */
export const collectionSettings = {
  ...updateSettings.pick({ agencyId: true, siteId: true }).partial().shape,
  postingDays,
};

export const UNPOSTED_COLLECTION: OpenItemKind = {
  name: 'unposted-collection',
  title: 'offsets and reversals that were rejected and are not posted',
  alertAfterHours: 72,
};

interface CollectionSettings {
  readonly agencyId?: string;
  readonly siteId?: string;
  readonly postingDays: number;
}

type Collected = DebtCollection & { readonly debtId: string };

/** Posts each of TOP's offsets and reversals once, and keeps TOP's balances in step with them. */
export function postCollections(
  run: RunContext & { readonly settings: CollectionSettings },
  input: Input<CollectionValues>,
  post: Post,
): void {
  const debts = heldDebts(run.state);
  const findNumber = heldNumbers(run);
  const traces = new Traces(run.state);
  const calendar = openCalendar(run.now, run.settings.postingDays);
  const refundsDue = new RefundsDue(run, calendar);
  const isOurs = siteTest(run);
  const sums = totals(run, ['Offsets', 'Reversals', 'Fees on offsets', 'Fees on reversals']);

  const read = (values: CollectionValues): Collected =>
    toCollection(values, findNumber(values['DEBT-NUMBER']) ?? values['DEBT-NUMBER']);

  const isDuplicate = (values: Partial<CollectionValues>): boolean =>
    collectionsInput.uses.every((field) => field === 'FEE' || (values[field] ?? null) !== null) &&
    !!checkRepeat(read(values as CollectionValues), traces);

  // A reversal may stand before its offset, and is judged by that offset all the same.
  const listedOffsets = run.spill<Collected>();
  for (const values of input.scan()) {
    const listed = read(values);
    const trace = canonicalId(listed.reference);
    if (listed.kind === 'payment' && trace && !listedOffsets.get(trace)) listedOffsets.set(trace, listed);
  }

  function handle(values: CollectionValues, at: At): Outcome {
    const collection = read(values);
    const { debtId, kind, date, amount, fee = 0n } = collection;
    if (!date) return rejected('no-date', 'EFFECTIVE-DATE', 'expected a real date as YYYYMMDD');
    const held = debts.get(debtId);
    const listed = listedOffsets.get(canonicalId(collection.reference));
    const refusal =
      checkSite(isOurs(values, held)) ??
      checkRepeat(collection, traces) ??
      (kind === 'reversal'
        ? checkReversal(collection, held, traces, listed)
        : checkOffset(collection, held, traces));
    const outcome = refusal ?? post([collection], at);
    if (outcome.is !== 'used') return outcome;

    const warn = (code: string, field: string, what: string): void =>
      at.remark({ severity: 'warning', code, field, message: `${what}; it is posted all the same` });
    if (held) debts.set(debtId, applyToDebt(held, collection, warn));
    else warn('unknown-debt', 'DEBT-NUMBER', 'the state does not know this debt');
    if (held && isOurs(values, held) === undefined)
      warn('unknown-site', 'SITE-ID', 'the state does not know which site is ours');
    if (kind !== 'reversal' || !listed)
      warnAboutTrace(collection, traces.get(collection.reference, debtId), warn);
    if (hasUntracedTwin(collection, traces))
      warn(
        'possible-duplicate',
        'TRACE-NUMBER',
        'is blank, and another cycle had an offset of this date and amount',
      );
    flagFarDate(date, run.now, COLLECTION_DATES, 'EFFECTIVE-DATE', at);

    traces.notePosted(collection, calendar.today);
    run.openItems.close(UNPOSTED_COLLECTION, itemKey(values));
    sums.add(kind === 'reversal' ? 'Reversals' : 'Offsets', amount);
    sums.add(kind === 'reversal' ? 'Fees on reversals' : 'Fees on offsets', fee);
    return outcome;
  }

  function applyToDebt(held: HeldDebt, collection: Collected, warn: Warn): HeldDebt {
    const { debtId, kind, reference, date, amount } = collection;
    const money = { date, amount, trace: reference || undefined };
    if (kind === 'reversal') {
      if (held.ssn !== collection.ssn) warn('other-debtor', 'TIN', OTHER_DEBTOR);
      refundsDue.noteReversed(debtId, reference, amount);
      return refundsDue.review(debtId, afterReversal(held, money));
    }

    const next = refundsDue.review(debtId, afterOffset(held, money, calendar.today));
    const excess = (next.overCollected ?? 0n) - (held.overCollected ?? 0n);
    if (!held.active) warn('inactive-debt', 'DEBT-NUMBER', 'the debt is inactive, so a refund may be due');
    if (!held.active && date >= (held.withdrawnOn ?? '')) {
      const kept = amount - sum(traces.get(reference, debtId).reversals);
      refundsDue.noteWrongfulOffset(debtId, reference, atLeastZero(kept - atLeastZero(excess)));
    }
    if (excess > 0n || next.balance < 0n) {
      const over = formatCents(next.overCollected ?? -next.balance);
      warn('over-collection', 'AMOUNT', `${over} more than is owed seems to be taken, so a refund is due`);
    }
    return next;
  }

  input.each(handle, {
    // A duplicate is nobody's, since nothing is amiss with the person's other money.
    person: (values) => (isDuplicate(values) ? undefined : values.TIN?.slice(-9)),
    // An offset only credits the person. A reversal charges them, so it waits.
    protect: (values, at, why) =>
      why === 'waiting' && values['TYPE-INDICATOR'] === OFFSET
        ? handle(values as CollectionValues, at)
        : undefined,
    onRejected(values, _at, errors) {
      if (errors.some(({ code }) => code === 'already-posted')) return;
      run.openItems.open(UNPOSTED_COLLECTION, itemKey(values), { amount: values.AMOUNT ?? undefined });
    },
  });
  refundsDue.list();
  sums.report();
}

type Warn = (code: string, field: string, what: string) => void;

const OTHER_DEBTOR = 'the debt was certified under another SSN';

function toCollection(values: CollectionValues, debtId: string): Collected {
  const last = values['LAST-NAME'];
  const first = values['FIRST-NAME'];
  const isBusiness = values['INDIVIDUAL-OR-BUSINESS'] === BUSINESS;
  return {
    source: 'TOP',
    kind: values['TYPE-INDICATOR'] === REVERSAL ? 'reversal' : 'payment',
    debtId,
    ssn: values.TIN.slice(-9),
    lastName: isBusiness ? (last.padEnd(20) + first).trimEnd() : last,
    firstName: isBusiness ? '' : first,
    amount: values.AMOUNT ?? 0n,
    fee: values.FEE ?? undefined,
    date: readDate(values['EFFECTIVE-DATE'], TOP_DAY) ?? '',
    reference: values['TRACE-NUMBER'].trim(),
    cycle: values['OFFSET-CYCLE'],
  };
}

function itemKey(values: Partial<CollectionValues>): string {
  const kind = values['TYPE-INDICATOR'] === REVERSAL ? 'reversal' : 'offset';
  return joinIds(canonicalId(values['DEBT-NUMBER'] ?? ''), canonicalId(values['TRACE-NUMBER'] ?? ''), kind);
}

/**
 * Gives the test of whether a collection is of our agency and site: the debt's, or else those of the settings, or
 * else those of any debt. Its answer is `undefined` where none of them is known.
 */
function siteTest({
  state,
  settings,
}: Pick<RunContext, 'state'> & { readonly settings: CollectionSettings }) {
  let known: Set<string> | undefined;
  function listSites(): Set<string> {
    const sites = new Set<string>();
    for (const [, { site }] of heldDebts(state).entries()) if (site) sites.add(site);
    return sites;
  }

  return (values: Partial<CollectionValues>, held: HeldDebt | undefined): boolean | undefined => {
    const isSite = ([agencyId, siteId]: readonly (string | undefined)[]): boolean =>
      isCode(values['AGENCY-ID'], agencyId) && isCode(values['SITE-ID'], siteId);
    const { agencyId, siteId } = settings;
    if (!isSite([agencyId, siteId])) return false;
    if (held?.site) return isSite(held.site.split('/'));
    if (agencyId && siteId) return true;
    known ??= listSites();
    return known.size > 0 ? [...known].some((site) => isSite(site.split('/'))) : undefined;
  };
}

/** A collection has two columns for a code that has eight in an update, so a longer code is compared by its start. */
function isCode(reported: string | undefined, ours: string | undefined): boolean {
  if (!reported || !ours) return true;
  return [ours, ours.slice(0, 2)].some((code) => canonicalId(code) === canonicalId(reported));
}

function checkSite(isOurs: boolean | undefined): Outcome | undefined {
  if (isOurs !== false) return undefined;
  return rejected('other-site', 'SITE-ID', 'the money is of another agency or site than the debt');
}

function checkRepeat(collection: Collected, traces: Traces): Outcome | undefined {
  const { kind, reference, debtId, date, amount } = collection;
  const duplicate = (when: string): Outcome => {
    const message = `a duplicate: this ${kind === 'reversal' ? kind : 'offset'} was already posted${when}`;
    return rejected('already-posted', 'TRACE-NUMBER', message);
  };
  const postedOn = traces.findPosted(collection);
  if (postedOn) return duplicate(` on ${postedOn}`);
  const { offset, reversals } = traces.get(reference, debtId);
  const earlier = kind === 'reversal' ? reversals : [offset];
  const isRepeat = earlier.some((each) => each?.date === date && each.amount === amount);
  return isRepeat ? duplicate(', in another cycle') : undefined;
}

/** A trace number is unique to one offset, and an offset pays only the debt of the person it was taken from. */
function checkOffset(
  { reference, debtId, ssn }: Collected,
  held: HeldDebt | undefined,
  traces: Traces,
): Outcome | undefined {
  if (traces.get(reference, debtId).offset || traces.belongsElsewhere(reference, debtId))
    return rejected('trace-reused', 'TRACE-NUMBER', 'was already posted with another debt, date or amount');
  return held && held.ssn !== ssn ? rejected('other-debtor', 'TIN', OTHER_DEBTOR) : undefined;
}

/** A reversal charges back no more than its offset took, to the same debt and person. `listed` is the offset in this file. */
function checkReversal(
  { reference, debtId, ssn, amount }: Collected,
  held: HeldDebt | undefined,
  traces: Traces,
  listed: Collected | undefined,
): Outcome | undefined {
  const { offset: posted, reversals, refunds } = traces.get(reference, debtId);
  const isListedElsewhere = !posted && !!listed && listed.debtId !== debtId;
  if (isListedElsewhere || traces.belongsElsewhere(reference, debtId))
    return rejected('other-debt', 'TRACE-NUMBER', 'reverses an offset that was taken for another debt');
  const offset = posted ?? listed;
  if (!offset) return undefined;
  if (held && held.ssn !== ssn) return rejected('other-debtor', 'TIN', OTHER_DEBTOR);
  const left = offset.amount - sum(reversals) - sum(refunds);
  if (amount <= left) return undefined;
  return rejected(
    'exceeds-offset',
    'AMOUNT',
    `is more than the ${formatCents(left)} that is left of the offset`,
  );
}

function hasUntracedTwin({ kind, reference, debtId, date, amount }: Collected, traces: Traces): boolean {
  if (kind !== 'payment' || reference !== '') return false;
  return Array.from(traces.listOffsets(debtId)).some(
    (other) => other.date === date && other.amount === amount,
  );
}

function warnAboutTrace({ kind, amount }: Collected, { offset, reversals }: Trace, warn: Warn): void {
  if (kind === 'reversal' && !offset)
    warn('unknown-offset', 'TRACE-NUMBER', 'reverses an offset that the state does not know');
  if (kind !== 'reversal' && sum(reversals) > amount)
    warn('exceeds-offset', 'AMOUNT', 'is less than what was reversed under its trace number before it came');
}
