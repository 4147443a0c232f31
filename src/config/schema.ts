import { z } from 'zod';
import { customKeys } from '../catalog/registry/entries.js';
import { ledgerSchema } from './ledger-location.js';
import { alertsSchema, holidaysSchema } from './alerts.js';
import { consoleSchema } from './console.js';
import { retentionSchema, timeZone } from './values.js';
import { routeSchema } from './route.js';
import { partnersSchema, remotesSchema, sftpSchema } from './sftp.js';

const routesSchema = z.record(z.string().regex(/^[A-Za-z0-9][\w.-]*$/), routeSchema, {
  error: (issue) =>
    issue.code === 'invalid_key' ? 'a route\'s name has only letters, digits, ".", "_" and "-"' : undefined,
});

export const configSchema = z.strictObject({
  timeZone: timeZone.default(() => Intl.DateTimeFormat().resolvedOptions().timeZone),
  logLevel: z.enum(['debug', 'info', 'warn', 'error']).default('info'),
  ledger: ledgerSchema.optional(),
  sftp: sftpSchema.optional(),
  console: consoleSchema.optional(),
  partners: partnersSchema.default({}),
  remotes: remotesSchema.default({}),
  ...customKeys,
  routes: routesSchema.default({}),
  holidays: holidaysSchema.default([]),
  alerts: alertsSchema.prefault({}),
  retention: retentionSchema.prefault({}),
});

export type Config = z.output<typeof configSchema>;
