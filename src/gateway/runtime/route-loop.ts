import { setTimeout as sleep } from 'node:timers/promises';
import { describeError, hasComeDue } from '../retry.js';
import type { RouteContext, Services } from '../route-context.js';
import type { Route } from '../routes/route.js';
import { openRoute, workRoute, type OpenRoute } from './work-route.js';

/** How long a gateway that is told to stop goes on with the files in progress. */
export const DRAIN_MS = 30_000;
/** How soon the gateway sees what an operator did from another process, and a retry that has come due. */
const LEDGER_POLL_MS = 500;
/** The least time between scans, since a file that is being written raises an event for every write. */
const SCAN_GAP_MS = 15;

/** Keeps one route working until it is stopped. It only decides when to call `workRoute`. */
export class RouteLoop {
  readonly context: OpenRoute;
  private ended: Promise<void> = Promise.resolve();
  private haltAtMs: number | undefined;
  private scanAtMs = 0;
  private interrupt: (() => void) | undefined;
  private lastFailure: string | undefined;

  constructor(services: Services, route: Route) {
    const isDue: RouteContext['isDue'] = (_, dueAt) => hasComeDue(dueAt, services.now());
    this.context = openRoute(services, route, { isDue, phase: () => this.phase() });
  }

  /** Begins once the loops that it takes over from have ended. */
  start(after: Promise<unknown>): void {
    this.ended = after.then(() => this.loop());
  }

  /** Tells the route that a partner has closed an upload. */
  uploaded(name: string, size: number): void {
    this.context.stability.uploaded(name, size);
    this.scanSoon();
  }

  scanSoon(): void {
    this.scanAtMs = 0;
    this.interrupt?.();
  }

  /** Takes no more files, goes on with those in progress for a while, and then ends with the step that it is on. */
  stop(drainMs: number): Promise<void> {
    this.haltAtMs ??= performance.now() + drainMs;
    this.interrupt?.();
    return this.ended;
  }

  private phase(): ReturnType<RouteContext['phase']> {
    if (this.haltAtMs === undefined) return 'working';
    return performance.now() < this.haltAtMs ? 'draining' : 'halted';
  }

  private async loop(): Promise<void> {
    this.context.source.watch?.(() => this.scanSoon());
    while (this.phase() === 'working') {
      await this.work();
      await sleep(SCAN_GAP_MS);
      await this.rest(Math.min(LEDGER_POLL_MS, this.scanAtMs - performance.now()));
    }
    await this.context.close();
  }

  private async work(): Promise<void> {
    const { route, source } = this.context;
    const scan = performance.now() >= this.scanAtMs;
    if (scan) this.scanAtMs = performance.now() + (route.from.every ?? source.traits.pollMs);
    try {
      const { waitsMs, isComplete } = await workRoute(this.context, { scan });
      // After a failed scan, look again soon: the back-off in the ledger decides when the source is really tried.
      for (const waitMs of scan && !isComplete ? [LEDGER_POLL_MS] : waitsMs) {
        this.scanAtMs = Math.min(this.scanAtMs, performance.now() + waitMs);
      }
      this.lastFailure = undefined;
    } catch (error) {
      // The ledger itself has failed, as on a full disk. Nothing is lost by trying again.
      const failure = `the route cannot work for now: ${describeError(error)}`;
      if (failure !== this.lastFailure) this.context.log.error(failure);
      this.lastFailure = failure;
    }
  }

  private rest(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, this.phase() === 'working' ? Math.max(0, ms) : 0);
      this.interrupt = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
