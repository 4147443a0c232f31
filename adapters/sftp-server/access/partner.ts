import { BlockList, isIPv6 } from 'node:net';
import type { AuthContext, ParsedKey, PublicKeyAuthContext } from 'ssh2';
import { keyFingerprint } from '../../sftp-common/keys.js';
import { passwordMatches, type PasswordHash } from './passwords.js';

export interface Partner {
  readonly name: string;
  /** The folders of this machine that it sees as /inbox and /outbox. */
  readonly inbox: string;
  readonly outbox: string;
  readonly publicKeys: readonly ParsedKey[];
  readonly passwordHash?: PasswordHash;
  /** Addresses and ranges. Without a list, any address will do. */
  readonly allow?: readonly string[];
  readonly afterDownload: 'keep' | 'delete';
}

export function isAllowedFrom({ allow }: Partner, address: string): boolean {
  if (!allow) return true;
  const allowed = new BlockList();
  for (const range of allow) {
    const [network = '', bits] = range.split('/');
    if (bits === undefined) allowed.addAddress(network, ipFamily(network));
    else allowed.addSubnet(network, Number(bits), ipFamily(network));
  }
  return allowed.check(address, ipFamily(address));
}

function ipFamily(address: string): 'ipv4' | 'ipv6' {
  return isIPv6(address) ? 'ipv6' : 'ipv4';
}

/** What a client has proved that it holds. */
export interface Credential {
  readonly method: 'publickey' | 'password';
  readonly fingerprint?: string;
  /** Asked again after a reload, which may have withdrawn it. */
  isHeldBy(partner: Partner): boolean;
}

type AuthResult =
  | { readonly kind: 'proved'; readonly credential: Credential }
  /** The client only asked whether a key is acceptable, and has yet to sign with it. */
  | { readonly kind: 'key-acceptable' }
  | { readonly kind: 'refused'; readonly reason: string };

interface Attempt {
  readonly context: AuthContext;
  readonly partner: Partner | undefined;
  readonly address: string;
  readonly legacyAlgorithms: boolean;
}

const refused = (reason: string): AuthResult => ({ kind: 'refused', reason });

/** Checks one attempt to sign in. The reason for a refusal goes to the ledger, and never to the client. */
export async function authenticate({
  context,
  partner,
  address,
  legacyAlgorithms,
}: Attempt): Promise<AuthResult> {
  // A request to change the password arrives as a password that is not text.
  const hasPassword = context.method === 'password' && typeof context.password === 'string';
  const hash = partner?.passwordHash;
  const passwordIsRight = hasPassword && (await passwordMatches(context.password, hash));
  if (!partner) return refused('no partner has this user name');
  if (!isAllowedFrom(partner, address)) return refused("the address is not in the partner's allow list");
  if (context.method === 'publickey') return authenticateKey(context, partner, legacyAlgorithms);
  if (!hasPassword) return refused('only a key or a password signs in');
  if (!hash) return refused('the partner has no password');
  if (!passwordIsRight) return refused('wrong password');
  const isHeldBy = ({ passwordHash }: Partner): boolean => passwordHash?.digest.equals(hash.digest) ?? false;
  return { kind: 'proved', credential: { method: 'password', isHeldBy } };
}

function authenticateKey(
  context: PublicKeyAuthContext,
  partner: Partner,
  legacyAlgorithms: boolean,
): AuthResult {
  const { key: offered, signature, blob, hashAlgo } = context;
  const keyIn = ({ publicKeys }: Partner) =>
    publicKeys.find((key) => key.getPublicSSH().equals(offered.data));
  const fingerprint = keyFingerprint(offered.data);
  const key = keyIn(partner);
  if (key?.type !== offered.algo) return refused(`the key ${fingerprint} is not one of the partner's`);
  if (key.type === 'ssh-rsa' && !hashAlgo && !legacyAlgorithms)
    return refused('the client signs with RSA and SHA-1, which needs sftp.legacyAlgorithms');
  if (!signature || !blob) return { kind: 'key-acceptable' };
  // `verify` gives an Error, which is truthy, for a signature that it cannot read.
  if (key.verify(blob, signature, hashAlgo) !== true) return refused('the signature is wrong');
  const isHeldBy = (holder: Partner): boolean => keyIn(holder) !== undefined;
  return { kind: 'proved', credential: { method: 'publickey', fingerprint, isHeldBy } };
}
