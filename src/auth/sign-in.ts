import { BlockList, isIPv4 } from 'node:net';
import { readSecret } from '../common/yaml/secrets.js';
import type { ConsoleConfig } from '../config/console.js';
import type { Ledger } from '../storage/database/tables.js';
import { sameSecret } from './secrets.js';
import { identifyBySession, type Identity } from './sessions.js';
import { identifyByToken } from './tokens.js';
import { findUser, normalizeName } from './users.js';

/** The proxy has named somebody who may not use the console. */
export class AccessDenied extends Error {}

export interface Caller extends Identity {
  readonly via: 'password' | 'token' | 'proxy';
}

/** What a request offers as proof of who sent it. */
export interface Credentials {
  readonly at: Date;
  /** The address at the other end of the connection. */
  readonly peer?: string;
  readonly token?: string;
  readonly proxyUser?: string;
  readonly proxySecret?: string;
  readonly session?: string;
  /** A person made the request, and not a page that refreshes itself. */
  readonly isActivity: boolean;
}

type Identify<Result> = (credentials: Credentials) => Promise<Result | undefined>;

/** Returns the function that finds who is calling. It tries the ways to sign in, in order, until one succeeds. */
export function createIdentify(home: string, ledger: Ledger, settings: ConsoleConfig): Identify<Caller> {
  const ways: [Caller['via'], Identify<Identity>][] = [
    ['token', async ({ token, at }) => (token ? identifyByToken(ledger, token, at) : undefined)],
    ['proxy', createProxySignIn(home, ledger, settings)],
    [
      'password',
      async ({ session, at, isActivity }) =>
        session
          ? identifyBySession(ledger, session, { at, isActivity, idleMs: settings.idleTimeout })
          : undefined,
    ],
  ];
  return async (credentials) => {
    for (const [via, identify] of ways) {
      const identity = await identify(credentials);
      if (identity) return { ...identity, via };
    }
    return undefined;
  };
}

/** Believes the user name that a trusted proxy sends. The same name from anyone else is ignored. */
function createProxySignIn(home: string, ledger: Ledger, { proxy }: ConsoleConfig): Identify<Identity> {
  const isProxy = matchAddresses(proxy?.addresses ?? []);
  const secret = proxy?.secret && readSecret(home, proxy.secret, 'console.proxy.secret');
  return async ({ peer, proxyUser, proxySecret }) => {
    if (!proxyUser || !isProxy(peer)) return undefined;
    if (secret !== undefined && (proxySecret === undefined || !sameSecret(proxySecret, secret)))
      return undefined;
    const name = normalizeName(proxyUser);
    if (!name) throw new AccessDenied('the proxy gave something that is not the name of one user');
    const user = await findUser(ledger, name);
    const role = user?.role ?? proxy?.defaultRole;
    if (!role || user?.disabled)
      throw new AccessDenied(`${name} has no access to this console; ask an admin`);
    return { name, role };
  };
}

/** Returns a test of whether an IP address is among these addresses and CIDR ranges. */
export function matchAddresses(ranges: readonly string[]): (address: string | undefined) => boolean {
  const family = (address: string): 'ipv4' | 'ipv6' => (isIPv4(address) ? 'ipv4' : 'ipv6');
  const list = new BlockList();
  for (const [address = '', bits] of ranges.map((range) => range.split('/'))) {
    if (bits === undefined) list.addAddress(address, family(address));
    else list.addSubnet(address, Number(bits), family(address));
  }
  return (address) => address !== undefined && list.check(address, family(address));
}

export const isLoopback = matchAddresses(['127.0.0.0/8', '::1']);
