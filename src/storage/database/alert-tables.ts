import type { Generated, Selectable } from 'kysely';

export type AlertKind =
  | 'overdue'
  | 'uncollected'
  | 'held'
  | 'unconfirmed'
  | 'skipped'
  | 'left-alone'
  | 'failing'
  | 'disk'
  | 'open-items';

/** One occurrence of a condition: first seen, raised once it has lasted long enough, and then cleared. */
interface AlertsTable {
  id: Generated<number>;
  /** The condition's key while it is active, and `null` afterwards. It is unique, so a condition has one alert. */
  standingKey: string | null;
  /** The check that found the condition. Only that check may clear it. */
  scope: string;
  kind: AlertKind;
  route: string | null;
  transferId: number | null;
  message: string;
  since: string;
  raisedAt: string | null;
  /** A dismissed alert is cleared while its condition is still active. */
  clearedAt: string | null;
  resolution: string | null;
}

/** A notification of one channel, pending or sent. */
interface NoticesTable {
  id: Generated<number>;
  alertId: number;
  status: 'raised' | 'cleared';
  channel: 'email' | 'webhook';
  /** The same in every attempt, so that a receiver can recognize a repeat. */
  token: string;
  attempts: Generated<number>;
  /** With `error`, the end of a back-off. Without, the time until which the node that is sending it has its claim. */
  dueAt: string | null;
  error: string | null;
  sentAt: string | null;
}

export interface AlertTables {
  alerts: AlertsTable;
  notices: NoticesTable;
}

export type AlertRow = Selectable<AlertsTable>;
export type NotificationRow = Selectable<NoticesTable>;
export type ChannelName = NoticesTable['channel'];
