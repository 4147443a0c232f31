import { loadAdapters } from '../../adapters/registry.js';
import type { Catalog } from '../catalog/catalog.js';
import { openChannels } from '../gateway/alerts/channels.js';
import { loadConfig } from '../config/load.js';
import { listEndpoints } from '../config/endpoint.js';
import type { Adapters } from '../gateway/transport.js';
import type { Services } from '../gateway/route-context.js';
import { checkRouteKeys, planRoutes, type Plan } from '../gateway/routes/plan.js';
import { Workers } from '../gateway/process/workers/pool.js';
import { createCatalog, loadCustomFiles, type ThreadData } from './catalog.js';

/** A home's config, checked and joined to the adapters that it needs. */
export interface Site extends Plan, ThreadData {
  readonly catalog: Catalog;
  readonly adapters: Adapters;
}

/** Throws a `UsageError` for anything wrong in the config or in the keys that it names. */
export async function loadSite(home: string): Promise<Site> {
  const loaded = loadConfig(home);
  const customFiles = await loadCustomFiles(home);
  const catalog = await createCatalog(customFiles);
  // Every worker loads the site's mappings, whether or not a route uses them.
  if (customFiles) await catalog.mappings();
  const plan = await planRoutes(home, loaded, catalog);
  const lapsedKeys = await checkRouteKeys(home, loaded);
  // Reads the channels' secrets, so that a missing one is found now and not at the first alert.
  openChannels(home, loaded.config.alerts);
  const adapters = await loadAdapters(home, plan.config.remotes, listEndpoints(plan.routes));
  return { ...plan, warnings: [...plan.warnings, ...lapsedKeys], home, customFiles, catalog, adapters };
}

/** Makes the services for one config. `permanent` are those that outlive a reload. The caller closes the workers. */
export function servicesFor(
  site: Site,
  permanent: Pick<Services, 'ledger' | 'now' | 'log' | 'withStateLock'>,
): Services {
  const { home, customFiles, config, adapters, warnings } = site;
  permanent.log.level = config.logLevel;
  for (const warning of [...(customFiles?.warnings ?? []), ...warnings]) permanent.log.warn(warning);
  return {
    ...permanent,
    home,
    config,
    adapters,
    workers: new Workers(new URL('./worker.js', import.meta.url), { home, customFiles }),
  };
}
