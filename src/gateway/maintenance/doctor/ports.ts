import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer, type Server } from 'node:net';
import { UsageError } from '../../../common/errors/errors.js';
import { lockHome } from '../../runtime/lock.js';
import { ledgerUrl } from '../../../config/ledger-location.js';
import { ledgerPath } from '../../../storage/database/open.js';
import { hasNodeHere } from './database.js';
import { orElse, problem, warning, type Diagnosis, type Patient } from './diagnosis.js';

interface Listener {
  readonly key: string;
  readonly host: string;
  readonly port: number;
}

/** Listens for a moment on each address of the config, and on all at once, so that two which clash are found. */
export async function checkPorts({ home, config }: Patient): Promise<Diagnosis[]> {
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
    const free: Diagnosis = { status: 'ok', message: `${key}: ${host}:${port} is free` };
    found.push(
      await once(server, 'listening').then(
        () => free,
        (error: NodeJS.ErrnoException) => whyNot(home, listener, error),
      ),
    );
  }
  for (const server of servers) server.close();
  return orElse(found, 'nothing listens');
}

async function whyNot(
  home: string,
  { key, host, port }: Listener,
  { code }: NodeJS.ErrnoException,
): Promise<Diagnosis> {
  const place = `${key}: ${host}:${port}`;
  if (code === 'EACCES')
    return warning(
      `${place} needs a privilege that this user lacks`,
      'use a port above 1023, or give the service CAP_NET_BIND_SERVICE',
    );
  if (code !== 'EADDRINUSE')
    return problem(
      `${place} is no address of this machine (${code})`,
      'use one of its own, or 0.0.0.0 for all of them',
    );
  if (await isRunning(home))
    return { status: 'ok', message: `${place} is in use, and this home's gateway is running` };
  return problem(
    `${place} is in use`,
    `choose another port, or stop what has it: ss -ltnp 'sport = :${port}'`,
  );
}

async function isRunning(home: string): Promise<boolean> {
  const url = ledgerUrl(home);
  if (url !== undefined) return hasNodeHere(url);
  if (!existsSync(ledgerPath(home))) return false;
  try {
    lockHome(home)();
    return false;
  } catch (error) {
    return error instanceof UsageError;
  }
}
