import { basename, dirname } from 'node:path';
import type { PartnerEvent } from '../transport.js';
import { prepareRoutes } from './work-route.js';
import { notePartnerEvent } from '../transfers/partners.js';
import { DRAIN_MS, RouteLoop } from './route-loop.js';
import type { Services } from '../route-context.js';
import { endpointKey } from '../../config/endpoint.js';
import type { Route } from '../routes/route.js';
import { startMaintenance } from '../maintenance/maintenance.js';

/** What keeps a home's routes running: a `Gateway` alone, or a `Node` among several. */
export interface Driver {
  /** Starts the routes of a config, in place of any before. A route first finishes the step that it is on. */
  run(services: Services, routes: readonly Route[]): Promise<void>;
  partnerEvent(event: PartnerEvent): Promise<void>;
  stop(): Promise<void>;
}

/** The running routes. Each has a loop of its own, so that none delays another. */
export class Gateway implements Driver {
  private loops: RouteLoop[] = [];
  /** Resolves once the loops and workers of earlier configs have ended. */
  private retiring: Promise<unknown> = Promise.resolve();
  private stopMaintenance: (() => Promise<void>) | undefined;

  constructor(private services: Services) {}

  async run(services: Services, routes: readonly Route[]): Promise<void> {
    const next = routes.map((route) => new RouteLoop(services, route));
    await prepareRoutes(services, routes);
    services.workers.warmUp();
    const earlier = this.retiring;
    const maintenanceEnded = this.stopMaintenance?.();
    this.stopMaintenance = startMaintenance(services, routes, maintenanceEnded);
    const ending = this.loops.map((loop) => ({ route: loop.context.route, ended: loop.stop(0) }));
    for (const loop of next) {
      const { name, from } = loop.context.route;
      // A new loop waits for any old one that has the same name or the same source.
      const rivals = ending.filter(
        ({ route }) =>
          route.name === name || endpointKey(services.home, route.from) === endpointKey(services.home, from),
      );
      loop.start(Promise.all([earlier, ...rivals.map(({ ended }) => ended)]));
    }
    const workers = services === this.services ? undefined : this.services.workers;
    this.retiring = Promise.all([earlier, ...ending.map(({ ended }) => ended)]).then(() => workers?.close());
    this.loops = next;
    this.services = services;
  }

  async partnerEvent(event: PartnerEvent): Promise<void> {
    if (event.kind === 'uploaded') {
      for (const loop of this.loops) {
        if (endpointKey(this.services.home, loop.context.route.from) === dirname(event.path))
          loop.uploaded(basename(event.path), event.bytes);
      }
    }
    await notePartnerEvent(this.services, event);
  }

  async stop(): Promise<void> {
    await Promise.all([
      this.retiring,
      this.stopMaintenance?.(),
      ...this.loops.map((loop) => loop.stop(DRAIN_MS)),
    ]);
    await this.services.workers.close();
  }
}
