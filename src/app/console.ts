import { createTaskThread } from '../console/work/thread.js';
import type { Services } from '../gateway/route-context.js';
import { listUsers } from '../storage/ledger/users.js';
import type { Site } from './site.js';

export interface ConsoleServer {
  readonly url: string;
  reload(site: Site): Promise<void>;
  close(): Promise<void>;
}

/**
 * It shares the gateway's ledger. A second SQLite connection on this thread would wait for the gateway's
 * transaction while keeping it from ever finishing.
 */
export async function listenForAdmins(
  { home, ledger, now, log }: Services,
  first: Site,
  hostKey: string | undefined,
): Promise<ConsoleServer | undefined> {
  const settings = first.config.console;
  if (!settings) return undefined;
  const { startConsole } = await import('../console/server.js');
  let site = first;
  const server = await startConsole({
    home,
    ledger,
    now,
    log,
    settings,
    hostKey,
    site: () => site,
    startThread: () =>
      createTaskThread(new URL('./console-worker.js', import.meta.url), {
        home,
        customFiles: site.customFiles,
      }),
  });
  log.info({ url: server.url }, `the console is at ${server.url}`);
  if (!settings.proxy?.defaultRole && (await listUsers(ledger)).length === 0)
    log.warn('nobody can sign in to the console yet: run "crossdock user add NAME --role admin"');
  return {
    ...server,
    async reload(next) {
      site = next;
      try {
        server.reloadCertificate();
      } catch (error) {
        log.error(`the console keeps its old certificate: ${(error as Error).message}`);
      }
    },
  };
}
