import { hostname } from 'node:os';
import { UsageError } from '../../common/errors/errors.js';
import { readKeyFile, readSecret } from '../../common/yaml/secrets.js';
import {
  isLoopback,
  isWebAddress,
  WEB_ADDRESS_RULE,
  type AlertsConfig,
  type EmailConfig,
  type WebhookConfig,
} from '../../config/alerts.js';
import type { ChannelName, NotificationRow } from '../../storage/database/alert-tables.js';
import type { Alert } from '../../storage/ledger/alerts.js';
import { describeInstant } from './conditions.js';

const TIMEOUT_MS = 15_000;
const SMTP_PORTS = { starttls: 587, implicit: 465, none: 25 } as const;
/** When more notifications than this are pending they go in one e-mail, so that a flood does not bury the inbox. */
const MOST_SINGLE_MAILS = 10;

/** Says that an alert was raised or has cleared, or is an operator's test. */
export interface Notification extends Pick<Alert, 'route' | 'transferId' | 'message' | 'resolution'> {
  readonly token: string;
  readonly status: NotificationRow['status'] | 'test';
  readonly alertId: number | null;
  readonly kind: Alert['kind'] | 'test';
  readonly at: string;
}

export interface Channel {
  readonly name: ChannelName;
  /** How many of the pending notifications to send as one message. */
  batchSize(pending: number): number;
  /** Resolves once the receiver has accepted them, to the recipients that it refused. Its errors quote no secret. */
  send(
    notifications: readonly [Notification, ...Notification[]],
    timeZone: string,
  ): Promise<readonly string[]>;
}

/** Reads the secrets, and throws a `UsageError` if one is missing. It opens no connection. */
export function openChannels(home: string, { email, webhook }: AlertsConfig): Channel[] {
  return [...(email ? [emailChannel(home, email)] : []), ...(webhook ? [webhookChannel(home, webhook)] : [])];
}

function emailChannel(home: string, config: EmailConfig): Channel {
  const { host, user, password, ca, from, to } = config;
  const tls = config.tls ?? (isLoopback(host) ? 'none' : 'starttls');
  const options = {
    host,
    port: config.port ?? SMTP_PORTS[tls],
    secure: tls === 'implicit',
    requireTLS: tls === 'starttls',
    ignoreTLS: tls === 'none',
    tls: ca === undefined ? {} : { ca: readKeyFile(home, ca, 'alerts.email.ca') },
    auth: password && { user, pass: readSecret(home, password, 'alerts.email.password') },
    dnsTimeout: TIMEOUT_MS,
    connectionTimeout: TIMEOUT_MS,
    greetingTimeout: TIMEOUT_MS,
    socketTimeout: TIMEOUT_MS,
  };
  return {
    name: 'email',
    batchSize: (pending) => (pending > MOST_SINGLE_MAILS ? pending : 1),
    async send(batch, timeZone) {
      const { createTransport } = await import('nodemailer');
      const [first] = batch;
      const parts = batch.map((each) => toParagraph(each, timeZone));
      const { rejected } = await createTransport(options).sendMail({
        from,
        to,
        subject: batch.length === 1 ? headline(first) : digestHeadline(batch),
        text: `${parts.join('\n\n')}\n\nSent by the gateway on ${hostname()}.\n`,
        messageId: `<${first.token}.${batch.length}@${from.split('@')[1]}>`,
        headers: { 'Auto-Submitted': 'auto-generated' },
      });
      return rejected.map(String);
    },
  };
}

function toParagraph(notification: Notification, timeZone: string): string {
  const { at, status, transferId } = notification;
  const advice = status === 'raised' && transferId !== null ? [`See: crossdock log show ${transferId}`] : [];
  return [
    headline(notification),
    `${describeInstant(at, timeZone)} (${timeZone})`,
    details(notification),
    ...advice,
  ].join('\n');
}

function digestHeadline(batch: readonly Notification[]): string {
  const raised = batch.filter(({ status }) => status === 'raised').length;
  return `Crossdock alerts: ${raised} raised, ${batch.length - raised} cleared`;
}

function webhookChannel(home: string, config: WebhookConfig): Channel {
  const url =
    typeof config.url === 'string' ? config.url : readSecret(home, config.url, 'alerts.webhook.url');
  if (!isWebAddress(url)) throw new UsageError(`alerts.webhook.url: ${WEB_ADDRESS_RULE}`);
  const token = config.token && readSecret(home, config.token, 'alerts.webhook.token');
  // Checked here, because fetch would quote a bad header in its error.
  if (token !== undefined && !/^[!-~]+$/.test(token))
    throw new UsageError('alerts.webhook.token: expected one word of printable ASCII');
  const headers = { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }) };
  return {
    name: 'webhook',
    batchSize: () => 1,
    async send([notification]) {
      const response = await fetch(url, {
        method: 'POST',
        headers,
        body: JSON.stringify(toWebhookBody(notification)),
        // An alert goes only where the config says.
        redirect: 'manual',
        signal: AbortSignal.timeout(TIMEOUT_MS),
      }).catch((error: Error) => {
        const { code, message } = (error.cause ?? error) as NodeJS.ErrnoException;
        throw new Error(`${new URL(url).host} cannot be reached: ${message || code}`);
      });
      await response.body?.cancel();
      if (!response.ok) throw new Error(`${new URL(url).host} answered ${response.status}`);
      return [];
    },
  };
}

/** Receivers depend on these keys. Chat services show `text`, so it has no markup that a file's name could bring in. */
function toWebhookBody(notification: Notification): object {
  const { token, alertId, status, kind, route, transferId, at, message, resolution } = notification;
  const text = `${headline(notification)}\n${details(notification)}`.replace(/[<>[\]@]/g, '_');
  return {
    id: token,
    alert: alertId,
    status,
    kind,
    route,
    transfer: transferId,
    at,
    message,
    resolution,
    text,
  };
}

const HEADLINES: Readonly<Record<Notification['kind'], string>> = {
  overdue: 'a file is overdue',
  uncollected: 'a file has not been collected',
  held: 'a file is held',
  unconfirmed: 'a delivery is unconfirmed',
  skipped: 'records were skipped',
  'left-alone': 'a file is unclaimed',
  'open-items': 'open items are overdue',
  failing: 'transfers keep failing',
  disk: 'a disk is filling',
  test: 'alerts reach you',
};

/** The subject line. It holds no text that a file's sender chose. */
function headline({ status, alertId, kind, route }: Notification): string {
  const what = status === 'test' ? status : `alert ${alertId}${status === 'cleared' ? ' cleared' : ''}`;
  return `Crossdock ${what}: ${route === null ? '' : `${route}: `}${HEADLINES[kind]}`;
}

function details({ message, resolution }: Notification): string {
  return resolution === null ? message : `Cleared: ${resolution}.\nThe alert was: ${message}`;
}
