/** The rules that depend on what a case has had before, in this file or any other. */
import { daysBetween, formatCents, type Issue } from '#sdk/format';
import type { Fate, Issuance } from './state.js';

export interface PastIssuance extends Issuance {
  readonly fate: Fate;
  /** It was canceled after it had gone, and staff have not yet settled that with the vendor. */
  readonly isDisputed?: boolean;
}

interface Situation {
  readonly issuance: Issuance;
  /** What is on the card, or will be. */
  readonly standing: readonly PastIssuance[];
  readonly canceled: readonly PastIssuance[];
  readonly dailyLimit: bigint;
  readonly today: string;
}

/** The first rule that has something to say is the one reported. */
const RULES: readonly ((situation: Situation) => Issue | undefined)[] = [
  notOver365Days,
  originalMustNotStand,
  withinDailyLimit,
  oneSupplementADay,
  oneRegularAMonth,
  supplementAfterCancellation,
  oneInitialAMonth,
  notACopy,
  initialAndRegular,
];

export function checkLimits(
  issuance: Issuance,
  past: readonly PastIssuance[],
  { dailyLimit, today }: Pick<Situation, 'dailyLimit' | 'today'>,
): Issue | undefined {
  const standing = past.filter(({ fate }) => fate === 'sent' || fate === 'waiting');
  const canceled = past.filter(({ fate }) => fate === 'canceled');
  for (const rule of RULES) {
    const issue = rule({ issuance, standing, canceled, dailyLimit, today });
    if (issue) return issue;
  }
  return undefined;
}

const FACTS = ['type', 'reason', 'month', 'cents', 'authorized'] as const;

export function haveSameFacts(first: Issuance, second: Issuance): boolean {
  return FACTS.every((fact) => first[fact] === second[fact]);
}

export function isOver365Days({ authorized }: Issuance, today: string): boolean {
  return daysBetween(authorized, today) > 365;
}

function notOver365Days({ issuance, today }: Situation): Issue | undefined {
  if (!isOver365Days(issuance, today)) return undefined;
  return refuse('over-365-days', 'authorizedDate', 'it was authorized more than 365 days ago');
}

function originalMustNotStand({ issuance, standing }: Situation): Issue | undefined {
  if (!standing.some((original) => original.isDisputed && mayReplace(issuance, original))) return undefined;
  const message =
    'it may replace an issuance that was canceled too late and is still on the card. Settle that one with the ' +
    'vendor, dismiss its open item, and drop this row again';
  return refuse('original-stands', 'issuanceId', message);
}

/** A replacement is for the same month, or it is the same issuance keyed again for the right one. */
function mayReplace(issuance: Issuance, original: Issuance): boolean {
  if (issuance.authorized < original.authorized) return false;
  const isSameType = issuance.type === original.type;
  if (issuance.month === original.month) return isSameType || isKeyed(issuance);
  return isKeyed(issuance) && isSameType && issuance.cents === original.cents;
}

function withinDailyLimit({ issuance, standing, dailyLimit }: Situation): Issue | undefined {
  if (!isKeyed(issuance)) return undefined;
  const total = sumKeyedOn(issuance.authorized, [...standing, issuance]);
  if (total <= dailyLimit) return undefined;
  const message = `it brings what was keyed for the case that day to ${formatCents(total)}, over the limit of ${formatCents(dailyLimit)}`;
  return refuse('daily-limit', 'amount', message);
}

function oneSupplementADay({ issuance, standing }: Situation): Issue | undefined {
  const isRival = (other: Issuance): boolean =>
    isSupplement(other) && other.authorized === issuance.authorized;
  if (!isSupplement(issuance) || !standing.some(isRival)) return undefined;
  return refuse('second-supplement', 'authorizedDate', 'the case already has a supplement keyed on that day');
}

function oneRegularAMonth({ issuance, standing }: Situation): Issue | undefined {
  if (issuance.type !== 'REG' || !allotmentsBeside(issuance, standing).some(({ type }) => type === 'REG'))
    return undefined;
  return refuse('second-regular', 'benefitMonth', 'the case already has a regular issuance for that month');
}

function supplementAfterCancellation({ issuance, canceled }: Situation): Issue | undefined {
  if (!allotmentsBeside(issuance, canceled).some(({ authorized }) => authorized <= issuance.authorized))
    return undefined;
  const message = "that month's regular or initial issuance was canceled, so the next must be a supplement";
  return refuse('supplement-required', 'benefitMonth', message);
}

/** An initial issuance comes in pieces only when it is keyed, and then every piece but one fills its day's limit. */
function oneInitialAMonth({ issuance, standing, dailyLimit }: Situation): Issue | undefined {
  const pieces = [...allotmentsBeside(issuance, standing), issuance].filter(({ type }) => type === 'INT');
  if (issuance.type !== 'INT' || pieces.length === 1) return undefined;
  const short = pieces.filter(
    ({ authorized }) => sumKeyedOn(authorized, [...standing, issuance]) < dailyLimit,
  );
  if (pieces.every(isKeyed) && short.length <= 1) return undefined;
  const message = 'the case already has its initial issuance for that month; anything more is a supplement';
  return refuse('second-initial', 'benefitMonth', message);
}

/** A spreadsheet can change an id beyond recognition, as when it takes 3-1 for a date. */
function notACopy({ issuance, standing }: Situation): Issue | undefined {
  if (!standing.some((other) => haveSameFacts(other, issuance))) return undefined;
  const message = 'the case has an issuance of the same type, month, amount and day under another id';
  return refuse('same-as-another', 'issuanceId', message);
}

function initialAndRegular({ issuance, standing }: Situation): Issue | undefined {
  if (!allotmentsBeside(issuance, standing).some(({ type }) => type !== issuance.type)) return undefined;
  const message = 'the case gets an initial and a regular issuance for one month';
  return { severity: 'warning', code: 'initial-and-regular', field: 'benefitMonth', message };
}

/** The other allotments for the month of an issuance that is itself one. An initial issuance is the first month's. */
function allotmentsBeside(issuance: Issuance, others: readonly Issuance[]): Issuance[] {
  const isAllotment = ({ type }: Issuance): boolean => type === 'REG' || type === 'INT';
  if (!isAllotment(issuance)) return [];
  return others.filter((other) => isAllotment(other) && other.month === issuance.month);
}

function sumKeyedOn(day: string, issuances: readonly Issuance[]): bigint {
  return issuances
    .filter((issuance) => isKeyed(issuance) && issuance.authorized === day)
    .reduce((sum, { cents }) => sum + cents, 0n);
}

function isKeyed({ reason }: Issuance): boolean {
  return reason !== '';
}

function isSupplement(issuance: Issuance): boolean {
  return isKeyed(issuance) && (issuance.type === 'SUP' || issuance.type === 'DIS');
}

function refuse(code: string, field: string, message: string): Issue {
  return { severity: 'error', code, field, message };
}
