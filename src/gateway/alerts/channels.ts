import type { Alert, Notice } from '../../storage/ledger/alerts.js';
import type { AlertsConfig } from '../../config/alerts.js';
import { emailChannel } from './email.js';
import { webhookChannel } from './webhook.js';

/** That an alert was raised, or has cleared; or an operator's test. */
export interface News extends Pick<Alert, 'route' | 'transferId' | 'message'> {
  readonly token: string;
  readonly status: Notice['status'] | 'test';
  readonly alertId: number | null;
  readonly kind: Alert['kind'] | 'test';
  readonly at: string;
  readonly resolution: string | null;
}

export interface Channel {
  readonly name: Notice['channel'];
  /** Of so many that are waiting, how many to send as one message. */
  batchOf(waiting: number): number;
  /** Resolves once the receiver has accepted them. Its errors name no secret. */
  send(news: readonly [News, ...News[]], timeZone: string): Promise<void>;
}

/** Reads the secrets, and throws a `UsageError` if one is missing. It opens no connection. */
export function openChannels(home: string, { email, webhook }: AlertsConfig): Channel[] {
  return [...(email ? [emailChannel(home, email)] : []), ...(webhook ? [webhookChannel(home, webhook)] : [])];
}
