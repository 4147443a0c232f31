import { isIP } from 'node:net';
import { z } from 'zod';
import { setting } from '../../format/settings.js';
import { secretSchema } from './secrets.js';

const MAX_PORT = 65_535;
const BYTES_PER_UNIT: Readonly<Record<string, number>> = { '': 1, KB: 1e3, MB: 1e6, GB: 1e9, TB: 1e12 };

const text = z.union([z.string(), z.number().transform(String)], { error: 'expected text' });
const positive = setting.count().refine((count) => count > 0, 'expected 1 or more');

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

export const sftpSchema = z.strictObject({
  listen: listenAddress.prefault('127.0.0.1:2222'),
  hostKeys: z.array(secretSchema).min(1).optional(),
  legacyAlgorithms: setting.flag().default(false),
  maxConnections: positive.default(200),
  maxConnectionsPerPartner: positive.default(64),
  maxHandles: positive.default(64),
  maxFileSize: byteSize.prefault('50GB'),
  idleSeconds: positive.default(600),
});

const partnerSchema = z.strictObject({
  publicKeys: z
    .array(
      z
        .string()
        .regex(
          /^(ssh-(ed25519|rsa)|ecdsa-sha2-nistp\d+) AAAA[\w+/=]+( .*)?\s*$/,
          'expected the line of an Ed25519, ECDSA or RSA .pub file, such as "ssh-ed25519 AAAA..."',
        ),
    )
    .default([]),
  passwordHash: z
    .string()
    .regex(/^\$scrypt\$/, 'expected a hash made by "crossdock partner add", never the password itself')
    .optional(),
  allow: z
    .array(z.string().refine(isAddressRange, 'expected an address, or a range such as 192.0.2.0/24'))
    .min(1)
    .optional(),
  afterDownload: z.enum(['keep', 'delete']).default('keep'),
});

/** A partner's name is its user name and the name of its two folders. */
export const PARTNER_NAME = /^[A-Za-z0-9][\w.-]{0,63}$/;
export const PARTNER_NAME_RULE =
  'a name has letters, digits, ".", "_" and "-", and starts with a letter or digit';

export const partnersSchema = z.record(z.string().regex(PARTNER_NAME), partnerSchema, {
  error: (issue) => (issue.code === 'invalid_key' ? PARTNER_NAME_RULE : undefined),
});

const PIN = /^(SHA256:[\w+/]{43}=?|[\w-]+ AAAA[\w+/=]+( .*)?)$/;
const PIN_RULE = 'expected the pinned host key, such as "SHA256:..."; "crossdock remote test NAME" shows it';
const pin = z.string().trim().regex(PIN, PIN_RULE);

export const remoteSchema = z
  .strictObject({
    host: text,
    port: positive.refine((port) => port <= MAX_PORT, 'expected a port number').default(22),
    user: text,
    hostKey: z.union([pin.transform((one) => [one]), z.array(pin).min(1)], { error: PIN_RULE }),
    privateKey: secretSchema.optional(),
    passphrase: secretSchema.optional(),
    password: secretSchema.optional(),
    fileMode: fileMode.prefault('640'),
    direct: setting.flag().default(false),
    legacyAlgorithms: setting.flag().default(false),
    connectSeconds: positive.default(20),
    stallSeconds: positive.default(60),
  })
  .refine((remote) => remote.privateKey ?? remote.password, 'give privateKey, password or both');

export const remotesSchema = z.record(z.string(), remoteSchema);

export type SftpConfig = z.output<typeof sftpSchema>;
export type PartnersConfig = z.output<typeof partnersSchema>;
export type RemoteConfig = z.output<typeof remoteSchema>;
