import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { get } from 'node:https';
import { describe, expect, test } from 'vitest';
import { listAudit } from '../../src/storage/ledger/audit.js';
import { addUser, setDisabled, setRole } from '../../src/auth/users.js';
import { findProgram } from '../support/programs.js';
import { consoleHome, openConsole, PASSWORD, SETUP } from './rig.js';

const MINUTE = 60_000;
const OURS = { 'x-crossdock-request': 'page' };

async function withPat(settings: object = {}) {
  const web = await openConsole(consoleHome(undefined, settings));
  await addUser(web.ledger, SETUP, { name: 'Pat', role: 'operator', password: PASSWORD });
  const signIn = (password = PASSWORD, headers = {}) =>
    web.send('/api/session', headers, { name: 'PAT', password });
  const session = async () => ({ cookie: (await signIn()).headers.getSetCookie()[0]!.split(';')[0]! });
  const status = async (headers: object) => (await web.send('/api/transfers', headers)).status;
  return { ...web, signIn, session, status };
}

describe('without sign-in', () => {
  test('every call that the OpenAPI document lists is refused, and health is open', async () => {
    const { send, json } = await openConsole(consoleHome());
    const { paths } = await json('/openapi.json');
    const calls = Object.entries<object>(paths).flatMap(([path, methods]) =>
      Object.keys(methods).map((method) => [method.toUpperCase(), path.replace(/\{\w+\}/g, '1')] as const),
    );
    expect(calls).toContainEqual(['POST', '/api/transfers/1/release']);
    for (const [method, path] of [...calls, ['GET', '/api/nothing'] as const]) {
      if (method === 'POST' && path === '/api/session') continue;
      expect([path, (await send(path, {}, undefined, method)).status]).toEqual([path, 401]);
    }
    for (const path of ['/healthz', '/readyz', '/metrics']) expect((await send(path)).status).toBe(200);
    expect((await send('/metrics', { 'x-forwarded-for': '192.0.2.1' })).status).toBe(401);
    const policy = (await send('/healthz')).headers.get('content-security-policy');
    expect(policy).toMatch(/default-src 'none';script-src 'self'/);
    expect(policy).not.toMatch(/unsafe/);
  });
});

describe('a session', () => {
  test('has a guarded cookie, needs our header to change anything, and ends on sign-out', async () => {
    const { send, signIn, status, ledger } = await withPat();
    const [setCookie] = (await signIn()).headers.getSetCookie();
    expect(setCookie).toMatch(/HttpOnly; SameSite=Strict/);
    const cookie = setCookie!.split(';')[0]!;
    expect(JSON.stringify(await ledger.selectFrom('sessions').selectAll().execute())).not.toContain(
      cookie.split('=')[1],
    );
    expect(await status({ cookie })).toBe(200);
    expect(await status({ cookie, 'sec-fetch-site': 'cross-site' })).toBe(403);
    expect((await send('/api/session', { cookie }, undefined, 'DELETE')).status).toBe(403);
    expect((await send('/api/session', { cookie, ...OURS }, undefined, 'DELETE')).status).toBe(204);
    expect(await status({ cookie })).toBe(401);
  });

  test('is kept alive by a person, not by a page that refreshes itself, and never beyond twelve hours', async () => {
    const { session, status, clock } = await withPat();
    const [left, used] = [await session(), await session()];
    for (let minutes = 20; minutes <= 740; minutes += 20) {
      clock.ms += 20 * MINUTE;
      expect(await status({ ...left, 'x-crossdock-request': 'refresh' })).toBe(minutes <= 30 ? 200 : 401);
      expect(await status(used)).toBe(minutes <= 720 ? 200 : 401);
    }
  });

  test('ends when its password is changed elsewhere, or its user is disabled', async () => {
    const { session, status, send, signIn, ledger } = await withPat();
    const [other, own] = [await session(), await session()];
    const change = (current: string) =>
      send('/api/session/password', { ...own, ...OURS }, { current, password: 'a longer new password' });
    expect((await change('a guess')).status).toBe(403);
    const renewed = { cookie: (await change(PASSWORD)).headers.getSetCookie()[0]!.split(';')[0] };
    expect([await status(other), await status(renewed)]).toEqual([401, 200]);
    await setDisabled(ledger, SETUP, 'pat', true);
    expect([await status(renewed), (await signIn('a longer new password')).status]).toEqual([401, 401]);
  });
});

test('sign-in is throttled, even for guesses made at once or under a forged address, and then recovers', async () => {
  const { signIn, clock, ledger } = await withPat();
  const guesses = await Promise.all(
    Array.from({ length: 9 }, (_, index) =>
      signIn(`guess ${index}`, { 'x-forwarded-for': `192.0.2.${index}` }),
    ),
  );
  expect(guesses.filter(({ status }) => status === 401)).toHaveLength(5);
  expect((await signIn()).status).toBe(429);
  expect(await listAudit(ledger, { action: 'sign-in-failed', limit: 20 })).toHaveLength(5);
  clock.ms += 15 * MINUTE;
  expect((await signIn()).status).toBe(200);
});

test('a token never does more than its user may, and expires', async () => {
  const { as, ledger, clock } = await openConsole(consoleHome());
  expect((await as('admin', '/audit')).status).toBe(200);
  await setRole(ledger, SETUP, 'admin', 'viewer');
  expect((await as('admin', '/audit')).status).toBe(403);
  clock.ms += 24 * 60 * MINUTE;
  expect((await as('admin', '/transfers')).status).toBe(401);
});

describe("a proxy's header", () => {
  const proxy = { addresses: '127.0.0.0/8', userHeader: 'X-Remote-User' };

  test('means nothing from any other address', async () => {
    const { status } = await withPat({ proxy: { ...proxy, addresses: '192.0.2.1' } });
    expect(await status({ 'x-remote-user': 'pat', 'x-forwarded-for': '192.0.2.1' })).toBe(401);
  });

  test('signs in a known user, with their own address in the audit trail', async () => {
    const { send, status, ledger, signIn } = await withPat({ proxy });
    const answer = await send('/api/session', { 'x-remote-user': 'Pat', 'x-forwarded-for': '192.0.2.7' });
    expect(await answer.json()).toMatchObject({ name: 'pat', role: 'operator', via: 'proxy' });
    expect(await listAudit(ledger, { limit: 1 })).toMatchObject([{ who: 'pat', address: '192.0.2.7' }]);
    expect(await status({ 'x-remote-user': 'stranger' })).toBe(403);
    expect(await status({ 'x-remote-user': 'admin, pat' })).toBe(403);
    expect((await send('/api/transfers/1/retry', { 'x-remote-user': 'pat' }, { reason: 'x' })).status).toBe(
      403,
    );
    const [cookie] = (await signIn(PASSWORD, { 'x-forwarded-proto': 'https' })).headers.getSetCookie();
    expect(cookie).toMatch(/^__Host-crossdock=.*; Secure/);
  });

  test('can need a secret, and give a default role', async () => {
    const home = consoleHome(undefined, {
      proxy: { ...proxy, defaultRole: 'viewer', secret: { file: 'secret' } },
    });
    home.write('secret', 'ours\n');
    const { send } = await openConsole(home);
    const ask = (secret: string) =>
      send('/api/session', { 'x-remote-user': 'new', 'x-crossdock-proxy-secret': secret });
    expect((await ask('theirs')).status).toBe(401);
    expect(await (await ask('ours')).json()).toMatchObject({ role: 'viewer' });
  });
});

test.skipIf(!findProgram('openssl'))(
  'TLS is served from the config, and a bad certificate names its key',
  async () => {
    const settings = { tls: { certificate: 'cert.pem', key: { file: 'key.pem' } } };
    const [home, broken] = [consoleHome(undefined, settings), consoleHome(undefined, settings)];
    const request =
      'req -x509 -newkey ed25519 -nodes -keyout key.pem -out cert.pem -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
    execFileSync('openssl', request.split(' '), { cwd: home.dir, stdio: 'pipe' });
    const { url } = await openConsole(home);
    const ca = readFileSync(home.path('cert.pem'));
    const status = new Promise((resolve) =>
      get(`${url}/healthz`, { ca }, (answer) => resolve(answer.resume().statusCode)),
    );
    expect(await status).toBe(200);

    for (const name of ['cert.pem', 'key.pem']) broken.write(name, 'no PEM');
    await expect(openConsole(broken)).rejects.toThrow(/^console\.tls: expected a certificate/);
  },
);
