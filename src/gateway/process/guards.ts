/** A route's `holdIf` and `approval`: whether a translation that has passed must still wait for a person. */
import { formatCents, parseDecimal } from '../../common/values/money.js';
import { plural } from '../../common/values/text.js';
import type { RunResult } from '../../engine/results/result.js';
import { Amounts } from '../../format/validate/amounts.js';
import { listLastTotals, type Guard, type RunTotals } from '../../storage/ledger/held-runs.js';
import type { RouteContext } from '../route-context.js';
import { ONLY_FILE, type Route } from '../routes/route.js';
import type { RoutedOutput, Translation } from './distribute.js';

/** More decimal places than any field has, so that amounts of different layouts compare exactly. */
const SCALE = 40;

export interface GuardHold {
  readonly cause: Guard;
  readonly reason: string;
}

type Limits = NonNullable<Route['holdIf']>;

export const NEEDS_APPROVAL: GuardHold = {
  cause: 'approval',
  reason: 'every file of this route needs approval. Check its totals, then release it',
};

/** The first guard that stops a translation. With `holdAgain` it is stopped even if none does. */
export async function checkGuards(
  context: RouteContext,
  translation: Translation,
  holdAgain?: GuardHold,
): Promise<GuardHold | undefined> {
  const found = await findGuardHold(context, translation);
  if (!holdAgain) return found;
  const { cause = holdAgain.cause, reason = 'check its totals, then release it' } = found ?? {};
  return { cause, reason: `${holdAgain.reason}: ${reason}` };
}

async function findGuardHold(
  context: RouteContext,
  translation: Translation,
): Promise<GuardHold | undefined> {
  const oddities = await listOddities(context, translation);
  if (oddities.length > 0)
    return { cause: 'unusual', reason: `${oddities.join('; ')}. If that is right, release it` };
  return context.route.approval === 'required' ? NEEDS_APPROVAL : undefined;
}

/** Each output is measured by itself, against the last of its kind. */
async function listOddities(
  { ledger, route }: RouteContext,
  { outputs, result }: Translation,
): Promise<string[]> {
  const limits = route.holdIf;
  if (!limits) return [];
  const sent = new Map(outputs.filter(isMeasured).map((output) => [output.name, output]));
  const oddities: string[] = [];
  for (const output of sent.values()) {
    const [last] = await listLastTotals(ledger, route.name, output.name, 1);
    const subject = Object.keys(route.formats.outputs).length > 1 ? `its output ${output.name}` : 'it';
    const found = [
      checkAmount(limits, output, last, hasUnreadAmounts(route, result)),
      checkRecords(limits, countRecords(output), last),
    ];
    for (const oddity of found) if (oddity) oddities.push(`${subject} ${oddity}`);
  }
  return oddities;
}

/** An empty file is a quiet day and moves nothing, unless it would empty the partner's list. */
function isMeasured(output: RoutedOutput): boolean {
  return output.positions.length > 0 && (countRecords(output) !== 0 || output.replacesList);
}

function countRecords({ details, records }: RoutedOutput): number | undefined {
  return details ?? records;
}

/** A format may keep its amount in a text field. A record then passes its checks whatever that field holds. */
function hasUnreadAmounts({ format: id, formats }: Route, { inputs }: RunResult): boolean {
  const format = id === undefined ? undefined : formats.inputs[ONLY_FILE];
  if (!format || !inputs.some(({ unreadableAmounts }) => unreadableAmounts)) return false;
  const amounts = new Amounts(format);
  return !format.records.every((type) => amounts.isNumeric(type));
}

function checkAmount(
  { amountOver, amountChangePercent: percent }: Limits,
  { amount, movesMoney }: RoutedOutput,
  last: RunTotals | undefined,
  isPartial: boolean,
): string | undefined {
  if (amountOver === undefined && percent === undefined) return undefined;
  if (amount === undefined) return movesMoney ? 'moves money, and has no amount to check' : undefined;
  if (isPartial) return 'has amounts that cannot be read, so its total is not known';
  const total = `totals ${formatDollars(amount)}`;
  if (amountOver !== undefined && magnitude(toUnits(amount)) > toUnits(formatCents(amountOver)))
    return `${total}, which is over the limit of ${formatDollars(formatCents(amountOver))}`;
  if (percent === undefined || !last) return undefined;
  if (last.amount === null)
    return `${total}, and transfer ${last.transferId} has no amount to compare it with`;
  const change = describeChange(toUnits(amount), toUnits(last.amount), percent);
  return change && `${total}, ${change} the ${formatDollars(last.amount)} of transfer ${last.transferId}`;
}

function checkRecords(
  { recordsChangePercent: percent }: Limits,
  records: number | undefined,
  last: RunTotals | undefined,
): string | undefined {
  if (percent === undefined) return undefined;
  if (records === undefined) return 'has no TAG at either end, so its records were not counted';
  if (!last) return undefined;
  const count = `has ${plural(records, 'record')}`;
  if (last.records === null) return `${count}, and those of transfer ${last.transferId} were not counted`;
  const change = describeChange(BigInt(records), BigInt(last.records), percent);
  return change && `${count}, ${change} the ${last.records} of transfer ${last.transferId}`;
}

/** Gives words such as `more than 20% above`, or nothing if the change is within the limit. */
function describeChange(present: bigint, earlier: bigint, percent: number): string | undefined {
  const basisPoints = BigInt(Math.round(percent * 100));
  if (magnitude(present - earlier) * 10_000n <= magnitude(earlier) * basisPoints) return undefined;
  return `more than ${percent}% ${present > earlier ? 'above' : 'below'}`;
}

function toUnits(amount: string): bigint {
  const units = parseDecimal(amount, SCALE);
  if (units === undefined) throw new Error('a total is not a decimal number');
  return units;
}

function magnitude(value: bigint): bigint {
  return value < 0n ? -value : value;
}

function formatDollars(amount: string): string {
  return amount.replace(
    /^(-?)(\d+)/,
    (_, sign: string, whole: string) => `${sign}$${BigInt(whole).toLocaleString('en-US')}`,
  );
}
