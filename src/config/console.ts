import { z } from 'zod';
import { secretSchema } from '../common/yaml/secrets.js';
import { ROLES } from './roles.js';
import { byteSize, partnersSchema, sftpSchema } from './sftp.js';
import { duration, someText } from './values.js';

const proxySchema = z
  .strictObject({
    addresses: partnersSchema.valueType.shape.allow.unwrap(),
    userHeader: z
      .string()
      .regex(/^[\w-]+$/, 'expected the name of a header, such as X-Remote-User')
      .optional(),
    defaultRole: z.enum(ROLES).optional(),
    secret: secretSchema.optional(),
  })
  .refine(({ userHeader, defaultRole, secret }) => userHeader ?? !(defaultRole ?? secret), {
    message: 'defaultRole and secret go with userHeader',
  });

export const consoleSchema = z.strictObject({
  listen: sftpSchema.shape.listen.unwrap().prefault('127.0.0.1:8080'),
  tls: z.strictObject({ certificate: someText, key: secretSchema }).optional(),
  proxy: proxySchema.optional(),
  idleTimeout: duration.refine((ms) => ms >= 60_000, 'expected 1m or more').prefault('30m'),
  maxUpload: byteSize.prefault('2GB'),
  metrics: z.enum(['local', 'open', 'signed-in']).default('local'),
});

export type ConsoleConfig = z.output<typeof consoleSchema>;
