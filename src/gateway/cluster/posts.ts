import { describeError } from '../runtime/retry.js';
import { RouteLoop } from '../runtime/route-loop.js';
import type { Services } from '../runtime/route-context.js';
import type { Route } from '../routes/route.js';
import { startMaintenance } from '../maintenance/maintenance.js';
import { holdLocks, holdRoute, routeLock, type Database, type Hold } from './hold.js';

export const UPKEEP_LOCK = 'alerts and retention';

interface Work {
  readonly loop?: RouteLoop;
  stop(drainMs: number): Promise<void>;
}

interface Post extends Work {
  /** It also names the post in the log. */
  readonly lock: string;
  readonly hold: Hold;
  /** Set once it has been told to stop, and resolved when it has let go. */
  ended?: Promise<void>;
}

/** The work that a node has in hand. Each piece goes on under its hold, until it is stopped or the hold is lost. */
export class Posts {
  private readonly all = new Set<Post>();

  constructor(private readonly database: Database) {}

  /** Only while the route is this node's, and is to stay so. */
  loopOf(route: Route): RouteLoop | undefined {
    return this.active(routeLock(route))?.loop;
  }

  async takeRoute(services: Services, route: Route): Promise<void> {
    await this.begin(routeLock(route), await holdRoute(services, this.database, route), (held) => {
      const loop = new RouteLoop(held, route);
      loop.start(Promise.resolve());
      return { loop, stop: (drainMs) => loop.stop(drainMs) };
    });
  }

  async takeUpkeep(services: Services, routes: readonly Route[]): Promise<void> {
    const hold = await holdLocks(services, this.database, [UPKEEP_LOCK]);
    await this.begin(UPKEEP_LOCK, hold, (held) => ({ stop: startMaintenance(held, routes) }));
  }

  /** The route first finishes the step that it is on. */
  giveUp(route: Route): void {
    const post = this.active(routeLock(route));
    if (!post) return;
    post.hold.services.log.info(`this node gives ${post.lock} up to another`);
    void this.stop(post, 0);
  }

  stopAll(drainMs: number): Promise<unknown> {
    return Promise.all(Array.from(this.all, (post) => this.stop(post, drainMs)));
  }

  /** A connection that is cut off may never say that its session is over. */
  dropLost(holdersOf: (lock: string) => readonly number[]): void {
    for (const { lock, hold } of this.all) {
      if (!holdersOf(lock).includes(hold.session.pid)) hold.session.drop('it has ended the session');
    }
  }

  dropAll(why: string): void {
    for (const { hold } of this.all) hold.session.drop(why);
  }

  private active(lock: string): Post | undefined {
    return [...this.all].find((post) => post.lock === lock && !post.ended);
  }

  private async begin(lock: string, hold: Hold | undefined, start: (held: Services) => Work): Promise<void> {
    if (!hold) return;
    const { services, session } = hold;
    try {
      session.ended.throwIfAborted();
      const post: Post = { ...start(services), lock, hold };
      this.all.add(post);
      services.log.info(`this node has taken ${lock}`);
      session.ended.addEventListener('abort', () => {
        if (!post.ended)
          services.log.warn(`this node has lost ${lock}: ${describeError(session.ended.reason)}`);
        void this.stop(post, 0);
      });
    } catch (error) {
      await hold.release();
      throw error;
    }
  }

  private stop(post: Post, drainMs: number): Promise<void> {
    return (post.ended ??= post
      .stop(drainMs)
      .finally(post.hold.release)
      .finally(() => this.all.delete(post)));
  }
}
