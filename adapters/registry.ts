import { UsageError } from '../src/common/errors/errors.js';
import type { Adapters, Endpoint, RemoteConfig, Transport } from '../src/gateway/transport.js';
import { folderTransport } from './folder/transport.js';

/** The transport for each protocol that a remote can speak. Each is loaded only for a config that has such a remote. */
const PROTOCOLS = {
  sftp: async () => (await import('./sftp-client/remote-folder.js')).sftpTransport,
};

/** Joins endpoints to their transports. Throws a `UsageError` if a key or secret of a remote in use is bad. */
export async function loadAdapters(
  home: string,
  remotes: Readonly<Record<string, RemoteConfig>>,
  inUse: readonly Endpoint[],
): Promise<Adapters> {
  const openers = new Map<string, () => Transport>();
  for (const [name, remote] of Object.entries(remotes)) {
    const open = await PROTOCOLS[remote.protocol]();
    openers.set(name, () => open(home, name, remote));
  }

  function locate(endpoint: Endpoint): { transport: Transport; path: string } {
    if (endpoint.kind === 'folder') return { transport: folderTransport(home), path: endpoint.folder };
    const open = openers.get(endpoint.remote);
    // A staged file keeps its destination, so the config may have dropped the remote since.
    if (!open) throw new UsageError(`${endpoint.remote} is no longer listed under remotes`);
    return { transport: open(), path: endpoint.path };
  }

  // Opening a transport reads its secrets, so a bad one is found at start and not at the first file.
  for (const endpoint of inUse) locate(endpoint);
  return {
    source(endpoint, link) {
      const { transport, path } = locate(endpoint);
      return transport.source(path, link);
    },
    destination(endpoint) {
      const { transport, path } = locate(endpoint);
      return transport.destination(path);
    },
  };
}
