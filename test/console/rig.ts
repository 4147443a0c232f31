import { pino } from 'pino';
import { onTestFinished } from 'vitest';
import { builtIn } from '../../mappings/index.js';
import { loadSite } from '../../src/app/site.js';
import { startConsole } from '../../src/console/server.js';
import { createTaskThread } from '../../src/console/work/thread.js';
import { addToken } from '../../src/auth/tokens.js';
import { addUser } from '../../src/auth/users.js';
import { claimHome } from '../../src/gateway/runtime/home.js';
import { Home } from '../gateway/rig.js';
import { client, DOR } from '../gateway/samples.js';
import { ROLES, type Role } from '../../src/config/roles.js';

export const PASSWORD = 'correct horse battery';
export const SETUP = { who: 'setup', at: new Date('2026-03-02T15:00:00Z') };
export const SSN = '219090002';

const THREAD = new URL('../../dist/src/app/console-worker.js', import.meta.url);

export function consoleHome(routes: object = { dor: DOR }, settings: object = {}, rest: object = {}) {
  return new Home(routes, { console: { listen: '127.0.0.1:0', ...settings }, ...rest });
}

/** Three clients, of whom the second has a letter in column 187 of the balance. */
export function spoiltExtract() {
  const bad = client(SSN, 250);
  return client('219090001') + `${bad.slice(0, 186)}O${bad.slice(187)}` + client('219090003', 20);
}

/** A console in this process, under a clock that the test moves, with a user and a token for each role. */
export async function openConsole(home: Home) {
  const site = { ...(await loadSite(home.dir)), catalog: builtIn };
  const { ledger, release } = await claimHome(home.dir);
  const clock = { ms: SETUP.at.getTime() };
  let server: Awaited<ReturnType<typeof startConsole>> | undefined = undefined;
  onTestFinished(async () => {
    await server?.close();
    await release();
  });
  server = await startConsole({
    home: home.dir,
    ledger,
    settings: site.config.console!,
    log: pino({ enabled: false }),
    now: () => new Date(clock.ms),
    site: () => site,
    startThread: () => createTaskThread(THREAD, { home: home.dir }),
  });
  const tokens = new Map<Role, string>();
  for (const role of ROLES) {
    await addUser(ledger, SETUP, { name: role, role });
    tokens.set(role, (await addToken(ledger, SETUP, { user: role, label: 'test', days: 1 })).secret);
  }

  const { url } = server;
  const send = (path: string, headers: object = {}, body?: object, method = body ? 'POST' : 'GET') => {
    const type = body && {
      'content-type': Buffer.isBuffer(body) ? 'application/octet-stream' : 'application/json',
    };
    const content = Buffer.isBuffer(body) ? body : JSON.stringify(body);
    return fetch(url + path, { method, headers: { ...type, ...headers }, body: content });
  };
  const as = (role: Role, path: string, body?: object) =>
    send(`/api${path}`, { authorization: `Bearer ${tokens.get(role)}` }, body);
  const json = async (path: string, body?: object) =>
    JSON.parse(await (await as('admin', path, body)).text());
  return { url, ledger, clock, send, as, json };
}
