import type { FastifyRequest } from 'fastify';
import type { Actor } from '../storage/ledger/audit.js';
import { createIdentify, type Caller, type Credentials } from '../auth/sign-in.js';
import type { Context } from './context.js';
import { HttpError } from './replies.js';
import { PAGE_HEADER, REFRESH } from './shapes/page-header.js';
import { may, NEEDED_ROLE, type Permission } from '../auth/permissions.js';

const PROXY_SECRET_HEADER = 'x-crossdock-proxy-secret';

declare module 'fastify' {
  interface FastifyContextConfig {
    /** The permission that a route needs. The default is `view`, so that forgetting it never opens a route to all. */
    needs?: Permission | 'nothing';
  }
}

const callers = new WeakMap<FastifyRequest, Caller>();

/** The `__Host-` prefix makes a browser refuse the cookie from any other host, or over plain HTTP. */
export function cookieName({ protocol }: FastifyRequest): string {
  return protocol === 'https' ? '__Host-crossdock' : 'crossdock';
}

/** Returns the hook that refuses an unauthorized request before its body is read. */
export function createGuard(context: Context): (request: FastifyRequest) => Promise<void> {
  const identify = createIdentify(context.home, context.ledger, context.settings);
  return async (request) => {
    const { needs = 'view' } = request.routeOptions.config;
    refuseOtherSites(request);
    if (needs === 'nothing') return;
    const caller = await identify(readCredentials(request, context));
    if (!caller) throw new HttpError(401, 'sign in first');
    // Against CSRF: any page can make a browser send its cookie or use the proxy, but only ours can add a header.
    const changes = request.method !== 'GET' && request.method !== 'HEAD';
    if (changes && caller.via !== 'token' && request.headers[PAGE_HEADER] === undefined)
      throw new HttpError(
        403,
        `without a token, a request that changes something needs the header ${PAGE_HEADER}`,
      );
    callers.set(request, caller);
    demand(request, needs);
  };
}

function refuseOtherSites({ headers }: FastifyRequest): void {
  const site = headers['sec-fetch-site'];
  if (site === 'cross-site' || site === 'same-site')
    throw new HttpError(403, 'the API does not answer the pages of another site');
}

function readCredentials(request: FastifyRequest, { now, settings }: Context): Credentials {
  const header = (name?: string): string | undefined =>
    name && request.headers[name.toLowerCase()]?.toString();
  return {
    at: now(),
    peer: request.socket.remoteAddress,
    token: /^Bearer +(\S+)$/i.exec(header('authorization') ?? '')?.[1],
    proxyUser: header(settings.proxy?.userHeader),
    proxySecret: header(PROXY_SECRET_HEADER),
    session: request.cookies[cookieName(request)],
    isActivity: header(PAGE_HEADER) !== REFRESH,
  };
}

export function getCaller(request: FastifyRequest): Caller {
  const caller = callers.get(request);
  if (!caller) throw new HttpError(401, 'sign in first');
  return caller;
}

export function demand(request: FastifyRequest, permission: Permission): void {
  const { role } = getCaller(request);
  if (!may(role, permission))
    throw new HttpError(403, `this needs the role ${NEEDED_ROLE[permission]}, and yours is ${role}`);
}

export function getActor(request: FastifyRequest, { now }: Context): Actor {
  return { who: getCaller(request).name, at: now(), address: request.ip };
}
