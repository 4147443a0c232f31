import { z } from 'zod';
import { isRealDay } from '../common/values/dates.js';
import { secretSchema } from '../common/yaml/secrets.js';
import { byteSize, portNumber } from './sftp.js';
import { duration, oneOrMore, someText, timeOfDay, timeZone, weekday } from './values.js';

export const US_FEDERAL = 'us-federal';
const A_LEAP_YEAR = '2000';

export const holidaysSchema = z.array(
  z
    .string()
    .refine(
      (day) => day === US_FEDERAL || isRealDay(day) || isRealDay(`${A_LEAP_YEAR}-${day}`),
      `expected a day such as 2026-11-27, one of every year such as 12-24, or ${US_FEDERAL}`,
    ),
);

export const expectSchema = z
  .strictObject({
    by: oneOrMore(timeOfDay).optional(),
    days: oneOrMore(weekday).optional(),
    timeZone: timeZone.optional(),
    holidays: holidaysSchema.optional(),
    ahead: duration.optional(),
    collectedWithin: duration.optional(),
  })
  .refine(
    ({ by, collectedWithin }) => by ?? collectedWithin !== undefined,
    'give by, collectedWithin or both',
  )
  .refine(
    ({ by, collectedWithin: _within, ...rest }) => by ?? Object.keys(rest).length === 0,
    'days, timeZone, holidays and ahead go with by',
  );

const address = z
  .string()
  .regex(/^[\w.!#$%&'*+/=?^`{|}~-]+@[\w.-]+$/, 'expected one address, such as ops@example.gov');

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[?::1\]?)$/.test(host);
}

const emailSchema = z
  .strictObject({
    host: someText,
    port: portNumber.optional(),
    tls: z.enum(['starttls', 'implicit', 'none']).optional(),
    ca: someText.optional(),
    user: someText.optional(),
    password: secretSchema.optional(),
    from: address,
    to: oneOrMore(address),
  })
  .refine(({ user, password }) => !user === !password, 'user and password go together')
  .refine(
    ({ host, tls, password }) => !password || tls !== 'none' || isLoopback(host),
    'a password is not sent to another machine without TLS',
  );

export const WEB_ADDRESS_RULE = 'expected an https:// or http:// address, without a user or password in it';

export function isWebAddress(text: string): boolean {
  if (!URL.canParse(text)) return false;
  const { protocol, username, password } = new URL(text);
  return /^https?:$/.test(protocol) && !username && !password;
}

const webhookSchema = z.strictObject({
  url: z.union([z.string().refine(isWebAddress, WEB_ADDRESS_RULE), secretSchema], {
    error: `${WEB_ADDRESS_RULE}, or { file: PATH } or { env: NAME }`,
  }),
  token: secretSchema.optional(),
});

const diskFloor = z.union(
  [
    z
      .string()
      .regex(/^\d\d? ?%$/)
      .transform((text) => ({ percent: parseInt(text) })),
    byteSize.transform((bytes) => ({ bytes })),
  ],
  { error: 'expected a share such as 10%, or a size such as 20GB' },
);

export const alertsSchema = z.strictObject({
  email: emailSchema.optional(),
  webhook: webhookSchema.optional(),
  leftAloneFor: duration.prefault('1h'),
  failingFor: duration.prefault('15m'),
  minFreeDisk: diskFloor.prefault('5%'),
});

export type AlertsConfig = z.output<typeof alertsSchema>;
export type EmailConfig = z.output<typeof emailSchema>;
export type WebhookConfig = z.output<typeof webhookSchema>;
