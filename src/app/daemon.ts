import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Logger } from 'pino';
import { runningClock } from '../common/values/clock.js';
import { Gateway, type Driver } from '../gateway/runtime/gateway.js';
import { claimHome, type ClaimedHome } from '../gateway/runtime/home.js';
import { noteOpened, wasCollected } from '../gateway/transfers/partners.js';
import { describeError } from '../gateway/retry.js';
import type { Services } from '../gateway/route-context.js';
import { createKeyedMutex } from '../common/io/mutex.js';
import { Unreachable } from '../config/ledger-location.js';
import type { SftpServer } from './sftp.js';
import { listenForAdmins, type ConsoleServer } from './console.js';
import { stopSignal } from './signals.js';
import { loadSite, servicesFor, type Site } from './site.js';

/** The keys that are read only at start. */
const NEEDS_RESTART = ['ledger', 'sftp', 'console'] as const;
const LEDGER_WAIT_MS = 1_000;

export interface DaemonOptions {
  readonly home: string;
  readonly asOf?: string;
  readonly log: Logger;
  /** Called once the listeners are up and the routes run. */
  readonly onReady?: (listeners: {
    readonly sftp?: SftpServer;
    readonly consoleUrl?: string;
  }) => Promise<void> | void;
}

/** Runs the gateway and its listeners until SIGTERM or SIGINT. SIGHUP reloads the config. */
export async function runDaemon({ home, asOf, log, onReady }: DaemonOptions): Promise<void> {
  const stop = stopSignal();
  const reloads = createReloadQueue();
  const site = await loadSite(home);
  const claimed = await claimWhenReachable(home, log, stop);
  if (!claimed) return;
  const { ledger, url, release } = claimed;
  const permanent = {
    ledger,
    log,
    now: runningClock(asOf, site.config.timeZone),
    withStateLock: createKeyedMutex(),
  };
  const services = servicesFor(site, permanent);
  const gateway = await createDriver(services, url);
  let sftp: SftpServer | undefined;
  let web: ConsoleServer | undefined;
  try {
    sftp = await listenForPartners(services, gateway);
    web = await listenForAdmins(services, site, sftp?.hostKey.fingerprint);
    await gateway.run(services, site.routes);
    log.info({ home, routes: site.routes.map(({ name }) => name) }, 'the gateway is running');
    await onReady?.({ sftp, consoleUrl: web?.url });
    reloads.begin(async () => {
      try {
        const next = await loadSite(home);
        sftp?.setPartners(next.config.partners);
        await gateway.run(servicesFor(next, permanent), next.routes);
        await web?.reload(next);
        noteReload(log, site, next);
      } catch (error) {
        log.error(`the new config is refused, and the old one stays in force: ${describeError(error)}`);
      }
    });
    if (!stop.aborted) await once(stop, 'abort');
    log.info('stopping: finishing the files in progress');
  } finally {
    await reloads.end();
    await Promise.all([gateway.stop(), sftp?.close(), web?.close()]);
    await release();
  }
  log.info('stopped');
}

/** A ledger on PostgreSQL makes this gateway one node of a cluster. */
async function createDriver(services: Services, url: string | undefined): Promise<Driver> {
  if (url === undefined) return new Gateway(services);
  const { Node } = await import('../gateway/cluster/node.js');
  return new Node(services, url);
}

/** Waits for the ledger, since a node may start before its database. Gives `undefined` if it is stopped first. */
async function claimWhenReachable(
  home: string,
  log: Logger,
  stop: AbortSignal,
): Promise<ClaimedHome | undefined> {
  let lastFailure: string | undefined;
  do {
    try {
      return await claimHome(home);
    } catch (error) {
      if (!(error instanceof Unreachable)) throw error;
      if (error.message !== lastFailure) log.error(`waiting to start: ${error.message}`);
      lastFailure = error.message;
    }
  } while (await sleep(LEDGER_WAIT_MS, true, { signal: stop }).catch(() => false));
  return undefined;
}

async function listenForPartners(services: Services, gateway: Driver): Promise<SftpServer | undefined> {
  const { home, config, ledger, log } = services;
  if (!config.sftp) return undefined;
  const { startSftp } = await import('./sftp.js');
  const server = await startSftp({
    home,
    sftp: config.sftp,
    partners: config.partners,
    onEvent: (event) => gateway.partnerEvent(event),
    onProblem: (error) => log.error(`the SFTP server: ${error.message}`),
    onOpen: (path) => noteOpened(services, path),
    wasCollected: (path) => wasCollected(ledger, home, path),
  });
  const { host, port } = server.address;
  log.info({ host, port, hostKey: server.hostKey.fingerprint }, `SFTP is listening on ${host}:${port}`);
  return server;
}

function noteReload(log: Logger, atStart: Site, next: Site): void {
  for (const key of NEEDS_RESTART.filter(
    (each) => !isDeepStrictEqual(atStart.config[each], next.config[each]),
  )) {
    log.warn(`the change to ${key} takes effect at the next start`);
  }
  log.info({ routes: next.routes.map(({ name }) => name) }, 'the config is reloaded');
}

/** Runs reloads one at a time. It handles SIGHUP from the start, since that signal would otherwise end the process. */
function createReloadQueue(): { begin(reload: () => Promise<void>): void; end(): Promise<void> } {
  let reload: (() => Promise<void>) | undefined;
  let isPending = false;
  let last = Promise.resolve();
  const onSignal = (): void => {
    if (reload) last = last.then(reload);
    else isPending = true;
  };
  process.on('SIGHUP', onSignal);
  return {
    begin(given) {
      reload = given;
      if (isPending) onSignal();
    },
    end() {
      reload = undefined;
      return last;
    },
  };
}
