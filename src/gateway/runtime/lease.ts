import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rm, symlink } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { endpointKey } from '../../config/endpoint.js';
import { homePath } from '../../config/home.js';
import { changesLock, lockKey } from '../../storage/database/locks.js';
import type { Session } from '../../storage/database/postgres/session.js';
import type { Lease, Services } from '../route-context.js';
import type { Route } from '../routes/route.js';

/** The name of a lease's work folder begins with this. */
export const LEASE_FOLDER_PREFIX = 'route-';
const SOURCE_LINK = 'source';

/** A PostgreSQL session that has some locks, and the services for the work that those locks guard. */
export interface LockedSession {
  /** Their ledger runs on the session, and so fails as soon as another node can have the locks. */
  readonly services: Services;
  readonly session: Session;
  release(): Promise<void>;
}

export interface Database {
  readonly url: string;
  /** The name under which the server lists the session. */
  readonly name?: string;
}

/** The lease of a gateway that has its home to itself. It lasts as long as the process. */
export function soleLease(home: string): Lease {
  return {
    id: null,
    workFolder: homePath(home, 'work'),
    confirm: () => Promise.resolve(),
    withLock: (_, work) => work(),
  };
}

export function routeLock({ name }: Route): string {
  return `route ${name}`;
}

/** Gives `undefined` if another session has any of the locks. */
export async function acquireLocks(
  services: Services,
  { url, name }: Database,
  locks: readonly string[],
  transactionLock?: string,
): Promise<LockedSession | undefined> {
  // A gateway on SQLite never loads the PostgreSQL client.
  const { Session } = await import('../../storage/database/postgres/session.js');
  const session = await Session.open(url, { name, transactionLock });
  let hasAll = true;
  try {
    for (const lock of locks) hasAll &&= await session.tryLock(lock);
  } catch (error) {
    session.drop();
    throw error;
  }
  if (!hasAll) return session.close().then(() => undefined);
  return { services: { ...services, ledger: session.ledger }, session, release: () => session.close() };
}

/** Takes the lease of a route, unless another node has it, and fences off whichever node had it before. */
export async function acquireRoute(
  services: Services,
  database: Database,
  route: Route,
): Promise<LockedSession | undefined> {
  const { home } = services;
  const source = endpointKey(home, route.from);
  // While the nodes reload one by one, a renamed route runs under two names, and only one may take its files.
  const filesLock = `files ${JSON.stringify([source, route.from.match])}`;
  const locked = await acquireLocks(
    services,
    database,
    [routeLock(route), filesLock],
    changesLock(route.name),
  );
  if (!locked) return undefined;

  const { session } = locked;
  const lease = createLease(home, route, session);
  const release = (): Promise<void> =>
    revoke(lease.workFolder)
      .catch(() => undefined)
      .then(locked.release);
  try {
    await mkdir(lease.workFolder, { mode: 0o700 });
    if (lease.sourceLink) await symlink(source, lease.sourceLink);
    await revokeEarlier(route, lease);
  } catch (error) {
    await release();
    throw error;
  }
  const withStateLock: Services['withStateLock'] = (state, work) =>
    state === undefined ? work() : lease.withLock(`state ${state}`, work);
  return { services: { ...locked.services, lease, withStateLock }, session, release };
}

function createLease(home: string, route: Route, session: Session): Lease {
  const id = randomUUID();
  const folder = homePath(home, 'work', folderPrefix(route) + id);
  return {
    id,
    workFolder: folder,
    // Only a folder of this machine can be reached through a link.
    sourceLink: route.from.kind === 'folder' ? join(folder, SOURCE_LINK) : undefined,
    confirm: () => session.confirm(),
    withLock: (lock, work) => session.withLock(lock, work),
  };
}

function folderPrefix(route: Route): string {
  return `${LEASE_FOLDER_PREFIX}${lockKey(routeLock(route))}-`;
}

async function revokeEarlier(route: Route, lease: Lease): Promise<void> {
  const parent = dirname(lease.workFolder);
  const others = (await readdir(parent)).filter(
    (name) => name.startsWith(folderPrefix(route)) && name !== basename(lease.workFolder),
  );
  // The lease is confirmed after the folders are listed, so that none of them can belong to a later lease.
  await lease.confirm();
  for (const name of others) await revoke(join(parent, name));
}

/** Removes a lease's work folder. Only the link must go: a paused node may still write the rest, and removes it later. */
async function revoke(folder: string): Promise<void> {
  await rm(join(folder, SOURCE_LINK), { force: true });
  await rm(folder, { recursive: true, force: true }).catch(() => undefined);
}
