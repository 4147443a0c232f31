import { decryptKey, type Key, type PrivateKey, readKeys } from 'openpgp';
import { UsageError } from '../../common/errors/errors.js';
import { readKeyFile, readSecret, type Secret } from '../../common/yaml/secrets.js';
import type { DestinationPgp, SourcePgp } from '../../config/pgp.js';

export interface Keys {
  /** Our private keys, which decrypt or sign. */
  readonly own?: PrivateKey[];
  /** The partner's public keys, which verify or are encrypted to. */
  readonly theirs?: Key[];
}

export async function loadIncomingKeys(home: string, pgp: SourcePgp): Promise<Keys> {
  return {
    own: pgp.decryptWith && (await readPrivateKeys(home, 'pgp.decryptWith', pgp.decryptWith, pgp.passphrase)),
    theirs: pgp.verifyWith && (await readPublicKeys(home, 'pgp.verifyWith', pgp.verifyWith)),
  };
}

export async function loadOutgoingKeys(home: string, pgp: DestinationPgp): Promise<Keys> {
  const own = pgp.signWith && (await readPrivateKeys(home, 'pgp.signWith', pgp.signWith, pgp.passphrase));
  const theirs = pgp.encryptTo && (await readPublicKeys(home, 'pgp.encryptTo', pgp.encryptTo));
  for (const key of own ?? []) await withConfigKey('pgp.signWith', key.getSigningKey());
  for (const key of theirs ?? []) await withConfigKey('pgp.encryptTo', key.getEncryptionKey());
  return { own, theirs };
}

async function readPublicKeys(home: string, configKey: string, paths: readonly string[]): Promise<Key[]> {
  const read = (path: string): Promise<Key[]> =>
    withConfigKey(`${configKey}: ${path}`, parseKeys(readKeyFile(home, path, configKey)));
  const keys: Key[] = [];
  for (const path of paths) keys.push(...(await read(path)));
  return keys;
}

async function readPrivateKeys(
  home: string,
  configKey: string,
  secret: Secret,
  passphraseSecret?: Secret,
): Promise<PrivateKey[]> {
  const bytes =
    'file' in secret
      ? readKeyFile(home, secret.file, configKey)
      : Buffer.from(readSecret(home, secret, configKey));
  const passphrase = passphraseSecret && readSecret(home, passphraseSecret, 'pgp.passphrase');
  const unlock = async (key: Key): Promise<PrivateKey> => {
    if (!key.isPrivate())
      throw new UsageError(`${configKey}: this is a public key, and the private one is needed`);
    if (key.isDecrypted()) return key;
    if (passphrase === undefined)
      throw new UsageError(`${configKey}: the key is locked, so give pgp.passphrase`);
    return withConfigKey('pgp.passphrase', decryptKey({ privateKey: key, passphrase }));
  };
  return Promise.all((await withConfigKey(configKey, parseKeys(bytes))).map(unlock));
}

function parseKeys(bytes: Buffer): Promise<Key[]> {
  return bytes.includes('-----BEGIN PGP')
    ? readKeys({ armoredKeys: bytes.toString() })
    : readKeys({ binaryKeys: bytes });
}

/** Turns the library's error into one that says which key of the config is at fault. */
function withConfigKey<T>(configKey: string, work: Promise<T>): Promise<T> {
  return work.catch((error: Error) => {
    throw new UsageError(`${configKey}: ${error.message}`);
  });
}
