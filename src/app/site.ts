import { folderDestination } from '../../adapters/folder/destination.js';
import { folderSource } from '../../adapters/folder/source.js';
import type { Catalog } from '../catalog/catalog.js';
import { UsageError } from '../common/errors/errors.js';
import { openChannels } from '../gateway/alerts/channels.js';
import { loadConfig } from '../config/load.js';
import type { Config } from '../config/schema.js';
import type { RemoteConfig } from '../config/sftp.js';
import type { Adapters, Services } from '../gateway/runtime/route-context.js';
import { checkRouteKeys, planRoutes, type Plan } from '../gateway/routes/plan.js';
import { Workers } from '../gateway/process/workers/pool.js';
import { catalogOf, readSite, type ThreadData } from './catalog.js';

/** A home's config, checked through and joined to the adapters that it needs. */
export interface Site extends Plan, ThreadData {
  readonly catalog: Catalog;
  readonly adapters: Adapters;
}

/** Throws a `UsageError` for anything wrong in the config or in the keys that it names. */
export async function loadSite(home: string): Promise<Site> {
  const loaded = loadConfig(home);
  const siteFiles = await readSite(home);
  const catalog = await catalogOf(siteFiles);
  // Every worker loads the site's mappings, whether or not a route uses them.
  if (siteFiles) await catalog.mappings();
  const plan = await planRoutes(home, loaded, catalog);
  await checkRouteKeys(home, loaded);
  // Reads the channels' secrets, so that a missing one is found now and not at the first alert.
  openChannels(home, loaded.config.alerts);
  return { ...plan, home, siteFiles, catalog, adapters: await adaptersFor(home, plan) };
}

/** Puts a site to use. Whoever runs its routes closes its workers. */
export function servicesFor(
  site: Site,
  lasting: Pick<Services, 'ledger' | 'now' | 'log' | 'withStateLock'>,
): Services {
  const { home, siteFiles, config, adapters, warnings } = site;
  lasting.log.level = config.logLevel;
  for (const warning of [...(siteFiles?.warnings ?? []), ...warnings]) lasting.log.warn(warning);
  return {
    ...lasting,
    home,
    config,
    adapters,
    workers: new Workers(new URL('./worker.js', import.meta.url), { home, siteFiles }),
  };
}

async function adaptersFor(home: string, { config, routes }: Plan): Promise<Adapters> {
  const sftp = Object.keys(config.remotes).length > 0 ? await import('./sftp.js') : undefined;
  for (const { remote } of routes.flatMap(({ from, to }) => [from, ...to])) {
    if (remote !== undefined) sftp?.createRemote(home, remote, remoteNamed(config, remote));
  }
  return {
    source: ({ folder = '', remote, path = '' }, link) =>
      remote !== undefined && sftp
        ? sftp.openRemoteSource(home, remote, remoteNamed(config, remote), path)
        : folderSource(home, folder, link),
    destination({ folder = '', remote, path = '' }) {
      if (remote === undefined) return folderDestination(home, folder);
      // A staged file keeps its destination, so the config may have dropped the remote since.
      if (!sftp) throw unlisted(remote);
      return sftp.openRemoteDestination(home, remote, remoteNamed(config, remote), path);
    },
  };
}

function remoteNamed({ remotes }: Config, name: string): RemoteConfig {
  const remote = remotes[name];
  if (!remote) throw unlisted(name);
  return remote;
}

function unlisted(remote: string): UsageError {
  return new UsageError(`${remote} is no longer listed under remotes`);
}
