import { createHash, randomBytes, randomInt, scrypt, timingSafeEqual } from 'node:crypto';
import { UsageError } from '../common/errors/errors.js';

export const PASSWORD_LENGTH = { least: 12, most: 256 } as const;

/** The cost of scrypt: 32 MB and three passes. Each hash records its own cost, so this can be raised. */
const COST = { ln: 15, p: 3 };
const STORED = /^\$scrypt\$ln=(\d+),r=8,p=(\d+)\$([^$]+)\$([^$]+)$/;
/** Leaves out the characters that people mistake for each other. */
const ALPHABET = 'abcdefghjkmnpqrstuvwxyz23456789';

/** Four groups of five characters: 99 bits, and easy to type. */
export function randomPassword(): string {
  const group = (): string => Array.from({ length: 5 }, () => ALPHABET[randomInt(ALPHABET.length)]).join('');
  return Array.from({ length: 4 }, group).join('-');
}

export async function hashPassword(password: string): Promise<string> {
  const { least, most } = PASSWORD_LENGTH;
  if (password.length < least || password.length > most)
    throw new UsageError(`a password has from ${least} to ${most} characters`);
  const salt = randomBytes(16).toString('base64url');
  const digest = await derive(password, salt, COST);
  return `$scrypt$ln=${COST.ln},r=8,p=${COST.p}$${salt}$${digest.toString('base64url')}`;
}

/** Takes just as long when there is no hash, so that timing does not reveal which users exist. */
export async function passwordMatches(password: string, hash: string | null | undefined): Promise<boolean> {
  const [, ln = COST.ln, p = COST.p, salt = '', stored = ''] = STORED.exec(hash ?? '') ?? [];
  const digest = await derive(password, salt, { ln: Number(ln), p: Number(p) });
  return sameSecret(digest.toString('base64url'), stored);
}

function derive(password: string, salt: string, { ln, p }: typeof COST): Promise<Buffer> {
  const options = { N: 2 ** ln, r: 8, p, maxmem: 2 ** (ln + 11) };
  return new Promise((resolve, reject) => {
    scrypt(password.normalize('NFKC'), salt, 32, options, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}

export function randomSecret(): string {
  return randomBytes(32).toString('base64url');
}

/** A fast hash is enough for a random secret, which cannot be guessed as a password can. */
export function hashSecret(secret: string): string {
  return createHash('sha256').update(secret).digest('hex');
}

export function sameSecret(given: string, expected: string): boolean {
  return timingSafeEqual(Buffer.from(hashSecret(given)), Buffer.from(hashSecret(expected)));
}
