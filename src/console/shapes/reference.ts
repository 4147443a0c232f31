import { z } from 'zod';
import { count, instant } from './common.js';

export const formatSummary = z.object({
  id: z.string(),
  title: z.string(),
  provenance: z.enum(['published', 'derived', 'provisional']),
  encoding: z.string(),
  framing: z.string(),
  lengths: z.array(count),
});
export type FormatSummary = z.output<typeof formatSummary>;

const layoutField = z.object({
  name: z.string(),
  start: count,
  length: count,
  picture: z.string(),
  personal: z.boolean(),
  notes: z.array(z.string()),
});

export const formatDetails = formatSummary.extend({
  source: z.string().optional(),
  datasetName: z.string().optional(),
  assumptions: z.array(z.string()).readonly(),
  records: z.array(
    z.object({ name: z.string(), role: z.string(), length: count, fields: z.array(layoutField) }),
  ),
});
export type FormatDetails = z.output<typeof formatDetails>;

const visit = z.object({ at: instant, address: z.string(), detail: z.string().nullable() });

const partner = z.object({
  name: z.string(),
  keys: z.array(z.object({ type: z.string(), fingerprint: z.string() })),
  hasPassword: z.boolean(),
  allow: z.array(z.string()),
  routes: z.array(z.string()),
  lastSignIn: visit.nullable(),
  lastRefusal: visit.nullable(),
  waiting: z.array(
    z.object({ transferId: count, name: z.string().nullable(), deliveredAt: instant.nullable() }),
  ),
  moreWaiting: z.boolean(),
});
export type Partner = z.output<typeof partner>;

const remote = z.object({
  name: z.string(),
  address: z.string(),
  fingerprints: z.array(z.string()),
  routes: z.array(z.string()),
});

export const partners = z.object({
  hostKey: z.string().nullable().describe("The fingerprint of the gateway's own SFTP server"),
  partners: z.array(partner),
  remotes: z.array(remote),
});
export type Partners = z.output<typeof partners>;

export const auditEntry = z.object({
  id: count,
  at: instant,
  who: z.string(),
  address: z.string().nullable(),
  action: z.string(),
  target: z.string().nullable(),
  detail: z.string().nullable(),
  hash: z.string(),
});
export type AuditEntry = z.output<typeof auditEntry>;

export const auditVerdict = z.object({ entries: count, head: z.string(), problems: z.array(z.string()) });
export type AuditVerdict = z.output<typeof auditVerdict>;
