import type { AuthContext, PublicKeyAuthContext } from 'ssh2';
import { keyFingerprint } from '../../sftp-common/keys.js';
import { isAllowedFrom, type Partner } from './partner.js';
import { passwordMatches } from './passwords.js';

/** What a visitor has proved that it holds. */
export interface Credential {
  readonly method: 'publickey' | 'password';
  readonly fingerprint?: string;
  /** Asked again after a reload, which may have withdrawn it. */
  isHeldBy(partner: Partner): boolean;
}

export type Verdict =
  | { readonly kind: 'proved'; readonly credential: Credential }
  /** The client only asked whether a key would do, and has yet to sign with it. */
  | { readonly kind: 'would-do' }
  | { readonly kind: 'refused'; readonly reason: string };

export interface Attempt {
  readonly context: AuthContext;
  readonly partner: Partner | undefined;
  readonly address: string;
  readonly legacyAlgorithms: boolean;
}

const refused = (reason: string): Verdict => ({ kind: 'refused', reason });

/** The reason for a refusal is for the ledger. The visitor is told none. */
export async function judge({ context, partner, address, legacyAlgorithms }: Attempt): Promise<Verdict> {
  // A request to change the password arrives as a password that is not text.
  const hasPassword = context.method === 'password' && typeof context.password === 'string';
  const hash = partner?.passwordHash;
  const passwordIsRight = hasPassword && (await passwordMatches(context.password, hash));
  if (!partner) return refused('no partner has this user name');
  if (!isAllowedFrom(partner, address)) return refused("the address is not in the partner's allow list");
  if (context.method === 'publickey') return judgeKey(context, partner, legacyAlgorithms);
  if (!hasPassword) return refused('only a key or a password signs in');
  if (!hash) return refused('the partner has no password');
  if (!passwordIsRight) return refused('wrong password');
  const isHeldBy = ({ passwordHash }: Partner): boolean => passwordHash?.digest.equals(hash.digest) ?? false;
  return { kind: 'proved', credential: { method: 'password', isHeldBy } };
}

function judgeKey(context: PublicKeyAuthContext, partner: Partner, legacyAlgorithms: boolean): Verdict {
  const { key: offered, signature, blob, hashAlgo } = context;
  const keyIn = ({ publicKeys }: Partner) =>
    publicKeys.find((key) => key.getPublicSSH().equals(offered.data));
  const fingerprint = keyFingerprint(offered.data);
  const key = keyIn(partner);
  if (key?.type !== offered.algo) return refused(`the key ${fingerprint} is not one of the partner's`);
  if (key.type === 'ssh-rsa' && !hashAlgo && !legacyAlgorithms)
    return refused('the client signs with RSA and SHA-1, which needs sftp.legacyAlgorithms');
  if (!signature || !blob) return { kind: 'would-do' };
  // `verify` gives an Error, which is truthy, for a signature that it cannot read.
  if (key.verify(blob, signature, hashAlgo) !== true) return refused('the signature is wrong');
  const isHeldBy = (holder: Partner): boolean => keyIn(holder) !== undefined;
  return { kind: 'proved', credential: { method: 'publickey', fingerprint, isHeldBy } };
}
