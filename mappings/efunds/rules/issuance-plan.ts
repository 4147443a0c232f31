/**
 * Goes through a file of issuances before anything is sent. Each case's rows are judged together, in the order in
 * which they were authorized, so that their order in the file changes nothing.
 */
import type { Issue } from '#sdk/format';
import type { Input, RunContext } from '#sdk/mapping';
import { Review } from '../../shared/review.js';
import { canonicalKey, readClaim, type Claim, type IssuanceContext, type Mention } from './issuance-claim.js';
import { checkLimits, haveSameFacts, type PastIssuance } from './issuance-limits.js';
import { findStatus, isIssuanceId, readIssuance, STATUSES, type IssuanceRow } from './issuance-row.js';
import { LATE_CANCELLATIONS } from './open-items.js';
import { casePrefix, findFate, findIssuanceKey, type Benefit, type Issuance } from './state.js';
import { expire } from './waiting.js';

export interface Verdict extends Mention {
  /** What the rules across rows have to say. */
  readonly issue?: Issue;
  /** One of the rows with this id is refused, whatever becomes of the others. */
  readonly isContested?: boolean;
}

export interface IssuancePlan {
  findVerdict(row: IssuanceRow): Verdict;
}

export function planIssuances(
  rows: Input<IssuanceRow>,
  context: IssuanceContext,
  run: Pick<RunContext, 'spill'>,
): IssuancePlan {
  for (const row of rows.scan({ unchecked: true })) {
    if (row.caseId && isIssuanceId(row.issuanceId)) applyStop(row, context);
  }
  const validRows = run.spill<readonly IssuanceRow[]>();
  for (const row of rows.scan()) validRows.set(row.caseId, [...(validRows.get(row.caseId) ?? []), row]);

  const verdicts = run.spill<Verdict>();
  for (const [caseId, caseRows] of validRows.entries()) {
    const entries = readEntries(caseRows, context);
    for (const [id, verdict] of judgeCase(caseId, entries, context)) verdicts.set(id, verdict);
  }

  return {
    findVerdict(row) {
      const verdict = verdicts.get(canonicalKey(row));
      if (!verdict) throw new Error('the file of issuances changed while it was being read');
      return verdict;
    },
  };
}

/** A cancellation stops its issuance wherever the two stand in the files, and even if the rest of its row is invalid. */
function applyStop(row: IssuanceRow, context: IssuanceContext): void {
  const { state, openItems, today } = context;
  const status = findStatus(row);
  if (status !== STATUSES.Canceled && status !== STATUSES.Rejected) return;
  const key = findIssuanceKey(state, row);
  const fate = findFate(state, key);

  if (status === STATUSES.Rejected) {
    if (fate === undefined || fate === 'waiting') expire(key, context);
  } else if (fate === 'sent') {
    if (state.canceledLate.get(key)) return;
    state.canceledLate.set(key, today);
    openItems.open(LATE_CANCELLATIONS, key, { amount: state.issuances.get(key)?.cents });
  } else if (fate !== 'canceled') {
    state.canceled.set(key, today);
    state.waiting.delete(key);
  }
}

/** One id in a file, with what each of its rows asks for. */
interface Entry {
  readonly id: string;
  readonly mention: Mention;
  readonly claims: readonly Claim[];
}

function readEntries(rows: readonly IssuanceRow[], context: IssuanceContext): Entry[] {
  const byId = new Map<string, [IssuanceRow, ...IssuanceRow[]]>();
  for (const row of rows) byId.set(canonicalKey(row), [row, ...(byId.get(canonicalKey(row)) ?? [])]);

  return Array.from(byId, ([id, twins]) => {
    const key = findIssuanceKey(context.state, twins[0]);
    const mention = { key, isAuthorized: twins.some((row) => findStatus(row) === STATUSES.Authorized) };
    for (const row of twins) rememberIfCanceled(key, row, context);
    return { id, mention, claims: twins.map((row) => readClaim(row, mention, context, reviewQuietly())) };
  });
}

/** What a canceled issuance was decides what may follow it. */
function rememberIfCanceled(key: string, row: IssuanceRow, { state }: IssuanceContext): void {
  if (!state.canceled.get(key) || state.issuances.get(key)) return;
  const issuance = readIssuance(row, reviewQuietly());
  if (issuance) state.issuances.set(key, issuance);
}

/** A row's findings are reported when its turn comes. */
function reviewQuietly(): Review {
  return new Review({ file: '', number: 0, type: '', remark() {} });
}

type NewClaim = Extract<Claim, { issuance: unknown }>;

const CONFLICTING_ROWS: Issue = {
  severity: 'error',
  code: 'issuance-changed',
  field: 'issuanceId',
  message: 'it is in the file more than once, with different values',
};

function judgeCase(
  caseId: string,
  entries: readonly Entry[],
  context: IssuanceContext,
): Map<string, Verdict> {
  const verdicts = new Map<string, Verdict>();
  const candidates: (Entry & NewClaim)[] = [];
  for (const entry of entries) {
    const { id, mention, claims } = entry;
    const [first, ...others] = claims.filter((claim) => 'issuance' in claim);
    const isContested = claims.some((claim) => claim.is === 'answered' && claim.outcome.is === 'rejected');
    const conflicts = first && others.some(({ issuance }) => !agree(first.issuance, issuance));
    verdicts.set(id, { ...mention, isContested, ...(conflicts && { issue: CONFLICTING_ROWS }) });
    if (first && !conflicts) candidates.push({ ...entry, ...first });
  }
  if (candidates.length === 0) return verdicts;

  const past = listPast(caseId, context);
  for (const { id, mention, is, issuance } of candidates.sort(byPrecedence)) {
    const issue = is === 'payable' ? checkLimits(issuance, past, context) : undefined;
    if (issue) verdicts.set(id, { ...mention, issue });
    if (issue?.severity !== 'error') past.push({ ...issuance, fate: 'sent' });
  }
  return verdicts;
}

function agree(first: Issuance & Partial<Benefit>, second: Issuance & Partial<Benefit>): boolean {
  const listDays = ({ parts = [] }: Partial<Benefit>): string =>
    parts.map(({ available }) => available).join();
  return haveSameFacts(first, second) && listDays(first) === listDays(second);
}

/** What FSIS shows as paid comes first, since nothing here can undo it. */
function byPrecedence(first: Entry & NewClaim, second: Entry & NewClaim): number {
  return (
    Number(first.is === 'payable') - Number(second.is === 'payable') ||
    first.issuance.authorized.localeCompare(second.issuance.authorized) ||
    first.id.length - second.id.length ||
    (first.id < second.id ? -1 : 1)
  );
}

function listPast(caseId: string, { state, openItems }: IssuanceContext): PastIssuance[] {
  const prefix = casePrefix(caseId);
  const listKeys = (entries: Iterable<readonly [string, unknown]>) => Array.from(entries, ([key]) => key);
  const notSent = [state.waiting, state.canceled, state.dropped].flatMap((each) =>
    listKeys(each.entries(prefix)),
  );
  const disputed = Array.from(openItems.list(LATE_CANCELLATIONS, prefix), ({ key }) => key);
  return Array.from(state.issuances.entries(prefix), ([key, issuance]) => ({
    ...issuance,
    fate: (notSent.includes(key) && findFate(state, key)) || 'sent',
    isDisputed: disputed.includes(key),
  }));
}
