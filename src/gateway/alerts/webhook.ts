import { UsageError } from '../../common/errors/errors.js';
import { readSecret } from '../../common/yaml/secrets.js';
import { isWebAddress, WEB_ADDRESS_RULE, type WebhookConfig } from '../../config/alerts.js';
import type { Channel, News } from './channels.js';
import { headlineOf, storyOf } from './wording.js';

const TIMEOUT_MS = 15_000;

export function webhookChannel(home: string, config: WebhookConfig): Channel {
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
    batchOf: () => 1,
    async send([news]) {
      const response = await fetch(url, {
        method: 'POST',
        headers,
        body: JSON.stringify(bodyOf(news)),
        // An alert goes only where the config says.
        redirect: 'manual',
        signal: AbortSignal.timeout(TIMEOUT_MS),
      }).catch((error: Error) => {
        const { code, message } = (error.cause ?? error) as NodeJS.ErrnoException;
        throw new Error(`${new URL(url).host} cannot be reached: ${message || code}`);
      });
      await response.body?.cancel();
      if (!response.ok) throw new Error(`${new URL(url).host} answered ${response.status}`);
    },
  };
}

/** These keys are fixed. `text` is what chat services show, and they would obey markup in a file's name. */
function bodyOf(news: News): object {
  const {
    token: id,
    alertId: alert,
    status,
    kind,
    route,
    transferId: transfer,
    at,
    message,
    resolution,
  } = news;
  const text = `${headlineOf(news)}\n${storyOf(news)}`.replace(/[<>[\]@]/g, '_');
  return { id, alert, status, kind, route, transfer, at, message, resolution, text };
}
