import { basename, dirname, join, sep } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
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
import { prepareRoutes } from '../runtime/open-route.js';
import { notePartnerEvent } from '../transfers/partners.js';
import { describeError } from '../runtime/retry.js';
import { DRAIN_MS } from '../runtime/route-loop.js';
import type { Services } from '../runtime/route-context.js';
import { endpointKey, type Route } from '../routes/route.js';
import { createKeyedMutex } from '../../common/io/mutex.js';
import { routeLock } from './hold.js';
import { Posts, UPKEEP_LOCK } from './posts.js';
import { Share } from './share.js';

const ROUND_MS = 400;

interface Link {
  readonly presence: Session;
  readonly queues: Queues;
}

/** One of several gateways on a home. It runs its share of the routes, and takes over any that loses its node. */
export class Node implements Driver {
  private routes: readonly Route[] = [];
  private readonly posts: Posts;
  private readonly share = new Share();
  /** Keeps a reload or a stop from coming in the middle of a round. */
  private readonly turns = createKeyedMutex();
  private link: Link | undefined;
  private phase: 'working' | 'leaving' | 'gone' = 'working';
  private rounds: Promise<void> | undefined;
  private retiring: Promise<unknown> = Promise.resolve();
  private lastTrouble: string | undefined;

  constructor(
    private services: Services,
    private readonly url: string,
  ) {
    this.posts = new Posts({ url, name: NODE_NAME });
  }

  async run(services: Services, routes: readonly Route[]): Promise<void> {
    await prepareRoutes(services, routes);
    await createQueues(
      this.url,
      uploadRoutes(services, routes).map(({ name }) => name),
    );
    services.workers.warmUp();
    await this.turns('round', () => {
      const workers = services === this.services ? undefined : this.services.workers;
      this.retiring = Promise.all([this.retiring, this.posts.stopAll(0)]).then(() => workers?.close());
      [this.services, this.routes] = [services, routes];
      return this.tryRound();
    });
    this.rounds ??= this.keepOn();
  }

  async partnerEvent(event: PartnerEvent): Promise<void> {
    if (event.kind === 'uploaded') {
      const [name, size] = [basename(event.path), event.bytes];
      for (const route of uploadRoutes(this.services, this.routes)) {
        if (endpointKey(this.services.home, route.from) !== dirname(event.path)) continue;
        const loop = this.posts.loopOf(route);
        if (loop) loop.uploaded(name, size);
        // Without the word, the file is taken all the same, once it has lain still.
        else await this.link?.queues.queueUpload(route.name, { name, size }).catch(() => undefined);
      }
    }
    await notePartnerEvent(this.services, event);
  }

  async stop(): Promise<void> {
    this.phase = 'leaving';
    await this.turns('round', async () => this.link && retire(this.link.presence)).catch(() => undefined);
    // The rounds go on meanwhile, since they are what notices a session that will never answer.
    await Promise.all([this.retiring, this.posts.stopAll(DRAIN_MS)]);
    this.phase = 'gone';
    await this.rounds;
    this.link?.presence.drop();
    await this.services.workers.close();
  }

  private async keepOn(): Promise<void> {
    while (await sleep(ROUND_MS).then(() => this.phase !== 'gone'))
      await this.turns('round', () => this.tryRound());
  }

  private async tryRound(): Promise<void> {
    const { log } = this.services;
    try {
      if (this.link?.presence.ended.aborted) this.link = undefined;
      if (!this.link && this.phase !== 'working') return;
      await this.round((this.link ??= await this.join()));
      if (this.lastTrouble) log.info('this node works again');
      this.lastTrouble = undefined;
    } catch (error) {
      const trouble = `this node takes no more work for now: ${describeError(error)}`;
      if (trouble !== this.lastTrouble) log.error(trouble);
      this.lastTrouble = trouble;
    }
  }

  private async join(): Promise<Link> {
    const presence = await attend(this.url);
    // The other nodes will end this one's sessions, and it may not hear of that.
    presence.ended.addEventListener('abort', () => this.posts.dropAll('this node lost touch with it'));
    try {
      return { presence, queues: await Queues.open(presence) };
    } catch (error) {
      presence.drop();
      throw error;
    }
  }

  private async round({ presence, queues }: Link): Promise<void> {
    const { services, routes, posts } = this;
    const holdersOf = await lockHolders(presence).catch((error: unknown) => {
      presence.drop();
      throw error;
    });
    posts.dropLost(holdersOf);
    if (this.phase !== 'working') return;
    await endOrphans(presence);

    const duties = [
      ...(await this.routesToTake(queues, holdersOf)).map((route) => () => posts.takeRoute(services, route)),
      ...(holdersOf(UPKEEP_LOCK).length === 0 ? [() => posts.takeUpkeep(services, routes)] : []),
      ...uploadRoutes(services, routes).map((route) => () => this.hearOfUploads(queues, route)),
    ];
    // A route that cannot be taken must not keep the others waiting.
    const failures: unknown[] = [];
    for (const duty of duties) {
      if (!presence.ended.aborted) await duty().catch((error: unknown) => failures.push(error));
    }
    if (failures.length > 0) throw failures[0];
  }

  /** Queues the routes that have no node, and takes this node's share from the queue, or gives up what is over it. */
  private async routesToTake(queues: Queues, holdersOf: (lock: string) => number[]): Promise<Route[]> {
    const { routes, posts } = this;
    const free = routes.filter((route) => holdersOf(routeLock(route)).length === 0);
    const held = routes.filter((route) => posts.loopOf(route));
    const change = this.share.change({
      nodes: holdersOf(NODES_LOCK).length,
      routes: routes.length,
      held: held.length,
      free: free.map(({ name }) => name),
    });
    if (change < 0) for (const route of held.slice(change)) posts.giveUp(route);
    for (const { name } of free) await queues.queueRoute(name);
    const taken = change > 0 ? await queues.takeRoutes(change) : [];
    return free.filter(({ name }) => taken.includes(name));
  }

  private async hearOfUploads(queues: Queues, route: Route): Promise<void> {
    const loop = this.posts.loopOf(route);
    for (const { name, size } of loop ? await queues.takeUploads(route.name) : []) {
      // The word may come after the file has been taken, and must not vouch for the next of that name.
      const file = await loop?.run.source.stat(name).catch(() => undefined);
      if (file?.size === size) loop?.uploaded(name, size);
    }
  }
}

/** The routes that take what partners upload. */
function uploadRoutes({ home, config }: Services, routes: readonly Route[]): Route[] {
  const inboxes = join(home, 'inbox') + sep;
  return config.sftp ? routes.filter(({ from }) => endpointKey(home, from).startsWith(inboxes)) : [];
}
