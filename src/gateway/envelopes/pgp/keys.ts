import { decryptKey, type Key, type PrivateKey, readKeys } from 'openpgp';
import { UsageError } from '../../../common/errors/errors.js';
import { readKeyFile, readSecret, type Secret } from '../../../common/yaml/secrets.js';
import type { DestinationPgp, SourcePgp } from '../../../config/pgp.js';

export interface Keys {
  /** Ours. */
  readonly own?: PrivateKey[];
  /** The partner's. */
  readonly theirs?: Key[];
}

export async function unsealingKeys(home: string, pgp: SourcePgp): Promise<Keys> {
  return {
    own: pgp.decryptWith && (await privateKeys(home, 'pgp.decryptWith', pgp.decryptWith, pgp.passphrase)),
    theirs: pgp.verifyWith && (await publicKeys(home, 'pgp.verifyWith', pgp.verifyWith)),
  };
}

export async function sealingKeys(home: string, pgp: DestinationPgp): Promise<Keys> {
  const own = pgp.signWith && (await privateKeys(home, 'pgp.signWith', pgp.signWith, pgp.passphrase));
  const theirs = pgp.encryptTo && (await publicKeys(home, 'pgp.encryptTo', pgp.encryptTo));
  for (const key of own ?? []) await blaming('pgp.signWith', key.getSigningKey());
  for (const key of theirs ?? []) await blaming('pgp.encryptTo', key.getEncryptionKey());
  return { own, theirs };
}

async function publicKeys(home: string, place: string, paths: readonly string[]): Promise<Key[]> {
  const read = (path: string): Promise<Key[]> =>
    blaming(`${place}: ${path}`, parse(readKeyFile(home, path, place)));
  const keys: Key[] = [];
  for (const path of paths) keys.push(...(await read(path)));
  return keys;
}

async function privateKeys(
  home: string,
  place: string,
  secret: Secret,
  lock?: Secret,
): Promise<PrivateKey[]> {
  const bytes =
    'file' in secret ? readKeyFile(home, secret.file, place) : Buffer.from(readSecret(home, secret, place));
  const passphrase = lock && readSecret(home, lock, 'pgp.passphrase');
  const unlock = async (key: Key): Promise<PrivateKey> => {
    if (!key.isPrivate())
      throw new UsageError(`${place}: this is a public key, and the private one is needed`);
    if (key.isDecrypted()) return key;
    if (passphrase === undefined) throw new UsageError(`${place}: the key is locked, so give pgp.passphrase`);
    return blaming('pgp.passphrase', decryptKey({ privateKey: key, passphrase }));
  };
  return Promise.all((await blaming(place, parse(bytes))).map(unlock));
}

function parse(bytes: Buffer): Promise<Key[]> {
  return bytes.includes('-----BEGIN PGP')
    ? readKeys({ armoredKeys: bytes.toString() })
    : readKeys({ binaryKeys: bytes });
}

function blaming<T>(place: string, work: Promise<T>): Promise<T> {
  return work.catch((error: Error) => {
    throw new UsageError(`${place}: ${error.message}`);
  });
}
