import { hostname } from 'node:os';
import { readKeyFile, readSecret } from '../../common/yaml/secrets.js';
import { isLoopback, type EmailConfig } from '../../config/alerts.js';
import type { Channel, News } from './channels.js';
import { describeInstant } from './trouble.js';
import { headlineOf, storyOf } from './wording.js';

const PORTS = { starttls: 587, implicit: 465, none: 25 } as const;
const TIMEOUT_MS = 15_000;
/** When more than this many are waiting they go as one message, so that a flood does not bury the inbox. */
const MOST_ONE_BY_ONE = 10;

export function emailChannel(home: string, config: EmailConfig): Channel {
  const { host, user, password, ca, from, to } = config;
  const tls = config.tls ?? (isLoopback(host) ? 'none' : 'starttls');
  const options = {
    host,
    port: config.port ?? PORTS[tls],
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
    batchOf: (waiting) => (waiting > MOST_ONE_BY_ONE ? waiting : 1),
    async send(news, timeZone) {
      const { createTransport } = await import('nodemailer');
      const [first] = news;
      const parts = news.map((each) => describe(each, timeZone));
      await createTransport(options).sendMail({
        from,
        to,
        subject: news.length === 1 ? headlineOf(first) : digestHeadline(news),
        text: `${parts.join('\n\n')}\n\nSent by the gateway on ${hostname()}.\n`,
        messageId: `<${first.token}.${news.length}@${from.split('@')[1]}>`,
        headers: { 'Auto-Submitted': 'auto-generated' },
      });
    },
  };
}

function describe(news: News, timeZone: string): string {
  const { at, status, transferId } = news;
  const advice = status === 'raised' && transferId !== null ? [`See: crossdock log show ${transferId}`] : [];
  return [headlineOf(news), `${describeInstant(at, timeZone)} (${timeZone})`, storyOf(news), ...advice].join(
    '\n',
  );
}

function digestHeadline(news: readonly News[]): string {
  const raised = news.filter(({ status }) => status === 'raised').length;
  return `Crossdock alerts: ${raised} raised, ${news.length - raised} cleared`;
}
