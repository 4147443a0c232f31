import { setTimeout as sleep } from 'node:timers/promises';
import { openRoute, type OpenRoute } from './open-route.js';
import { describeError, hasComeDue } from './retry.js';
import type { RouteContext, Services } from './route-context.js';
import type { Route } from '../routes/route.js';
import { workRoute } from './work-route.js';

/** How long a gateway that is told to stop goes on with the files in hand. */
export const DRAIN_MS = 30_000;
/** How soon the gateway sees what an operator did from another process, and a retry that has come due. */
const LEDGER_POLL_MS = 500;
/** A file that is being written raises an event for every write. */
const SCAN_GAP_MS = 15;

/** Keeps one route working until it is stopped. It only decides when to call `workRoute`. */
export class RouteLoop {
  readonly run: OpenRoute;
  private ended: Promise<void> = Promise.resolve();
  private haltAtMs: number | undefined;
  private scanAtMs = 0;
  private interrupt: (() => void) | undefined;
  private lastTrouble: string | undefined;

  constructor(services: Services, route: Route) {
    const isDue: RouteContext['isDue'] = (_, dueAt) => hasComeDue(dueAt, services.now());
    this.run = openRoute(services, route, { isDue, phase: () => this.phase() });
  }

  /** Begins once the loops that it takes over from have ended. */
  start(after: Promise<unknown>): void {
    this.ended = after.then(() => this.loop());
  }

  /** A partner has closed this upload. */
  uploaded(name: string, size: number): void {
    this.run.stability.uploaded(name, size);
    this.scanSoon();
  }

  scanSoon(): void {
    this.scanAtMs = 0;
    this.interrupt?.();
  }

  /** Takes no more files, goes on with those in hand for a while, and then ends with the step that it is on. */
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
    this.run.source.watch?.(() => this.scanSoon());
    while (this.phase() === 'working') {
      await this.work();
      await sleep(SCAN_GAP_MS);
      await this.rest(Math.min(LEDGER_POLL_MS, this.scanAtMs - performance.now()));
    }
    await this.run.close();
  }

  private async work(): Promise<void> {
    const { route, source } = this.run;
    const scan = performance.now() >= this.scanAtMs;
    if (scan) this.scanAtMs = performance.now() + (route.from.every ?? source.traits.pollMs);
    try {
      const { waitsMs, isComplete } = await workRoute(this.run, { scan });
      // After a failure it is the back-off in the ledger that sets the pace.
      for (const waitMs of scan && !isComplete ? [LEDGER_POLL_MS] : waitsMs) {
        this.scanAtMs = Math.min(this.scanAtMs, performance.now() + waitMs);
      }
      this.lastTrouble = undefined;
    } catch (error) {
      // The ledger itself has failed, as on a full disk. Nothing is lost by trying again.
      const trouble = `the route cannot work for now: ${describeError(error)}`;
      if (trouble !== this.lastTrouble) this.run.log.error(trouble);
      this.lastTrouble = trouble;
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
