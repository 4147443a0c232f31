import { posix, resolve, sep } from 'node:path';
import { HOME } from './home.js';

/** Where a route takes files from or sends them to: a folder of this machine, or a path on one of the remotes. */
export type Endpoint =
  | { readonly kind: 'folder'; readonly folder: string }
  | { readonly kind: 'remote'; readonly remote: string; readonly path: string };

/** An endpoint as it is written in the config, and as the ledger stores it. */
export interface EndpointKeys {
  readonly folder?: string;
  readonly remote?: string;
  readonly path?: string;
}

export function isOneEndpoint({ folder, remote, path }: EndpointKeys): boolean {
  return folder === undefined ? Boolean(remote && path) : remote === undefined && path === undefined;
}

/** Turns the endpoint keys of an object that has passed `isOneEndpoint` into an `Endpoint`, and keeps its other keys. */
export function tagEndpoint<T extends EndpointKeys>(given: T): Omit<T, keyof EndpointKeys> & Endpoint {
  const { folder, remote = '', path = '', ...rest } = given;
  return folder === undefined
    ? { ...rest, kind: 'remote', remote, path }
    : { ...rest, kind: 'folder', folder };
}

/** The endpoint's label in messages and in the ledger, such as `outbox/dor` or `bank:/incoming`. */
export function describeEndpoint(endpoint: Endpoint): string {
  return endpoint.kind === 'folder' ? endpoint.folder : `${endpoint.remote}:${endpoint.path}`;
}

/** A key that is equal for all spellings of one endpoint. For a folder it is the absolute path. */
export function endpointKey(home: string, endpoint: Endpoint): string {
  return endpoint.kind === 'folder'
    ? resolve(home, endpoint.folder)
    : `${endpoint.remote}:${posix.normalize(`${endpoint.path}/`)}`;
}

/** Another folder on the same machine as an endpoint. */
export function siblingEndpoint(endpoint: Endpoint, path: string): Endpoint {
  return endpoint.kind === 'folder' ? { ...endpoint, folder: path } : { ...endpoint, path };
}

/** The folders of this machine among some endpoints, as the config spells them. */
export function localFolders(endpoints: readonly Endpoint[]): string[] {
  return endpoints.flatMap((endpoint) => (endpoint.kind === 'folder' ? endpoint.folder : []));
}

/** The source and the destinations of some routes. */
export function listEndpoints(routes: readonly { from: Endpoint; to: readonly Endpoint[] }[]): Endpoint[] {
  return routes.flatMap(({ from, to }) => [from, ...to]);
}

/** Whether an endpoint lies in a partner's inbox or outbox, or on a remote of that name. */
export function belongsTo(home: string, endpoint: Endpoint, partner: string): boolean {
  if (endpoint.kind === 'remote') return endpoint.remote === partner;
  const folder = resolve(home, endpoint.folder) + sep;
  return [HOME.inbox, HOME.outbox].some((side) => folder.startsWith(resolve(home, side, partner) + sep));
}
