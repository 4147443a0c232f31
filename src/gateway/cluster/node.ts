import { basename, dirname, sep } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { homePath } from '../../config/home.js';
import { NODES_LOCK } from '../../storage/database/locks.js';
import {
  attend,
  endOrphans,
  lockHolders,
  NODE_NAME,
  retire,
} from '../../storage/database/postgres/presence.js';
import { createQueues, Queues } from '../../storage/database/postgres/queues.js';
import type { Session } from '../../storage/database/postgres/session.js';
import type { PartnerEvent } from '../transport.js';
import type { Driver } from '../runtime/gateway.js';
import { prepareRoutes } from '../runtime/work-route.js';
import { notePartnerEvent } from '../transfers/partners.js';
import { describeError } from '../retry.js';
import { DRAIN_MS } from '../runtime/route-loop.js';
import type { Services } from '../route-context.js';
import { endpointKey } from '../../config/endpoint.js';
import type { Route } from '../routes/route.js';
import { createKeyedMutex } from '../../common/io/mutex.js';
import { routeLock } from '../runtime/lease.js';
import { Assignments, MAINTENANCE_LOCK, type LockOwners, Balancer } from './assignments.js';

const TICK_MS = 400;

/** A node's standing connection to the database. Other nodes see from `presence` that it is alive. */
interface Membership {
  readonly presence: Session;
  readonly queues: Queues;
}

/** One of several gateways on a home. It runs its share of the routes, and takes over any that loses its node. */
export class Node implements Driver {
  private routes: readonly Route[] = [];
  private readonly assignments: Assignments;
  private readonly balancer = new Balancer();
  /** Keeps a reload or a stop from coming in the middle of a tick. */
  private readonly withLock = createKeyedMutex();
  private membership: Membership | undefined;
  private phase: 'working' | 'leaving' | 'gone' = 'working';
  private ticks: Promise<void> | undefined;
  private retiring: Promise<unknown> = Promise.resolve();
  private lastFailure: string | undefined;

  constructor(
    private services: Services,
    private readonly url: string,
  ) {
    this.assignments = new Assignments({ url, name: NODE_NAME });
  }

  async run(services: Services, routes: readonly Route[]): Promise<void> {
    await prepareRoutes(services, routes);
    await createQueues(
      this.url,
      uploadRoutes(services, routes).map(({ name }) => name),
    );
    services.workers.warmUp();
    await this.withLock('tick', () => {
      const workers = services === this.services ? undefined : this.services.workers;
      this.retiring = Promise.all([this.retiring, this.assignments.stopAll(0)]).then(() => workers?.close());
      this.services = services;
      this.routes = routes;
      return this.tryTick();
    });
    this.ticks ??= this.keepTicking();
  }

  async partnerEvent(event: PartnerEvent): Promise<void> {
    if (event.kind === 'uploaded') {
      const name = basename(event.path);
      const size = event.bytes;
      for (const route of uploadRoutes(this.services, this.routes)) {
        if (endpointKey(this.services.home, route.from) !== dirname(event.path)) continue;
        const loop = this.assignments.findLoop(route);
        if (loop) loop.uploaded(name, size);
        // If the notification is lost, polling still picks the file up.
        else await this.membership?.queues.queueUpload(route.name, { name, size }).catch(() => undefined);
      }
    }
    await notePartnerEvent(this.services, event);
  }

  async stop(): Promise<void> {
    this.phase = 'leaving';
    await this.withLock('tick', async () => this.membership && retire(this.membership.presence)).catch(
      () => undefined,
    );
    // The ticks go on while the routes drain, since only they notice a session that will never answer.
    await Promise.all([this.retiring, this.assignments.stopAll(DRAIN_MS)]);
    this.phase = 'gone';
    await this.ticks;
    this.membership?.presence.drop();
    await this.services.workers.close();
  }

  private async keepTicking(): Promise<void> {
    while (await sleep(TICK_MS).then(() => this.phase !== 'gone'))
      await this.withLock('tick', () => this.tryTick());
  }

  private async tryTick(): Promise<void> {
    const { log } = this.services;
    try {
      if (this.membership?.presence.ended.aborted) this.membership = undefined;
      if (!this.membership && this.phase !== 'working') return;
      await this.tick((this.membership ??= await this.join()));
      if (this.lastFailure) log.info('this node works again');
      this.lastFailure = undefined;
    } catch (error) {
      const failure = `this node takes no more work for now: ${describeError(error)}`;
      if (failure !== this.lastFailure) log.error(failure);
      this.lastFailure = failure;
    }
  }

  private async join(): Promise<Membership> {
    const presence = await attend(this.url);
    // Once the presence is lost the other nodes end this node's sessions, and it may never hear of that.
    presence.ended.addEventListener('abort', () => this.assignments.dropAll('this node lost touch with it'));
    try {
      return { presence, queues: await Queues.open(presence) };
    } catch (error) {
      presence.drop();
      throw error;
    }
  }

  private async tick({ presence, queues }: Membership): Promise<void> {
    const { services, routes, assignments } = this;
    const lockOwners = await lockHolders(presence).catch((error: unknown) => {
      presence.drop();
      throw error;
    });
    assignments.dropLost(lockOwners);
    if (this.phase !== 'working') return;
    await endOrphans(presence);

    const toTake = await this.routesToTake(queues, lockOwners);
    const needsMaintenance = lockOwners(MAINTENANCE_LOCK).length === 0;
    const duties = [
      ...toTake.map((route) => () => assignments.takeRoute(services, route)),
      ...(needsMaintenance ? [() => assignments.takeMaintenance(services, routes)] : []),
      ...uploadRoutes(services, routes).map((route) => () => this.readUploadNotifications(queues, route)),
    ];
    // A route that cannot be taken must not keep the others waiting.
    const failures: unknown[] = [];
    for (const duty of duties) {
      if (!presence.ended.aborted) await duty().catch((error: unknown) => failures.push(error));
    }
    if (failures.length > 0) throw failures[0];
  }

  /** Queues the routes that have no node. Then takes this node's share from the queue, or gives up its excess. */
  private async routesToTake(queues: Queues, lockOwners: LockOwners): Promise<Route[]> {
    const { routes, assignments } = this;
    const free = routes.filter((route) => lockOwners(routeLock(route)).length === 0);
    const own = routes.filter((route) => assignments.findLoop(route));
    const change = this.balancer.change({
      nodes: lockOwners(NODES_LOCK).length,
      routes: routes.length,
      own: own.length,
      free: free.map(({ name }) => name),
    });
    if (change < 0) for (const route of own.slice(change)) assignments.giveUp(route);
    for (const { name } of free) await queues.queueRoute(name);
    const taken = change > 0 ? await queues.takeRoutes(change) : [];
    return free.filter(({ name }) => taken.includes(name));
  }

  private async readUploadNotifications(queues: Queues, route: Route): Promise<void> {
    const loop = this.assignments.findLoop(route);
    for (const { name, size } of loop ? await queues.takeUploads(route.name) : []) {
      // The notification may come after the file has been taken, and must not vouch for the next of that name.
      const file = await loop?.context.source.stat(name).catch(() => undefined);
      if (file?.size === size) loop?.uploaded(name, size);
    }
  }
}

/** The routes that take what partners upload. */
function uploadRoutes({ home, config }: Services, routes: readonly Route[]): Route[] {
  const inboxes = homePath(home, 'inbox') + sep;
  return config.sftp ? routes.filter(({ from }) => endpointKey(home, from).startsWith(inboxes)) : [];
}
