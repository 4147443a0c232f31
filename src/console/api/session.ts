import type { CookieSerializeOptions } from '@fastify/cookie';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { PASSWORD_LENGTH } from '../../auth/secrets.js';
import { checkPassword, closeSession, recordSignIn, openSession } from '../../auth/sessions.js';
import type { User } from '../../storage/database/access-tables.js';
import { THROTTLE_MS } from '../../auth/throttle.js';
import { setPassword } from '../../auth/users.js';
import { getActor, getCaller, cookieName } from '../guard.js';
import { may, PERMISSIONS } from '../../auth/permissions.js';
import type { Api, Context } from '../context.js';
import { HttpError } from '../replies.js';
import { givenText } from '../shapes/common.js';
import { session, type Session } from '../shapes/session.js';
import { type Caller } from '../../auth/sign-in.js';

const COOKIE: CookieSerializeOptions = { path: '/', httpOnly: true, sameSite: 'strict', secure: 'auto' };

/** Keeps a flood of requests away from the ledger. The limits on failed sign-ins are in `auth/throttle.ts`. */
const rateLimit = { max: 60, timeWindow: 60_000 };

const password = z.string().max(PASSWORD_LENGTH.most);
const credentials = z.strictObject({ name: givenText(200), password });
const passwords = z.strictObject({ current: password, password });

export function sessionRoutes(api: Api, context: Context): void {
  const { ledger } = context;
  const response = { 200: session };

  api.post(
    '/session',
    {
      config: { needs: 'nothing', rateLimit },
      schema: { summary: 'Sign in', body: credentials, response, security: [] },
    },
    async (request, reply) => {
      const user = await authenticate(context, reply, request.body);
      if (!user) throw new HttpError(401, 'the name or the password is wrong');
      await beginSession(context, reply, user.name);
      return describeSession(context, { name: user.name, role: user.role, via: 'password' });
    },
  );

  api.get(
    '/session',
    { schema: { summary: 'Who is signed in, and what they may do', response } },
    async (request) => {
      const caller = getCaller(request);
      if (caller.via === 'proxy') await recordSignIn(ledger, getActor(request, context), 'through the proxy');
      return describeSession(context, caller);
    },
  );

  api.delete('/session', { schema: { summary: 'Sign out' } }, async (request, reply) => {
    const secret = request.cookies[cookieName(request)];
    if (secret) await closeSession(ledger, getActor(request, context), secret);
    return reply.clearCookie(cookieName(request), COOKIE).code(204).send();
  });

  api.post(
    '/session/password',
    {
      config: { rateLimit },
      schema: { summary: 'Change your own password, and end your other sessions', body: passwords },
    },
    async (request, reply) => {
      const name = requirePasswordUser(request);
      if (!(await authenticate(context, reply, { name, password: request.body.current })))
        throw new HttpError(403, 'the current password is wrong');
      await setPassword(ledger, getActor(request, context), name, request.body.password);
      await beginSession(context, reply, name);
      return reply.code(204).send();
    },
  );
}

function requirePasswordUser(request: FastifyRequest): string {
  const { name, via } = getCaller(request);
  if (via !== 'password') throw new HttpError(403, 'sign in with the password in order to change it');
  return name;
}

async function authenticate(
  { ledger, now }: Context,
  reply: FastifyReply,
  given: z.output<typeof credentials>,
): Promise<User | undefined> {
  const outcome = await checkPassword(ledger, { ...given, address: reply.request.ip, at: now() });
  if (outcome !== 'throttled') return outcome === 'wrong' ? undefined : outcome;
  reply.header('retry-after', THROTTLE_MS / 1000);
  throw new HttpError(429, `too many attempts have failed; wait ${THROTTLE_MS / 60_000} minutes`);
}

async function beginSession({ ledger, now }: Context, reply: FastifyReply, who: string): Promise<void> {
  const secret = await openSession(ledger, { who, at: now(), address: reply.request.ip });
  reply.setCookie(cookieName(reply.request), secret, COOKIE);
}

function describeSession({ site, now }: Context, caller: Caller): Session {
  const { config, routes } = site();
  return {
    ...caller,
    permissions: PERMISSIONS.filter((permission) => may(caller.role, permission)),
    timeZone: config.timeZone,
    now: now().toISOString(),
    routes: routes.map(({ name }) => name),
    partners: Object.keys({ ...config.partners, ...config.remotes }).sort(),
  };
}
