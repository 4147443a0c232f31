import { isIP } from 'node:net';
import { z } from 'zod';
import { setting } from '../common/yaml/schemas.js';
import { DAY_MS } from '../common/values/dates.js';
import { secretSchema } from '../common/yaml/secrets.js';
import { duration, oneOrMore } from './values.js';

const MAX_PORT = 65_535;
const WEEK_MS = 7 * DAY_MS;
const BYTES_PER_UNIT: Readonly<Record<string, number>> = { '': 1, KB: 1e3, MB: 1e6, GB: 1e9, TB: 1e12 };

const text = z.union([z.string(), z.number().transform(String)], { error: 'expected text' });
const positive = setting.count().refine((count) => count > 0, 'expected 1 or more');

export const portNumber = positive.refine((port) => port <= MAX_PORT, 'expected a port number');

const timeout = duration.refine((ms) => ms >= 100 && ms <= WEEK_MS, 'expected a time from 100ms to 7d');

export const byteSize = text.transform((size, context) => {
  const [, digits, unit = ''] = /^(\d+) ?([KMGT]B)?$/i.exec(size) ?? [];
  const bytes = Number(digits) * (BYTES_PER_UNIT[unit.toUpperCase()] ?? NaN);
  if (bytes > 0) return bytes;
  context.addIssue('expected a size such as 500MB or 20GB');
  return z.NEVER;
});

const fileMode = text
  .refine((mode) => /^0?[0-7]{3}$/.test(mode), 'expected a mode such as "640"')
  .transform((mode) => parseInt(mode, 8));

const listenAddress = text.transform((address, context) => {
  const [, bracketed, plain, port] = /^(?:\[(.+)\]|([^:\s]+)):(\d+)$/.exec(address) ?? [];
  const host = bracketed ?? plain;
  if (host && Number(port) <= MAX_PORT) return { host, port: Number(port) };
  context.addIssue('expected an address and a port, such as "127.0.0.1:2222"');
  return z.NEVER;
});

function isAddressRange(range: string): boolean {
  const [, address = '', bits = '0'] = /^([^/]+)(?:\/(\d+))?$/.exec(range) ?? [];
  const family = isIP(address);
  return family !== 0 && Number(bits) <= (family === 4 ? 32 : 128);
}

/** Detects a key that lost characters, as in an e-mail: its bytes are length-prefixed fields, which must add up. */
function isWholePublicKey(line: string): boolean {
  const [, encoded] =
    /^(?:ssh-ed25519|ssh-rsa|ecdsa-sha2-nistp\d+) (AAAA[A-Za-z0-9+/=]+)(?: .*)?$/.exec(line) ?? [];
  const bytes = Buffer.from(encoded ?? '', 'base64');
  let end = 0;
  while (end + 4 <= bytes.length) end += 4 + bytes.readUInt32BE(end);
  return end > 0 && end === bytes.length;
}

const publicKey = z
  .string()
  .trim()
  .refine(isWholePublicKey, 'expected the whole line of an Ed25519, ECDSA or RSA .pub file');

export const sftpSchema = z.strictObject({
  listen: listenAddress.prefault('127.0.0.1:2222'),
  hostKeys: oneOrMore(secretSchema).optional(),
  legacyAlgorithms: setting.flag().default(false),
  maxConnections: positive.default(200),
  maxConnectionsPerPartner: positive.default(64),
  maxHandles: positive.default(64),
  maxFileSize: byteSize.prefault('50GB'),
  idleTimeout: timeout.prefault('10m'),
});

const partnerSchema = z.strictObject({
  publicKeys: z.array(publicKey).default([]),
  passwordHash: z
    .string()
    .regex(/^\$scrypt\$/, 'expected a hash made by "crossdock partner add", never the password itself')
    .optional(),
  allow: oneOrMore(
    z.string().refine(isAddressRange, 'expected an address, or a range such as 192.0.2.0/24'),
  ).optional(),
  afterDownload: z.enum(['keep', 'delete']).default('keep'),
});

/** A partner's name is its user name and the name of its two folders. */
const PARTNER_NAME = /^[A-Za-z0-9][\w.-]{0,63}$/;
const PARTNER_NAME_RULE = 'a name has letters, digits, ".", "_" and "-", and starts with a letter or digit';

export const partnersSchema = z.record(z.string().regex(PARTNER_NAME), partnerSchema, {
  error: (issue) => (issue.code === 'invalid_key' ? PARTNER_NAME_RULE : undefined),
});

const FINGERPRINT = /^SHA256:[A-Za-z0-9+/]{43}=?$/;
const PIN_RULE = 'expected the pinned host key, such as "SHA256:..."; "crossdock remote test NAME" shows it';
const pin = z
  .string()
  .trim()
  .refine((key) => FINGERPRINT.test(key) || isWholePublicKey(key), PIN_RULE);

export const remoteSchema = z
  .strictObject({
    host: text,
    port: portNumber.default(22),
    user: text,
    hostKey: z.union([pin.transform((one) => [one]), z.array(pin).min(1)], { error: PIN_RULE }),
    privateKey: secretSchema.optional(),
    passphrase: secretSchema.optional(),
    password: secretSchema.optional(),
    fileMode: fileMode.prefault('640'),
    direct: setting.flag().default(false),
    legacyAlgorithms: setting.flag().default(false),
    connectTimeout: timeout.prefault('20s'),
    stallTimeout: timeout.prefault('1m'),
  })
  .refine((remote) => remote.privateKey ?? remote.password, 'give privateKey, password or both')
  .transform((remote) => ({ ...remote, protocol: 'sftp' as const }));

export const remotesSchema = z.record(z.string(), remoteSchema);

export type SftpConfig = z.output<typeof sftpSchema>;
export type PartnersConfig = z.output<typeof partnersSchema>;
export type RemoteConfig = z.output<typeof remoteSchema>;
