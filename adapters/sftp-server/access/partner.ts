import { BlockList, isIPv6 } from 'node:net';
import type { ParsedKey } from 'ssh2';
import type { PasswordHash } from './passwords.js';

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
    if (bits === undefined) allowed.addAddress(network, familyOf(network));
    else allowed.addSubnet(network, Number(bits), familyOf(network));
  }
  return allowed.check(address, familyOf(address));
}

function familyOf(address: string): 'ipv4' | 'ipv6' {
  return isIPv6(address) ? 'ipv6' : 'ipv4';
}
