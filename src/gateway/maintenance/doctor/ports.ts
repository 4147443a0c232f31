import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer, type Server } from 'node:net';
import { UsageError } from '../../../common/errors/errors.js';
import { lockHome } from '../../../storage/database/home-lock.js';
import { ledgerUrl } from '../../../config/ledger-location.js';
import { openLedgerAt, whileOpen } from '../../../storage/database/open.js';
import { ok, orElse, problem, warning, type Diagnosis, type DoctorContext } from './diagnosis.js';
import { homePath } from '../../../config/home.js';

interface Listener {
  readonly key: string;
  readonly host: string;
  readonly port: number;
}

/** Listens for a moment on each address of the config, and on all at once, so that two which clash are found. */
export async function checkPorts({ home, config }: DoctorContext): Promise<Diagnosis[]> {
  const listeners = (['sftp', 'console'] as const).flatMap((name) => {
    const listen = config[name]?.listen;
    return listen ? { key: `${name}.listen`, ...listen } : [];
  });
  const servers: Server[] = [];
  const found: Diagnosis[] = [];
  for (const listener of listeners) {
    const { key, host, port } = listener;
    const server = createServer((socket) => socket.destroy()).listen(port, host);
    servers.push(server);
    const free = ok(`${key}: ${host}:${port} is free`);
    found.push(
      await once(server, 'listening').then(
        () => free,
        (error: NodeJS.ErrnoException) => explainFailure(home, listener, error),
      ),
    );
  }
  for (const server of servers) server.close();
  return orElse(found, 'nothing listens');
}

async function explainFailure(
  home: string,
  { key, host, port }: Listener,
  { code }: NodeJS.ErrnoException,
): Promise<Diagnosis> {
  const address = `${key}: ${host}:${port}`;
  if (code === 'EACCES')
    return warning(
      `${address} needs a privilege that this user lacks`,
      'use a port above 1023, or give the service CAP_NET_BIND_SERVICE',
    );
  if (code !== 'EADDRINUSE')
    return problem(
      `${address} is no address of this machine (${code})`,
      'use one of its own, or 0.0.0.0 for all of them',
    );
  if (await isRunning(home)) return ok(`${address} is in use, and this home's gateway is running`);
  return problem(
    `${address} is in use`,
    `choose another port, or stop what has it: ss -ltnp 'sport = :${port}'`,
  );
}

async function isRunning(home: string): Promise<boolean> {
  const url = ledgerUrl(home);
  if (url !== undefined) {
    const { isOnThisHost, runningNodes } = await import('../../../storage/database/postgres/presence.js');
    return (await whileOpen(openLedgerAt(url), runningNodes).catch(() => [])).some(isOnThisHost);
  }
  if (!existsSync(homePath(home, 'ledger'))) return false;
  try {
    lockHome(home)();
    return false;
  } catch (error) {
    return error instanceof UsageError;
  }
}
