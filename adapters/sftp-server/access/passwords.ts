import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

export interface PasswordHash {
  readonly logCost: number;
  readonly salt: Buffer;
  readonly digest: Buffer;
}

const LOG_COST = 15;
const SALT_BYTES = 16;
const DIGEST_BYTES = 32;
const PHC_STRING = /^\$scrypt\$ln=(1[4-8]),r=8,p=1\$([A-Za-z0-9+/]{22,})\$([A-Za-z0-9+/]{43})$/;

/** Stands in for a missing hash, so that the time of a refusal does not show whether the user exists. */
const DECOY: PasswordHash = {
  logCost: LOG_COST,
  salt: randomBytes(SALT_BYTES),
  digest: randomBytes(DIGEST_BYTES),
};

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(SALT_BYTES);
  const digest = await derive(password, salt, LOG_COST);
  const unpadded = (bytes: Buffer): string => bytes.toString('base64').replace(/=+$/, '');
  return `$scrypt$ln=${LOG_COST},r=8,p=1$${unpadded(salt)}$${unpadded(digest)}`;
}

export function parsePasswordHash(text: string): PasswordHash {
  const [, logCost, salt, digest] = PHC_STRING.exec(text) ?? [];
  if (!salt || !digest) throw new Error('not a whole scrypt hash: make one with "crossdock partner add"');
  return {
    logCost: Number(logCost),
    salt: Buffer.from(salt, 'base64'),
    digest: Buffer.from(digest, 'base64'),
  };
}

export async function passwordMatches(password: string, hash: PasswordHash = DECOY): Promise<boolean> {
  return timingSafeEqual(await derive(password, hash.salt, hash.logCost), hash.digest);
}

function derive(password: string, salt: Buffer, logCost: number): Promise<Buffer> {
  const options = { N: 2 ** logCost, r: 8, p: 1, maxmem: 2 ** (logCost + 11) };
  return new Promise((resolve, reject) =>
    scrypt(password, salt, DIGEST_BYTES, options, (error, digest) =>
      error ? reject(error) : resolve(digest),
    ),
  );
}
