import { startMaintenance } from '../maintenance/maintenance.js';
import { describeError } from '../retry.js';
import type { Services } from '../route-context.js';
import type { Route } from '../routes/route.js';
import {
  acquireLocks,
  acquireRoute,
  routeLock,
  type Database,
  type LockedSession,
} from '../runtime/lease.js';
import { RouteLoop } from '../runtime/route-loop.js';

export const MAINTENANCE_LOCK = 'alerts and retention';

/** Gives the process ids of the PostgreSQL sessions that have a lock. */
export type LockOwners = (lock: string) => readonly number[];

interface Work {
  readonly loop?: RouteLoop;
  stop(drainMs: number): Promise<void>;
}

interface Assignment extends Work, LockedSession {
  /** The lock's name is also the assignment's name in the log. */
  readonly lock: string;
  /** Set once the work has been told to stop, and resolved when its locks are released. */
  ended?: Promise<void>;
}

/** The routes and the maintenance that one node runs. Each goes on until it is stopped or its session is lost. */
export class Assignments {
  private readonly all = new Set<Assignment>();

  constructor(private readonly database: Database) {}

  /** The loop of a route that this node runs and is not giving up. */
  findLoop(route: Route): RouteLoop | undefined {
    return this.findActive(routeLock(route))?.loop;
  }

  async takeRoute(services: Services, route: Route): Promise<void> {
    await this.begin(routeLock(route), await acquireRoute(services, this.database, route), (leased) => {
      const loop = new RouteLoop(leased, route);
      loop.start(Promise.resolve());
      return { loop, stop: (drainMs) => loop.stop(drainMs) };
    });
  }

  async takeMaintenance(services: Services, routes: readonly Route[]): Promise<void> {
    const locked = await acquireLocks(services, this.database, [MAINTENANCE_LOCK]);
    await this.begin(MAINTENANCE_LOCK, locked, (own) => ({ stop: startMaintenance(own, routes) }));
  }

  /** Leaves a route to another node, once it has finished the step that it is on. */
  giveUp(route: Route): void {
    const assignment = this.findActive(routeLock(route));
    if (!assignment) return;
    assignment.services.log.info(`this node gives ${assignment.lock} up to another`);
    void this.stop(assignment, 0);
  }

  stopAll(drainMs: number): Promise<unknown> {
    return Promise.all(Array.from(this.all, (assignment) => this.stop(assignment, drainMs)));
  }

  /** Drops the sessions that the server no longer lists, since a connection that is cut off may never report that. */
  dropLost(lockOwners: LockOwners): void {
    for (const { lock, session } of this.all) {
      if (!lockOwners(lock).includes(session.pid)) session.drop('it has ended the session');
    }
  }

  dropAll(why: string): void {
    for (const { session } of this.all) session.drop(why);
  }

  private findActive(lock: string): Assignment | undefined {
    return [...this.all].find((assignment) => assignment.lock === lock && !assignment.ended);
  }

  private async begin(
    lock: string,
    locked: LockedSession | undefined,
    start: (services: Services) => Work,
  ): Promise<void> {
    if (!locked) return;
    const { services, session } = locked;
    try {
      session.ended.throwIfAborted();
      const assignment: Assignment = { ...start(services), ...locked, lock };
      this.all.add(assignment);
      services.log.info(`this node has taken ${lock}`);
      session.ended.addEventListener('abort', () => {
        if (!assignment.ended)
          services.log.warn(`this node has lost ${lock}: ${describeError(session.ended.reason)}`);
        void this.stop(assignment, 0);
      });
    } catch (error) {
      await locked.release();
      throw error;
    }
  }

  private stop(assignment: Assignment, drainMs: number): Promise<void> {
    return (assignment.ended ??= assignment
      .stop(drainMs)
      .finally(assignment.release)
      .finally(() => this.all.delete(assignment)));
  }
}

/** A route that has had no node for this long is taken by any that can, whatever its share. */
const OVERDUE_MS = 1_500;

interface Load {
  readonly nodes: number;
  readonly routes: number;
  /** How many of them this node has. */
  readonly own: number;
  /** The names of those that no node has. */
  readonly free: readonly string[];
}

/** Spreads the routes evenly over the nodes. Only the locks decide who runs a route, so a mistake here is harmless. */
export class Balancer {
  private nodes = 1;
  private freeSinceMs = new Map<string, number>();

  /** How many routes to take now or, if it is negative, to give up. */
  change({ nodes, routes, own, free }: Load, nowMs = performance.now()): number {
    const hasGrown = nodes > this.nodes;
    this.nodes = nodes;
    this.freeSinceMs = new Map(free.map((name) => [name, this.freeSinceMs.get(name) ?? nowMs]));
    const room = Math.ceil(routes / Math.max(1, nodes)) - own;
    // Routes are given up only when a node joins. Otherwise one that no other node can run would go to and fro for ever.
    if (hasGrown && room < 0) return room;
    const overdue = [...this.freeSinceMs.values()].filter((since) => nowMs - since >= OVERDUE_MS).length;
    return Math.min(free.length, Math.max(room, overdue));
  }
}
