import type { ParsedKey } from 'ssh2';
import {
  ensureKeyFile,
  blaming,
  keyFingerprint,
  parsePrivateKey,
  parsePublicKey,
  formatPublicKey,
} from '../../adapters/sftp-common/keys.js';
import type { Partner } from '../../adapters/sftp-server/access/partner.js';
import { parsePasswordHash } from '../../adapters/sftp-server/access/passwords.js';
import type { ServerOptions } from '../../adapters/sftp-server/options.js';
import { type RunningServer, startServer } from '../../adapters/sftp-server/server.js';
import { UsageError } from '../common/errors/errors.js';
import { readSecret, type Secret } from '../common/yaml/secrets.js';
import { HOME, homePath } from '../config/home.js';
import type { PartnersConfig, SftpConfig } from '../config/sftp.js';

/** Turns the config into what the SFTP server takes: parsed keys, and each partner's folders. */

export interface HostKey {
  readonly publicKey: string;
  readonly fingerprint: string;
}

export interface SftpOptions extends Pick<
  ServerOptions,
  'onEvent' | 'onProblem' | 'onOpen' | 'wasCollected'
> {
  readonly home: string;
  readonly sftp: SftpConfig;
  readonly partners: PartnersConfig;
}

export interface SftpServer extends Omit<RunningServer, 'setPartners'> {
  readonly hostKey: HostKey;
  /** Throws, and changes nothing, if a key or a hash is bad. */
  setPartners(partners: PartnersConfig): void;
}

export async function startSftp({ home, sftp, partners, ...callbacks }: SftpOptions): Promise<SftpServer> {
  const hostKeys = loadHostKeys(home, sftp);
  const options = { ...sftp, ...callbacks, hostKeys, partners: resolvePartners(home, partners) };
  const server = await startServer(options).catch((error: NodeJS.ErrnoException) => {
    if (error.syscall !== 'listen' && error.syscall !== 'getaddrinfo') throw error;
    throw new UsageError(`sftp.listen: ${error.message}`);
  });
  return {
    ...server,
    hostKey: describe(hostKeys[0]),
    setPartners: (next) => server.setPartners(resolvePartners(home, next)),
  };
}

/** The first of `sftp.hostKeys`, or else the home's own key, which is made if it is not there. */
export function ensureHostKey(home: string, sftp?: SftpConfig): HostKey {
  return describe(loadHostKeys(home, sftp)[0]);
}

/** Makes a private key and its `.pub` file, unless the key is there, and gives the public line. */
export function createClientKey(path: string): string {
  return formatPublicKey(ensureKeyFile(path));
}

function loadHostKeys(home: string, sftp?: SftpConfig): [ParsedKey, ...ParsedKey[]] {
  const parse = (secret: Secret): ParsedKey => {
    const text = readSecret(home, secret, 'sftp.hostKeys');
    return blaming('sftp.hostKeys', () => parsePrivateKey(text));
  };
  const [first, ...others] = sftp?.hostKeys?.map(parse) ?? [];
  return [first ?? blaming(HOME.hostKey, () => ensureKeyFile(homePath(home, 'hostKey'))), ...others];
}

export function partnerFolders(home: string, partner: string): Pick<Partner, 'inbox' | 'outbox'> {
  return { inbox: homePath(home, 'inbox', partner), outbox: homePath(home, 'outbox', partner) };
}

export function resolvePartners(home: string, partners: PartnersConfig): Partner[] {
  return Object.entries(partners).map(([name, { publicKeys, passwordHash, allow, afterDownload }]) => ({
    name,
    ...partnerFolders(home, name),
    publicKeys: publicKeys.map((line, index) =>
      blaming(`partners.${name}.publicKeys[${index}]`, () => parsePublicKey(line)),
    ),
    passwordHash:
      passwordHash === undefined
        ? undefined
        : blaming(`partners.${name}.passwordHash`, () => parsePasswordHash(passwordHash)),
    allow,
    afterDownload,
  }));
}

function describe(key: ParsedKey): HostKey {
  return { publicKey: formatPublicKey(key), fingerprint: keyFingerprint(key.getPublicSSH()) };
}
