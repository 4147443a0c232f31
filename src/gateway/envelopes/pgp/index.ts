import type { DestinationPgp, SourcePgp } from '../../../config/pgp.js';

/** OpenPGP from file to file. The library is large, so it is loaded only by a route that uses it. */

export { PgpError } from './errors.js';

/** Decrypts and verifies. `to` exists only once the whole message has passed every check. */
export async function unsealFile(home: string, pgp: SourcePgp, from: string, to: string): Promise<void> {
  return (await import('./unseal.js')).unseal(home, pgp, from, to);
}

/** Signs and encrypts. The bytes differ each time, so a resumed upload must send the same sealed file. */
export async function sealFile(home: string, pgp: DestinationPgp, from: string, to: string): Promise<void> {
  return (await import('./seal.js')).seal(home, pgp, from, to);
}

/** Throws a `UsageError` for a key that cannot be read, unlocked or used for its job. */
export async function checkPgpKeys(home: string, pgp: SourcePgp | DestinationPgp): Promise<void> {
  const { sealingKeys, unsealingKeys } = await import('./keys.js');
  await ('armor' in pgp ? sealingKeys(home, pgp) : unsealingKeys(home, pgp));
}
