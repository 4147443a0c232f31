import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rm, symlink } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { workFolder } from '../../storage/archive/archive.js';
import { changesLock, lockKey } from '../../storage/database/locks.js';
import { Session } from '../../storage/database/postgres/session.js';
import type { Services } from '../runtime/route-context.js';
import { endpointKey, type Route } from '../routes/route.js';
import { LEASE_FOLDER_PREFIX, type Lease } from './lease.js';

const SOURCE_LINK = 'source';

/** Something that one node at a time may do, and the means to do it. */
export interface Hold {
  /** Their ledger runs on the session, and so fails once another node can have the locks. */
  readonly services: Services;
  readonly session: Session;
  release(): Promise<void>;
}

export interface Database {
  readonly url: string;
  /** How the server lists the session. */
  readonly name?: string;
}

export function routeLock({ name }: Route): string {
  return `route ${name}`;
}

/** Gives nothing if another session has any of the locks. */
export async function holdLocks(
  services: Services,
  { url, name }: Database,
  locks: readonly string[],
  transactionLock?: string,
): Promise<Hold | undefined> {
  const session = await Session.open(url, { name, transactionLock });
  let isOurs = true;
  try {
    for (const lock of locks) isOurs &&= await session.tryLock(lock);
  } catch (error) {
    session.drop();
    throw error;
  }
  if (!isOurs) return session.close().then(() => undefined);
  return { services: { ...services, ledger: session.ledger }, session, release: () => session.close() };
}

/** Takes a route, unless another node has it, and shuts out whichever had it before. */
export async function holdRoute(
  services: Services,
  database: Database,
  route: Route,
): Promise<Hold | undefined> {
  const { home } = services;
  // While the nodes reload one by one, a route may have two names, and they must not both take its files.
  const files = `files ${JSON.stringify([endpointKey(home, route.from), route.from.match])}`;
  const hold = await holdLocks(services, database, [routeLock(route), files], changesLock(route.name));
  if (!hold) return undefined;

  const { session } = hold;
  const tenure = tenureOf(home, route, session);
  const release = (): Promise<void> =>
    revoke(tenure.workFolder)
      .catch(() => undefined)
      .then(hold.release);
  try {
    await mkdir(tenure.workFolder, { mode: 0o700 });
    if (tenure.sourceLink) await symlink(endpointKey(home, route.from), tenure.sourceLink);
    await revokeEarlier(route, tenure);
  } catch (error) {
    await release();
    throw error;
  }
  const stateTurns: Services['withStateLock'] = (state, work) =>
    state === undefined ? work() : session.inTurn(`state ${state}`, work);
  return { services: { ...hold.services, lease: tenure, withStateLock: stateTurns }, session, release };
}

function tenureOf(home: string, route: Route, session: Session): Lease {
  const holder = randomUUID();
  const folder = join(workFolder(home), prefixOf(route) + holder);
  return {
    id: holder,
    workFolder: folder,
    sourceLink: route.from.kind === 'folder' ? join(folder, SOURCE_LINK) : undefined,
    confirm: () => session.confirm(),
    withLock: (lock, work) => session.inTurn(lock, work),
  };
}

function prefixOf(route: Route): string {
  return `${LEASE_FOLDER_PREFIX}${lockKey(routeLock(route))}-`;
}

async function revokeEarlier(route: Route, tenure: Lease): Promise<void> {
  const [parent, own] = [dirname(tenure.workFolder), basename(tenure.workFolder)];
  const others = (await readdir(parent)).filter((name) => name.startsWith(prefixOf(route)) && name !== own);
  // Listed first and confirmed after, so that none of them can be a later holder's.
  await tenure.confirm();
  for (const name of others) await revoke(join(parent, name));
}

/** The link must go. The rest may still be written to, by a node that will remove it when it learns. */
async function revoke(folder: string): Promise<void> {
  await rm(join(folder, SOURCE_LINK), { force: true });
  await rm(folder, { recursive: true, force: true }).catch(() => undefined);
}
