import type { FastifyRequest } from 'fastify';
import type { Actor } from '../../storage/ledger/audit.js';
import { sessionIdentity, type Identity } from '../../auth/sessions.js';
import { tokenIdentity } from '../../auth/tokens.js';
import type { Context } from '../context.js';
import { HttpError } from '../errors.js';
import { PAGE_HEADER, REFRESH } from '../shapes/page-header.js';
import { may, NEEDED_ROLE, type Permission } from '../../auth/permissions.js';
import { proxySignIn } from './proxy.js';

export interface Caller extends Identity {
  readonly via: 'password' | 'token' | 'proxy';
}

declare module 'fastify' {
  interface FastifyContextConfig {
    /** By default `view`, so that a route is never open by being forgotten. */
    needs?: Permission | 'nothing';
  }
}

const callers = new WeakMap<FastifyRequest, Caller>();

/** The prefix makes a browser refuse the cookie from any other host, or over plain HTTP. */
export function cookieName({ protocol }: FastifyRequest): string {
  return protocol === 'https' ? '__Host-crossdock' : 'crossdock';
}

/** Gives the hook that turns a request away before its body is read. */
export function createGuard(context: Context): (request: FastifyRequest) => Promise<void> {
  const identify = createIdentify(context);
  return async (request) => {
    const { needs = 'view' } = request.routeOptions.config;
    refuseOtherSites(request);
    if (needs === 'nothing') return;
    const caller = await identify(request);
    if (!caller) throw new HttpError(401, 'sign in first');
    // A browser sends cookies, and goes through the proxy, for any page; only our own can add a header.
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

function createIdentify(context: Context): (request: FastifyRequest) => Promise<Caller | undefined> {
  const { ledger, now, settings } = context;
  const vouchedFor = proxySignIn(context);
  const as = (via: Caller['via'], identity?: Identity): Caller | undefined =>
    identity && { ...identity, via };
  return async (request) => {
    const [, token] = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '') ?? [];
    const bearer = token === undefined ? undefined : await tokenIdentity(ledger, token, now());
    const known = as('token', bearer) ?? as('proxy', await vouchedFor(request));
    const secret = request.cookies[cookieName(request)];
    if (known || !secret) return known;
    const isActivity = request.headers[PAGE_HEADER] !== REFRESH;
    return as(
      'password',
      await sessionIdentity(ledger, secret, { at: now(), idleMs: settings.idleTimeout, isActivity }),
    );
  };
}

export function callerOf(request: FastifyRequest): Caller {
  const caller = callers.get(request);
  if (!caller) throw new HttpError(401, 'sign in first');
  return caller;
}

export function demand(request: FastifyRequest, permission: Permission): void {
  const { role } = callerOf(request);
  if (!may(role, permission))
    throw new HttpError(403, `this needs the role ${NEEDED_ROLE[permission]}, and yours is ${role}`);
}

export function actorOf(request: FastifyRequest, { now }: Context): Actor {
  return { who: callerOf(request).name, at: now(), address: request.ip };
}
