import { expect, it } from 'vitest';
import { alertsSchema } from '../../src/config/alerts.js';
import { openChannels } from '../../src/gateway/alerts/channels.js';
import { sendTest } from '../../src/gateway/alerts/notify.js';
import { mailServer } from './receivers.js';

it('names a recipient that the mail server refuses, and still reaches the others', async () => {
  const server = await mailServer();
  const email = { ...server.config, to: ['ops@example.gov', 'nobody@example.gov'] };
  const [channel] = openChannels('/', alertsSchema.parse({ email }));
  expect(await sendTest(channel!, 'UTC')).toBe('the mail server refused nobody@example.gov');
  expect(server.mails).toHaveLength(1);
});
