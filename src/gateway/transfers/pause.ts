/** Pausing one route or one partner. As under the pause of everything, files are still received and translated. */
import { didYouMean } from '../../common/errors/nearest.js';
import { belongsTo, describeEndpoint, type Endpoint } from '../../config/endpoint.js';
import type { Config } from '../../config/schema.js';
import type { Pause } from '../../storage/database/guard-tables.js';
import type { Delivery, Ledger } from '../../storage/database/tables.js';
import { recordDecision, type Decision } from '../../storage/ledger/audit.js';
import { atomically } from '../../storage/ledger/changes.js';
import { deletePause, listPauses, savePause, type PauseTarget } from '../../storage/ledger/pause.js';
import { describeInstant, type AlertContext } from '../alerts/conditions.js';
import type { Route } from '../routes/route.js';
import { Refused } from './operations.js';

type PauseContext = Pick<AlertContext, 'home' | 'ledger' | 'now'>;

/** Pauses a route or a partner. Pausing it again replaces the reason and the end. */
export async function pause(
  ledger: Ledger,
  config: Config,
  { kind, name }: PauseTarget,
  decision: Decision,
  until?: Date,
): Promise<Pause> {
  const target = `${kind} ${name}`;
  const known = Object.keys(kind === 'route' ? config.routes : { ...config.partners, ...config.remotes });
  if (!known.includes(name)) throw new Refused(`there is no ${target}${didYouMean(name, known)}`);
  if (until && until <= decision.at)
    throw new Refused(`${target} cannot be paused: ${describeInstant(until, config.timeZone)} has passed`);
  const { who, why: reason, at } = decision;
  const paused = { kind, name, who, reason, since: at.toISOString(), until: until?.toISOString() ?? null };
  await atomically(ledger, async (trx) => {
    await savePause(trx, paused);
    const message = describePause(paused, config.timeZone);
    await recordDecision(trx, decision, { action: 'paused', target, message });
  });
  return paused;
}

export function resume(ledger: Ledger, { kind, name }: PauseTarget, decision: Decision): Promise<void> {
  const target = `${kind} ${name}`;
  return atomically(ledger, async (trx) => {
    if (!(await deletePause(trx, { kind, name }, decision.at)))
      throw new Refused(`${target} cannot be resumed: it has no pause of its own`);
    await recordDecision(trx, decision, { action: 'resumed', target, message: `${target} is resumed` });
  });
}

/** Such as `route dor is paused until 2026-03-03 06:00`. */
export function describePause({ kind, name, until }: Pause, timeZone: string): string {
  return `${kind} ${name} is paused${until === null ? '' : ` until ${describeInstant(until, timeZone)}`}`;
}

/** The pause that stops all of a route's files: its own, its sender's, or those of all who receive them. */
export async function findRoutePause(context: PauseContext, route: Route): Promise<Pause | undefined> {
  const pauses = await listPauses(context.ledger, context.now());
  const byDestination = route.to
    .filter(({ reports }) => !reports)
    .map((target) => pickPause(context.home, pauses, route, target));
  return byDestination.every(Boolean) ? byDestination[0] : undefined;
}

/** The pause that stops one delivery. A partner's pause leaves the route's other destinations alone. */
export async function findDeliveryPause(
  { home, ledger, now }: PauseContext,
  route: Route,
  { destination, position }: Delivery,
): Promise<Pause | undefined> {
  const target = route.to.find((each) => describeEndpoint(each) === destination) ?? route.to[position];
  return pickPause(home, await listPauses(ledger, now()), route, target);
}

function pickPause(
  home: string,
  pauses: readonly Pause[],
  route: Route,
  target: Endpoint | undefined,
): Pause | undefined {
  const endpoints = target ? [route.from, target] : [route.from];
  return pauses.find(({ kind, name }) =>
    kind === 'route' ? name === route.name : endpoints.some((endpoint) => belongsTo(home, endpoint, name)),
  );
}
