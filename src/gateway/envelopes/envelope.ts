import { join } from 'node:path';
import type { DestinationConfig, RouteConfig } from '../../config/route.js';

export interface NamedFile {
  readonly name: string;
  readonly path: string;
}

/** A wrapping that files travel in, such as OpenPGP. Wrapping and unwrapping are slow, so a worker thread does them. */
interface Envelope {
  /** The key of the config that asks for it, which is also the code of its findings. */
  readonly key: string;
  /** Throws a `UsageError` for a key that cannot be read, unlocked or used for its job. */
  checkKeys(home: string): Promise<unknown>;
}

export interface IncomingEnvelope extends Envelope {
  /** What unwrapping does to a file, for the timeline: "decrypted and verified". */
  readonly action: string;
  /** Writes the one or more files within `file` to an empty folder. A bad file throws a `FileError`. */
  unwrap(home: string, file: NamedFile, folder: string): Promise<NamedFile[]>;
}

export interface OutgoingEnvelope extends Envelope {
  /** Added to the default name of a wrapped file. */
  readonly suffix: string;
  /** The bytes written may differ each time, so an interrupted upload cannot be resumed from a new copy. */
  wrap(home: string, from: string, to: string): Promise<void>;
}

// The OpenPGP library is large, so only a route that uses it loads it.
const loadPgp = () => import('./pgp.js');

/** The envelope that a source's files come in, if any. */
export function incomingEnvelope({ pgp }: Pick<RouteConfig['from'], 'pgp'>): IncomingEnvelope | undefined {
  if (!pgp) return undefined;
  return {
    key: 'pgp',
    action: [pgp.decryptWith && 'decrypted', pgp.verifyWith && 'verified'].filter(Boolean).join(' and '),
    checkKeys: async (home) => (await loadPgp()).loadIncomingKeys(home, pgp),
    async unwrap(home, file, folder) {
      const path = join(folder, 'plain');
      await (await loadPgp()).decryptAndVerify(home, pgp, file.path, path);
      return [{ name: withoutEnvelopeSuffix(file.name), path }];
    },
  };
}

/** The envelope that a destination's files go in, if any. */
export function outgoingEnvelope({ pgp }: Pick<DestinationConfig, 'pgp'>): OutgoingEnvelope | undefined {
  if (!pgp) return undefined;
  return {
    key: 'pgp',
    suffix: '.pgp',
    checkKeys: async (home) => (await loadPgp()).loadOutgoingKeys(home, pgp),
    wrap: async (home, from, to) => (await loadPgp()).encryptAndSign(home, pgp, from, to),
  };
}

/** `a.csv.pgp` gives `a.csv`. */
export function withoutEnvelopeSuffix(name: string): string {
  return name.replace(/(?<=.)\.(pgp|gpg|asc)$/i, '');
}
