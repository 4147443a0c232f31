import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { createBackOffs } from './access/back-off.js';
import type { Partner } from './access/partner.js';
import { peerAddress, Connection, type ServerContext } from './connection.js';
import { sweepInbox } from './files/inbox.js';
import { FileMemory } from './files/context.js';
import type { ServerOptions } from './options.js';

const DRAIN_MS = 30_000;
const SWEEP_EVERY_MS = 3600_000;

export interface RunningServer {
  readonly address: { readonly host: string; readonly port: number };
  setPartners(partners: readonly Partner[]): void;
  /** Stops listening, and gives open transfers 30 seconds to finish. */
  close(): Promise<void>;
}

export async function startServer(options: ServerOptions): Promise<RunningServer> {
  let partners = withFolders(options.partners);
  const connections = new Set<Connection>();
  const count = (test: (connection: Connection) => boolean): number => [...connections].filter(test).length;
  const context: ServerContext = {
    options,
    backOffs: createBackOffs(),
    memory: new FileMemory(),
    partners: () => partners,
    countConnections: (name) => count(({ partnerName }) => partnerName === name),
  };

  function accept(socket: Socket): void {
    // One address that never signs in must not be able to use up every connection.
    const waiting = count(({ address, partnerName }) => !partnerName && address === peerAddress(socket));
    if (connections.size >= options.maxConnections || waiting >= options.maxConnections / 2)
      return void socket.destroy();
    const connection = new Connection(socket, context);
    connections.add(connection);
    void connection.ended.then(() => connections.delete(connection));
  }

  async function sweep(): Promise<void> {
    for (const { inbox } of partners.values()) await sweepInbox(inbox).catch(options.onProblem);
  }

  await sweep();
  const listener = createServer(accept).listen(options.listen);
  await once(listener, 'listening');
  listener.on('error', options.onProblem);
  const sweeper = setInterval(() => void sweep(), SWEEP_EVERY_MS);

  return {
    address: { host: options.listen.host, port: (listener.address() as AddressInfo).port },
    setPartners(next) {
      partners = withFolders(next);
      connections.forEach((connection) => connection.review());
    },
    async close() {
      clearInterval(sweeper);
      listener.close();
      connections.forEach((connection) => connection.drain());
      const deadline = setTimeout(() => connections.forEach((connection) => connection.cut()), DRAIN_MS);
      await Promise.all([...connections].map(({ ended }) => ended));
      clearTimeout(deadline);
    },
  };
}

function withFolders(partners: readonly Partner[]): ReadonlyMap<string, Partner> {
  for (const { inbox, outbox } of partners) {
    mkdirSync(inbox, { recursive: true });
    mkdirSync(outbox, { recursive: true });
  }
  return new Map(partners.map((partner) => [partner.name, partner]));
}
