import { wallTime } from '../../common/values/dates.js';
import type { AlertKind, AlertRow } from '../../storage/database/alert-tables.js';
import {
  endAlert,
  insertAlert,
  listActiveAlerts,
  raiseAlert,
  rewordAlert,
} from '../../storage/ledger/alerts.js';
import type { Route } from '../routes/route.js';
import type { Services } from '../route-context.js';

/** Something that is wrong now. */
export interface Condition {
  /** Identifies the condition: the same each time that it is found, on every node. */
  readonly key: string;
  readonly kind: AlertKind;
  readonly route?: string | null;
  readonly transferId?: number | null;
  readonly message: string;
  /** How long it must last before its alert is raised. */
  readonly graceMs?: number;
  /** When it began, if that is known to be before it was first found. */
  readonly since?: string;
  /** Its alert takes each new message, without being sent again. */
  readonly isReworded?: boolean;
}

export type AlertContext = Pick<Services, 'home' | 'config' | 'ledger' | 'now' | 'log'>;

/** Looks for one family of conditions. */
interface AlertCheck {
  /** Names the check in the ledger. */
  readonly scope: string;
  /** Finds all present conditions. `active` has the alerts of those that were found before. */
  find(active: readonly AlertRow[]): Promise<readonly Condition[]>;
  /** Says why an alert's condition is no longer found. */
  explainEnd(alert: AlertRow): Promise<string> | string;
}

export type CreateCheck = (context: AlertContext, routes: readonly Route[]) => AlertCheck;

export const CHANNELS = ['email', 'webhook'] as const;

/** The condition of an alert, for a check that finds it unchanged. */
export function stillActive({ standingKey, kind, route, transferId, message }: AlertRow): Condition {
  return { key: standingKey ?? '', kind, route, transferId, message };
}

/** An instant as `2026-03-02 09:30`. */
export function describeInstant(instant: Date | string, timeZone: string): string {
  return wallTime(new Date(instant), timeZone).slice(0, -3).replace('T', ' ');
}

/** Runs a check, and raises and clears its alerts to match. Each change is conditional, so many nodes may do this at once. */
export async function updateAlerts(context: AlertContext, check: AlertCheck): Promise<void> {
  // The alerts are read before the check runs, so that a slow node cannot clear one that is newer than what it saw.
  const active = await listActiveAlerts(context.ledger, check.scope);
  const conditions = new Map((await check.find(active)).map((condition) => [condition.key, condition]));
  for (const alert of active) {
    if (!conditions.has(alert.standingKey ?? '')) await end(context, alert, check);
  }
  const known = new Map(active.map((alert) => [alert.standingKey, alert]));
  for (const condition of conditions.values()) {
    const alert = known.get(condition.key) ?? (await begin(context, condition, check.scope));
    if (alert?.raisedAt === null) await raiseAfterGrace(context, alert, condition);
    else if (alert && condition.isReworded && alert.message !== redact(condition.message))
      await rewordAlert(context.ledger, alert.id, redact(condition.message));
  }
}

function begin(
  { ledger, now }: AlertContext,
  condition: Condition,
  scope: string,
): Promise<AlertRow | undefined> {
  const { key, kind, route, transferId, since = now().toISOString() } = condition;
  const message = redact(condition.message);
  return insertAlert(ledger, { standingKey: key, scope, kind, route, transferId, message, since });
}

async function raiseAfterGrace(context: AlertContext, alert: AlertRow, condition: Condition): Promise<void> {
  const { ledger, config, log } = context;
  const now = context.now();
  if (condition.graceMs && now.getTime() - Date.parse(alert.since) < condition.graceMs) return;
  const message = redact(condition.message);
  const channels = CHANNELS.filter((channel) => config.alerts[channel]);
  if (await raiseAlert(ledger, alert.id, { raisedAt: now.toISOString(), message }, channels))
    log.warn(logFields(alert), `alert ${alert.id}: ${message}`);
}

async function end({ ledger, now, log }: AlertContext, alert: AlertRow, check: AlertCheck): Promise<void> {
  const resolution = redact(await check.explainEnd(alert));
  if (await endAlert(ledger, alert.id, now(), resolution))
    log.info(logFields(alert), `alert ${alert.id} is cleared: ${resolution}`);
}

/** Masks control characters and anything shaped like an SSN. Senders choose file names, and alerts leave the machine. */
function redact(message: string): string {
  return message
    .replace(/(?<!\d)\d{3}([- ]?)\d\d\1\d{4}(?!\d)/g, '#########')
    .replace(/[\p{Cc}\p{Bidi_Control}]/gu, '?');
}

function logFields({ id, kind, route }: AlertRow): object {
  return { alert: id, kind, route: route ?? undefined };
}
