import { BlockList, isIPv4 } from 'node:net';
import type { FastifyRequest } from 'fastify';
import { readSecret } from '../../common/yaml/secrets.js';
import { sameSecret } from '../../auth/secrets.js';
import type { Identity } from '../../auth/sessions.js';
import { findUser, userName } from '../../auth/users.js';
import type { Context } from '../context.js';
import { HttpError } from '../errors.js';

const SECRET_HEADER = 'x-crossdock-proxy-secret';

export type AddressTest = (address: string | undefined) => boolean;

export function within(ranges: readonly string[]): AddressTest {
  const familyOf = (address: string): 'ipv4' | 'ipv6' => (isIPv4(address) ? 'ipv4' : 'ipv6');
  const list = new BlockList();
  for (const [address = '', bits] of ranges.map((range) => range.split('/'))) {
    if (bits === undefined) list.addAddress(address, familyOf(address));
    else list.addSubnet(address, Number(bits), familyOf(address));
  }
  return (address) => address !== undefined && list.check(address, familyOf(address));
}

export const isLoopback = within(['127.0.0.0/8', '::1']);

/** Gives the function that tells whom a trusted proxy vouches for. From anyone else the header means nothing. */
export function proxySignIn({
  home,
  ledger,
  settings: { proxy },
}: Context): (request: FastifyRequest) => Promise<Identity | undefined> {
  const isProxy = within(proxy?.addresses ?? []);
  const secret = proxy?.secret && readSecret(home, proxy.secret, 'console.proxy.secret');
  return async ({ headers, socket }) => {
    const given = proxy?.userHeader && headers[proxy.userHeader.toLowerCase()];
    if (!given || !isProxy(socket.remoteAddress)) return undefined;
    if (secret !== undefined && !sameSecret(String(headers[SECRET_HEADER]), secret)) return undefined;
    const name = userName(String(given));
    if (!name) throw new HttpError(403, 'the proxy gave something that is not the name of one user');
    const user = await findUser(ledger, name);
    const role = user?.role ?? proxy.defaultRole;
    if (!role || user?.disabled)
      throw new HttpError(403, `${name} has no access to this console; ask an admin`);
    return { name, role };
  };
}
