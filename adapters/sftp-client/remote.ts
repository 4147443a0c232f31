import { readSecret } from '../../src/common/yaml/secrets.js';
import type { RemoteConfig } from '../../src/gateway/transport.js';
import { blaming, keyFingerprint, parsePrivateKey, parsePublicKey } from '../sftp-common/keys.js';

type SecretKey = 'privateKey' | 'passphrase' | 'password';

/** A partner's SFTP server, with its secrets already read. */
export interface Remote
  extends Omit<RemoteConfig, SecretKey | 'hostKey' | 'protocol'>, Partial<Record<SecretKey, string>> {
  readonly name: string;
  /** The `SHA256:` fingerprints of the host keys that are trusted. */
  readonly fingerprints: readonly string[];
}

/** Reads a remote's secrets and checks its keys. Throws a `UsageError` that names the config key at fault. */
export function createRemote(home: string, name: string, config: RemoteConfig): Remote {
  const at = `remotes.${name}`;
  const read = (key: SecretKey): string | undefined =>
    config[key] && readSecret(home, config[key], `${at}.${key}`);
  const privateKey = read('privateKey');
  const passphrase = read('passphrase');
  const password = read('password');
  if (privateKey !== undefined) blaming(`${at}.privateKey`, () => parsePrivateKey(privateKey, passphrase));
  const fingerprints = config.hostKey.map((pin) => blaming(`${at}.hostKey`, () => toFingerprint(pin)));
  return { ...config, name, fingerprints, privateKey, passphrase, password };
}

/** A host key is pinned by its fingerprint or by its whole public line. */
function toFingerprint(pin: string): string {
  return pin.startsWith('SHA256:')
    ? pin.replace(/=$/, '')
    : keyFingerprint(parsePublicKey(pin).getPublicSSH());
}
