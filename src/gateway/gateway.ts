import { basename, dirname } from 'node:path';
import type { PartnerEvent } from './endpoints.js';
import { prepareRoutes } from './open-route.js';
import { recordPartnerEvent } from './partners.js';
import { RouteLoop } from './route-loop.js';
import type { Services } from './route-run.js';
import { keyOf } from './routes/route.js';
import type { Route } from './routes/route.js';
import { startUpkeep } from './upkeep/loop.js';

/** How long a gateway that is told to stop goes on with the files in hand. */
const DRAIN_MS = 30_000;

/** The running routes. Each has a loop of its own, so that none delays another. */
export class Gateway {
  private loops: RouteLoop[] = [];

  private retiring: Promise<unknown> = Promise.resolve();

  private stopUpkeep: (() => Promise<void>) | undefined;

  constructor(private services: Services) {}

  /** Starts the routes of a config, in place of any before. A route first finishes the step that it is on. */
  async run(services: Services, routes: readonly Route[]): Promise<void> {
    const next = routes.map((route) => new RouteLoop(services, route));
    await prepareRoutes(services, routes);
    services.workers.warmUp();
    const earlier = this.retiring;
    const upkeepEnded = this.stopUpkeep?.();
    this.stopUpkeep = startUpkeep(services, routes, upkeepEnded);
    const ending = this.loops.map((loop) => ({ route: loop.run.route, ended: loop.stop(0) }));
    for (const loop of next) {
      const { name, from } = loop.run.route;
      const rivals = ending.filter(
        ({ route }) => route.name === name || keyOf(services.home, route.from) === keyOf(services.home, from),
      );
      loop.start(Promise.all([earlier, ...rivals.map(({ ended }) => ended)]));
    }
    const workers = services === this.services ? undefined : this.services.workers;
    this.retiring = Promise.all([earlier, ...ending.map(({ ended }) => ended)]).then(() => workers?.close());
    [this.loops, this.services] = [next, services];
  }

  async partnerEvent(event: PartnerEvent): Promise<void> {
    const { ledger, home, now, log } = this.services;
    if (event.kind === 'uploaded') {
      for (const loop of this.loops.filter(
        ({ run }) => keyOf(home, run.route.from) === dirname(event.path),
      )) {
        loop.run.sightings.uploaded(basename(event.path), event.bytes);
        loop.scanSoon();
      }
    }
    await recordPartnerEvent(ledger, home, event, now());
    const { partner, address, kind } = event;
    const what = 'path' in event ? ` ${basename(event.path)}` : 'reason' in event ? `: ${event.reason}` : '';
    log[kind === 'refused' ? 'warn' : 'info'](
      { partner, address },
      `${partner} ${kind.replace('-', ' ')}${what}`,
    );
  }

  async stop(): Promise<void> {
    await Promise.all([this.retiring, this.stopUpkeep?.(), ...this.loops.map((loop) => loop.stop(DRAIN_MS))]);
    await this.services.workers.close();
  }
}
